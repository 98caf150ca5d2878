package service

import (
	"cmp"
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// A failureTime is when a run from all-up first failed or, if it did not, how
// long it was watched: for ever, if nothing was left to happen.
type failureTime struct {
	time   float64
	failed bool
}

// The mean needs every run's end, and the curve many runs but only their
// start, so they are separate experiments.
var (
	firstFailure = &study.Experiment[study.Sample]{Name: "first failure", Design: designFirstFailure}
	survival     = &study.Experiment[failureTime]{Name: "survival", Design: func(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[failureTime] {
		fixEnds(p, rows, true)
		noteStart(ctx, p, rows)
		return forcible(ctx, p, rows, designFailureTime(p, slices.Max(p.Run.Times)), slaTerms{}, atTime(rare.Failed))
	}}
)

func designFirstFailure(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[study.Sample] {
	noteStart(ctx, p, rows)
	c := choice{p: p, rows: rows, goal: rare.FirstFailure, pilot: pilotOf(plainFirstFailure, func(s *study.Sample) cycles {
		return cycles{failures: study.Indicator(!s.Censored).Y}
	})}
	if proposal := c.choose(ctx); proposal != nil {
		return rareDesign(c, proposal, func(s *rare.Sampler, seeds sim.Seeds) study.Sample { return study.Ratio(s.FirstFailure(seeds)) })
	}
	if design, chosen := firstFailureInSnapshots(ctx, p, rows); chosen {
		return design
	}
	design := plainFirstFailure(p)
	design.Risks = longLifeRisks(ctx, p)
	noteLastingDraws(p, rows)
	return design
}

// noteStart notes what bears on the start of a run to the first failure.
func noteStart(ctx context.Context, p *study.Point, rows []*study.Row) {
	if p.Run.Stationary {
		study.LongRun(p, rows)
	}
	noteStartsDown(ctx, p, rows)
}

func plainFirstFailure(p *study.Point) study.Design[study.Sample] {
	times := designFailureTime(p, cmp.Or(p.Run.Horizon, math.Inf(1)))
	design := study.Design[study.Sample]{Setup: times.Setup, Why: times.Why}
	if times.Fixed != nil {
		design.Fixed = new(times.Fixed.sample())
	}
	design.Worker = func() func(*study.Trial, func(*study.Sample)) {
		replicate := times.Worker()
		var s study.Sample
		keep := func(f *failureTime) { s = f.sample() }
		return func(t *study.Trial, emit func(*study.Sample)) {
			replicate(t, keep)
			emit(&s)
		}
	}
	return design
}

func (f *failureTime) sample() study.Sample {
	if !f.failed && !math.IsInf(f.time, 1) {
		return study.Censored(f.time)
	}
	return study.Value(f.time)
}

func fromAllUp(p *study.Point) study.Setup {
	return study.Setup{Method: "replications", Once: p.Traits().Deterministic && !p.Run.Stationary}
}

func designFailureTime(p *study.Point, until float64) study.Design[failureTime] {
	design := study.Design[failureTime]{Setup: fromAllUp(p)}
	switch fate := fateOf(p); fate {
	case neverUp:
		design.Fixed, design.Why = &failureTime{0, true}, fate.String()
	case alwaysUp:
		design.Fixed, design.Why = &failureTime{math.Inf(1), false}, fate.String()
	}
	start := study.StartOf(p, nil)
	design.Worker = func() func(*study.Trial, func(*failureTime)) {
		w := p.UpWorld()
		var f failureTime
		w.WatchUp(func(bool) {
			f.failed = true
			w.Stop()
		})
		return func(t *study.Trial, emit func(*failureTime)) {
			zero, started := start.Begin(t, w)
			if !started {
				emit(&failureTime{})
				return
			}
			f = failureTime{failed: !w.Up()}
			ended := f.failed || t.Run(w, zero+until, &f.failed)
			f.time = w.Now() - zero
			if ended && !f.failed {
				f.time = until
			}
			emit(&f)
		}
	}
	return design
}

// A history says whether the network was down at each of run.times, as far as
// the run got.
type history struct{ down []bool }

var timeline = &study.Experiment[history]{Name: "timeline", Design: designTimeline}

func designTimeline(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[history] {
	fixEnds(p, rows, true)
	design := study.Design[history]{Setup: fromAllUp(p)}
	if fate := fateOf(p); fate != uncertain {
		design.Fixed, design.Why = &history{slices.Repeat([]bool{fate == neverUp}, len(p.Run.Times))}, fate.String()
	}
	design.Worker = func() func(*study.Trial, func(*history)) {
		w := p.UpWorld()
		var h history
		return func(t *study.Trial, emit func(*history)) {
			t.Begin(w, false)
			h.down = h.down[:0]
			for _, at := range p.Run.Times {
				if !t.Run(w, at, nil) {
					break
				}
				t.Observe(w)
				h.down = append(h.down, !w.Up())
			}
			emit(&h)
		}
	}
	return forcible(ctx, p, rows, design, slaTerms{}, atTime(rare.DownAt))
}
