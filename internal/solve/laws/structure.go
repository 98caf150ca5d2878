package laws

import (
	"slices"

	"dessim.example/dessim.git/internal/solve/disjoint"
	"dessim.example/dessim.git/internal/solve/frontier"
	"dessim.example/dessim.git/models/network"
)

// Survives reports whether the network is up while just these parts are down.
func Survives(net *network.Network, failed []Part) bool {
	deadNode, deadLink := make([]bool, len(net.Nodes)), make([]bool, len(net.Links))
	for _, p := range failed {
		nodes, links := p.Members(net)
		for _, v := range nodes {
			deadNode[v] = true
		}
		for _, l := range links {
			deadLink[l] = true
		}
	}
	// The last set stands for all the hubs.
	joined, hub := disjoint.New(len(net.Nodes)+1), int32(len(net.Nodes))
	for i := range net.Links {
		if l := &net.Links[i]; !deadLink[i] && !deadNode[l.From] && !deadNode[l.To] {
			joined.Join(l.From, l.To)
		}
	}
	for _, v := range Hubs(net) {
		if !deadNode[v] {
			joined.Join(int32(v), hub)
		}
	}
	return !slices.ContainsFunc(net.Terminals, func(v int) bool { return joined.Find(int32(v)) != hub })
}

// Hubs returns the nodes of which every terminal must reach one: the gateways,
// or else the first terminal.
func Hubs(net *network.Network) []int {
	if len(net.Gateways) > 0 {
		return net.Gateways
	}
	return net.Terminals[:min(1, len(net.Terminals))]
}

// Counted returns the parts that questions of structure are about: those that
// can fail or, in a network with no laws at all, the links.
func Counted(net *network.Network) []Part {
	parts := Failing(net)
	if len(parts) > 0 {
		return parts
	}
	for l := range net.Links {
		parts = append(parts, Part{Kind: Link, Index: l})
	}
	return parts
}

// Even gives each of the [Counted] parts an even chance of being down.
func Even(net *network.Network) frontier.Parts {
	all := assemble(net, func(Part) frontier.Part { return frontier.Part{} })
	for _, p := range Counted(net) {
		*p.In(all) = frontier.Part{Up: 0.5, Down: 0.5}
	}
	return all
}

// WithoutRepair returns a network with no repair whose first failure comes when
// net's does. There is one if every repaired part is a single point of failure,
// since no repair can then come in time. Otherwise it returns nil, as it does
// where finding out would take too long.
func WithoutRepair(net *network.Network) *network.Network {
	repaired := slices.DeleteFunc(Failing(net), func(p Part) bool { return p.Law.Repair == nil })
	if len(repaired) == 0 {
		return net
	}
	if len(repaired)*(len(net.Nodes)+len(net.Links)) > 2e7 ||
		slices.ContainsFunc(repaired, func(p Part) bool { return p.Holdup > 0 || Survives(net, []Part{p}) }) {
		return nil
	}
	once := *net
	once.Nodes, once.Links, once.Groups = slices.Clone(net.Nodes), slices.Clone(net.Links), slices.Clone(net.Groups)
	for _, p := range repaired {
		law := &network.Law{Life: p.Law.Life, Age: p.Law.Age}
		switch p.Kind {
		case Link:
			once.Links[p.Index].Law = law
		case Node:
			once.Nodes[p.Index].Law = law
		case Group:
			once.Groups[p.Index].Law = law
		}
	}
	return &once
}
