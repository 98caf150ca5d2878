package service

import (
	"context"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// rareDesign returns the design that samples a proposal, if the choice falls on
// one, and notes its reasons on the rows. Sample must multiply both sides of
// its ratios by scale, which keeps their squares within the range of a float64
// when a ratio is extreme.
func rareDesign[O any](ctx context.Context, c choice, sample func(s *rare.Sampler, seeds sim.Seeds, scale float64) O) (_ study.Design[O], chosen bool) {
	proposal := c.choose(ctx)
	if proposal == nil {
		return study.Design[O]{}, false
	}
	scale := rare.Scale(proposal.Down)
	return study.Design[O]{
		Setup: study.Forced(c.p, c.rows),
		Worker: func() func(*study.Trial, func(*O)) {
			sampler := proposal.NewSampler()
			var outcome O
			return func(t *study.Trial, emit func(*O)) {
				outcome = sample(sampler, t.Seeds, scale)
				t.Spend(sampler.Spent())
				emit(&outcome)
			}
		},
	}, true
}
