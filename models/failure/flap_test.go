package failure

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// grid returns a square grid with terminals at opposite corners.
func grid(side int, law *network.Law) *network.Network {
	n := side * side
	net := &network.Network{Nodes: make([]network.Node, n), Terminals: []int{0, n - 1}}
	for v := range n {
		if v%side < side-1 {
			net.Links = append(net.Links, network.Link{From: int32(v), To: int32(v + 1), Law: law})
		}
		if v+side < n {
			net.Links = append(net.Links, network.Link{From: int32(v), To: int32(v + side), Law: law})
		}
	}
	return net
}

// BenchmarkFlap times one failure or repair of a link, with the verdict on the network.
func BenchmarkFlap(b *testing.B) {
	for _, c := range []struct {
		side    int
		mu      float64
		perPart bool
	}{{5, 30, false}, {5, 3, false}, {30, 30, false}, {30, 3, false}, {100, 30, false}, {1000, 30, false}, {30, 30, true}} {
		b.Run(fmt.Sprintf("side=%d/mu=%v/per-part=%v", c.side, c.mu, c.perPart), func(b *testing.B) {
			w := failingWorld(grid(c.side, Exponential(1, 1/c.mu)), Options{PerPart: c.perPart})
			w.WatchUp(func(bool) {})
			w.Begin(sim.Seeds{Seed: 1}, true)
			b.ResetTimer()
			w.Run(math.Inf(1), int64(b.N))
		})
	}
}

// BenchmarkReplication times the shortest replications of a network with 12 links.
func BenchmarkReplication(b *testing.B) {
	for _, c := range []struct {
		name string
		law  *network.Law
	}{
		{"bare", &network.Law{Availability: 0.9, Unavailability: 0.1}},
		{"exponential", &network.Law{Life: exponential(10)}},
		{"uniform", &network.Law{Life: &network.Dist{Family: network.Uniform, Mean: 5, Max: 10}}},
	} {
		b.Run(c.name, func(b *testing.B) {
			w := failingWorld(grid(3, c.law), Options{})
			for i := int64(0); b.Loop(); i++ {
				w.Begin(sim.Seeds{Seed: 1, Replication: i}, false)
				w.Run(1, math.MaxInt64)
				w.Observe()
				w.Up()
			}
		})
	}
}

// BenchmarkCriteria is BenchmarkFlap under each criterion, on a 30 by 30 grid
// that is served from one corner: the far corner alone, or every node.
func BenchmarkCriteria(b *testing.B) {
	const side = 30
	for _, terminals := range []string{"corner", "all"} {
		for _, c := range []struct {
			name string
			set  func(*network.Network)
		}{
			{"connected", func(*network.Network) {}},
			{"directed", func(n *network.Network) {
				for i := range n.Links {
					n.Links[i].OneWay = true
				}
			}},
			{"max_hops", func(n *network.Network) { n.Requirements.MaxHops = 2 * side }},
			{"at_least", func(n *network.Network) { n.Requirements.AtLeastShare = 0.99 }},
			{"any_component", func(n *network.Network) { n.Requirements.AtLeastShare, n.Gateways = 0.99, nil }},
			{"min_flow", func(n *network.Network) { n.Requirements.MinFlow = 2 }},
		} {
			b.Run(terminals+"/"+c.name, func(b *testing.B) {
				net := grid(side, Exponential(30, 1))
				net.Gateways = []int{0}
				for v := range net.Nodes {
					net.Nodes[v].Weight = 1
					if terminals == "all" && !slices.Contains(net.Terminals, v) {
						net.Terminals = append(net.Terminals, v)
					}
				}
				c.set(net)
				w := failingWorld(net, Options{})
				w.WatchUp(func(bool) {})
				w.Begin(sim.Seeds{Seed: 1}, true)
				b.ResetTimer()
				w.Run(math.Inf(1), int64(b.N))
			})
		}
	}
}
