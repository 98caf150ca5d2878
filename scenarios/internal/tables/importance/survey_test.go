package importance

import (
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

func TestSurveyAgainstTryingEachPart(t *testing.T) {
	for seed := range uint64(20_000) {
		r := rand.New(rand.NewPCG(seed, 0))
		n := 1 + r.IntN(7)
		net := &network.Network{Nodes: make([]network.Node, n), Terminals: r.Perm(n)[:r.IntN(n+1)], Gateways: r.Perm(n)[:r.IntN(min(n, 3))]}
		var parts []world.Part
		for v := range n {
			parts = append(parts, world.Node(v))
		}
		for range r.IntN(3 * n) {
			if a, b := r.Int32N(int32(n)), r.Int32N(int32(n)); a != b {
				parts, net.Links = append(parts, world.Link(len(net.Links))), append(net.Links, network.Link{From: a, To: b})
			}
		}
		w := world.New(net)
		w.Begin(sim.Seeds{}, false)
		flip := func(part world.Part) {
			if w.Held(part) {
				w.Release(part)
			} else {
				w.Hold(part)
			}
		}
		for range r.IntN(5) {
			flip(parts[r.IntN(len(parts))])
		}
		var want []int
		up := w.Up()
		for i, part := range parts {
			flip(part)
			if w.Up() != up {
				want = append(want, i)
			}
			flip(part)
		}
		got := newSurvey(w, true).critical(nil)
		slices.Sort(got)
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: critical parts %v, want %v", seed, got, want)
		}
	}
}
