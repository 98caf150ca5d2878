// Package laws turns failure laws into the probabilities that the exact
// engines work with, in the long run and over time, and says where no such
// probabilities exist. It shares no code with the simulated laws.
package laws

import (
	"fmt"
	"slices"

	"dessim.example/dessim.git/models/network"
)

// A Kind is a kind of part.
type Kind int

// The kinds of part.
const (
	Link Kind = iota
	Node
	Group
)

// A Part is a link, node or shared risk that can fail.
type Part struct {
	Kind Kind
	// Index is its place among the network's links, nodes or groups.
	Index int
	Law   *network.Law
	// Holdup is how long a group's members outlast it.
	Holdup float64
}

// Failing lists the parts that have a law: links, then nodes, then groups.
func Failing(net *network.Network) []Part {
	var parts []Part
	if len(net.Links) > 0 && net.Links[0].Law != nil { // then most links have one
		parts = make([]Part, 0, len(net.Links))
	}
	add := func(p Part) {
		if p.Law != nil {
			parts = append(parts, p)
		}
	}
	for i, l := range net.Links {
		add(Part{Kind: Link, Index: i, Law: l.Law})
	}
	for i, v := range net.Nodes {
		add(Part{Kind: Node, Index: i, Law: v.Law})
	}
	for i, g := range net.Groups {
		add(Part{Kind: Group, Index: i, Law: g.Law, Holdup: g.Holdup})
	}
	return parts
}

// Name names the part in a message, as in "link a-b".
func (p Part) Name(net *network.Network) string {
	switch p.Kind {
	case Link:
		return "link " + net.LinkIDs()[p.Index]
	case Node:
		return "node " + net.Nodes[p.Index].ID
	}
	return fmt.Sprintf("group %q", net.Groups[p.Index].Name)
}

// Members returns the nodes and links that the part's failure takes down.
func (p Part) Members(net *network.Network) (nodes, links []int) {
	switch p.Kind {
	case Link:
		return nil, []int{p.Index}
	case Node:
		return []int{p.Index}, nil
	}
	return net.Groups[p.Index].Nodes, net.Groups[p.Index].Links
}

// Queues reports whether a repair can ever have to wait for a crew.
func Queues(net *network.Network) bool {
	if net.Crews <= 0 {
		return false
	}
	jobs := slices.DeleteFunc(Failing(net), func(p Part) bool { return p.Kind == Group || p.Law.Repair == nil })
	return len(jobs) > net.Crews
}

// Rates returns a law's rates of failure and repair, the second 0 if there is
// no repair. ok is false unless the law is timed and has no memory.
func Rates(law *network.Law) (failure, repair float64, ok bool) {
	if law.Life == nil || !memoryless(law.Life) {
		return 0, 0, false
	}
	if law.Repair == nil {
		return 1 / law.Life.Mean, 0, true
	}
	return 1 / law.Life.Mean, 1 / law.Repair.Mean, memoryless(law.Repair)
}

func memoryless(d *network.Dist) bool {
	return d.Family == network.Exponential || (d.Family == network.Weibull || d.Family == network.Gamma) && d.Shape == 1
}
