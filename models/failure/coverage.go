package failure

import (
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A blackout holds every node down while any failure is unhandled. So nothing
// is served under any criterion, and no other model need know of coverage.
type blackout struct {
	w *world.World
	// nodes has the sources first. Nothing is reached once they are down, and
	// so there is no connectivity to mend as the others follow.
	nodes     []int
	unhandled int
}

// strikes draws whether a failure is unhandled, and if so begins or prolongs
// the blackout. The part may be [world.None].
func (b *blackout) strikes(law *network.Law, r *sim.Stream, p world.Part) bool {
	if law.Uncovered == 0 || r.Float64() >= law.Uncovered {
		return false
	}
	b.w.Note("not handled", p, "")
	b.unhandled++
	if b.unhandled > 1 {
		return true
	}
	if b.nodes == nil {
		b.nodes = sourcesFirst(b.w.Network())
	}
	for _, v := range b.nodes {
		b.w.Hold(world.Node(v))
	}
	return true
}

// clear ends a failure's share in the blackout, if it has one.
func (b *blackout) clear(unhandled *bool) {
	if !*unhandled {
		return
	}
	*unhandled = false
	b.unhandled--
	if b.unhandled > 0 {
		return
	}
	for _, v := range slices.Backward(b.nodes) {
		b.w.Release(world.Node(v))
	}
}

func sourcesFirst(net *network.Network) []int {
	nodes, source := slices.Clone(net.Criterion().Sources), make([]bool, len(net.Nodes))
	for _, v := range nodes {
		source[v] = true
	}
	for v := range source {
		if !source[v] {
			nodes = append(nodes, v)
		}
	}
	return nodes
}
