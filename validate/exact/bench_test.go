package exact_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/exact"
)

// kTree returns a random graph of treewidth k to which no link can be added without
// raising that: each further node is joined to all of a clique of k.
func kTree(nodes, k int, links, ofNodes *network.Law) *network.Network {
	r := rand.New(rand.NewPCG(1, uint64(k)))
	net := &network.Network{Nodes: slices.Repeat([]network.Node{{Law: ofNodes}}, nodes), Terminals: []int{0, nodes - 1}}
	cliques := [][]int32{nil}
	for v := range int32(nodes) {
		clique := cliques[r.IntN(len(cliques))]
		for _, u := range clique {
			net.Links = append(net.Links, network.Link{From: u, To: v, Law: links})
		}
		if len(clique) < k {
			cliques[0] = append(clique, v)
			continue
		}
		for i := range clique {
			next := slices.Clone(clique)
			next[i] = v
			cliques = append(cliques, next)
		}
	}
	return net
}

// BenchmarkTreewidth shows where the default budget stops giving an exact answer.
func BenchmarkTreewidth(b *testing.B) {
	law := &network.Law{Availability: 0.9, Unavailability: 0.1}
	for _, nodeLaw := range []*network.Law{nil, law} {
		for k := 5; k <= 8; k++ {
			b.Run(fmt.Sprintf("nodesFail=%t/k=%d", nodeLaw != nil, k), func(b *testing.B) {
				for b.Loop() {
					solver, err := exact.New(kTree(200, k, law, nodeLaw), exact.Options{})
					if err != nil {
						b.Fatal(err)
					}
					answer, err := solver.Availability(b.Context())
					if err != nil {
						b.Fatal(err)
					}
					b.ReportMetric(map[bool]float64{true: 1}[answer.Kind == exact.Exact], "exact")
				}
			})
		}
	}
}
