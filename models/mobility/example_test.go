package mobility_test

import (
	"fmt"
	"log"
	"slices"

	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Slow legs last longer, so random waypoint at 1 to 19 m/s averages
// 18/ln 19 = 6.1 m/s, and not 10.
func Example() {
	const nodes = 20
	model := &mobility.Model{
		Kind: mobility.Waypoint, Width: 1000, Height: 1000, MinSpeed: 1, MaxSpeed: 19,
		Nodes: slices.Repeat([]mobility.Role{{Random: true, Moves: true, Stationary: true}}, nodes),
	}
	if err := model.Check(); err != nil {
		log.Fatal(err)
	}
	w := world.New(&network.Network{Nodes: make([]network.Node, nodes)})
	fleet := mobility.New(w, model)
	w.Add(fleet)
	odometer := mobility.NewOdometer(fleet, slices.Repeat([]bool{true}, nodes), 0)

	w.Begin(sim.Seeds{Seed: 1}, false)
	w.Run(2e6, 1e9)
	travel := odometer.Read()
	fmt.Printf("%.1f m/s\n", travel.Distance/travel.Time)
	// Output: 6.1 m/s
}
