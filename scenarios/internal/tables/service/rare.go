package service

import (
	"context"
	"fmt"
	"math"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

const rareMethod = "importance sampling"

// rareDesign returns the design that samples a proposal, if the choice falls on
// one, and notes its reasons on the rows. Sample must multiply both sides of
// its ratios by scale, which keeps their squares within the range of a float64
// when a ratio is extreme.
func rareDesign[O any](ctx context.Context, c choice, rows []*study.Row, sample func(s *rare.Sampler, seeds sim.Seeds, scale float64) O) (_ study.Design[O], chosen bool) {
	proposal, notes := c.choose(ctx)
	for _, r := range rows {
		for _, note := range notes {
			r.Note("%s", note)
		}
	}
	if proposal == nil {
		return study.Design[O]{}, false
	}
	scale := 1.0
	if proposal.Down <= 1e-100 {
		scale = 1 / math.Sqrt(proposal.Down)
	}
	return study.Design[O]{
		Setup: study.Setup{Method: rareMethod, Basis: study.OnDescription, Shape: fmt.Sprint(c.budget())},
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

// caveats says what importance sampling leaves aside at a point.
func caveats(p *study.Point) (notes []string) {
	if p.Run.Horizon > 0 || !math.IsNaN(p.Run.Warmup) {
		notes = append(notes, rareMethod+" has no use for run.horizon or run.warmup")
	}
	return notes
}
