package scenarios_test

import (
	"fmt"
	"runtime"
	"testing"

	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// BenchmarkSweep loads and solves a sweep of small exact points. The time and
// the live heap for each point should not grow with their number: all that is
// kept of a point is its row.
func BenchmarkSweep(b *testing.B) {
	for _, points := range []int{1000, 10_000} {
		b.Run(fmt.Sprint("points=", points), func(b *testing.B) {
			source := fmt.Sprintf(`
measures = ["availability"]
network = { links = [["s", "a"], ["s", "b"], ["a", "b"], ["a", "t"], ["b", "t"]], terminals = ["s", "t"] }
parameters.p = 0.9
failure.links.availability = "=p"
run.method = "analytic"
sweep."parameters.p" = { from = 0.01, to = 0.99, steps = %d }`, points)
			var doc *result.Document
			before := liveHeap()
			for b.Loop() {
				doc = run(b, load(b, source), scenarios.Options{})
			}
			b.ReportMetric((liveHeap()-before)/float64(points), "live-B/point")
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*len(doc.Results)), "µs/point")
		})
	}
}

func liveHeap() float64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc)
}
