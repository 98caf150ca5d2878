package survey

import (
	"slices"

	"dessim.example/dessim.git/internal/cutoff"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// Lost returns the nodes that have service without the absent parts and lose it
// once others are down too. It also gives the weight that had service, and
// whether the network is then up.
func Lost(n *network.Network, absent, down []world.Part) (lost []int, weight float64, up bool) {
	w := world.New(n)
	w.Begin(sim.Seeds{}, false)
	for _, part := range absent {
		w.Hold(part)
	}
	before := pieces(w)
	had := served(w, before, before)
	for _, part := range down {
		w.Hold(part)
	}
	has := served(w, before, pieces(w))
	for v, node := range n.Nodes {
		if had[v] {
			weight += node.Weight
		}
		if had[v] && !has[v] {
			lost = append(lost, v)
		}
	}
	return lost, weight, w.Up()
}

// pieces numbers the components of the links that work.
func pieces(w *world.World) []int32 {
	working := *w.Network()
	working.Links = nil
	for i, l := range w.Network().Links {
		if w.Usable(world.Link(i)) && !w.Held(world.Node(int(l.From))) && !w.Held(world.Node(int(l.To))) {
			working.Links = append(working.Links, l)
		}
	}
	of, _ := working.Components()
	return of
}

// served marks the nodes that have service, given their pieces before and now.
func served(w *world.World, before, now []int32) []bool {
	has := make([]bool, len(now))
	if !cutoff.Sourceless(w.Network()) {
		for v := range has {
			has[v] = w.Served(v)
		}
		return has
	}
	size, largest := make([]int, len(now)), slices.Repeat([]int32{-1}, len(now))
	for v, piece := range now {
		if !w.Held(world.Node(v)) {
			size[piece]++
		}
	}
	for v, piece := range now {
		if known := largest[before[v]]; known < 0 || size[piece] > size[known] {
			largest[before[v]] = piece
		}
	}
	for v, piece := range now {
		has[v] = size[piece] > 0 && piece == largest[before[v]]
	}
	return has
}

// NewPoints returns those of the single points that were none before, or that
// have a node behind them which was not.
func NewPoints(before, now []result.SinglePoint) []result.SinglePoint {
	earlier := map[[2]string]result.NodeSet{}
	for _, p := range before {
		earlier[[2]string{p.Kind, p.ID}] = p.Behind
	}
	return slices.DeleteFunc(now, func(p result.SinglePoint) bool {
		was := earlier[[2]string{p.Kind, p.ID}]
		if p.Behind.Count > was.Count || len(was.IDs) < was.Count {
			return p.Behind.Count <= was.Count
		}
		behind := make(map[string]bool, len(was.IDs))
		for _, id := range was.IDs {
			behind[id] = true
		}
		return !slices.ContainsFunc(p.Behind.IDs, func(id string) bool { return !behind[id] })
	})
}
