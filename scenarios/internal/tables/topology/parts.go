package topology

import (
	"iter"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// Parts yields the nodes of a network, and then its links.
func Parts(net *network.Network) iter.Seq[world.Part] {
	return func(yield func(world.Part) bool) {
		for i := range net.Nodes {
			if !yield(world.Node(i)) {
				return
			}
		}
		for i := range net.Links {
			if !yield(world.Link(i)) {
				return
			}
		}
	}
}

// TagsOf returns a part's attributes, which others may share.
func TagsOf(net *network.Network, part world.Part) map[string]string {
	if part.IsLink() {
		return net.Links[part.Index()].Tags
	}
	return net.Nodes[part.Index()].Tags
}
