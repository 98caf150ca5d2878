package topology

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// Keys that ask something of a terminal's path, and keys that ask for a quorum.
var (
	pathKeys   = []string{"max_hops", "min_flow"}
	quorumKeys = []string{"at_least", "at_least_share"}
)

// readDirection gives each listed link its direction: its own, else the network's.
func (s *Source) readDirection(t config.Value) {
	directed := t.Get("directed").Bool()
	if directed && t.Has("complete") {
		t.Get("directed").Invalid("does not say which way the links of network.complete go", "list the links")
	}
	// A file's links have theirs from its reader.
	for i := s.fileLinks; directed && i < len(s.net.Links); i++ {
		_, uplink := slices.BinarySearch(s.uplinks, i)
		s.net.Links[i].OneWay = !uplink
	}
	for _, part := range slices.Sorted(maps.Keys(s.records)) {
		if record := s.records[part]; part.IsLink() && record.Has("directed") {
			s.net.Links[part.Index()].OneWay = record.Get("directed").Bool()
		}
	}
}

// readRequirements comes after the terminals and gateways.
func (s *Source) readRequirements() {
	t, net := s.table, s.net
	net.Requirements = network.Requirements{MaxHops: t.Get("max_hops").IntIn(1, s.p.MaxNodes), AtLeast: t.Get("at_least").IntIn(1, s.p.MaxNodes)}
	if t.Has("min_flow") {
		net.Requirements.MinFlow = t.Get("min_flow").Positive()
	}
	if terminals := len(net.Terminals); net.Requirements.AtLeast > terminals {
		t.Get("at_least").Invalid("is more than the network's "+report.Count(terminals, "terminal"), fmt.Sprintf("use a number from 1 to %d", terminals))
	}
	if share := t.Get("at_least_share"); share.Present() {
		net.Requirements.AtLeastShare = share.Probability()
		if net.Requirements.AtLeastShare == 0 {
			share.Invalid("asks for nobody, so the network would always be up", "use a share above 0, up to 1")
		} else if !slices.ContainsFunc(net.Terminals, func(v int) bool { return net.Nodes[v].Weight > 0 }) {
			share.Invalid("is a share of the terminals' weight, and all have weight 0", "give them weights, or use at_least")
		}
	}
	if key := s.needsSource(); key != "" && len(net.Gateways) == 0 && !t.Get("terminals").IsList() {
		t.Fail(key+" needs a source to serve the terminals from, and none is named", "list network.gateways, or list network.terminals with the source first")
	}
}

// needsSource names a key under which it matters which terminal is the source.
func (s *Source) needsSource() string {
	for _, key := range pathKeys {
		if s.table.Has(key) {
			return "network." + key
		}
	}
	if slices.ContainsFunc(s.net.Links, func(l network.Link) bool { return l.OneWay }) {
		return "a directed link"
	}
	return ""
}

func assumptions(p *study.Point) []string { return []string{study.When(p.Judged(), WhenUp(p))} }

// WhenUp puts the point's criterion into words.
func WhenUp(p *study.Point) string {
	net := p.Network
	c, need := net.Criterion(), net.Requirements
	switch {
	case p.Predicate != nil:
		return "The program's own rule says when the network is up."
	case c.Connectivity && c.FromGateways:
		return "The network is up while every terminal is up and reaches a working gateway."
	case c.Connectivity:
		return "The network is up while all its terminals are up and connected."
	}
	var quorum []string
	if need.AtLeast > 0 {
		quorum = append(quorum, report.Count(need.AtLeast, "terminal"))
	}
	if need.AtLeastShare > 0 {
		quorum = append(quorum, fmt.Sprintf("%.6g%% of the terminals' weight", 100*need.AtLeastShare))
	}
	who := "all terminals"
	if quorum != nil {
		who = "at least " + strings.Join(quorum, " and ")
	}
	if c.AnyComponent {
		return "The network is up while one connected part of it holds " + who + ", counting only those that work."
	}
	return "The network is up while it serves " + who + ". A terminal is served while it is up and " + howServed(net, c) + "."
}

func howServed(net *network.Network, c network.Criterion) string {
	how := "is reached from a working gateway"
	if !c.FromGateways && len(c.Sources) > 0 {
		how = "is reached from " + net.Nodes[c.Sources[0]].ID
	}
	if net.Features()&network.OneWayLinks != 0 {
		how += ", along links in their direction"
	}
	if c.MaxHops > 0 {
		how += ", within " + report.Count(c.MaxHops, "hop")
	}
	if c.MinFlow > 0 {
		how += ", with room for a flow of " + report.Number(net.Requirements.MinFlow) + " to it alone"
	}
	return how
}

// reviewCriterion points out keys that do nothing, and a criterion that nothing can meet.
func (s *Source) reviewCriterion(asksUp, asksService bool) {
	p := s.p
	if s.table.Get("directed").Bool() && s.net.Features()&network.OneWayLinks == 0 {
		p.Unused("network.directed", "no listed link is one-way; a radio's links, and those that a file calls undirected, work both ways")
	}
	for _, key := range slices.Concat(pathKeys, quorumKeys) {
		bears := asksUp || asksService && slices.Contains(pathKeys, key)
		if s.table.Has(key) && !bears && len(p.Measures) > 0 && p.Predicate == nil {
			p.Unused("network."+key, "none of them asks whether the network is up")
		}
	}
	if !asksUp || s.net.Criterion().Connectivity || len(p.Candidates) > 0 {
		return
	}
	best := p.Best()
	if best == nil || best.Up() {
		return
	}
	why := "no connected part of the network holds enough terminals"
	if !s.net.Criterion().AnyComponent {
		var unserved []world.Part
		for _, v := range s.net.Terminals {
			if !best.Served(v) {
				unserved = append(unserved, world.Node(v))
			}
		}
		why = "there is no service for " + s.Some(unserved)
	}
	p.Warn(study.CutOff, "The network is never up: even with everything working, %s. %s Ask less of it, add links, or change network.terminals.", why, WhenUp(p))
}

// warnOfUnserved names the users whom links join to a gateway, but never as the
// criterion asks. Unlike those that are cut off, they count in a mean over users,
// so that asking more of a path never raises it.
func (s *Source) warnOfUnserved() {
	criterion := s.net.Criterion()
	if criterion.Connectivity || len(s.p.Candidates) > 0 {
		return
	}
	best, cutOff := s.p.Best(), s.cutOff()
	if best == nil {
		return
	}
	c, nodes := s.coverage(func(v int) bool { return best.Served(v) || cutOff[v] || s.net.Nodes[v].Weight == 0 })
	if nodes != nil {
		s.p.Warn(study.CutOff, "Even with everything working there is no service for %s, with %s, which served_share counts as always unserved. "+
			"A node is served while it is up and %s. Ask less of the network, add links, or leave the nodes out with network.exclude.",
			s.Some(nodes), share(c), howServed(s.net, criterion))
	}
}

// WarnOfOneWayPairs is for a table whose process links pairs, but never one that
// is listed. It names the one-way links that so deny their ends a way back.
func (s *Source) WarnOfOneWayPairs(table string, mayMeet func(a, b int) bool) {
	if s.net.Features()&network.OneWayLinks == 0 {
		return
	}
	leads := map[[2]int32]bool{}
	for _, l := range s.net.Links {
		leads[[2]int32{l.From, l.To}] = true
		if !l.OneWay {
			leads[[2]int32{l.To, l.From}] = true
		}
	}
	var blocking []world.Part
	for i, l := range s.net.Links {
		if !leads[[2]int32{l.To, l.From}] && mayMeet(int(l.From), int(l.To)) {
			blocking = append(blocking, world.Link(i))
		}
	}
	if blocking != nil {
		s.p.Warn(study.OneWay, "%s adds no link to a pair that is listed, so even when the ends meet nothing goes back along %s. "+
			`Remove such a link or list its reverse or, if that is meant, set accept = ["one-way"].`, table, s.Some(blocking))
	}
}
