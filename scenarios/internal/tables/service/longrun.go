package service

import (
	"context"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// cycles is what a stretch of the long run showed. Where the network is only
// observed now and then, time and down count observations.
type cycles struct{ time, down, failures float64 }

func overCycles(read func(*cycles) study.Sample) func(*study.Point) study.Observer {
	return study.By(longRun, func(c *cycles, _ *study.Row) study.Sample { return read(c) })
}

var longRun = &study.Experiment[cycles]{Name: "long run", Design: designLongRun}

func designLongRun(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[cycles] {
	window := study.LongRun(p, nil)
	exposure := study.NewExposure(ctx, p, window.Span(sampled(p)))
	design, chosen := rareDesign(ctx, longRunChoice(p, rows, exposure), func(s *rare.Sampler, seeds sim.Seeds, scale float64) cycles {
		down, frequency := s.LongRun(seeds)
		return cycles{scale, down * scale, frequency * scale}
	})
	if chosen {
		return design
	}
	if design, chosen = cyclesInSnapshots(ctx, p, rows, window, exposure); chosen {
		return design
	}
	design = plainLongRun(p, rows)
	if p.Traits().Clock {
		design.Risks = cycleRisks(p, exposure)
	} else if design.Fixed == nil {
		design.Batched = inBatches(p, rows)
	}
	return design
}

func longRunChoice(p *study.Point, rows []*study.Row, exposure *study.Exposure) choice {
	return choice{p: p, rows: rows, goal: rare.LongRun, exposure: exposure, pilot: pilotOf(
		func(p *study.Point) study.Design[cycles] { return plainLongRun(p, nil) },
		func(c *cycles) cycles {
			if sampled(p) {
				return cycles{c.time, c.down, c.down}
			}
			return *c
		})}
}

func plainLongRun(p *study.Point, rows []*study.Row) study.Design[cycles] {
	window := study.LongRun(p, rows)
	design := study.Design[cycles]{Setup: window.Setup()}
	if fate := fateOf(p); fate != uncertain {
		design.Fixed, design.Why = &cycles{time: 1}, fate.String()
		if fate == neverUp {
			design.Fixed.down = 1
		}
	}
	design.Worker = func() func(*study.Trial, func(*cycles)) {
		w := p.UpWorld()
		if sampled(p) {
			return sampleCycles(w, window)
		}
		return watchCycles(w, window)
	}
	return design
}

// sampled reports whether the long run is observed now and then, and not watched.
func sampled(p *study.Point) bool {
	traits := p.Traits()
	return traits.Drawn || !traits.Clock
}

func sampleCycles(w *world.World, window study.Window) func(*study.Trial, func(*cycles)) {
	var c cycles
	observed := func() {
		c.time++
		if !w.Up() {
			c.down++
		}
	}
	return func(t *study.Trial, emit func(*cycles)) {
		c = cycles{}
		window.Sample(t, w, observed, func() {
			emit(&c)
			c = cycles{}
		})
	}
}

func watchCycles(w *world.World, window study.Window) func(*study.Trial, func(*cycles)) {
	var c cycles
	m, start := newOutageCounter(w), 0.0
	begin := func() {
		start = w.Now()
		m.restart()
	}
	return func(t *study.Trial, emit func(*cycles)) {
		window.Watch(t, w, begin, func() {
			time := w.Now() - start
			c = cycles{time, min(time, m.downtime()), m.failures}
			emit(&c)
		})
	}
}
