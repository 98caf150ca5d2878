package topology

import (
	"slices"

	"dessim.example/dessim.git/internal/study"
	"dessim.example/dessim.git/models/world"
)

// Terminals reads the terminals and gateways. It comes after the models that
// add nodes, links or candidates.
var Terminals = study.Model{Read: readTerminals}

func readTerminals(p *study.Point) {
	s, net := Of(p), p.Network
	if len(net.Nodes) == 0 {
		s.table.Fail("the network has no nodes", "give links, a file, a grid or random_nodes under [network]")
		return
	}
	if s.table.Has("gateways") {
		net.Gateways = s.Nodes(s.table.Get("gateways"))
	}
	reachable := reachesGateway(p)
	for i, n := range net.Nodes {
		if reachable != nil && !reachable[i] {
			p.CutOff = append(p.CutOff, n.ID)
		}
	}
	v := s.table.Get("terminals")
	if s.NamedTerminals() {
		if !v.IsList() && !v.IsTable() {
			v.Invalid("is not a list", `list the nodes, as in ["a", "b"], or write "all"`)
		}
		if net.Terminals = s.Nodes(v); len(net.Terminals) == 0 {
			v.Invalid("is empty", `list the nodes that must be connected, or write "all"`)
		}
		if v.IsList() && len(net.Terminals) < len(v.List()) {
			v.Invalid("names a node twice", "list each terminal once")
		}
		return
	}
	net.Terminals = make([]int, 0, len(net.Nodes))
	for i := range net.Nodes {
		if (reachable == nil || reachable[i]) && !slices.Contains(net.Gateways, i) && !slices.Contains(p.Candidates, world.Node(i)) {
			net.Terminals = append(net.Terminals, i)
		}
	}
	if len(net.Terminals) == 0 && len(p.CutOff) > 0 {
		s.table.Get("gateways").Fail("no other node reaches a gateway, even with everything up", "check network.gateways and the links")
	}
}

// NamedTerminals reports whether the scenario lists its terminals.
func (s *Source) NamedTerminals() bool {
	v := s.table.Get("terminals")
	return v.Present() && !v.Is("all")
}

// reachesGateway says which nodes do so with everything up. It returns nil if
// there are no gateways, or if links come and go so that any node might.
func reachesGateway(p *study.Point) []bool {
	net := p.Network
	if len(net.Gateways) == 0 || p.Traits().Rewires {
		return nil
	}
	component, count := net.Components()
	served := make([]bool, count)
	for _, g := range net.Gateways {
		served[component[g]] = true
	}
	reachable := make([]bool, len(net.Nodes))
	for i := range reachable {
		reachable[i] = served[component[i]]
	}
	return reachable
}
