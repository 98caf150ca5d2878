package rare

import (
	"context"

	"dessim.example/dessim.git/internal/renewal"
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

// A Proposal is the distribution that importance sampling draws from, with
// what a pilot learnt of it. It is read-only once a sampler has been made.
//
// Every outage is blamed on one minimal cut. A sample picks a cut, makes its
// parts be down, leaves the rest of the network to chance, and counts only if
// the outage is blamed on that cut. It is weighted by the likelihood of what
// was forced over that of picking the cut. A search lists the likely cuts
// beforehand; the others are reached by random contraction, so that the
// estimate is unbiased whatever the search missed.
//
// This is the coverage estimator of Karp and Luby for a union of events, with
// a defensive mixture (Hesterberg) as its proposal.
type Proposal struct {
	// Down and Frequency are rough values of the unavailability and the failure frequency.
	Down, Frequency float64
	// Effort is the events in a draw times its relative variance: what a
	// standard error as large as the value would take.
	Effort float64
	// Stationary, which is for the caller to set, has a first failure count from a
	// random instant of the long run.
	Stationary bool

	system    *system
	catalogue *catalogue
	picks     discrete
	blockers  discrete
	// schedule stands in for the catalogue under maintenance, for [LongRun] only.
	schedule *schedule
	// certain says that this is a stratum of it in which the network cannot be up.
	certain bool
	// coupled is set by [NewTotalsProposal] where the system is only a guide.
	coupled *coupled

	warmup, memory float64
	// calm says that a failure within the memory is too unlikely to matter.
	calm bool
	// quiet says that it matters so little that a coupled sample has one pair of
	// plain runs for all its draws. That adds a relative variance of about twice
	// its chance, and under a sixteenth, while the draws' own is usually more.
	quiet bool
}

const (
	// MaxParts is the most nodes and links for which a proposal is tried. Every
	// sample visits them all.
	MaxParts = 20_000
	// MaxEvents is the most that a search can usefully spend.
	MaxEvents = 60_000_000

	// Above this share added by its last round, a search has not found the cuts that matter.
	doubtfulShare = 5e-3
	leastLogMass  = -640 // about 1e-278
)

// supported lists what the method is known to be unbiased for.
const supported = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup |
	network.Crews | network.BareAvailability | network.GeneralLaws | network.Ages | network.AnyCriterion

// NewProposal searches a network for its likely cuts, within a budget of events,
// and tries the method out. An error says why its answers could not be trusted,
// or is that of ctx.
func NewProposal(ctx context.Context, net *network.Network, goal Goal, seeds sim.Seeds, budget int64) (*Proposal, error) {
	if goal == LongRun && len(net.Maintenance) > 0 {
		return newScheduled(ctx, net, seeds, budget)
	}
	sys, err := newSystem(net)
	if err != nil {
		return nil, err
	}
	if err := sys.forcible(); err != nil {
		return nil, err
	}
	scale := renewal.Scales(net, nil)
	if scale.Unsettled || scale.Warmup*sys.crewedRate() > float64(budget) {
		return nil, errUnsettled
	}
	p := &Proposal{system: sys, warmup: scale.Warmup, memory: scale.Settling / 2}
	p.catalogue, err = sys.search(ctx, seeds, budget)
	if err != nil {
		return nil, err
	}
	if p.catalogue.best[0] < leastLogMass {
		return nil, errTooRare
	}
	p.picks = p.catalogue.picks()
	if sys.crews > 0 {
		p.blockers = sys.blockerPicks()
	}
	if err := p.try(ctx, goal, seeds.Stream("pilot", 0), budget); err != nil {
		return nil, err
	}
	return p, nil
}

// crewedRate returns the events in a unit of time of the parts that need a crew.
// Each draw warms them up, and nothing cuts that short.
func (s *system) crewedRate() (rate float64) {
	for _, p := range s.parts {
		if p.crewed {
			rate += 2 / (p.law.Life.Mean + p.law.Repair.Mean)
		}
	}
	return rate
}

// search lists the likely cuts within a budget of events, or says why it cannot.
func (s *system) search(ctx context.Context, seeds sim.Seeds, budget int64) (*catalogue, error) {
	state := s.newState()
	if err := state.uncertain(); err != nil {
		return nil, err
	}
	found, added := findCuts(ctx, state, seeds.Stream("search", 0), budget*stepsPerEvent)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case added == 1:
		return nil, errShortSearch
	case added > doubtfulShare:
		return nil, errTooManyCuts
	}
	return found, nil
}

// uncertain returns nil if the network is up with every part up, and down with none.
func (s *state) uncertain() error {
	s.reset()
	if !s.w.Up() {
		return ErrNeverUp
	}
	s.reset()
	for i := range int32(len(s.parts)) {
		s.set(i, true)
	}
	if s.w.Up() {
		return ErrAlwaysUp
	}
	return nil
}
