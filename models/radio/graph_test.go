package radio

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// fewestToDisconnect tries every set of nodes.
func fewestToDisconnect(net *network.Network) int {
	n := len(net.Nodes)
	fewest := n - 1
	for removed := range uint(1) << n {
		rest := network.Network{Nodes: net.Nodes, Links: slices.DeleteFunc(slices.Clone(net.Links), func(l network.Link) bool {
			return (removed>>l.From|removed>>l.To)&1 == 1
		})}
		if _, pieces := rest.Components(); pieces-bits.OnesCount(removed) > 1 {
			fewest = min(fewest, bits.OnesCount(removed))
		}
	}
	return fewest
}

func TestConnectivityMatchesEnumeration(t *testing.T) {
	random, g := rand.New(rand.NewPCG(1, 2)), &Graph{}
	belowDegree := 0
	for range 600 {
		// Two overlapping clusters make cuts smaller than any degree.
		n := 2 + random.IntN(9)
		net, overlap, density := &network.Network{Nodes: make([]network.Node, n)}, random.IntN(n/2+1), 0.5+random.Float64()/2
		label := random.Perm(n)
		for a := range n {
			for b := range a {
				for copies := 0; copies < 2 && (a < (n+overlap)/2 || b >= (n-overlap)/2) && random.Float64() < density; copies++ {
					net.Links = append(net.Links, network.Link{From: int32(label[a]), To: int32(label[b])})
				}
			}
		}
		w := world.New(net)
		w.Begin(sim.Seeds{}, false)
		g.Read(w, nil)
		want := fewestToDisconnect(net)
		for limit := range 6 {
			if got := g.Connectivity(limit); got != min(want, limit) {
				t.Fatalf("connectivity up to %d is %d, want %d, for %+v", limit, got, want, net.Links)
			}
		}
		if want > 0 && !slices.ContainsFunc(g.nodes, func(v int32) bool { return len(g.around(v)) == want }) {
			belowDegree++
		}
	}
	if belowDegree < 20 {
		t.Errorf("only %d graphs needed more than their least degree", belowDegree)
	}
}

func TestPairsWithinMatchesEveryPair(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, net := range []*network.Network{{}, {Width: 10, Height: 10, Torus: true}, {Geographic: true}} {
		var nodes []int
		for i := range 60 {
			net.Nodes, nodes = append(net.Nodes, network.Node{X: float64(random.IntN(11)), Y: float64(random.IntN(11))}), append(nodes, i)
		}
		for _, apart := range []float64{1, 3, 5} {
			reach := net.Distance(0, 0, 0, apart)
			var want [][2]int
			for a := range nodes {
				for b := a + 1; b < len(nodes); b++ {
					if Within(between(net, a, b), reach) {
						want = append(want, [2]int{a, b})
					}
				}
			}
			if got := Pairs(net, nodes, reach, 1e6); !slices.Equal(got, want) {
				t.Errorf("torus %v, geographic %v, reach %g: %d pairs, want %d", net.Torus, net.Geographic, reach, len(got), len(want))
			}
		}
	}
}
