package survey

import (
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Feasible reports whether [SinglePoints] can be found in a few seconds. Under
// any criterion but connectivity each part is tried against each node.
func Feasible(n *network.Network) bool {
	c := n.Criterion()
	return c.Connectivity || c.AnyComponent || float64(len(n.Nodes))*float64(len(n.Nodes)+len(n.Links)) < 2e8
}

// underCriterion takes each part down in turn. Where any component may hold the
// quorum, the cuts of connectivity stand and are only judged afresh.
func (f *finder) underCriterion(cuts []cut, present func(link int) bool) []cut {
	w := world.New(f.net)
	w.Begin(sim.Seeds{}, false)
	for i := range f.net.Links {
		if !present(i) {
			w.Hold(world.Link(i))
		}
	}
	wasUp, anyComponent := w.Up(), f.net.Criterion().AnyComponent
	var served []int32 // places
	if !anyComponent {
		cuts = nil
		for at, p := range f.places {
			cuts = append(cuts, cut{node: p.node, link: -1})
			if w.Served(int(p.node)) {
				served = append(served, int32(at))
			}
		}
		for i := range f.net.Links {
			cuts = append(cuts, cut{node: -1, link: int32(i)})
		}
	}
	kept := cuts[:0]
	for _, c := range cuts {
		part := world.Link(int(c.link))
		if c.link < 0 {
			part = world.Node(int(c.node))
		}
		w.Hold(part)
		for _, at := range served {
			if v := f.places[at].node; v != c.node && !w.Served(int(v)) {
				c.behind = append(c.behind, span{at, at + 1})
			}
		}
		c.cutsTerminals = wasUp && !w.Up()
		w.Release(part)
		if c.behind != nil {
			kept = append(kept, c)
		}
	}
	return kept
}
