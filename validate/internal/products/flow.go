package products

import "dessim.example/dessim.git/models/network"

// unbreakable is the cost of an element that cannot be cut.
const unbreakable = int64(1) << 61

// A flowGraph finds cheapest cuts by the maximum flow of Edmonds and Karp. Its
// elements are the links and then the nodes. Node v is an arc from vertex 2v to
// 2v + 1, and a link is an arc from each end's odd vertex to the other's even
// one.
//
// A search touches only what it explores, so that cutting off one node of a
// large network is cheap.
type flowGraph struct {
	cost []int64
	// Arc i runs to head[i], and arc i^1 is its reverse. Even arcs are real.
	out           [][]int32
	head, element []int32
	flow          []int64
	used          []int32

	visited        []int
	via, reached   []int32
	searches, work int
}

func newFlowGraph(net *network.Network, cost []int64) *flowGraph {
	n := 2 * len(net.Nodes)
	g := &flowGraph{cost: cost, out: make([][]int32, n), visited: make([]int, n), via: make([]int32, n)}
	join := func(from, to int32, element int) {
		i := int32(len(g.head))
		g.out[from], g.out[to] = append(g.out[from], i), append(g.out[to], i+1)
		g.head, g.element = append(g.head, to, from), append(g.element, int32(element), int32(element))
	}
	for v := range net.Nodes {
		join(int32(2*v), int32(2*v+1), len(net.Links)+v)
	}
	for l, link := range net.Links {
		join(2*link.From+1, 2*link.To, l)
		join(2*link.To+1, 2*link.From, l)
	}
	g.flow = make([]int64, len(g.head))
	return g
}

func (g *flowGraph) residual(i int32) int64 {
	if i&1 == 1 {
		return g.flow[i^1]
	}
	return g.cost[g.element[i]] - g.flow[i]
}

// cut returns the cheapest elements that part a node from all of its goals,
// leaving out those that cost nothing. ok is false if nothing can.
func (g *flowGraph) cut(node int, goal func(node int) bool) (elements []int, ok bool) {
	defer func() {
		for _, i := range g.used {
			g.flow[i] = 0
		}
		g.used = g.used[:0]
	}()
	origin := int32(2*node + 1)
	for end := g.search(origin, goal); end >= 0; end = g.search(origin, goal) {
		if !g.augment(origin, end) {
			return nil, false
		}
	}
	for _, v := range g.reached {
		for _, i := range g.out[v] {
			if e := g.element[i]; i&1 == 0 && g.visited[g.head[i]] != g.searches && g.cost[e] > 0 {
				elements = append(elements, int(e))
			}
		}
	}
	return elements, true
}

// search returns the nearest goal's vertex in the residual graph, or −1.
func (g *flowGraph) search(origin int32, goal func(node int) bool) int32 {
	g.searches++
	g.visited[origin], g.reached = g.searches, append(g.reached[:0], origin)
	for next := 0; next < len(g.reached); next++ {
		v := g.reached[next]
		g.work += len(g.out[v])
		for _, i := range g.out[v] {
			w := g.head[i]
			if g.visited[w] == g.searches || g.residual(i) == 0 {
				continue
			}
			g.visited[w], g.via[w], g.reached = g.searches, i, append(g.reached, w)
			if w&1 == 1 && goal(int(w/2)) {
				return w
			}
		}
	}
	return -1
}

// augment fills the path that search found, unless it is unbreakable.
func (g *flowGraph) augment(origin, end int32) bool {
	amount := unbreakable
	for v := end; v != origin; v = g.head[g.via[v]^1] {
		amount = min(amount, g.residual(g.via[v]))
	}
	if amount > unbreakable/2 {
		return false
	}
	for v := end; v != origin; v = g.head[g.via[v]^1] {
		i := g.via[v]
		g.flow[i&^1] += amount * int64(1-2*(i&1))
		g.used = append(g.used, i&^1)
	}
	return true
}
