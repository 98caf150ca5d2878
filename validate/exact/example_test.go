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

// bridge returns the bridge network from s to t, whose links each fail every 99
// hours on average and take an hour to repair.
func bridge() *network.Network {
	law := &network.Law{
		Life:   &network.Dist{Family: network.Exponential, Mean: 99},
		Repair: &network.Dist{Family: network.Exponential, Mean: 1},
	}
	net := &network.Network{Nodes: []network.Node{{ID: "s"}, {ID: "a"}, {ID: "b"}, {ID: "t"}}, Terminals: []int{0, 3}}
	for _, ends := range [][2]int32{{0, 1}, {0, 2}, {1, 2}, {1, 3}, {2, 3}} {
		net.Links = append(net.Links, network.Link{From: ends[0], To: ends[1], Law: law})
	}
	return net
}

// The solver picks the method. With one crew the links are no longer
// independent, and it turns to a Markov chain.
func ExampleSolver() {
	for crews := range 2 {
		net := bridge()
		net.Crews = crews
		solver, err := exact.New(net, exact.Options{})
		if err != nil {
			log.Fatal(err)
		}
		down, err := solver.Unavailability(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.1e (%s, %s)\n", down.Value, down.Kind, down.Method)
	}
	// Output:
	// 2.0e-04 (exact, frontier)
	// 4.4e-04 (exact, Markov chain)
}

func ExampleSolver_Served() {
	net := bridge()
	net.Gateways = []int{0}
	solver, err := exact.New(net, exact.Options{})
	if err != nil {
		log.Fatal(err)
	}
	served, err := solver.Served(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for v, a := range served {
		fmt.Printf("%s %.4f\n", net.Nodes[v].ID, a.Value)
	}
	// Output:
	// s 1.0000
	// a 0.9999
	// b 0.9999
	// t 0.9998
}

func ExampleSolver_LikeliestCuts() {
	net := bridge()
	solver, err := exact.New(net, exact.Options{})
	if err != nil {
		log.Fatal(err)
	}
	chances, err := exact.PartsLongRun(net)
	if err != nil {
		log.Fatal(err)
	}
	list, err := solver.LikeliestCuts(context.Background(), exact.Search{Limit: 10, Chances: chances})
	if err != nil {
		log.Fatal(err)
	}
	for _, cut := range list.Cuts {
		fmt.Printf("%d links: %.0e\n", len(cut.Parts), cut.Probability)
	}
	fmt.Println("that is all:", list.All)
	// Output:
	// 2 links: 1e-04
	// 2 links: 1e-04
	// 3 links: 1e-06
	// 3 links: 1e-06
	// that is all: true
}
