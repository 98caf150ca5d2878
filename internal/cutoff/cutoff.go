// Package cutoff says who counts as cut off in a network that has come apart,
// for pictures of a world and for dessim inspect alike.
package cutoff

import (
	"cmp"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// Sourceless reports whether no node serves the others, so that to be cut off
// is to be outside the main piece.
func Sourceless(n *network.Network) bool {
	c := n.Criterion()
	return !c.FromGateways && (c.Connectivity || c.AnyComponent)
}

// A Piece is a connected component of the parts that work.
type Piece struct {
	// Terminals and Nodes count its members, and First is the least of their indices.
	Terminals, Nodes, First int
}

// Outranks reports whether p, and not other, would be the main piece. That is
// the one with most terminals, then with most nodes, then with the first node.
func (p Piece) Outranks(other Piece) bool {
	return cmp.Or(p.Terminals-other.Terminals, p.Nodes-other.Nodes, other.First-p.First) > 0
}

// Pieces returns a world's pieces, and the index of each node's. That is −1 for
// a node that is down.
func Pieces(w *world.World) (pieces []Piece, of []int) {
	n := w.Network()
	terminal := make([]bool, len(n.Nodes))
	for _, v := range n.Terminals {
		terminal[v] = true
	}
	of = slices.Repeat([]int{-1}, len(n.Nodes))
	for first := range of {
		if of[first] >= 0 || !w.Usable(world.Node(first)) {
			continue
		}
		piece := Piece{First: first}
		of[first] = len(pieces)
		for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
			piece.Nodes++
			if terminal[queue[0]] {
				piece.Terminals++
			}
			for _, next := range w.Neighbours(queue[0]) {
				if of[next.Node] < 0 && w.Usable(world.Link(int(next.Link))) {
					of[next.Node] = len(pieces)
					queue = append(queue, int(next.Node))
				}
			}
		}
		pieces = append(pieces, piece)
	}
	return pieces, of
}

// Served reports, for each node, whether it has service. In a [Sourceless]
// network it must be in the main piece of its group.
//
// Groups gives each node a number below the count of nodes, or −1 if it is down,
// and no piece may span two groups. With nil the whole network is one.
func Served(w *world.World, groups []int) []bool {
	served := make([]bool, len(w.Network().Nodes))
	if !Sourceless(w.Network()) {
		for v := range served {
			served[v] = w.Served(v)
		}
		return served
	}
	if groups == nil {
		groups = make([]int, len(served))
	}
	pieces, of := Pieces(w)
	main := make([]Piece, len(served)) // by group; any piece outranks the zero one
	for _, piece := range pieces {
		if group := groups[piece.First]; piece.Outranks(main[group]) {
			main[group] = piece
		}
	}
	for v, i := range of {
		served[v] = i >= 0 && pieces[i] == main[groups[v]]
	}
	return served
}

// Terminals reports, for each node, whether it is a terminal that works but is not served.
func Terminals(w *world.World) []bool {
	served := Served(w, nil)
	cut := make([]bool, len(served))
	for _, v := range w.Network().Terminals {
		cut[v] = w.Usable(world.Node(v)) && !served[v]
	}
	return cut
}
