package region_test

import (
	"fmt"
	"log"
	"math"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/region"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// square is a ring of four nodes, 1 km a side.
func square() *network.Network {
	return &network.Network{
		Nodes:     []network.Node{{Placed: true}, {X: 1000, Placed: true}, {X: 1000, Y: 1000, Placed: true}, {Y: 1000, Placed: true}},
		Links:     []network.Link{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 3, To: 0}},
		Terminals: []int{0, 1, 2, 3},
	}
}

// Storms come once in a time unit. A share π·0.4² of them reach a corner, whose
// node is then down for a mean time of 1.
func ExampleHazard_NewProcess() {
	net := square()
	storms, err := region.NewHazard(net, region.Options{
		Box: region.BoundingBox(net), Radius: region.Span{Low: 400, High: 400}, Rings: []region.Ring{{Edge: 1, Chance: 1}}, Rate: 1, MTTR: 1,
	})
	if err != nil {
		log.Fatal(err)
	}
	w := world.New(net)
	w.Add(storms.NewProcess(w))
	const runs = 40_000
	up := 0.0
	for i := range int64(runs) {
		w.Begin(sim.Seeds{Seed: 1, Replication: i}, false)
		w.Run(10, math.MaxInt64)
		if w.Up() {
			up++
		}
	}
	fmt.Printf("availability %.1f, in theory %.1f\n", up/runs, math.Exp(-math.Pi*0.4*0.4))
	// Output: availability 0.6, in theory 0.6
}

// A demand of 3 needs both ways round a ring whose links carry 2.
func ExampleRouter() {
	traffic, err := region.NewTraffic(square(), region.Demands{List: []network.Demand{{From: 0, To: 2, Amount: 3}}, Capacity: 2})
	if err != nil {
		log.Fatal(err)
	}
	router := traffic.NewRouter()
	if err := router.Begin(nil); err != nil {
		log.Fatal(err)
	}
	down := []world.Part{world.Node(1)}
	fmt.Printf("%g of %g, or %d%%\n", router.Carried(down), router.Carried(nil), router.Percent(down))
	// Output: 2 of 3, or 66%
}
