package study

import (
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// Simulated returns the network that worlds are made from. An absent part goes
// on failing unseen, which keeps the random numbers of a plan's designs in
// step. It must not occupy a crew, though, so with crews it has no law.
func (p *Point) Simulated() *network.Network {
	if p.Network.Crews == 0 || len(p.Absent) == 0 {
		return p.Network
	}
	net := *p.Network
	net.Nodes, net.Links = slices.Clone(net.Nodes), slices.Clone(net.Links)
	absent := map[world.Part]bool{}
	for _, part := range p.Absent {
		if absent[part] = true; !part.IsLink() {
			net.Nodes[part.Index()].Law = nil
		}
	}
	for i, l := range net.Links {
		if absent[world.Link(i)] || absent[world.Node(int(l.From))] || absent[world.Node(int(l.To))] {
			net.Links[i].Law = nil
		}
	}
	return &net
}
