package service

import (
	"dessim.example/dessim.git/internal/study"
	"dessim.example/dessim.git/models/world"
)

// cycles is what a stretch of the long run showed. Where the network is only
// observed now and then, time and down count observations.
type cycles struct{ time, down, failures float64 }

func overCycles(read func(*cycles) study.Sample) func(*study.Point) study.Observer {
	return study.By(longRun, func(c *cycles, _ *study.Row) study.Sample { return read(c) })
}

var longRun = &study.Experiment[cycles]{Name: "long run", Design: designLongRun}

func designLongRun(p *study.Point, rows []*study.Row) study.Design[cycles] {
	window := study.LongRun(p, rows)
	traits := p.Traits()
	design := study.Design[cycles]{Setup: window.Setup()}
	if fate := fateOf(p); fate != uncertain {
		design.Fixed, design.Why = &cycles{time: 1}, fate.String()
		if fate == neverUp {
			design.Fixed.down = 1
		}
	}
	design.Worker = func() func(*study.Trial, func(*cycles)) {
		w := p.NewWorld()
		if traits.Drawn || !traits.Clock {
			return sampleCycles(w, window)
		}
		return watchCycles(w, window)
	}
	return design
}

func sampleCycles(w *world.World, window study.Window) func(*study.Trial, func(*cycles)) {
	var c cycles
	observed := func() {
		if c.time++; !w.Up() {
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
	m, start := newMeter(w), 0.0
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
