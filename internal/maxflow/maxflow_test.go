package maxflow

import (
	"math"
	"math/rand/v2"
	"testing"
)

type testArc struct {
	from, to int32
	capacity float64
}

// leastCut tries every set of vertices that holds the source and no sink.
func leastCut(arcs []testArc, n int, source int32, sinks int) float64 {
	least := math.Inf(1)
	for set := range 1 << n {
		if set>>source&1 == 0 || set&sinks != 0 {
			continue
		}
		sum := 0.0
		for _, a := range arcs {
			if set>>a.from&1 == 1 && set>>a.to&1 == 0 {
				sum += a.capacity
			}
		}
		least = min(least, sum)
	}
	return least
}

func TestFlowsAndCutsMatchEnumeration(t *testing.T) {
	const n, sinks = 8, 0b11000000
	random := rand.New(rand.NewPCG(1, 2))
	capacities := []float64{0, 1, 1, 1, 2, 3.5, math.Inf(1)}
	var whole, lazy Graph
	for range 500 {
		whole.Reset(n)
		lazy.Reset(n)
		arcs := make([]testArc, random.IntN(30))
		for i := range arcs {
			arcs[i] = testArc{random.Int32N(n), random.Int32N(n), capacities[random.IntN(len(capacities))]}
			whole.AddArc(arcs[i].from, arcs[i].to, 9)
			whole.SetCapacity(i, arcs[i].capacity)
		}
		lazy.Expand = func(v int32) {
			for _, a := range arcs {
				if a.from == v {
					lazy.AddArc(a.from, a.to, a.capacity)
				}
			}
		}
		whole.Sink[6], whole.Sink[7], lazy.Sink[6], lazy.Sink[7] = true, true, true, true
		for source := range int32(6) {
			want := leastCut(arcs, n, source, sinks)
			if got, _ := lazy.Flow(source, 3); min(got, 3) != min(want, 3) {
				t.Fatalf("flow from %d up to 3 = %v, want %v, in %v", source, got, want, arcs)
			}
			if got, _ := whole.Flow(source, math.Inf(1)); got != want {
				t.Fatalf("flow from %d = %v, want %v, in %v", source, got, want, arcs)
			}
			if math.IsInf(want, 1) {
				continue
			}
			cut := 0.0
			for i := range whole.Cut() {
				cut += arcs[i].capacity
			}
			if cut != want {
				t.Fatalf("cut from %d = %v, want %v, in %v", source, cut, want, arcs)
			}
		}
	}
}
