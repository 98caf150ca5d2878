package failure_test

import (
	"fmt"
	"math"

	"dessim.example/dessim.git/models/failure"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Two parallel links, with λ = 0.25 and μ = 1, first fail together after a mean
// of (3λ + μ) / 2λ² = 14.
func Example() {
	law := failure.Exponential(4, 1)
	w := world.New(&network.Network{
		Nodes:     make([]network.Node, 2),
		Links:     []network.Link{{From: 0, To: 1, Law: law}, {From: 0, To: 1, Law: law}},
		Terminals: []int{0, 1},
	})
	w.Add(failure.New(w, failure.Options{}))
	w.WatchUp(func(bool) { w.Stop() })

	const replications = 25_000
	total := 0.0
	for i := range int64(replications) {
		w.Begin(sim.Seeds{Seed: 1, Replication: i}, false)
		w.Run(math.Inf(1), math.MaxInt64)
		total += w.Now()
	}
	fmt.Printf("MTFF %.0f\n", total/replications)
	// Output: MTFF 14
}
