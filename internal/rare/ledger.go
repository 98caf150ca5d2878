package rare

import (
	"math"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// A Ledger puts the outages of some Time down to their causes, which are numbered
// as in [renewal.Causes].
type Ledger struct {
	// Down is the downtime, and Frequency the number of outages.
	Time, Down, Frequency float64
	// Critical has the downtime in which a cause's repair alone would bring the
	// network up, and Begun the outages that it begins.
	Critical, Begun []float64
	// Uncritical has the rest of the downtime. Only [Snapshots] give it.
	Uncritical []float64
	// Together has the downtime in which each of the Sets holds.
	Sets     []Set
	Together []float64
	// Own gives the ledger's number for each cause of a sampler's network, or −1.
	// Several may share one.
	Own []int
}

// A Set is some causes that are all down, or one whose failure is Unhandled. A
// part is down also while it is in maintenance.
type Set struct {
	Causes    []int
	Unhandled bool
}

// Holds reports whether the set is so, given which causes are down and unhandled.
func (s Set) Holds(down, unhandled func(cause int) bool) bool {
	if s.Unhandled {
		down = unhandled
	}
	for _, cause := range s.Causes {
		if !down(cause) {
			return false
		}
	}
	return true
}

// NewLedger returns an empty ledger for so many causes.
func NewLedger(causes int, sets []Set) *Ledger {
	return &Ledger{Critical: make([]float64, causes), Begun: make([]float64, causes), Sets: sets, Together: make([]float64, len(sets))}
}

// Clear empties the ledger.
func (l *Ledger) Clear() {
	l.Time, l.Down, l.Frequency = 0, 0, 0
	clear(l.Critical)
	clear(l.Begun)
	clear(l.Together)
}

// itemised reports whether the ledger has more than its totals.
func (l *Ledger) itemised() bool { return l.Critical != nil }

func (l *Ledger) addOutages(cause int, count float64) {
	l.Frequency += count
	if l.itemised() && cause >= 0 && l.Own[cause] >= 0 {
		l.Begun[l.Own[cause]] += count
	}
}

func (l *Ledger) addCritical(cause int, time float64) {
	if l.itemised() && l.Own[cause] >= 0 {
		l.Critical[l.Own[cause]] += time
	}
}

// accounted lists the features under which a ledger's draws are known to be unbiased.
const accounted = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup |
	network.Crews | network.BareAvailability | network.GeneralLaws | network.Ages | network.AnyCriterion

// Accountable returns nil if the proposal's samplers can [Sampler.Account], and otherwise why not.
func (p *Proposal) Accountable() error {
	return p.system.net.Within(accounted, "importance sampling by cause")
}

// Account fills a ledger with one sample of the long run, whose Time is 1.
func (s *Sampler) Account(seeds sim.Seeds, l *Ledger) {
	l.Clear()
	l.Time, s.random = 1, seeds.Stream("rare", 0)
	for range draws {
		if s.proposal.schedule != nil {
			s.drawScheduled(l, 1.0/draws)
		} else {
			s.drawInstant(l, 1.0/draws, &setting{})
		}
	}
}

// drawInstant forces an outage at a random instant, and enters it with its weight
// times a factor.
//
// A part that needs no crew fails as often as it is repaired, whatever the others
// do, so it begins as many outages as it ends. The crewed parts do so only all
// together. Their outages are counted where they end, and traced back.
func (s *Sampler) drawInstant(l *Ledger, factor float64, at *setting) {
	if s.coupled != nil {
		s.coupled.account(l, factor, at)
		return
	}
	s.logging = l.itemised() && s.crews > 0
	o, weight, ok := s.forceState(at)
	if !ok {
		return
	}
	weight *= factor
	if weight > 0 && s.blames(s.cut, &s.repaired) {
		l.Down += weight
		for _, i := range s.cut {
			p := &s.parts[i]
			if (p.crewed && !l.itemised()) || !s.recovers(i) {
				continue
			}
			l.addCritical(p.cause, weight)
			if rate, renewed := at.rates[i]; renewed {
				l.addOutages(p.cause, weight*rate)
			} else if !p.crewed {
				l.addOutages(p.cause, weight/p.outage)
			}
		}
		if l.itemised() {
			s.enterSchedules(l, weight, at)
			s.enterSets(l, weight, at, nil)
		}
	}
	if o.to > 0 && s.endsAt(o) {
		l.addOutages(s.beginner(), factor*math.Exp(s.weight))
	}
}

// forceState picks a cut and draws a state of the long run in which it is down.
func (s *Sampler) forceState(at *setting) (o overlap, weight float64, ok bool) {
	if !s.proposal.certain {
		o, ok = s.begin()
	} else { // what is dead is a cut by itself
		s.warmUp(s.proposal.warmup)
		s.cut, s.alone, s.weight, ok = s.cut[:0], s.alone[:0], 0, true
	}
	if !ok {
		return o, 0, false
	}
	weight = s.lookWithin(o)
	s.drawRest(false)
	return o, weight * s.drawRenewed(at), true
}

// A change is the failure or the repair of a part that needs a crew.
type change struct {
	part   int32
	failed bool
}

func (t *timeline) log(i int32, failed bool) {
	if t.logging {
		t.history = append(t.history, change{i, failed})
	}
}

// beginner undoes the history until the network is up, and returns the cause of
// the last change that it undid, or −1. The draw is then over.
func (s *Sampler) beginner() int {
	for _, c := range slices.Backward(s.history) {
		s.set(c.part, !c.failed)
		if s.w.Up() {
			return s.parts[c.part].cause
		}
	}
	return -1
}

func (s *Sampler) enterSets(l *Ledger, weight float64, at *setting, unhandled []int32) {
	if len(l.Sets) == 0 {
		return
	}
	causes, down := renewal.CausesOf(s.net), map[int]bool{}
	for i, failed := range s.down {
		if failed {
			down[l.Own[s.parts[i].cause]] = true
		}
	}
	for _, slot := range at.underWay {
		down[l.Own[causes.Part(slot.Part)]] = true
	}
	s.work += int64(len(s.down))/8 + int64(len(l.Sets))
	isUnhandled := func(cause int) bool {
		return slices.ContainsFunc(unhandled, func(i int32) bool { return l.Own[s.parts[i].cause] == cause })
	}
	for k, set := range l.Sets {
		if set.Holds(func(cause int) bool { return down[cause] }, isUnhandled) {
			l.Together[k] += weight
		}
	}
}
