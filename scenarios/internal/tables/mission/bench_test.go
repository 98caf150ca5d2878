package mission_test

import (
	"strconv"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

// BenchmarkMission gives the time of one mission of the paper's, on one worker
// if run with -cpu 1.
func BenchmarkMission(b *testing.B) {
	for _, assumptions := range []string{"physical", "analytic"} {
		b.Run(assumptions, func(b *testing.B) {
			scenariotest.Run(b, paper, "mission.assumptions="+assumptions, "run.method=simulate", "run.replications="+strconv.Itoa(b.N))
		})
	}
}
