package exact_test

import (
	"context"
	"fmt"
	"log"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/exact"
)

// Two stations are joined by a ring of four links, each of which fails every
// 999 hours on average and takes an hour to repair.
func ExampleLongRun() {
	law := &network.Law{
		Life:   &network.Dist{Family: network.Exponential, Mean: 999},
		Repair: &network.Dist{Family: network.Exponential, Mean: 1},
	}
	ring := &network.Network{Nodes: make([]network.Node, 4), Terminals: []int{0, 2}}
	for v := range int32(4) {
		ring.Links = append(ring.Links, network.Link{From: v, To: (v + 1) % 4, Law: law})
	}
	r, err := exact.LongRun(context.Background(), ring)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("unavailability %.6g, an outage every %.0f hours\n", r.Unavailability, 1/r.Frequency)
	// Output: unavailability 3.996e-06, an outage every 125188 hours
}
