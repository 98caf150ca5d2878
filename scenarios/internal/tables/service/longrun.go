package service

import (
	"context"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// cycles is what a stretch of the long run showed. Where the network is only
// observed now and then, the times count observations. Up is kept
// apart, since it may be too small to be told from the other two.
type cycles struct{ time, down, up, failures float64 }

func newCycles(time, down, failures float64) cycles { return cycles{time, down, time - down, failures} }

// downShare observes the share of the time down, or up for a row that is mirrored.
var downShare = study.By(longRun, func(c *cycles, r *study.Row) study.Sample {
	if r.Mirrored() {
		return study.Ratio(c.up, c.time)
	}
	return study.Ratio(c.down, c.time)
})

func overCycles(read func(*cycles) study.Sample) func(*study.Point) study.Observer {
	return study.By(longRun, func(c *cycles, _ *study.Row) study.Sample { return read(c) })
}

var longRun = &study.Experiment[cycles]{Name: "long run", Design: designLongRun}

func designLongRun(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[cycles] {
	exposure := study.NewExposure(ctx, p, study.LongRun(p, nil).Span(sampled(p)))
	c := longRunChoice(p, rows, exposure)
	proposal := c.choose(ctx)
	if design, chosen := cyclesInSnapshots(ctx, p, rows, exposure, effortOf(p, proposal)); chosen {
		return design
	}
	if proposal != nil {
		return rareDesign(c, proposal, func(s *rare.Sampler, seeds sim.Seeds) cycles {
			down, frequency := s.LongRun(seeds)
			return newCycles(1, down, frequency)
		})
	}
	design := plainLongRun(p, rows)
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
				return newCycles(c.time, c.down, c.down)
			}
			return *c
		})}
}

func plainLongRun(p *study.Point, rows []*study.Row) study.Design[cycles] {
	window := study.LongRun(p, rows)
	design := study.Design[cycles]{Setup: window.Setup()}
	if fate := fateOf(p); fate != uncertain {
		design.Fixed, design.Why = new(newCycles(1, 0, 0)), fate.String()
		if fate == neverUp {
			*design.Fixed = newCycles(1, 1, 0)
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
		if w.Up() {
			c.up++
		} else {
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
			c = newCycles(time, min(time, m.downtime()), m.failures)
			emit(&c)
		})
	}
}
