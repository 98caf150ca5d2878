package packet_test

import (
	"fmt"
	"log"
	"math"

	"dessim.example/dessim.git/models/failure"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/packet"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A packet crosses two links, each of which loses half its frames. With three
// attempts at each hop, (1 − 0.5³)² ≈ 0.8 of the packets arrive.
func Example() {
	lossy := &network.Law{Availability: 0.5, Unavailability: 0.5}
	w := world.New(&network.Network{
		Nodes: make([]network.Node, 3),
		Links: []network.Link{{From: 0, To: 1, Law: lossy}, {From: 1, To: 2, Law: lossy}},
	})
	w.Add(failure.New(w, failure.Options{}))

	model := packet.Model{
		UnitSeconds: 1, Routing: packet.ShortestPath, MAC: packet.DefaultMAC(),
		Flows: []packet.Flow{{From: 0, To: 2, Bytes: 1000, Interval: 0.5, Packets: 20_000}},
	}
	model.MAC.RetryLimit = 3
	traffic, err := packet.New(w, model)
	if err != nil {
		log.Fatal(err)
	}
	w.Add(traffic)

	w.Begin(sim.Seeds{Seed: 1}, false)
	w.Run(model.End(), math.MaxInt64)
	total := traffic.Outcome().Total
	fmt.Printf("delivered %.1f\n", float64(total.Delivered)/float64(total.Generated))
	// Output: delivered 0.8
}
