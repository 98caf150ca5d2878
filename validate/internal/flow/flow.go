// Package flow finds maximum flows and minimum cuts for the analytic side, by
// the Edmonds–Karp method.
package flow

import "dessim.example/dessim.git/models/network"

// Unlimited is the capacity of an element that cannot be cut.
const Unlimited = int64(1) << 61

// A Graph carries flow to one node from any number of others. Its elements are
// the links and then the nodes.
//
// A search starts at the node that receives, and touches only what it explores,
// so that cutting off one node of a large network is cheap. Every arc therefore
// points against the flow: node v is an arc from vertex 2v to 2v + 1, and a link
// is an arc from the odd vertex of each end that it enters to the other's even one.
type Graph struct {
	// Capacity is by element, and may be changed between flows.
	Capacity []int64
	// Work counts the arcs looked at.
	Work int

	// Arc i runs to head[i], and arc i^1 is its reverse. Even arcs are real.
	out           [][]int32
	head, element []int32
	flow          []int64
	used          []int32

	visited      []int
	via, reached []int32
	searches     int

	// With a guide, waiting has for each distance the last vertex to go on from,
	// and below the one that waits under each.
	distance, waiting, below []int32
	// While only the guides supply, probes from them mark what is behind a cut.
	guides, enclosed []int32
	behind           []int
	probes           int
	onlyGuides       bool
}

// New returns the graph of a network.
func New(net *network.Network, capacity []int64) *Graph {
	n := 2 * len(net.Nodes)
	g := &Graph{Capacity: capacity, out: make([][]int32, n), visited: make([]int, n), via: make([]int32, n)}
	join := func(from, to int32, element int) {
		i := int32(len(g.head))
		g.out[from], g.out[to] = append(g.out[from], i), append(g.out[to], i+1)
		g.head, g.element = append(g.head, to, from), append(g.element, int32(element), int32(element))
	}
	for v := range net.Nodes {
		join(int32(2*v), int32(2*v+1), len(net.Links)+v)
	}
	for l, link := range net.Links {
		if !link.OneWay {
			join(2*link.From+1, 2*link.To, l)
		}
		join(2*link.To+1, 2*link.From, l)
	}
	g.flow = make([]int64, len(g.head))
	return g
}

func (g *Graph) residual(i int32) int64 {
	if i&1 == 1 {
		return g.flow[i^1]
	}
	return g.Capacity[g.element[i]] - g.flow[i]
}

// Max returns the greatest flow to a node from those that supply, up to a limit
// of at most Unlimited/2. The node's own capacity does not count.
func (g *Graph) Max(node int, supplies func(node int) bool, limit int64) (total int64) {
	for _, i := range g.used {
		g.flow[i] = 0
	}
	g.used = g.used[:0]
	origin := int32(2*node + 1)
	for paths := 0; total < limit; paths++ {
		var end int32
		if g.distance != nil && paths < guidedPaths {
			end = g.searchAhead(origin, supplies)
		} else {
			end = g.search(origin, supplies)
		}
		if end < 0 {
			break
		}
		total += g.augment(origin, end, limit-total)
	}
	return total
}

// Carriers calls f with each element that the last flow uses, perhaps repeatedly.
func (g *Graph) Carriers(f func(element int)) {
	for _, i := range g.used {
		if g.flow[i] > 0 {
			f(int(g.element[i]))
		}
	}
}

// Cut returns the elements of least capacity that part a node from all that
// supply, leaving out those of none. ok is false if nothing can.
func (g *Graph) Cut(node int, supplies func(node int) bool) (elements []int, ok bool) {
	if g.Max(node, supplies, Unlimited/2) == Unlimited/2 {
		return nil, false
	}
	if g.enclosed != nil {
		return g.enclosure(), true
	}
	for _, v := range g.reached {
		for _, i := range g.out[v] {
			if e := g.element[i]; i&1 == 0 && g.visited[g.head[i]] != g.searches && g.Capacity[e] > 0 {
				elements = append(elements, int(e))
			}
		}
	}
	return elements, true
}

// search returns the nearest supply's vertex in the residual graph, or −1.
func (g *Graph) search(origin int32, supplies func(node int) bool) int32 {
	g.searches++
	g.visited[origin], g.reached = g.searches, append(g.reached[:0], origin)
	for next := 0; next < len(g.reached); next++ {
		v := g.reached[next]
		g.Work += len(g.out[v])
		for _, i := range g.out[v] {
			w := g.head[i]
			if g.visited[w] == g.searches || g.residual(i) == 0 {
				continue
			}
			g.visited[w], g.via[w], g.reached = g.searches, i, append(g.reached, w)
			if w&1 == 1 && supplies(int(w/2)) {
				return w
			}
		}
	}
	return -1
}

// augment sends as much of an amount as the path that search found can take.
func (g *Graph) augment(origin, end int32, amount int64) int64 {
	for v := end; v != origin; v = g.head[g.via[v]^1] {
		amount = min(amount, g.residual(g.via[v]))
	}
	for v := end; v != origin; v = g.head[g.via[v]^1] {
		i := g.via[v]
		g.flow[i&^1] += amount * int64(1-2*(i&1))
		g.used = append(g.used, i&^1)
	}
	return amount
}
