// Package program joins what a Go program adds to a scenario with the models:
// its process, its rule for when the network is up, and its measures.
package program

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"sync/atomic"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// Additions are a program's at one point. scenarios.Options explains each.
type Additions struct {
	Process  func(*world.World) world.Process
	Up       func(*world.World) bool
	UpEvery  float64
	Measures []Measure
}

// Around returns the models with a program's additions, which at gives for a
// point's parameters. The rule and the measures come before the models, which
// look at them, and the process after them, so that it starts in a whole world.
func Around(models []study.Model, at func(parameter func(name string) float64) Additions) []study.Model {
	before := study.Model{Read: func(p *study.Point) {
		a := withParameters(p.Root, at)
		study.Put(p, &a)
		a.takeOver(p)
		for _, m := range a.Measures {
			m.offer(p)
		}
	}}
	after := study.Model{Read: func(p *study.Point) { study.Get[Additions](p).addProcesses(p) }}
	return slices.Concat([]study.Model{before}, models, []study.Model{after})
}

// Outline says as much of a point's additions as can be seen from outside.
func Outline(p *study.Point) string {
	a := study.Get[Additions](p)
	outline := fmt.Sprint(a.Process != nil, a.Up != nil, a.UpEvery)
	for _, m := range a.Measures {
		outline += fmt.Sprintln("", m.Name, m.Probability, m.LongRun != nil, m.Rate != nil, m.Formula != nil)
	}
	return outline
}

// withParameters calls at. A parameter that the scenario lacks is a mistake in
// it for as long as it is being read; later there is nobody to tell.
func withParameters(root config.Value, at func(func(string) float64) Additions) Additions {
	values := maps.Clone(root.Parameters())
	var read atomic.Bool
	defer read.Store(true)
	return at(func(name string) float64 {
		value, ok := values[name]
		if !ok && read.Load() {
			panic("scenarios: the scenario has no parameter " + name)
		}
		if !ok {
			root.Get("parameters").Fail("the program needs a parameter "+name, "add it under [parameters]")
		}
		return value
	})
}

func (a *Additions) takeOver(p *study.Point) {
	if !(a.UpEvery >= 0) || math.IsInf(a.UpEvery, 1) || a.UpEvery > 0 && a.Up == nil {
		p.Root.Fail(fmt.Sprintf("the program's UpEvery is %g", a.UpEvery), "give a positive time together with Up, or leave it 0")
	}
	p.Predicate = a.Up
	if a.Process != nil || a.Up != nil {
		p.Run.PerPart, p.Run.RareEvents = true, "off"
		p.Note("The program supplies its own process or up-rule, so there is no analytic side, fast path or rare-event method.")
	}
}

func (a *Additions) addProcesses(p *study.Point) {
	if a.Process != nil {
		// Nothing is known of its pace, so a stated horizon stands in for it.
		p.Processes = append(p.Processes, study.Process{
			Name: "the program's own process", New: a.Process,
			Traits: study.Traits{Clock: true, Rewires: true, Relaxation: p.Run.Horizon, Warmup: p.Run.Horizon / 4},
			Why:    "the program has a process of its own",
		})
		p.Note("Nothing is known of how seldom the program's process acts. Intervals of shares of time allow for replications that it spends wholly down, too rare to have been met. " +
			"No interval can allow for a burst of outages or a long wait that the run has not met, or for what the process does only after a replication has ended.")
		if p.Run.Horizon == 0 && math.IsNaN(p.Run.Warmup) {
			p.Note("The program's process gets no warm-up, so any long-run measure may show how it starts: set run.horizon to several times its slowest cycle.")
		}
	}
	switch {
	case a.UpEvery > 0:
		p.Processes = append(p.Processes, study.Process{
			Name: "the program's UpEvery", New: func(*world.World) world.Process { return ticker(a.UpEvery) },
			Traits: study.Traits{Clock: true}, Account: study.Inert, Exposed: study.HoldsNothing,
		})
		p.Note("The program's up-rule is asked after each event and every %g %s. A change between events is seen up to that much late, and a shorter period up or down may be missed.", a.UpEvery, p.Root.TimeUnit())
	case a.Up != nil && p.ChangesPositions():
		p.Warn(study.UpRule, "nodes move, and the program's up-rule is asked only after events; if it reads positions, outages are missed and times are wrong: set Options.UpEvery")
	}
}

// A ticker has an empty event after each such period, since a world asks its
// rule after every event. The phase is random, so that a change waits half a
// period on average to be seen, even in a movement that repeats itself.
type ticker float64

func (period ticker) Start(w *world.World) {
	var tick sim.HandlerFunc
	tick = func(int) { w.Calendar().After(float64(period), tick, 0) }
	phase := w.Stream("up-rule phase", 0)
	w.Calendar().After(float64(period)*phase.Float64(), tick, 0)
}
