package mission_test

import (
	"fmt"
	"log"
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/models/failure"
	"dessim.example/dessim.git/models/mission"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// line has two hops, and a relay with a mean life of 10.
func line() *network.Network {
	life := &network.Law{Life: &network.Dist{Family: network.Exponential, Mean: 10}}
	return &network.Network{
		Nodes: []network.Node{{Placed: true}, {X: 100, Placed: true, Law: life}, {X: 200, Placed: true}},
		Links: []network.Link{{From: 0, To: 1}, {From: 1, To: 2}},
	}
}

var options = mission.Options{
	Source: 0, Target: 2, MaxHops: 2, Packets: 5, HopTime: 0.5, Reservation: 60,
	Range: 120, TransmitProbability: 0.5, PathLossExponent: 3, SIRThreshold: 1,
}

// Five packets take ten slots, for all of which the relay must live.
func Example() {
	w := world.New(line())
	m, err := mission.New(w, options)
	if err != nil {
		log.Fatal(err)
	}
	w.Add(failure.New(w, failure.Options{}))
	w.Add(m)
	const runs = 40_000
	successes := 0.0
	for i := range int64(runs) {
		w.Begin(sim.Seeds{Seed: 1, Replication: i}, false)
		w.Run(options.Reservation, math.MaxInt64)
		if m.Outcome().Ending == mission.Success {
			successes++
		}
	}
	fmt.Printf("reliability %.1f, in theory %.1f\n", successes/runs, math.Exp(-5.0/10))
	// Output: reliability 0.6, in theory 0.6
}

func TestRefusals(t *testing.T) {
	for word, spoil := range map[string]func(*mission.Options){
		"Target":              func(o *mission.Options) { o.Target = 3 },
		"Packets":             func(o *mission.Options) { o.Packets = 0 },
		"HopTime":             func(o *mission.Options) { o.HopTime = math.NaN() },
		"SIRThreshold":        func(o *mission.Options) { o.SIRThreshold = 0 },
		"TransmitProbability": func(o *mission.Options) { o.TransmitProbability = 50 },
		"failing nodes":       func(*mission.Options) {},
	} {
		o := options
		spoil(&o)
		if _, err := mission.NewAssumed(world.New(line()), o, mission.Assumptions{}); err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("want an error with %q, got %v", word, err)
		}
	}
}
