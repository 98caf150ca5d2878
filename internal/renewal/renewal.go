// Package renewal says what a network's laws imply for its simulation before
// any is run. Each part is an alternating renewal process, up and down in turn.
package renewal

import (
	"iter"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// Laws yields the listed links and the nodes that have a law.
func Laws(net *network.Network) iter.Seq2[world.Part, *network.Law] {
	return func(yield func(world.Part, *network.Law) bool) {
		for i := range net.Links {
			if law := net.Links[i].Law; law != nil && !yield(world.Link(i), law) {
				return
			}
		}
		for i := range net.Nodes {
			if law := net.Nodes[i].Law; law != nil && !yield(world.Node(i), law) {
				return
			}
		}
	}
}

// Members returns the parts that a shared risk holds down.
func Members(g network.Group) (parts []world.Part) {
	for _, v := range g.Nodes {
		parts = append(parts, world.Node(v))
	}
	for _, l := range g.Links {
		parts = append(parts, world.Link(l))
	}
	return parts
}

// Crews returns the number of crews, or 0 if no repair can ever wait. Added is
// the law of the links that come and go, if any.
func Crews(net *network.Network, added *network.Law) int {
	if net.Crews == 0 || added != nil {
		return net.Crews
	}
	customers := 0
	for _, law := range Laws(net) {
		if law.Repair != nil {
			customers++
		}
	}
	if customers <= net.Crews {
		return 0
	}
	return net.Crews
}

// Timed reports whether a law, which may be nil, has a clock.
func Timed(law *network.Law) bool { return law != nil && law.Life != nil }

// Memoryless reports whether a law is timed, with exponential times only.
func Memoryless(law *network.Law) bool {
	return Timed(law) && law.Life.Family == network.Exponential &&
		(law.Repair == nil || law.Repair.Family == network.Exponential)
}
