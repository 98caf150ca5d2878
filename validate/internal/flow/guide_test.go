package flow

import (
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
)

func TestAGuideChangesTheWorkAndNotTheCut(t *testing.T) {
	r, works := rand.New(rand.NewPCG(1, 2)), [3]int{}
	for i := range 100 {
		side := 2 + r.IntN(30)
		n := side * side
		net := &network.Network{Nodes: make([]network.Node, n)}
		for range 4 * n {
			from := r.IntN(n)
			net.Links = append(net.Links, network.Link{From: int32(from), To: int32((from + []int{1, side, side + 1}[r.IntN(3)]) % n), OneWay: r.IntN(8) == 0})
		}
		capacity, source := make([]int64, len(net.Links)+n), 1+r.IntN(n-1)
		for e := range capacity {
			capacity[e] = 1000 + r.Int64N(3)
			if e >= len(net.Links) && (i%2 == 0 || e == len(net.Links)+source) {
				capacity[e] = Unlimited
			}
		}
		var cuts [3][]int
		for k := range cuts {
			g := New(net, capacity)
			if k > 0 {
				g.Guide([]int{source})
			}
			for range 2 { // the first must leave nothing behind
				if k < 2 {
					cuts[k], _ = g.Cut(0, func(v int) bool { return v == source })
				} else {
					cuts[k], _ = g.CutOff(0)
				}
			}
			slices.Sort(cuts[k])
			works[k] += g.Work
		}
		if !slices.Equal(cuts[0], cuts[1]) {
			t.Fatalf("graph %d: guided %v, plain %v", i, cuts[1], cuts[0])
		}
		var cost [3]int64
		for k, cut := range cuts {
			for _, e := range cut {
				cost[k] += capacity[e]
			}
		}
		for _, e := range cuts[2] {
			capacity[e] = 0
		}
		if left := New(net, capacity).Max(0, func(v int) bool { return v == source }, 1); cost[2] != cost[0] || left > 0 {
			t.Fatalf("graph %d: from either side, the cut costs %d for %d, and %d still flows", i, cost[2], cost[0], left)
		}
	}
	if works[1] > works[0]/2 || works[2] > works[1]*9/10 {
		t.Errorf("the work plain, guided and from either side is %d", works)
	}
}
