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
// whether the network is then up. As for [SinglePoints], each component of a
// network with no source is judged by itself.
func Lost(n *network.Network, absent, down []world.Part) (lost []int, weight float64, up bool) {
	w := world.New(n)
	w.Begin(sim.Seeds{}, false)
	for _, part := range absent {
		w.Hold(part)
	}
	_, components := cutoff.Pieces(w)
	had := cutoff.Served(w, components)
	for _, part := range down {
		w.Hold(part)
	}
	has := cutoff.Served(w, components)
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
