package radio

import (
	"slices"

	"dessim.example/dessim.git/models/world"
)

// A graph is a snapshot of who is in range of whom, with parallel links merged.
// It keeps its memory from one snapshot to the next.
type graph struct {
	// Node v's neighbours are neighbours[first[v]:first[v+1]].
	first, neighbours []int32
	// nodes lists those that are not absent.
	nodes []int32

	// marks and the rest belong to the searches. A mark is set while it equals
	// the number of the search.
	search       int64
	marks        []int64
	order, queue []int32
	from, before []int32
	target       []bool
	carrying     []int32
}

// read takes a snapshot of a world in which only absent parts are held down.
func (g *graph) read(w *world.World, s *Settings) {
	n, lasting := len(w.Network().Nodes), len(w.Network().Links)
	g.first, g.neighbours, g.nodes = append(g.first[:0], 0), g.neighbours[:0], g.nodes[:0]
	g.size(n)
	for v := range n {
		g.search++
		for _, next := range w.Neighbours(v) {
			link := int(next.Link)
			if g.marks[next.Node] != g.search && w.Usable(world.Link(link)) && (link >= lasting || s.InRange(w, link)) {
				g.marks[next.Node], g.neighbours = g.search, append(g.neighbours, next.Node)
			}
		}
		g.first = append(g.first, int32(len(g.neighbours)))
		if !w.Held(world.Node(v)) {
			g.nodes = append(g.nodes, int32(v))
		}
	}
}

func (g *graph) size(n int) {
	if len(g.target) != n {
		g.marks, g.from, g.before, g.target = make([]int64, 2*n), make([]int32, 2*n), slices.Repeat([]int32{none}, n), make([]bool, n)
	}
}

func (g *graph) around(v int32) []int32 { return g.neighbours[g.first[v]:g.first[v+1]] }

func (g *graph) meanDegree() float64 {
	return float64(len(g.neighbours)) / float64(max(1, len(g.nodes)))
}

func (g *graph) isolated() (count int) {
	for _, v := range g.nodes {
		if len(g.around(v)) == 0 {
			count++
		}
	}
	return count
}

// connectivity returns the fewest nodes whose removal disconnects the graph or
// leaves one node, or limit if that is less. A single node counts as connected.
//
// It uses Even's test: a graph is k-connected if its first k nodes are so to
// each other, and each later node has k disjoint paths to earlier ones. In
// breadth-first order most of those paths are single links.
func (g *graph) connectivity(limit int) int {
	if limit == 0 || len(g.nodes) < 2 {
		return min(limit, 1)
	}
	k := limit
	for _, v := range g.nodes {
		k = min(k, len(g.around(v)))
	}
	if k == 0 || !g.sortByDistance() {
		return 0
	}
	core, rest := g.order[:k], g.order[k:]
	for i, b := range core {
		g.aimAt(g.around(b))
		for _, a := range core[:i] {
			if !g.target[a] {
				k = g.paths(a, k)
			}
		}
	}
	g.aimAt(core)
	for _, v := range rest {
		if k > 1 {
			k, g.target[v] = g.paths(v, k), true
		}
	}
	return k
}

// sortByDistance sets order by a breadth-first search, and reports whether that
// reached every node.
func (g *graph) sortByDistance() bool {
	g.search++
	g.order, g.marks[g.nodes[0]] = append(g.order[:0], g.nodes[0]), g.search
	for i := 0; i < len(g.order); i++ {
		for _, next := range g.around(g.order[i]) {
			if g.marks[next] != g.search {
				g.marks[next], g.order = g.search, append(g.order, next)
			}
		}
	}
	return len(g.order) == len(g.nodes)
}

func (g *graph) aimAt(targets []int32) {
	clear(g.target)
	for _, v := range targets {
		g.target[v] = true
	}
}

const none = -1

// paths counts, up to limit, the paths from source to different targets that
// share no other node. While it runs, before[v] is the node before v on its path.
func (g *graph) paths(source int32, limit int) (count int) {
	g.carrying = g.carrying[:0]
	for _, next := range g.around(source) {
		if g.target[next] && count < limit {
			g.before[next], g.carrying = source, append(g.carrying, next)
			count++
		}
	}
	for count < limit && g.augment(source) {
		count++
	}
	for _, v := range g.carrying {
		g.before[v] = none
	}
	return count
}

// augment adds a path, rerouting the others if need be. It searches the places
// 2v, the way into node v, and 2v+1, the way out.
func (g *graph) augment(source int32) bool {
	g.search++
	start := 2*source + 1
	g.marks[start], g.marks[start-1], g.queue = g.search, g.search, append(g.queue[:0], start)
	reach := func(place, from int32) {
		if g.marks[place] != g.search {
			g.marks[place], g.from[place], g.queue = g.search, from, append(g.queue, place)
		}
	}
	for i := 0; i < len(g.queue); i++ {
		place := g.queue[i]
		switch v := place / 2; {
		case place%2 == 1:
			for _, next := range g.around(v) {
				reach(2*next, place)
			}
			reach(2*v, place) // back through a node that a path uses
		case g.before[v] != none:
			reach(2*g.before[v]+1, place)
		case !g.target[v]:
			reach(place+1, place)
		default:
			g.reroute(place, start)
			return true
		}
	}
	return false
}

// reroute lays the path that the search found, from its end back to its start.
func (g *graph) reroute(place, start int32) {
	for ; place != start; place = g.from[place] {
		if v, u := place/2, g.from[place]/2; place%2 == 0 && u == v {
			g.before[v] = none
		} else if place%2 == 0 {
			g.before[v], g.carrying = u, append(g.carrying, v)
		}
	}
}
