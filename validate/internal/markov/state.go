package markov

import (
	"bytes"
	"cmp"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

// A state is all that the future of a system depends on. In the zero state
// every part is new, and the first members of each standby set are in use.
type state struct {
	// stages has each part's stage of life or, once failed, of its crew's job.
	stages uint64
	// unhandled is among the failed. swapped holds the members that are in use
	// and were not at first, or the reverse.
	failed, unhandled, swapped set
	// waiting lists the parts that wait for a crew, the next first, each plus
	// one. The other failed parts are under repair. Its length leaves no padding,
	// so that a state is hashed in one piece.
	waiting [28]byte
}

func compareStates(a, b *state) int {
	if a.failed != b.failed {
		return cmp.Compare(a.failed, b.failed)
	}
	return cmp.Or(
		cmp.Compare(a.unhandled, b.unhandled), bytes.Compare(a.waiting[:], b.waiting[:]),
		cmp.Compare(a.swapped, b.swapped), cmp.Compare(a.stages, b.stages))
}

func (x *state) queue() []byte { return x.waiting[:bytes.IndexByte(x.waiting[:], 0)] }

func (x *state) stage(p *part) int { return int(x.stages >> p.shift & p.mask) }

func (x *state) setStage(p *part, stage int) {
	x.stages = x.stages&^(p.mask<<p.shift) | uint64(stage)<<p.shift
}

func (s *system) isUp(x *state) bool {
	return s.neverDown || x.unhandled == 0 && s.up(x.failed|s.idle(x))
}

// An Event is a kind of transition.
type Event string

// The events.
const (
	Ages      Event = "ages"
	Fails     Event = "fails"
	Unhandled Event = "fails unhandled"
	Travels   Event = "crew travels"
	Mends     Event = "repair advances"
	Repaired  Event = "is repaired"
)

// A step is a transition as a system makes it. Its rate is an index.
type step struct {
	to         state
	rate, part int
	event      Event
}

// steps appends the transitions from a state.
func (s *system) steps(steps []step, from *state) []step {
	underRepair, idle := from.failed&s.repairable, s.idle(from)
	for _, i := range from.queue() {
		underRepair &^= 1 << (i - 1)
	}
	allBusy := s.crews > 0 && bits.OnesCount32(underRepair&s.crewed) == s.crews
	add := func(i, rate, stage int, event Event) *state {
		steps = append(steps, step{*from, rate, i, event})
		to := &steps[len(steps)-1].to
		to.setStage(&s.parts[i], stage)
		return to
	}
	for i := range s.parts {
		p := &s.parts[i]
		next, ageing := from.stage(p)+1, p.ageing[idle>>i&1]
		switch works := from.failed>>i&1 == 0; {
		case works && next < p.life:
			if ageing.onward != 0 {
				add(i, ageing.onward, next, Ages)
			}
		case works:
			if ageing.handled != 0 {
				s.fail(add(i, ageing.handled, 0, Fails), i, allBusy, 0)
			}
			if ageing.unhandled != 0 {
				s.fail(add(i, ageing.unhandled, 0, Unhandled), i, allBusy, 1)
			}
		case underRepair>>i&1 == 0:
		case next <= p.travel:
			add(i, p.travelling, next, Travels)
		case next < p.travel+p.repair:
			add(i, p.repairing, next, Mends)
		default:
			s.repair(add(i, p.repairing, 0, Repaired), i)
		}
	}
	return steps
}

// fail has part i fail. If it must wait, it goes behind those of no lower priority.
func (s *system) fail(x *state, i int, allBusy bool, unhandled set) {
	x.failed, x.unhandled = x.failed|1<<i, x.unhandled|unhandled<<i
	if allBusy && s.crewed>>i&1 == 1 {
		place := 0
		for x.waiting[place] != 0 && s.parts[x.waiting[place]-1].Law.Priority >= s.parts[i].Law.Priority {
			place++
		}
		copy(x.waiting[place+1:], x.waiting[place:])
		x.waiting[place] = byte(i + 1)
	}
	s.rearrange(x)
}

func (s *system) repair(x *state, i int) {
	x.failed, x.unhandled = x.failed&^(1<<i), x.unhandled&^(1<<i)
	if s.crewed>>i&1 == 1 {
		copy(x.waiting[:], x.waiting[1:])
	}
	s.rearrange(x)
}

// A seed is a state in which a chain may start, and the chance that it does.
type seed struct {
	state  state
	chance float64
}

// allUp returns the start with every part up at its age. The zero state is first.
//
// The stages that a part has passed are a Poisson count, given that it is
// below their number.
func (s *system) allUp() ([]seed, error) {
	seeds, least := []seed{{chance: 1}}, 1
	for i := range s.parts {
		p := &s.parts[i]
		// Each part that ages goes through all its stages whatever the others do.
		if s.idle(&state{})>>i&1 == 0 || p.ageing[1].onward != 0 || p.life > 1 && p.Law.Age > 0 {
			least *= max(p.life, 1)
		}
		if least > maxStates {
			return nil, errTooManyStates
		}
		if p.life <= 1 || p.Law.Age == 0 {
			continue
		}
		logs := make([]float64, p.life)
		for j := 1; j < p.life; j++ {
			logs[j] = logs[j-1] + math.Log(s.rates[p.ageing[0].onward]*p.Law.Age/float64(j))
		}
		total, before := floats.LogSumExp(logs), seeds
		seeds = nil
		for j, weight := range logs {
			for _, one := range before {
				one.state.setStage(p, j)
				seeds = append(seeds, seed{one.state, one.chance * math.Exp(weight-total)})
			}
		}
	}
	return seeds, nil
}
