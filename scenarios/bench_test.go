package scenarios_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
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

// BenchmarkLargeFile reads half a million links through a scenario and simulates
// them for a moment, so that nearly all of the time goes to setting up.
func BenchmarkLargeFile(b *testing.B) {
	const side = 500
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		name string
		law  func() string
	}{
		{"one law", func() string { return "1000,2" }},
		{"six laws", func() string { return fmt.Sprintf("%d000,%d", 1+random.IntN(3), 1+random.IntN(2)) }},
		{"a law each", func() string { return fmt.Sprintf("%.1f,%.1f", 1000+8000*random.Float64(), 1+8*random.Float64()) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			var links strings.Builder
			links.WriteString("source,target,mttf,mttr\n")
			for v := range side * (side - 1) {
				fmt.Fprintf(&links, "n%d,n%d,%s\nn%[1]d,n%[4]d,%[5]s\n", v, v+1, c.law(), v+side, c.law())
			}
			path := scenariotest.Write(b, `
measures = ["availability"]
network = { file = "links.csv", terminals = ["n0", "n9"] }
run = { method = "simulate", rare_events = "off", replications = 1, horizon = 1 }`, "links.csv", links.String())
			b.ReportAllocs()
			for b.Loop() {
				scenariotest.RunFile(b, path)
			}
		})
	}
}
