package world

import (
	"slices"

	"dessim.example/dessim.git/models/network"
)

// A Neighbour is the node at the other end of a link.
type Neighbour struct{ Node, Link int32 }

// An edge is the live state of a link.
type edge struct {
	a, b int32
	// state sums the reasons why the link cannot be used.
	state uint32
}

const (
	oneEndHeld = 1 // and so 2 for both
	absent     = 4
	oneHold    = 8
)

// usable returns 1 if the link is usable and 0 if not, without a branch.
func (l *edge) usable() uint64 { return (uint64(l.state) - 1) >> 63 }

// A graph is the nodes and links as they are now.
type graph struct {
	links []edge
	holds []int32 // by node

	// Node v's listed links are listed[start[v]:start[v+1]].
	start  []int32
	listed []Neighbour
	// changing replaces them once a link has been added or removed.
	changing [][]Neighbour
	changed  bool    // in this replication
	spare    []int32 // indices of added links since removed
}

func (g *graph) load(net *network.Network) {
	n := len(net.Nodes)
	g.links, g.holds = make([]edge, len(net.Links)), make([]int32, n)
	g.start, g.listed = make([]int32, n+1), make([]Neighbour, 2*len(net.Links))
	for i, l := range net.Links {
		g.links[i] = edge{a: l.From, b: l.To}
		g.start[l.From]++
		g.start[l.To]++
	}
	for v := range n {
		g.start[v+1] += g.start[v]
	}
	// Each start[v] is now the end of v's share, and falls to its beginning.
	for i, l := range slices.Backward(g.links) {
		g.start[l.a]--
		g.listed[g.start[l.a]] = Neighbour{l.b, int32(i)}
		g.start[l.b]--
		g.listed[g.start[l.b]] = Neighbour{l.a, int32(i)}
	}
}

func (g *graph) restore(net *network.Network) {
	g.links, g.spare, g.changed = g.links[:len(net.Links)], g.spare[:0], false
	for i := range g.links {
		g.links[i].state = 0
	}
	clear(g.holds)
}

func (g *graph) neighbours(v int32) []Neighbour {
	if g.changed {
		return g.changing[v]
	}
	return g.listed[g.start[v]:g.start[v+1]]
}

// thaw gives each node a list of neighbours that can change.
func (g *graph) thaw() {
	if g.changing == nil {
		g.changing = make([][]Neighbour, len(g.holds))
	}
	for v := range g.changing {
		g.changing[v] = append(g.changing[v][:0], g.neighbours(int32(v))...)
	}
	g.changed = true
}

// Neighbours returns the links present at a node, held or not. The slice is
// the world's own, and is valid until a link is added or removed.
func (w *World) Neighbours(node int) []Neighbour { return w.neighbours(int32(node)) }

// Links returns a bound on the indices of links: all are below it.
func (w *World) Links() int { return len(w.links) }

// Present reports whether a link exists now.
func (w *World) Present(link int) bool {
	return link < len(w.links) && w.links[link].state&absent == 0
}

// Ends returns the nodes that a link joins, or joined until it was removed.
func (w *World) Ends(link int) (a, b int) {
	l := &w.links[link]
	return int(l.a), int(l.b)
}

// AddLink joins two different nodes and returns the new link's index. That
// comes after those of the listed links, and may be one freed by RemoveLink.
func (w *World) AddLink(a, b int) int {
	if a == b {
		panic("world: link from a node to itself")
	}
	if !w.changed {
		w.thaw()
	}
	i := int32(len(w.links))
	if n := len(w.spare) - 1; n >= 0 {
		i, w.spare = w.spare[n], w.spare[:n]
	} else {
		w.links = append(w.links, edge{})
	}
	l := &w.links[i]
	*l = edge{int32(a), int32(b), oneEndHeld * uint32(min(w.holds[a], 1)+min(w.holds[b], 1))}
	w.changing[a] = append(w.changing[a], Neighbour{l.b, i})
	w.changing[b] = append(w.changing[b], Neighbour{l.a, i})
	if w.serving {
		w.service.linkAdded(i, l)
	}
	if l.state == 0 {
		w.linkUp(i, l)
	}
	for _, f := range w.linkWatchers {
		f(int(i), true)
	}
	return int(i)
}

// RemoveLink removes a link, which must be present, in time proportional to
// the degrees of its ends. A process that holds an added link must watch for
// its removal and forget the hold, because the index will be used again.
func (w *World) RemoveLink(link int) {
	if !w.Present(link) {
		panic("world: removal of a link that is not present")
	}
	if !w.changed {
		w.thaw()
	}
	l := &w.links[link]
	w.unlist(l.a, int32(link))
	w.unlist(l.b, int32(link))
	l.state += absent
	if l.state == absent {
		w.linkDown(int32(link), l)
	}
	for _, f := range w.linkWatchers {
		f(link, false)
	}
	if link >= len(w.net.Links) {
		w.spare = append(w.spare, int32(link))
	}
}

func (g *graph) unlist(v, link int32) {
	list := g.changing[v]
	i, last := 0, len(list)-1
	for list[i].Link != link {
		i++
	}
	list[i] = list[last]
	g.changing[v] = list[:last]
}

// WatchLinks registers f to be called after a link is added or removed.
func (w *World) WatchLinks(f func(link int, present bool)) {
	w.linkWatchers = append(w.linkWatchers, f)
}
