// Package reroute carries demands over a damaged network by Rak's procedure
// (2014), with its open choices fixed:
//
//  1. Each demand in turn takes its shortest surviving path, whatever that
//     path's spare capacity, and sends as much as fits.
//  2. Each unmet demand in turn takes shortest paths over the arcs that have
//     capacity to spare, until it is met or there is none. No flow is undone.
//
// An arc costs its length in whole millimetres. Paths are those of Dijkstra's
// search that settles nodes by distance and then id, and changes a predecessor
// only on strict improvement.
//
// Few searches are run. If no arc is free of cost, such a path stays the chosen
// one for as long as it survives, since closing other arcs only removes its
// rivals. So the paths of the intact network serve until they break, and then
// only the broken branches of their source's tree are grown again. And once it
// is certain that no arc will fill, connectivity alone gives the answer.
package reroute

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"sync"

	"dessim.example/dessim.git/models/network"
)

// A Demand is a whole, positive amount of traffic between two different nodes.
type Demand struct {
	From, To int32
	Amount   int64
}

const (
	// far is the cost of a closed arc, and the distance of a node out of reach.
	far = 1 << 61
	// mendedNodes is the most nodes for which every intact tree is kept.
	mendedNodes = 1024
)

// A Graph is a network as two opposite arcs for each link. It is read-only,
// and serves any number of routers.
type Graph struct {
	// The arcs into node v are numbered from first[v] up to first[v+1]. Of two
	// that end equally short paths, the search prefers the lower number.
	first []int32
	arcs  []arc
	// forward holds one arc of each link.
	forward        []int32
	cost, capacity []int64
	leastCapacity  int64
	// rank is each node's place in the order of ids.
	rank []int32
	// intact returns each source's tree with nothing down, or nil if trees
	// cannot be mended.
	intact func() []intactTree
}

// An arc leads from tail to the tail of back, its opposite.
type arc struct{ tail, back int32 }

// NewGraph returns the graph of a network whose link i has capacity[i] in each
// direction. If any node has no position, every link has the same length.
func NewGraph(net *network.Network, capacity []int64) *Graph {
	g := &Graph{rank: ranks(net.Nodes), leastCapacity: math.MaxInt64}
	lengths := millimetres(net)
	// Half 2i is link i forwards, and half 2i+1 backwards.
	tail := func(half int32) int32 {
		if half&1 == 0 {
			return net.Links[half/2].From
		}
		return net.Links[half/2].To
	}
	halves := count(2 * len(net.Links))
	// Of equal paths, that with the longer last arc left a node settled earlier.
	slices.SortFunc(halves, func(a, b int32) int {
		return cmp.Or(cmp.Compare(tail(a^1), tail(b^1)), cmp.Compare(lengths[b/2], lengths[a/2]),
			cmp.Compare(g.rank[tail(a)], g.rank[tail(b)]), cmp.Compare(a, b))
	})
	number := inverse(halves)
	g.first = make([]int32, len(net.Nodes)+1)
	for _, half := range halves {
		g.first[tail(half^1)+1]++
		g.arcs = append(g.arcs, arc{tail(half), number[half^1]})
		g.cost, g.capacity = append(g.cost, lengths[half/2]), append(g.capacity, capacity[half/2])
	}
	for v := range net.Nodes {
		g.first[v+1] += g.first[v]
	}
	for i := range net.Links {
		g.forward, g.leastCapacity = append(g.forward, number[2*i]), min(g.leastCapacity, capacity[i])
	}
	g.intact = sync.OnceValue(g.growIntactTrees)
	return g
}

// Ample reports whether every link could carry that much traffic at once, so
// that only connectivity decides how much is delivered.
func (g *Graph) Ample(offered int64) bool { return offered <= g.leastCapacity }

func (g *Graph) nodes() int { return len(g.rank) }

func (g *Graph) head(a int32) int32 { return g.arcs[g.arcs[a].back].tail }

func millimetres(net *network.Network) []int64 {
	lengths := slices.Repeat([]int64{1}, len(net.Links))
	if slices.ContainsFunc(net.Nodes, func(n network.Node) bool { return !n.Placed }) {
		return lengths
	}
	longest := far / 2 / float64(len(net.Nodes)) // keeps every path short of far
	for i, l := range net.Links {
		a, b := &net.Nodes[l.From], &net.Nodes[l.To]
		lengths[i] = int64(min(math.Round(1000*net.Distance(a.X, a.Y, b.X, b.Y)), longest))
	}
	return lengths
}

// ranks orders the ids: whole numbers by value, and then the rest as text.
func ranks(nodes []network.Node) []int32 {
	values := make([]int64, len(nodes))
	for v, n := range nodes {
		var err error
		values[v], err = strconv.ParseInt(n.ID, 10, 64)
		if err != nil {
			values[v] = math.MaxInt64
		}
	}
	order := count(len(nodes))
	slices.SortFunc(order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(values[a], values[b]), cmp.Compare(nodes[a].ID, nodes[b].ID))
	})
	return inverse(order)
}

// count returns 0, 1, … up to n − 1.
func count(n int) []int32 {
	all := make([]int32, n)
	for i := range all {
		all[i] = int32(i)
	}
	return all
}

func inverse(order []int32) []int32 {
	place := make([]int32, len(order))
	for i, item := range order {
		place[item] = int32(i)
	}
	return place
}
