package radio_test

import (
	"fmt"
	"log"
	"math"
	"slices"

	"dessim.example/dessim.git/models/failure"
	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Two nodes roam a torus, their link fades, and one of them fails. The three
// processes know nothing of each other.
func Example() {
	r, err := radio.New(radio.Options{Kind: radio.Shadowing, Range: 250, Psi: 0.5})
	if err != nil {
		log.Fatal(err)
	}
	flaky := &network.Law{Availability: 0.8, Unavailability: 0.2}
	net := &network.Network{Nodes: []network.Node{{Law: flaky}, {}}, Terminals: []int{0, 1}, Width: 1000, Height: 1000, Torus: true}
	w := world.New(net)
	w.Add(mobility.New(w, &mobility.Model{
		Kind: mobility.Direction, Wall: mobility.Wrap, Width: 1000, Height: 1000, MinSpeed: 5, MaxSpeed: 5,
		Nodes: slices.Repeat([]mobility.Role{{Random: true, Moves: true}}, 2),
	}))
	w.Add(radio.NewContacts(w, r.Reach()))
	w.Add(r.NewFades(w))
	w.Add(failure.New(w, failure.Options{}))

	const replications = 200_000
	up := 0.0
	for i := range int64(replications) {
		w.Begin(sim.Seeds{Seed: 1, Replication: i}, false)
		w.Run(60, math.MaxInt64)
		w.Observe()
		if w.Up() {
			up++
		}
	}
	// The range is log-normal, and the disc that it gives covers this share of the torus.
	const deviation = 0.5 * math.Ln10 / 10
	covered := math.Pi * 0.25 * 0.25 * math.Exp(2*deviation*deviation)
	fmt.Printf("observed %.2f, expected %.2f\n", up/replications, 0.8*covered)
	// Output: observed 0.16, expected 0.16
}
