package topology

import (
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// Terminals reads what it means for the network to be up. It comes after the
// models that add nodes, links or candidates.
var Terminals = study.Model{Read: readCriterion, Review: reviewTerminals, Assumptions: assumptions}

func readCriterion(p *study.Point) {
	readTerminals(p)
	if p.Root.Err() == nil {
		Of(p).readRequirements()
	}
}

func readTerminals(p *study.Point) {
	s, net := Of(p), p.Network
	if len(net.Nodes) == 0 {
		s.table.Fail("the network has no nodes", "give links, a file, a grid or random_nodes under [network]")
		return
	}
	net.Gateways = s.Gateways()
	var usual []int
	if len(net.Gateways) > 0 || !s.NamedTerminals() {
		// Where links come and go, any node might reach a gateway.
		usual, p.CutOff = defaultTerminals(net, p.Traits().Rewires)
	}
	v := s.table.Get("terminals")
	if s.NamedTerminals() {
		if !v.IsList() && !v.IsTable() {
			v.Invalid("is not a list", `list the nodes, as in ["a", "b"], or write "all"`)
		}
		net.Terminals = s.Nodes(v)
		if len(net.Terminals) == 0 {
			v.Invalid("is empty", `list the nodes that must be connected, or write "all"`)
		}
		if v.IsList() && len(net.Terminals) < len(v.List()) {
			v.Invalid("names a node twice", "list each terminal once")
		}
		return
	}
	candidate := s.candidates()
	net.Terminals = slices.DeleteFunc(usual, func(i int) bool { return candidate[world.Node(i)] })
	if len(net.Terminals) == 0 && len(p.CutOff) > 0 {
		s.table.Get("gateways").Fail("no other node reaches a gateway, even with everything up", "check network.gateways and the links")
	}
}

// NamedTerminals reports whether the scenario lists its terminals.
func (s *Source) NamedTerminals() bool {
	v := s.table.Get("terminals")
	return v.Present() && !v.Is("all")
}

// servedComponents numbers the components, and marks those with a gateway.
func servedComponents(net *network.Network) (component []int32, served []bool) {
	component, count := net.Components()
	served = make([]bool, count)
	for _, g := range net.Gateways {
		served[component[g]] = true
	}
	return component, served
}

// defaultTerminals returns the terminals of a network that names none: all
// nodes or, with gateways, the others that reach one with everything up. It
// also returns the ids of those that reach none.
func defaultTerminals(net *network.Network, allReach bool) (terminals []int, cutOff []string) {
	reaches, gateway := func(int) bool { return true }, make([]bool, len(net.Nodes))
	if len(net.Gateways) > 0 {
		component, served := servedComponents(net)
		for _, g := range net.Gateways {
			gateway[g] = true
		}
		reaches = func(i int) bool { return allReach || served[component[i]] }
	}
	terminals = make([]int, 0, len(net.Nodes))
	for i, n := range net.Nodes {
		if !reaches(i) {
			cutOff = append(cutOff, n.ID)
		} else if !gateway[i] {
			terminals = append(terminals, i)
		}
	}
	return terminals, cutOff
}

// Gateways returns those of the network, even before the terminals have been read.
func (s *Source) Gateways() []int {
	if s.table.Has("gateways") {
		return s.Nodes(s.table.Get("gateways"))
	}
	return s.net.Gateways
}
