package radio

import (
	"cmp"
	"slices"

	"dessim.example/dessim.git/models/internal/motion"
	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// between returns the distance between two nodes as the network describes them.
func between(net *network.Network, a, b int) float64 {
	return net.Distance(net.Nodes[a].X, net.Nodes[a].Y, net.Nodes[b].X, net.Nodes[b].Y)
}

// Within reports whether a distance is at most the inclusive limit, allowing
// for rounding.
func Within(distance, limit float64) bool { return distance <= limit*(1+motion.Slack) }

// Length returns the present length of a link in a world.
func Length(w *world.World, link int) float64 {
	a, b := w.Ends(link)
	ax, ay := w.Position(a)
	bx, by := w.Position(b)
	return w.Network().Distance(ax, ay, bx, by)
}

// Pairs returns up to limit of the pairs at most reach apart, in order.
// It sweeps the nodes from south to north, and reorders them.
func Pairs(net *network.Network, nodes []int, reach float64, limit int) (pairs [][2]int) {
	slices.SortFunc(nodes, func(a, b int) int { return cmp.Compare(net.Nodes[a].Y, net.Nodes[b].Y) })
	near := func(a, b int) bool { return Within(net.Distance(0, net.Nodes[a].Y, 0, net.Nodes[b].Y), reach) }
	for i, a := range nodes {
		try := func(b int) {
			if len(pairs) < limit && Within(between(net, a, b), reach) {
				pairs = append(pairs, [2]int{min(a, b), max(a, b)})
			}
		}
		j := i + 1
		for ; j < len(nodes) && len(pairs) < limit && near(a, nodes[j]); j++ {
			try(nodes[j])
		}
		for k := len(nodes) - 1; net.Torus && k > j && len(pairs) < limit && near(a, nodes[k]); k-- {
			try(nodes[k])
		}
	}
	slices.SortFunc(pairs, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	return pairs
}

// NewContacts returns the process that keeps a link between every two nodes at
// most radius apart, of which one or both are placed at random or move. Those
// that stay are left to [Pairs]. The times of contact are solved for, with no
// time step. Add it after w's [mobility.Fleet], without which it panics.
func NewContacts(w *world.World, radius float64) world.Process {
	fleet := mobility.FleetOf(w)
	if fleet == nil || !(radius > 0) {
		panic("radio: contacts need a fleet and a radius above 0")
	}
	return motion.NewContacts(w, fleet, radius)
}
