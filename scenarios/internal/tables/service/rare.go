package service

import (
	"math"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// rareDesign returns the design that samples the proposal on which a choice fell.
func rareDesign[O any](c choice, proposal *rare.Proposal, sample func(*rare.Sampler, sim.Seeds) O) study.Design[O] {
	return study.Design[O]{
		Setup: forcedSetup(c, proposal),
		Worker: func() func(*study.Trial, func(*O)) {
			sampler := proposal.NewSampler()
			var outcome O
			return func(t *study.Trial, emit func(*O)) {
				outcome = sample(sampler, t.Seeds)
				t.Spend(sampler.Spent())
				emit(&outcome)
			}
		},
	}
}

func forcedSetup(c choice, proposal *rare.Proposal) study.Setup {
	for _, r := range c.rows {
		r.Expect(proposal.Down)
	}
	return study.Forced(c.p, c.rows)
}

// effortOf returns the [study.Effort] of a proposal, or 0 for nil.
func effortOf(p *study.Point, proposal *rare.Proposal) float64 {
	switch {
	case proposal == nil:
		return 0
	case proposal.Down > 0.5: // precision is then relative to the time up, which it does not force
		return math.Inf(1)
	}
	return max(1, study.Effort(p, proposal.Effort))
}
