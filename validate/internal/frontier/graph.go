package frontier

import (
	"cmp"
	"fmt"
	"slices"

	"dessim.example/dessim.git/models/network"
)

// An edge is usable while its part, its groups and both its ends are up.
type edge struct {
	a, b int32
	part term
	// A one-way edge works from a to b or, if backward, from b to a.
	oneWay, backward bool
	groups           []int32 // ascending; never changed in place
}

func (e *edge) other(v int32) int32 { return e.a ^ e.b ^ v }

// A vertex is a node, with the groups that take it down.
type vertex struct {
	part   term
	groups []int32
}

// A graph is a network in which up means just that the terminals are up and
// connected. Gateways are joined to a perfect hub, which is one more terminal.
type graph struct {
	circuit
	vertices  []vertex
	edges     []edge
	terminals []int32
	hub       int32 // −1 without gateways
}

// supported lists what leaves a network up while its terminals are connected.
// Whether the parts are independent is for whoever gives their probabilities.
const supported = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup | network.Crews |
	network.BareAvailability | network.Unrepaired | network.GeneralLaws | network.Ages | network.Priorities | network.Travel | network.MinimalRepair

func newGraph(net *network.Network) (*graph, error) {
	if err := cmp.Or(net.Within(supported, "the frontier method"), CheckIndices(net)); err != nil {
		return nil, err
	}
	criterion := net.Criterion()
	g := newBareGraph(net)
	g.terminals = make([]int32, 0, len(criterion.Terminals)+1)
	if criterion.FromGateways {
		g.hub = int32(len(g.vertices))
		g.vertices = append(g.vertices, vertex{part: always})
		g.terminals = append(g.terminals, g.hub)
		for _, v := range criterion.Sources {
			g.edges = append(g.edges, edge{a: g.hub, b: int32(v), part: always})
		}
	}
	for _, v := range criterion.Terminals {
		g.terminals = append(g.terminals, int32(v))
	}
	return g, nil
}

// newBareGraph returns the nodes, links and groups, with no terminal.
func newBareGraph(net *network.Network) *graph {
	g := &graph{
		circuit:  circuit{nodes: len(net.Nodes), links: len(net.Links), groups: len(net.Groups)},
		vertices: make([]vertex, len(net.Nodes), len(net.Nodes)+1),
		edges:    make([]edge, len(net.Links), len(net.Links)+len(net.Gateways)),
		hub:      -1,
	}
	for v := range net.Nodes {
		g.vertices[v].part = g.node(v)
	}
	for i, l := range net.Links {
		g.edges[i] = edge{a: l.From, b: l.To, part: g.link(i)}
	}
	for i, group := range net.Groups {
		g.addGroup(i, group)
	}
	return g
}

// addGroup notes a group on its members, or folds it into an only member.
func (g *graph) addGroup(i int, group network.Group) {
	join := func(part *term, groups *[]int32) {
		if len(group.Nodes)+len(group.Links) == 1 {
			*part = g.series(*part, g.group(i))
		} else if !slices.Contains(*groups, int32(i)) {
			*groups = append(*groups, int32(i))
		}
	}
	for _, v := range group.Nodes {
		join(&g.vertices[v].part, &g.vertices[v].groups)
	}
	for _, l := range group.Links {
		join(&g.edges[l].part, &g.edges[l].groups)
	}
}

// CheckIndices reports a reference to a node or link that the network lacks.
func CheckIndices(net *network.Network) error {
	var err error
	check := func(what string, count int, indices ...int) {
		for _, i := range indices {
			if i < 0 || i >= count {
				err = fmt.Errorf("%s has index %d, but there are only %d", what, i, count)
			}
		}
	}
	check("a terminal", len(net.Nodes), net.Terminals...)
	check("a gateway", len(net.Nodes), net.Gateways...)
	for _, l := range net.Links {
		check("a link's node", len(net.Nodes), int(l.From), int(l.To))
	}
	for _, g := range net.Groups {
		check("a group's node", len(net.Nodes), g.Nodes...)
		check("a group's link", len(net.Links), g.Links...)
	}
	return err
}

// union merges two ascending lists without changing either.
func union(a, b []int32) []int32 {
	if len(b) == 0 {
		return a
	}
	both := slices.Concat(a, b)
	slices.Sort(both)
	return slices.Compact(both)
}

// incidence lists the edges at each of n vertices.
func incidence(n int, edges []edge) [][]int32 {
	pool := make([]int32, 2*len(edges)+n)
	degree := pool[2*len(edges):]
	for i := range edges {
		degree[edges[i].a]++
		degree[edges[i].b]++
	}
	at := make([][]int32, n)
	for v, d := range degree {
		at[v], pool = pool[:0:d], pool[d:]
	}
	for i := range edges {
		at[edges[i].a] = append(at[edges[i].a], int32(i))
		at[edges[i].b] = append(at[edges[i].b], int32(i))
	}
	return at
}

// A block is a biconnected component. Every path from it to the root of the
// search passes through its top.
type block struct {
	top   int32
	edges []int32
}

// blocks returns the blocks of the root's component, each before the one
// above it. It also gives each vertex's home, the one block that holds it
// other than as its top: −1 for the root and for vertices out of reach.
func (g *graph) blocks(root int32) (blocks []block, home []int32) {
	n := len(g.vertices)
	at := incidence(n, g.edges)
	home = slices.Repeat([]int32{-1}, n)
	depth := make([]int32, n) // 0 until visited
	type visit struct{ v, low, next, firstEdge int32 }
	path := append(make([]visit, 0, min(n, 64)), visit{v: root, low: 1})
	open := make([]int32, 0, len(g.edges)) // edges not yet in a block
	closed := make([]int32, 0, len(g.edges))
	depth[root] = 1
	for {
		cur := &path[len(path)-1]
		if int(cur.next) < len(at[cur.v]) {
			e := at[cur.v][cur.next]
			cur.next++
			// An edge joins a block when seen from its deeper end.
			if w := g.edges[e].other(cur.v); depth[w] == 0 {
				depth[w] = depth[cur.v] + 1
				path = append(path, visit{v: w, low: depth[w], firstEdge: int32(len(open))})
			} else if depth[w] < depth[cur.v] {
				cur.low = min(cur.low, depth[w])
				open = append(open, e)
			}
			continue
		}
		path = path[:len(path)-1]
		if len(path) == 0 {
			return blocks, home
		}
		parent := &path[len(path)-1]
		if cur.low < depth[parent.v] {
			parent.low = min(parent.low, cur.low)
			continue
		}
		closed, open = append(closed, open[cur.firstEdge:]...), open[:cur.firstEdge]
		for _, e := range closed {
			for _, v := range [2]int32{g.edges[e].a, g.edges[e].b} {
				if v != parent.v {
					home[v] = int32(len(blocks))
				}
			}
		}
		blocks = append(blocks, block{top: parent.v, edges: closed})
		closed = closed[len(closed):]
	}
}

// groupedEdge returns an edge of a block with the groups of its ends added
// to its own. The top is left out: it is charged to the block above.
func (g *graph) groupedEdge(b block, e int32) edge {
	out := g.edges[e]
	for _, v := range [2]int32{out.a, out.b} {
		if v != b.top {
			out.groups = union(out.groups, g.vertices[v].groups)
		}
	}
	return out
}
