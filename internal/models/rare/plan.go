// Package rare estimates the unavailability, failure frequency and mean time
// to first failure of networks whose outages are too rare to wait for.
//
// Every outage is blamed on one minimal cut. A sample picks a cut, makes its
// parts be down, leaves the rest of the network to chance, and counts only if
// the outage is blamed on that cut. It is weighted by the likelihood of what
// was forced over that of picking the cut. A search lists the likely cuts
// beforehand; the others are reached by random contraction, so that the
// estimate is unbiased whatever the search missed.
package rare

import (
	"errors"
	"fmt"
	"math"

	"dessim.example/dessim.git/internal/models/failure"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// A Goal is what is to be estimated.
type Goal int

// The goals, by the method of [Sampler] that serves them.
const (
	LongRun Goal = iota
	FirstFailure
)

// A Plan is what was learnt of a network before sampling it. It is read-only.
type Plan struct {
	// Down and Frequency are rough values of the unavailability and the failure frequency.
	Down, Frequency float64
	// Effort is the events in a sample times its relative variance: what a
	// standard error as large as the value would take.
	Effort float64

	system        *system
	catalogue     *catalogue
	picks         lottery
	blockers      lottery
	unlistedShare float64

	warmup, memory float64
	// calm says that a failure within the memory is too unlikely to matter.
	calm bool
}

const (
	// MaxParts is the most nodes and links for which a plan is tried. Every
	// sample visits them all.
	MaxParts = 20_000
	// MaxEvents is the most that a search can usefully spend.
	MaxEvents = 60_000_000

	pilotSamples = 4000
	// The weights of a pilot must amount to so many equal ones.
	leastEffective = 50
	// Above this share added by its last round, a search has not found the cuts that matter.
	doubtfulShare = 2e-3
	leastLogMass  = -640 // about 1e-278
)

// NewPlan searches a network for its likely cuts, within a budget of events,
// and tries the method out. An error says why its answers could not be trusted.
func NewPlan(net *network.Network, goal Goal, seeds sim.Seeds, budget int64) (*Plan, error) {
	if len(net.Nodes)+len(net.Links) > MaxParts {
		return nil, fmt.Errorf("the network has over %d nodes and links", MaxParts)
	}
	sys, err := newSystem(net)
	if err != nil {
		return nil, err
	}
	s := sys.newState()
	if !s.uncertain() {
		return nil, errors.New("no failure changes whether the network is up")
	}
	scale := failure.Scales(net, failure.Options{})
	p := &Plan{system: sys, unlistedShare: 0.2, warmup: scale.Warmup, memory: scale.Settling / 2}
	var added float64
	if p.catalogue, added = findCuts(s, seeds.Stream("search", 0), budget*stepsPerEvent); added == 1 {
		return nil, errors.New("the budget does not cover a search for the likely cuts")
	}
	if p.catalogue.best[0] < leastLogMass {
		return nil, errors.New("the chance of an outage is below 1e-278")
	}
	if p.picks = p.catalogue.lottery(); sys.crews > 0 {
		p.blockers = sys.blockerLottery()
	}
	if added > doubtfulShare {
		p.unlistedShare = 0.5
	}
	return p, p.pilot(goal, seeds, budget, added > doubtfulShare)
}

// uncertain reports whether the network is up with every part up, and down with none.
func (s *state) uncertain() bool {
	if s.reset(); !s.w.Up() {
		return false
	}
	s.reset()
	for i := range int32(len(s.parts)) {
		s.set(i, true)
	}
	return !s.w.Up()
}

// weights sums some weights and their squares, in units of the first.
type weights struct{ unit, sum, squares float64 }

func (w *weights) add(x float64) {
	if x > w.unit {
		shrink := w.unit / x
		w.unit, w.sum, w.squares = x, w.sum*shrink, w.squares*shrink*shrink
	}
	if x > 0 {
		x /= w.unit
		w.sum, w.squares = w.sum+x, w.squares+x*x
	}
}

// effective returns the number of equal weights that would be as informative.
func (w *weights) effective() float64 { return w.sum * w.sum / max(w.squares, 1) }

// pilot takes samples that are not used in any estimate. Where a few weights
// make up most of the sum, larger ones may never be seen, and an interval
// would be too narrow.
func (p *Plan) pilot(goal Goal, seeds sim.Seeds, budget int64, doubtful bool) error {
	var down, frequency, unlisted weights
	s, n, spent := p.NewSampler(), 0.0, int64(0)
	enough := func() bool {
		least := down.effective()
		if frequency.sum > 0 {
			least = min(least, frequency.effective())
		}
		return least >= 8*leastEffective && (!doubtful || unlisted.effective() >= leastEffective)
	}
	for seeds = seeds.Derive("pilot"); n < 4*pilotSamples && spent < budget && (n < pilotSamples/4 && p.system.crews > 0 || !enough()); n++ {
		seeds.Replication = int64(n)
		d, f := s.LongRun(seeds)
		down.add(d)
		if frequency.add(f); s.unlisted {
			unlisted.add(d)
		}
		spent += s.Spent()
	}
	p.Down, p.Frequency = down.unit*down.sum/n, frequency.unit*frequency.sum/n
	effective := down.effective()
	if p.Frequency > 0 {
		effective = min(effective, frequency.effective())
	}
	switch p.Effort = float64(spent) * (1/effective - 1/n); {
	case doubtful && unlisted.effective() < leastEffective:
		return errors.New("too many different cuts matter")
	case effective < leastEffective && spent >= budget:
		return errors.New("the budget does not cover a trial of the method")
	case !(effective >= max(leastEffective, n/200)):
		return errors.New("in a trial its weights were too uneven to trust")
	}
	if goal == FirstFailure {
		p.prepareFirstFailure(float64(spent) / n)
	}
	return nil
}

func (p *Plan) prepareFirstFailure(perSample float64) {
	events := 0.0
	p.calm = p.Frequency*p.memory+p.Down < 1e-7
	for _, part := range p.system.parts {
		events += 1 + 2*p.memory/(part.law.Life.Mean+part.law.Repair.Mean)
		// Parts that wear out together may fail far more often than in the long run.
		p.calm = p.calm && part.law.Life.Family == network.Exponential
	}
	if !p.calm {
		events *= 3
	}
	// Few up periods last for the memory if outages are not rare on its scale.
	p.Effort = (p.Effort/perSample + math.Expm1(2*p.Frequency*p.memory)) * (perSample + events)
}
