// Package cutoff says whom a picture of a world should mark as cut off.
package cutoff

import (
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// Sourceless reports whether no node serves the others, so that to be cut off
// is to be outside the largest piece that remains.
func Sourceless(n *network.Network) bool {
	c := n.Criterion()
	return !c.FromGateways && (c.Connectivity || c.AnyComponent)
}

// Terminals reports, for each node, whether it is a terminal that works but is
// not served. Where terminals need only reach each other, those are the ones
// outside the component that has most of them, wherever the first one is.
func Terminals(w *world.World) []bool {
	c := w.Network().Criterion()
	served := w.Served
	if Sourceless(w.Network()) {
		served = mainComponent(w, c.Terminals)
	}
	cut := make([]bool, len(w.Network().Nodes))
	for _, v := range c.Terminals {
		cut[v] = w.Usable(world.Node(v)) && !served(v)
	}
	return cut
}

// mainComponent returns a test for the component with the most working
// terminals, or the earliest terminal's of those that tie.
func mainComponent(w *world.World, terminals []int) func(node int) bool {
	// A component is numbered after its earliest terminal, from 1.
	component, size := make([]int, len(w.Network().Nodes)), make([]int, len(terminals)+1)
	for i, first := range terminals {
		if component[first] == 0 && w.Usable(world.Node(first)) {
			component[first] = i + 1
			for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
				for _, next := range w.Neighbours(queue[0]) {
					if component[next.Node] == 0 && w.Usable(world.Link(int(next.Link))) {
						component[next.Node] = i + 1
						queue = append(queue, int(next.Node))
					}
				}
			}
		}
		size[component[first]]++
	}
	largest := 1
	for i := 2; i < len(size); i++ {
		if size[i] > size[largest] {
			largest = i
		}
	}
	return func(node int) bool { return component[node] == largest }
}
