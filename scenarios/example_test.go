package scenarios_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/sim"
)

func ExampleRun() {
	s, err := scenarios.Load("backhaul", `measures=["mtbf"]`)
	if err != nil {
		log.Fatal(err)
	}
	doc, err := scenarios.Run(context.Background(), s, scenarios.Options{})
	if err != nil {
		log.Fatal(err)
	}
	row := doc.Results[0]
	fmt.Printf("%s is %.6f %s, and the simulation %s\n", row.Measure, row.Analytic.Value, row.Unit, row.Verdict)
	// Output: mtbf is 2.971236 h, and the simulation agrees
}

// maintenance takes the first node down for the last hour of every day.
type maintenance struct{}

func (maintenance) Start(w *world.World) {
	var toggle sim.HandlerFunc
	toggle = func(down int) {
		if down == 1 {
			w.Hold(world.Node(0))
			w.Calendar().After(1, toggle, 0)
		} else {
			w.Release(world.Node(0))
			w.Calendar().After(23, toggle, 1)
		}
	}
	w.Calendar().After(23, toggle, 1)
}

// A program can add a process of its own, and say for itself when the network
// is up: here, while a node of its choice has a usable link.
func ExampleOptions() {
	s, err := scenarios.Load("backhaul", `measures=["availability"]`, "run.horizon=240", "run.precision=0.2")
	if err != nil {
		log.Fatal(err)
	}
	doc, err := scenarios.Run(context.Background(), s, scenarios.Options{
		Process: func(*world.World) world.Process { return maintenance{} },
		Up: func(w *world.World) bool {
			for _, n := range w.Neighbours(0) {
				if w.Usable(world.Link(int(n.Link))) {
					return true
				}
			}
			return false
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	// Node 0 has two links, each down 1/31 of the time: 23/24 · (1 − 1/31²).
	fmt.Printf("%.3f\n", doc.Results[0].Simulated.Value)
	// Output: 0.957
}

// A measure of the program's own, with a formula that the simulation judges. Both
// see the parameters of each point of a sweep.
func ExampleMeasure() {
	o := scenarios.Options{AtPoint: func(o *scenarios.Options, parameter func(string) float64) {
		mu := parameter("mu")
		o.Measures = []scenarios.Measure{{
			Name: "first_link_down", Probability: true,
			LongRun: func(w *world.World) func() float64 {
				return func() float64 {
					if w.Usable(world.Link(0)) {
						return 0
					}
					return 1
				}
			},
			Formula: func(float64) float64 { return 1 / (1 + mu) },
		}}
	}}
	s, err := o.Load("backhaul", `measures=["first_link_down"]`, "failure.links.repair_rate==mu", `sweep={"parameters.mu"=[3, 9]}`)
	if err != nil {
		log.Fatal(err)
	}
	doc, err := scenarios.Run(context.Background(), s, o)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range doc.Results {
		if row.Check != "" {
			fmt.Printf("mu = %v: %.2f %s\n", row.Point["parameters.mu"], row.Simulated.Value, row.Verdict)
		}
	}
	// Output:
	// mu = 3: 0.25 agrees
	// mu = 9: 0.10 agrees
}

// A program can drive a scenario's world itself.
func ExampleScenario_World() {
	s, err := scenarios.Load("backhaul")
	if err != nil {
		log.Fatal(err)
	}
	w, err := s.World(0)
	if err != nil {
		log.Fatal(err)
	}
	outages := 0.0
	w.WatchUp(func(up bool) {
		if !up {
			outages++
		}
	})
	w.Begin(sim.Seeds{Seed: 1}, true)
	w.Run(100_000, math.MaxInt64)
	fmt.Printf("an outage about every %.0f h\n", w.Now()/outages)
	// Output: an outage about every 3 h
}
