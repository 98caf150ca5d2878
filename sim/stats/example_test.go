package stats_test

import (
	"fmt"

	"dessim.example/dessim.git/sim/stats"
)

// A hundred trials with no failure do not show that there is none.
func ExampleTally_Estimate() {
	var failures stats.Tally
	for range 100 {
		failures.Add(0)
	}
	e := failures.Estimate(stats.Probability, 0.95)
	fmt.Printf("%g, and at most %.3f\n", e.Value, e.High)
	// Output: 0, and at most 0.036
}
