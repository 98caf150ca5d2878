package survey

import "dessim.example/dessim.git/models/network"

// A forest is a depth-first search of a network, after Hopcroft and Tarjan.
// Nodes are known by their place in the order of the search, so each subtree
// is a span of places.
type forest struct {
	places []place
	trees  []span
}

type place struct {
	node int32
	link int32 // to the parent; −1 at a root
	end  int32 // the place after the subtree
	// least is the least node of the subtree.
	least int32
	// low is the earliest place that the subtree reaches by one link other
	// than its own, or −1 if it holds a gateway.
	low int32
}

// A span is the places from start up to, and without, end.
type span struct{ start, end int32 }

// search visits what the roots reach by present links, without recursion.
func search(n *network.Network, present func(link int) bool, roots []int, gateway []bool) *forest {
	// Half-link 2i leaves link i's From, and 2i+1 its To. Lists hold index + 1.
	first, next := make([]int32, len(n.Nodes)), make([]int32, 2*len(n.Links))
	for i := len(n.Links) - 1; i >= 0; i-- {
		if l := n.Links[i]; present(i) {
			next[2*i], first[l.From] = first[l.From], int32(2*i+1)
			next[2*i+1], first[l.To] = first[l.To], int32(2*i+2)
		}
	}
	f := &forest{places: make([]place, 0, len(n.Nodes))}
	placeOf := make([]int32, len(n.Nodes)) // place + 1
	var path []int32
	enter := func(node, link int32) {
		at := int32(len(f.places))
		p := place{node: node, link: link, least: node, low: at}
		if gateway[node] {
			p.low = -1
		}
		f.places, placeOf[node], path = append(f.places, p), at+1, append(path, at)
	}
	for _, root := range roots {
		if placeOf[root] != 0 {
			continue
		}
		start := int32(len(f.places))
		for enter(int32(root), -1); len(path) > 0; {
			p := &f.places[path[len(path)-1]]
			half := first[p.node] - 1
			if half < 0 {
				p.end, path = int32(len(f.places)), path[:len(path)-1]
				if len(path) > 0 {
					parent := &f.places[path[len(path)-1]]
					parent.low, parent.least = min(parent.low, p.low), min(parent.least, p.least)
				}
				continue
			}
			first[p.node] = next[half]
			l := n.Links[half/2]
			if other := l.From ^ l.To ^ p.node; placeOf[other] == 0 {
				enter(other, half/2)
			} else if half/2 != p.link {
				p.low = min(p.low, placeOf[other]-1)
			}
		}
		f.trees = append(f.trees, span{start, int32(len(f.places))})
	}
	return f
}

// hanging returns the subtrees that only the node at a place joins to the rest.
func (f *forest) hanging(at int32) (subtrees []span) {
	for child := at + 1; child < f.places[at].end; child = f.places[child].end {
		if p := f.places[child]; p.low >= at {
			subtrees = append(subtrees, span{child, p.end})
		}
	}
	return subtrees
}

// without returns what is left of s without holes, which are in order.
func (s span) without(holes ...span) (left []span) {
	for _, hole := range append(holes[:len(holes):len(holes)], span{s.end, s.end}) {
		if s.start < hole.start {
			left = append(left, span{s.start, hole.start})
		}
		s.start = hole.end
	}
	return left
}

func size(spans ...span) (nodes int) {
	for _, s := range spans {
		nodes += int(s.end - s.start)
	}
	return nodes
}
