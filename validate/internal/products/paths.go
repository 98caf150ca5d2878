package products

import (
	"math"
	"slices"
)

// A pathFinder finds paths of fewest hops between two nodes, in a graph that
// lacks only a few of its arcs each time. Its work then grows with the path, and
// not with the graph.
type pathFinder struct {
	arcs           [][]arc
	source, target int
	work           int

	// toTarget is each node's hops over all the arcs, or −1.
	toTarget []int
	// A node is marked by a search, with the fewest hops in which it got there.
	searches   int
	mark, hops []int
	via, trail []arc
}

func newPathFinder(arcs [][]arc, source, target int) *pathFinder {
	n := len(arcs)
	f := &pathFinder{arcs: arcs, source: source, target: target, mark: make([]int, n), hops: slices.Repeat([]int{-1}, n), via: make([]arc, n)}
	f.spread(target, func(arc) bool { return true })
	f.toTarget = slices.Clone(f.hops)
	return f
}

// spread searches breadth first, and returns the nodes in the order reached.
func (f *pathFinder) spread(from int, open func(arc) bool) []int {
	f.searches++
	f.mark[from], f.hops[from] = f.searches, 0
	queue := []int{from}
	for i := 0; i < len(queue); i++ {
		f.work += len(f.arcs[queue[i]])
		for _, a := range f.arcs[queue[i]] {
			if f.mark[a.to] != f.searches && open(a) {
				f.mark[a.to], f.hops[a.to], f.via[a.to], queue = f.searches, f.hops[a.from]+1, a, append(queue, a.to)
			}
		}
	}
	return queue
}

// shortest returns, of the paths of fewest open arcs, the first in the order of
// each node's arcs. It is valid until the next call.
//
// A detour of a few hops is found by iterative deepening (IDA*), and anything
// else breadth first. Both come to the same path.
func (f *pathFinder) shortest(open func(arc) bool) (path []arc, found bool) {
	const longestDetour = 2
	f.trail = f.trail[:0]
	if f.toTarget[f.source] < 0 {
		return nil, false
	}
	for detour := range longestDetour + 1 {
		f.searches++
		if f.descend(f.source, f.toTarget[f.source]+detour, open) {
			return f.trail, true
		}
	}
	f.spread(f.source, open)
	if f.mark[f.target] != f.searches {
		return nil, false
	}
	for v := f.target; v != f.source; v = f.via[v].from {
		f.trail = append(f.trail, f.via[v])
	}
	slices.Reverse(f.trail)
	return f.trail, true
}

// descend extends the trail from v to the target, within so many hops in all.
func (f *pathFinder) descend(v, most int, open func(arc) bool) (found bool) {
	f.mark[v], f.hops[v] = f.searches, len(f.trail)
	if v == f.target {
		return true
	}
	f.work += len(f.arcs[v])
	hops := len(f.trail) + 1
	for _, a := range f.arcs[v] {
		if hops+f.toTarget[a.to] > most || f.mark[a.to] == f.searches && f.hops[a.to] <= hops || !open(a) {
			continue
		}
		f.trail = append(f.trail, a)
		if f.descend(a.to, most, open) {
			return true
		}
		f.trail = f.trail[:hops-1]
	}
	return false
}

// fewestPaths returns a number of distinct simple paths that there surely are:
// those that visit the nodes in the order of a breadth-first search.
func (f *pathFinder) fewestPaths() float64 {
	count, done := make([]float64, len(f.arcs)), make([]bool, len(f.arcs))
	count[f.source] = 1
	for _, v := range f.spread(f.source, func(a arc) bool { return a.to != f.target }) {
		done[v] = true
		for _, a := range f.arcs[v] {
			if !done[a.to] {
				count[a.to] = min(count[a.to]+count[v], math.MaxInt64)
			}
		}
	}
	return count[f.target]
}
