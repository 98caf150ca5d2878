package rare

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/renewal"
)

// A Census says in what visits a plain run would meet some cuts.
type Census struct {
	// Downtime has sizes that are shares of a replication, and Failures sizes
	// that are numbers of outages.
	Downtime, Failures renewal.Spectrum
	// Down and Frequency are first-order values of the unavailability, and of
	// the number of outages in a replication.
	Down, Frequency float64
}

// A state of slow parts being down together, with the harm that it does for as
// long as it lasts: the share of that time that is downtime, and the outages in
// a replication's length of it.
type harmful struct {
	parts []int32
	// whole is the weight of the lists in which it is a cut by itself.
	whole, down, failures float64
}

// TakeCensus returns the census of a weighted sum of downtimes. The lists are
// of one network, and differ only in its terminals.
//
// A cut is met no more often than any few of its members are down. While a
// fibre is out, the brief outages of its backup come in a burst, and the run
// needs many bursts and not just many outages. So a cut counts as a visit, and
// so does each set of its slowest members, with the chance of the rest as its harm.
func TakeCensus(span renewal.Span, lists []*Cuts, weights []float64) *Census {
	census := &Census{}
	if len(lists) == 0 {
		return census
	}
	t := newTaker(lists[0].system, span)
	for k, list := range lists {
		for _, cut := range list.cuts {
			t.count(cut, weights[k])
		}
	}
	for _, s := range t.states {
		together := t.together(s.parts)
		census.Downtime.AddSpells(together, min(1, s.whole+s.down))
		census.Failures.AddSpells(together, s.failures)
		if s.whole > 0 {
			census.addOutages(together, s.whole)
			for _, backlog := range t.backlogs(s.parts) {
				census.Downtime.AddSpells(backlog, s.whole)
				census.addOutages(backlog, s.whole)
			}
		}
	}
	return census
}

func (c *Census) addOutages(cut renewal.Lasting, weight float64) {
	c.Down += weight * cut.Share()
	for _, rate := range cut.Spells() {
		c.Failures.Add(weight, rate)
		c.Frequency += weight * rate
	}
}

// A taker is the state of one census.
type taker struct {
	*system
	span     renewal.Span
	down     []renewal.Lasting
	slowness []float64
	// busy holds, for each number of jobs up to the crews', the state of some
	// so many being under repair.
	busy []renewal.Lasting

	states []*harmful
	known  map[string]*harmful
}

func newTaker(s *system, span renewal.Span) *taker {
	t := &taker{system: s, span: span, known: map[string]*harmful{}}
	t.busy = append(t.busy, t.together(nil))
	for range s.crews {
		t.busy = append(t.busy, span.Instant(0))
	}
	for _, p := range s.parts {
		down := span.Down(p.law, p.holdup)
		t.down, t.slowness = append(t.down, down), append(t.slowness, down.Slowness())
		for jobs := s.crews; jobs > 0 && p.crewed; jobs-- {
			for k, chance := range down {
				t.busy[jobs][k] += t.busy[jobs-1][k] * chance
			}
		}
	}
	return t
}

func (t *taker) together(parts []int32) renewal.Lasting {
	state := t.span.Instant(0)
	floats.AddConst(1, state)
	for _, i := range parts {
		floats.Mul(state, t.down[i])
	}
	return state
}

func (t *taker) count(cut []int32, weight float64) {
	cut = slices.Clone(cut)
	slices.SortFunc(cut, func(i, j int32) int { return cmp.Or(cmp.Compare(t.slowness[j], t.slowness[i]), cmp.Compare(i, j)) })
	t.state(cut).whole += weight
	chance, endings := weight, 0.0
	for slow := len(cut) - 1; slow > 0; slow-- {
		fast := cut[slow]
		chance *= t.down[fast].Share()
		endings += t.span.Length / t.parts[fast].outage
		if t.parts[cut[slow-1]].law.Life != nil {
			s := t.state(cut[:slow])
			s.down, s.failures = s.down+chance, s.failures+chance*endings
		}
	}
}

func (t *taker) state(parts []int32) *harmful {
	key := string(keyOf(nil, parts))
	if t.known[key] == nil {
		t.known[key] = &harmful{parts: parts}
		t.states = append(t.states, t.known[key])
	}
	return t.known[key]
}

// backlogs returns the states in which a cut is down because some of its
// members wait: the crews are on its slowest few and on any other jobs.
func (t *taker) backlogs(cut []int32) (states []renewal.Lasting) {
	var crewed, alone []int32
	for _, i := range cut {
		if t.parts[i].crewed {
			crewed = append(crewed, i)
		} else {
			alone = append(alone, i)
		}
	}
	for served := 0; served < len(crewed) && served <= t.crews; served++ {
		busy := t.together(crewed[:served])
		floats.Mul(busy, t.busy[t.crews-served])
		state := t.waiting(busy, crewed[served:])
		floats.Mul(state, t.together(alone))
		states = append(states, state)
	}
	return states
}

// waiting returns the state in which the parts have all failed since the crews
// became busy. In a spell of length L, n parts of rates λ do so with a chance of
// about ΠλL, and then share 1/(n+1) of it.
func (t *taker) waiting(busy renewal.Lasting, parts []int32) renewal.Lasting {
	state := t.span.Instant(0)
	for length, rate := range busy.Spells() {
		for n, i := range parts {
			failures := length * t.span.Length / t.parts[i].law.Life.Mean
			rate *= min(1, failures*float64(n+1)/float64(n+2))
		}
		for k := range len(state) - 1 {
			state[k] += rate * max(0, length-math.Ldexp(1, -k))
		}
		state[len(state)-1] += rate * length
	}
	return state
}
