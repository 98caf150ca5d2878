package radio

import (
	"dessim.example/dessim.git/internal/maxflow"
	"dessim.example/dessim.git/models/world"
)

// A Graph is a snapshot of who is linked to whom, with parallel links merged.
// It keeps its memory from one snapshot to the next, and must not be copied.
type Graph struct {
	// Node v's neighbours are neighbours[first[v]:first[v+1]].
	first, neighbours []int32
	// nodes lists those that are not absent.
	nodes []int32

	// A mark is set while it equals the number of the search.
	search int64
	marks  []int64
	order  []int32
	// flows splits node v into the vertices 2v, the way in, and 2v+1, the way
	// out, so that one path at most passes through it.
	flows maxflow.Graph
}

// Read takes a snapshot of the nodes that are not held and the usable links.
// It leaves out those of the network's own links that keep, if not nil, rejects.
func (g *Graph) Read(w *world.World, keep func(w *world.World, link int) bool) {
	n, lasting := len(w.Network().Nodes), len(w.Network().Links)
	g.first, g.neighbours, g.nodes = append(g.first[:0], 0), g.neighbours[:0], g.nodes[:0]
	if len(g.marks) != n {
		g.marks, g.flows.Expand = make([]int64, n), g.expand
	}
	for v := range n {
		g.search++
		for _, next := range w.Neighbours(v) {
			link := int(next.Link)
			if g.marks[next.Node] != g.search && w.Usable(world.Link(link)) && (link >= lasting || keep == nil || keep(w, link)) {
				g.marks[next.Node], g.neighbours = g.search, append(g.neighbours, next.Node)
			}
		}
		g.first = append(g.first, int32(len(g.neighbours)))
		if !w.Held(world.Node(v)) {
			g.nodes = append(g.nodes, int32(v))
		}
	}
}

func (g *Graph) around(v int32) []int32 { return g.neighbours[g.first[v]:g.first[v+1]] }

// Links returns how many pairs are linked.
func (g *Graph) Links() int { return len(g.neighbours) / 2 }

// MeanDegree returns a node's mean number of neighbours.
func (g *Graph) MeanDegree() float64 {
	return float64(len(g.neighbours)) / float64(max(1, len(g.nodes)))
}

// Isolated returns how many nodes have no neighbour.
func (g *Graph) Isolated() (count int) {
	for _, v := range g.nodes {
		if len(g.around(v)) == 0 {
			count++
		}
	}
	return count
}

// Connectivity returns the fewest nodes whose removal disconnects the graph or
// leaves one node, or limit if that is less. A single node counts as connected.
//
// It uses Even's test: a graph is k-connected if its first k nodes are so to
// each other, and each later node has k disjoint paths to earlier ones. In
// breadth-first order most of those paths are single links.
func (g *Graph) Connectivity(limit int) int {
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
	if k == 1 {
		return 1
	}
	g.flows.Reset(2 * len(g.marks))
	core, rest := g.order[:k], g.order[k:]
	for i, b := range core {
		g.aimAt(g.around(b))
		for _, a := range core[:i] {
			if !g.flows.Sink[2*a+1] {
				k = g.paths(a, k)
			}
		}
	}
	g.aimAt(core)
	for _, v := range rest {
		if k > 1 {
			k = g.paths(v, k)
			g.flows.Sink[2*v+1] = true
		}
	}
	return k
}

// sortByDistance sets order by a breadth-first search, and reports whether that
// reached every node.
func (g *Graph) sortByDistance() bool {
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

func (g *Graph) aimAt(targets []int32) {
	clear(g.flows.Sink)
	for _, v := range targets {
		g.flows.Sink[2*v+1] = true
	}
}

// paths counts, up to limit, the paths from source to different targets that
// share no other node.
func (g *Graph) paths(source int32, limit int) int {
	direct := 0
	for _, next := range g.around(source) {
		if g.flows.Sink[2*next+1] {
			direct++
		}
		if direct == limit {
			return limit
		}
	}
	flow, _ := g.flows.Flow(2*source+1, float64(limit))
	return int(flow)
}

func (g *Graph) expand(vertex int32) {
	if vertex%2 == 0 {
		g.flows.AddArc(vertex, vertex+1, 1)
		return
	}
	for _, next := range g.around(vertex / 2) {
		g.flows.AddArc(vertex, 2*next, 1)
	}
}
