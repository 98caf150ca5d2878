// Package maxflow finds maximum flows and minimum cuts for the simulated side,
// by the Edmonds–Karp method of shortest augmenting paths. The analytic side
// must not use it.
package maxflow

import (
	"iter"
	"math"
	"slices"
)

// A Graph is a directed graph with capacities. It is made for many flows that
// each stay near their source: a flow costs only what its searches visit.
// Call [Graph.Reset] first.
type Graph struct {
	// Sink marks the vertices at which a flow may end.
	Sink []bool
	// Accepts, if set, says which of those will do for the next flow.
	Accepts func(v int32) bool
	// Expand, if set, is called when a search is first about to leave a
	// vertex, to add the arcs from it. Arcs that none needs are then never made.
	Expand func(v int32)

	vertices []vertex
	arcs     []arc   // an even arc's reverse follows it
	carrying []int32 // the arcs that the last flow changed
	queue    []int32
	search   int64
}

type vertex struct {
	out      []int32
	search   int64 // the last that reached it
	via      int32 // the arc by which it did
	expanded bool
}

type arc struct {
	to                 int32
	residual, capacity float64
}

// Reset leaves the graph with n vertices, no arc and no sink. It keeps its memory.
func (g *Graph) Reset(n int) {
	g.vertices = slices.Grow(g.vertices[:0], n)[:n]
	for v := range g.vertices {
		g.vertices[v] = vertex{out: g.vertices[v].out[:0]}
	}
	g.Sink = append(g.Sink[:0], make([]bool, n)...)
	g.arcs, g.carrying = g.arcs[:0], g.carrying[:0]
}

// AddArc adds an arc, whose capacity may be +Inf. Arcs are numbered from 0.
func (g *Graph) AddArc(from, to int32, capacity float64) {
	i := int32(len(g.arcs))
	g.vertices[from].out = append(g.vertices[from].out, i)
	g.vertices[to].out = append(g.vertices[to].out, i+1)
	g.arcs = append(g.arcs, arc{to, capacity, capacity}, arc{to: from})
}

// MoveArc gives an arc other ends.
func (g *Graph) MoveArc(number int, from, to int32) {
	for side, v := range [...]int32{from, to} {
		i := int32(2*number + side)
		old := &g.vertices[g.arcs[i^1].to]
		at := slices.Index(old.out, i)
		old.out = slices.Delete(old.out, at, at+1)
		g.vertices[v].out, g.arcs[i^1].to = append(g.vertices[v].out, i), v
	}
}

// SetCapacity changes an arc's capacity for the next flow.
func (g *Graph) SetCapacity(number int, capacity float64) {
	a := &g.arcs[2*number]
	a.residual, a.capacity = capacity, capacity
}

// Flow returns the greatest flow from a source, which is no sink, to the
// sinks, or else the first that it finds of at least limit. Steps measures the
// work: one for each vertex that a search left, and one for 16 of its arcs.
func (g *Graph) Flow(source int32, limit float64) (flow float64, steps int64) {
	for _, i := range g.carrying {
		g.arcs[i].residual = g.arcs[i].capacity
	}
	g.carrying = g.carrying[:0]
	for flow < limit {
		sink, searched := g.findPath(source)
		steps += searched
		if sink < 0 {
			break
		}
		flow += g.augment(source, sink)
	}
	return flow, steps
}

// Cut yields the arcs of the minimum cut that is nearest the source. The last
// flow must have been under its limit.
func (g *Graph) Cut() iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, u := range g.queue {
			for _, i := range g.vertices[u].out {
				leaves := i%2 == 0 && g.vertices[g.arcs[i].to].search != g.search
				if leaves && !yield(int(i/2)) {
					return
				}
			}
		}
	}
}

// Side returns the vertices on the source's side of that cut, in the graph's
// own slice.
func (g *Graph) Side() []int32 { return g.queue }

// Used yields the arcs on the last flow's augmenting paths, some more than once.
func (g *Graph) Used() iter.Seq[int] {
	return func(yield func(int) bool) {
		for k := 0; k < len(g.carrying) && yield(int(g.carrying[k]/2)); k += 2 {
		}
	}
}

// findPath searches the residual graph breadth first. It returns the sink that
// it meets, or −1 with all that it reached in the queue.
func (g *Graph) findPath(source int32) (sink int32, steps int64) {
	g.search++
	g.vertices[source].search = g.search
	g.queue = append(g.queue[:0], source)
	for head := 0; head < len(g.queue); head++ {
		u := &g.vertices[g.queue[head]]
		if g.Expand != nil && !u.expanded {
			u.expanded = true
			g.Expand(g.queue[head])
		}
		steps += 1 + int64(len(u.out))/16
		for _, i := range u.out {
			a := &g.arcs[i]
			if v := &g.vertices[a.to]; a.residual > 0 && v.search != g.search {
				v.search, v.via = g.search, i
				if g.Sink[a.to] && (g.Accepts == nil || g.Accepts(a.to)) {
					return a.to, steps
				}
				g.queue = append(g.queue, a.to)
			}
		}
	}
	return -1, steps
}

// augment fills the path that was found, and returns what it carries.
func (g *Graph) augment(source, sink int32) float64 {
	amount := math.Inf(1)
	for v := sink; v != source; v = g.arcs[g.vertices[v].via^1].to {
		amount = min(amount, g.arcs[g.vertices[v].via].residual)
	}
	for v := sink; v != source; v = g.arcs[g.vertices[v].via^1].to {
		i := g.vertices[v].via
		g.arcs[i].residual -= amount
		g.arcs[i^1].residual += amount
		g.carrying = append(g.carrying, i, i^1)
	}
	return amount
}
