package topology

import (
	"fmt"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
)

// overTerminals reports whether a measure is about the network being up, and
// overUsers whether it is a mean over the nodes by weight.
func overTerminals(m *study.Measure) bool {
	return m.In(study.LongRunFamily, study.AllUpFamily, study.StructureFamily)
}

func overUsers(m *study.Measure) bool { return m.In(study.ServiceFamily) && m.Each != "node" }

// reviewTerminals says whom the measures leave out, and warns where the scenario does not ask for that.
func reviewTerminals(p *study.Point) {
	s := Of(p)
	asksUp := p.Asks(overTerminals) && p.Predicate == nil
	asksService := p.Asks(func(m *study.Measure) bool { return m.In(study.ServiceFamily) })
	s.reviewCriterion(asksUp, asksService)
	cutOff := s.cutOff()
	terminalCutOff := slices.ContainsFunc(s.net.Terminals, func(v int) bool { return cutOff[v] })
	if asksService || asksUp && (!s.NamedTerminals() || terminalCutOff) {
		s.warnOfCutOff()
	}
	if asksUp {
		s.warnOfPieces()
		s.warnOfDefaultGateways()
		p.Cover(overTerminals, s.terminalsCovered())
	}
	if p.Asks(overUsers) {
		p.Cover(overUsers, s.usersCovered())
		s.noteGatewayUsers()
		s.warnOfUnserved()
	}
	if s.NamedTerminals() && p.AsksOnly(study.ServiceFamily) && p.Asks(overUsers) {
		p.Unused("network.terminals", "the share that is served counts every node by its weight, terminal or not")
	}
}

// cutOff marks the nodes that reach no gateway.
func (s *Source) cutOff() map[int]bool {
	cutOff := make(map[int]bool, len(s.p.CutOff))
	for _, id := range s.p.CutOff {
		v, _ := s.byID(id)
		cutOff[v] = true
	}
	return cutOff
}

// coverage counts the nodes that pass a test. A candidate is nobody, unless it is given users.
func (s *Source) coverage(covered func(node int) bool) (c result.Coverage, leftOut []world.Part) {
	candidate := s.candidates()
	for v, n := range s.net.Nodes {
		node := world.Node(v)
		if candidate[node] && (n.Weight == 0 || !s.statesWeight(v)) {
			continue
		}
		c.AllNodes++
		c.AllWeight += result.Number(n.Weight)
		if covered(v) {
			c.Nodes++
			c.Weight += result.Number(n.Weight)
		} else {
			leftOut = append(leftOut, node)
		}
	}
	return c, leftOut
}

func (s *Source) statesWeight(node int) bool {
	return s.Record(world.Node(node)).Has("weight") || s.net.Nodes[node].Tags["weight"] != ""
}

// noteGatewayUsers points out the gateways that flatter the share served by their default weight.
func (s *Source) noteGatewayUsers() {
	candidate := s.candidates()
	var counted []world.Part
	for _, v := range s.net.Gateways {
		if !s.statesWeight(v) && !candidate[world.Node(v)] {
			counted = append(counted, world.Node(v))
		}
	}
	if counted != nil {
		s.p.Note("A gateway counts as one user, who is served while it works. To leave it out, set weight = 0 for %s.", s.Some(counted))
	}
}

func (s *Source) usersCovered() *result.Coverage {
	cutOff, candidate := s.cutOff(), s.candidates()
	c, leftOut := s.coverage(func(v int) bool { return !cutOff[v] && !candidate[world.Node(v)] })
	var whom []string
	if slices.ContainsFunc(leftOut, func(node world.Part) bool { return !candidate[node] }) {
		whom = append(whom, "the nodes that reach no gateway even with everything up")
	}
	if slices.ContainsFunc(leftOut, func(node world.Part) bool { return candidate[node] }) {
		whom = append(whom, "the users at a plan's candidates")
	}
	if whom == nil {
		return nil
	}
	c.LeftOut = strings.Join(whom, ", and ")
	return &c
}

// terminalsCovered is nil where the terminals stand for nobody else: a pair, or
// a list among relays that have no users and no gateway.
func (s *Source) terminalsCovered() *result.Coverage {
	net, named := s.net, s.NamedTerminals()
	if !named && len(s.p.CutOff) == 0 || len(net.Gateways) == 0 && len(net.Terminals) <= 2 {
		return nil
	}
	if named && len(net.Gateways) == 0 && !s.Weighted() {
		return nil
	}
	counted := make([]bool, len(net.Nodes))
	for _, v := range slices.Concat(net.Terminals, net.Gateways) {
		counted[v] = true
	}
	c, leftOut := s.coverage(func(v int) bool { return counted[v] })
	if leftOut == nil {
		return nil
	}
	c.LeftOut = "the nodes that reach no gateway even with everything up"
	if named {
		c.LeftOut = "the nodes that are not in network.terminals"
	}
	return &c
}

// share puts what a coverage leaves out into words.
func share(c result.Coverage) string {
	if c.AllWeight == 0 {
		return "none of the weight"
	}
	lost := float64(c.AllWeight - c.Weight)
	return fmt.Sprintf("%s of the total weight of %s (%.3g%%)", report.Number(lost), report.Number(float64(c.AllWeight)), 100*lost/float64(c.AllWeight))
}

func (s *Source) warnOfCutOff() {
	cutOff := s.cutOff()
	c, nodes := s.coverage(func(v int) bool { return !cutOff[v] })
	if nodes == nil {
		return
	}
	remedy := "Add the missing links or gateways, or leave the nodes out with network.exclude."
	switch {
	case s.HasImpliedUplinks():
		remedy = "network.implied_uplinks = true links a node to the gateway that it names."
	case s.Report != nil && s.Report.Format == "meshviewer" && !s.table.Has("implied_uplinks"):
		remedy = "They name no gateway that network.implied_uplinks could link them to. " + remedy
	}
	s.p.Warn(study.CutOff, "No gateway is reached, even with everything up, from %s, with %s. "+
		"The default terminals and served_share leave such nodes out. %s", s.Some(nodes), share(c), remedy)
}

// warnOfPieces explains why a network that needs all its nodes is never up.
func (s *Source) warnOfPieces() {
	if len(s.net.Gateways) > 0 || s.NamedTerminals() || s.p.Traits().Rewires || s.table.Has(quorumKeys...) {
		return
	}
	component, count := s.net.Components()
	terminals := make([]int, count)
	for _, v := range s.net.Terminals {
		terminals[component[v]]++
	}
	largest := int32(slices.Index(terminals, slices.Max(terminals)))
	// Where the radio makes the links, a range too short is an answer.
	if terminals[largest] == len(s.net.Terminals) || len(s.net.Links) > s.listedLinks || s.listedLinks == 0 {
		return
	}
	c, nodes := s.coverage(func(v int) bool { return component[v] == largest })
	s.p.Warn(study.CutOff, "The network is never up: every node is a terminal, and no path joins the rest to %s, with %s. "+
		"List network.terminals or network.gateways, or leave the nodes out with network.exclude.", s.Some(nodes), share(c))
}

// warnOfDefaultGateways points out where the gateways, or the lack of any, make
// the question about one or two terminals another than it seems.
func (s *Source) warnOfDefaultGateways() {
	net := s.net
	if !s.NamedTerminals() || s.table.Has("gateways") {
		return
	}
	if len(net.Terminals) == 1 && len(net.Gateways) == 0 && len(net.Nodes) > 1 {
		s.p.Warn(study.DefaultGateways, "With one terminal and no gateway, the network is up whenever %s works, whatever its links do. "+
			"List what it must reach, in network.gateways or network.terminals.", s.Name(world.Node(net.Terminals[0])))
	}
	if len(net.Terminals) != 2 || len(net.Gateways) == 0 {
		return
	}
	gateways := make([]world.Part, len(net.Gateways))
	for i, v := range net.Gateways {
		gateways[i] = world.Node(v)
	}
	s.p.Warn(study.DefaultGateways, "The terminals %s and %s need not reach each other: each must reach a gateway, as is marked for %s. "+
		"Set network.gateways = [] to ask about the pair, or list the gateways there.", net.Nodes[net.Terminals[0]].ID, net.Nodes[net.Terminals[1]].ID, s.Some(gateways))
}
