// Package failure reads the [failure] table, and gives each part its law.
package failure

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/failure"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// Model reads the [failure] table and each part's own law. It comes after
// the models that add nodes and links.
var Model = study.Model{Tables: tables, Read: readTable, Review: review, Assumptions: assumptions}

// HasOwnLaw reports whether a part has a law inline or in the network's file.
func HasOwnLaw(p *study.Point, part world.Part) bool {
	source := topology.Of(p)
	keys := slices.DeleteFunc(slices.Clone(topology.LawKeys), func(key string) bool { return key == "age" })
	return source.Record(part).Has(keys...) || source.Attributes(part, keys...).Present()
}

// An assigner gives each part the last of the laws that are stated for it.
type assigner struct {
	p      *study.Point
	source *topology.Source
	// rules lists the rules that select each part, in order.
	rules    map[world.Part][]*statement
	allRules []*statement
	// fitted is nil if no law comes from data.
	fitted *Fitted
	// absent is a value that is not there.
	absent config.Value
	// laws and dists let the parts with equal ones share them.
	laws  map[network.Law]*network.Law
	dists map[distKey]*network.Dist
	// byTags has the laws of parts that only a file says anything of.
	byTags map[string]*network.Law
	// Of the handlingKeys, written has those that the scenario gives, and stated
	// those that hold for some part. replaced has the paths of those that went with a law.
	written, stated, replaced map[string]bool
	// Some repaired part has minimal repair, and some such part wears.
	minimalStated, minimalMatters bool
	dates                         dates
}

func newAssigner(p *study.Point) *assigner {
	return &assigner{
		p: p, source: topology.Of(p), fitted: study.Get[Fitted](p), absent: p.Root.Get(""), rules: map[world.Part][]*statement{},
		laws: map[network.Law]*network.Law{}, dists: map[distKey]*network.Dist{}, byTags: map[string]*network.Law{},
		written: map[string]bool{}, stated: map[string]bool{}, replaced: map[string]bool{},
	}
}

func readTable(p *study.Point) {
	t := p.Root.Get("failure").Keys()
	a := newAssigner(p)
	study.Put(p, a)
	a.readToday(t.Get("today"))
	links := readLinkStatement(t.Get("links").Keys())
	nodes := readStatement(t.Get("nodes").Keys())
	for _, rule := range t.Get("rules").List() {
		a.readRule(rule)
	}
	net := p.Network
	for _, group := range t.Get("groups").List() {
		net.Groups = append(net.Groups, a.readGroup(group))
	}
	net.Crews, net.TravelTime = t.Get("crews").IntIn(1, math.MaxInt32), readTravel(t.Get("travel_time"))
	if t.Err() != nil {
		return
	}
	if links.byLength && p.Traits().Rewires {
		links.at.Fail("failure.links uses length, and the links of nodes that are random or move have no one length",
			`give a chance by distance with radio.model = "formula", or fix the positions with network.placement_seed`)
	}
	linkLaw, nodeLaw := a.resolve("a link", &links), a.resolve("a node", &nodes)
	for i := range net.Nodes {
		net.Nodes[i].Law = a.lawOf(world.Node(i), &nodes, nodeLaw)
	}
	for i := range net.Links {
		net.Links[i].Law = a.lawOf(world.Link(i), &links, linkLaw)
	}
	net.Standby = a.readStandby(t.Get("standby"))
	net.Maintenance = a.readMaintenance(t.Get("maintenance"))
	options := failure.Options{PerPart: p.Run.PerPart}
	if a.fitted != nil && a.fitted.AddedLinks != nil && p.Traits().Rewires {
		linkLaw = a.resolve("a link", &links, a.fittedLayer(a.fitted.AddedLinks))
	}
	a.laws, a.dists, a.byTags = nil, nil, nil // or the point would keep an entry for each part
	if p.Traits().Rewires && linkLaw != nil {
		moving := slices.ContainsFunc(p.Processes, func(q study.Process) bool { return q.Rewires && q.Clock })
		options.AddedLinks = linkLaw
		if moving && linkLaw.Life != nil && linkLaw.Repair == nil {
			links.at.Fail("failure.links has no repair, and a moving pair's link takes its state from the law's long run", "add mttr, or give an availability")
		}
		if moving && linkLaw.MinimalRepair {
			links.at.Fail("failure.links has minimal repair, and a moving pair's link takes its state from the law's long run", "leave out repair")
		}
	}
	if net.Crews > 0 && !needsRepair(net, options) {
		p.Unused("failure.crews", "no node or link is ever repaired")
	}
	if net.TravelTime != nil && !needsRepair(net, options) {
		net.TravelTime = nil
		p.Unused("failure.travel_time", "no node or link is ever repaired")
	}
	if t.Err() == nil {
		a.addProcess(options)
	}
}

func needsRepair(net *network.Network, o failure.Options) bool {
	for _, law := range renewal.Laws(net) {
		if law.Repair != nil {
			return true
		}
	}
	return o.AddedLinks != nil && o.AddedLinks.Repair != nil
}

func (a *assigner) members(t config.Value) (nodes, links []int) {
	nodes, links = a.source.Nodes(t.Get("nodes")), a.source.Links(t.Get("links"))
	if len(nodes)+len(links) == 0 {
		t.Fail(t.Path()+" matches nothing", "give it nodes or links: a list, or a table of attributes")
	}
	return nodes, links
}

func (a *assigner) readRule(t config.Value) {
	t.Keys()
	rule := readLinkStatement(t)
	if !rule.hasLaw && !rule.age.Present() && !t.Has(handlingKeys...) {
		t.Fail(t.Path()+" has no law", "add one, such as mttf and mttr")
	}
	nodes, links := a.members(t)
	a.allRules = append(a.allRules, &rule)
	apply := func(selector config.Value, part world.Part) {
		a.rules[part] = append(a.rules[part], &rule)
		a.source.Heed(selector, part)
	}
	for _, i := range nodes {
		apply(t.Get("nodes"), world.Node(i))
	}
	for _, i := range links {
		apply(t.Get("links"), world.Link(i))
	}
}

func (a *assigner) readGroup(t config.Value) network.Group {
	t.Keys()
	g := network.Group{Name: cmp.Or(t.Get("name").ID(), t.Path()), Holdup: t.Get("holdup").LawUnit().Duration()}
	if slices.ContainsFunc(a.p.Network.Groups, func(other network.Group) bool { return other.Name == g.Name }) {
		t.Get("name").Invalid("is the name of an earlier group", "give each group its own")
	}
	t.Refuse("in a group, which needs no crew", "priority")
	stated := readStatement(t)
	if !stated.hasLaw {
		t.Fail(t.Path()+" has no law", "add one, such as mttf and mttr")
	}
	g.Nodes, g.Links = a.members(t)
	if t.Err() != nil {
		return g
	}
	g.Law = a.resolve("group "+g.Name, &stated)
	if g.Law != nil && g.Law.Life == nil {
		t.Refuse("beside a bare availability, which has no clock", "holdup")
	}
	return g
}
