// Package failure reads the [failure] table, and gives each part its law.
package failure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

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

func assumptions(p *study.Point) []string {
	i := slices.IndexFunc(p.Processes, func(q study.Process) bool { return q.Does == study.Fails })
	if i < 0 {
		return nil
	}
	q, net := p.Processes[i], p.Network
	repaired := needsRepair(net, failure.Options{})
	return append([]string{
		study.When(q.Clock, "Parts with a lifetime start "+cmp.Or(study.When(p.Run.Stationary, "in their long run"), "up")+", and go on failing while the network is down."+study.When(len(net.Maintenance) == 0, " There is no maintenance.")),
		study.When(q.Drawn, "A part with a bare availability has no clock, and is drawn afresh "+cmp.Or(study.When(p.SendsFrames(), "for each frame."), "at each observation.")),
		study.When(len(net.Standby) == 0, "Each failure law acts independently of the others."),
		study.When(len(net.Groups) > 0, "The members of a shared-risk group go down together."),
		study.When(repaired && net.Features()&network.MinimalRepair == 0, "A repaired part is as good as new."),
		study.When(repaired && net.Crews > 0, "Failed parts wait for a repair crew, "+byPriority(net)+"in order of failure."),
	}, slices.Concat(standbyAssumptions(net), upkeepAssumptions(net))...)
}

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
	// laws lets the parts with equal laws share one.
	laws map[string]*network.Law
	// byTags has the laws of parts that only a file says anything of.
	byTags map[string]*network.Law
	// Of the handlingKeys, written has those that the scenario gives, and stated
	// those that hold for some part. replaced has the paths of those that went with a law.
	written, stated, replaced map[string]bool
	// Some repaired part has minimal repair, and some such part wears.
	minimalStated, minimalMatters bool
	dates                         dates
}

func readTable(p *study.Point) {
	t := p.Root.Get("failure").Keys()
	a := &assigner{p: p, source: topology.Of(p), rules: map[world.Part][]*statement{}, laws: map[string]*network.Law{}, byTags: map[string]*network.Law{}}
	a.written, a.stated, a.replaced = map[string]bool{}, map[string]bool{}, map[string]bool{}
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
	if added := a.addedLayer(); added != nil && p.Traits().Rewires {
		linkLaw = a.resolve("a link", &links, added[0])
	}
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

// lawOf returns a part's law, which is usually just the default's.
func (a *assigner) lawOf(part world.Part, byDefault *statement, defaultLaw *network.Law) *network.Law {
	record, rules := a.source.Record(part), a.rules[part]
	if record.Err() == nil && (a.mayUseLength(part, byDefault) || a.fittedLayer(part) != nil) {
		return a.layeredLaw(part, byDefault, defaultLaw)
	}
	if !record.Present() && len(rules) == 0 && len(a.source.Tags(part)) == 0 || record.Err() != nil {
		return defaultLaw
	}
	if record.Present() || len(rules) > 0 {
		return a.layeredLaw(part, byDefault, defaultLaw)
	}
	// A large file repeats a few laws, and reading one takes microseconds.
	key, tags := strconv.AppendBool(make([]byte, 0, 64), part.IsLink()), a.source.Tags(part)
	for _, name := range topology.LawKeys {
		key = append(append(key, 0), tags[name]...)
	}
	key = append(append(key, 0), a.installedWord(part)...)
	law, known := a.byTags[string(key)]
	if !known {
		law = a.layeredLaw(part, byDefault, defaultLaw)
		a.byTags[string(key)] = law
	}
	return law
}

func (a *assigner) layeredLaw(part world.Part, byDefault *statement, defaultLaw *network.Law) *network.Law {
	record, rules := a.source.Record(part), a.rules[part]
	layers := []*statement{byDefault}
	if own := a.source.Attributes(part, topology.LawKeys...); own.Present() {
		layers = append(layers, new(readLinkStatement(own)))
	}
	if installed := a.installedLayer(part); installed != nil {
		layers = append(layers, installed)
	}
	layers = append(layers, a.fittedLayer(part)...)
	if record.Has(topology.LawKeys...) || record.Has(handlingKeys...) || record.Has("installed") {
		layers = append(layers, new(readLinkStatement(record)))
	}
	layers = append(layers, rules...)
	if len(layers) == 1 && !byDefault.byLength || record.Err() != nil {
		return defaultLaw
	}
	return a.resolve(a.source.Name(part), a.measured(part, layers)...)
}

// resolve returns the last law of the layers, at the last age.
func (a *assigner) resolve(name string, layers ...*statement) *network.Law {
	var law *network.Law
	aging := &statement{age: a.p.Root.Get("")}
	for _, s := range layers {
		if s.age.Present() {
			aging = s
		}
		for _, key := range handlingKeys {
			a.written[key] = a.written[key] || s.at.Has(key)
		}
		if s.fitted != nil {
			law = refitted(law, s.fitted)
		}
		if !s.hasLaw {
			continue
		}
		if law != nil && law.Repair != nil && s.law != nil && s.law.Life != nil && !s.saysRepair {
			s.at.Fail("this law has no repair, and replaces one that does for "+name, `add its mttr, or mttr = "inf" if it is never repaired`)
		}
		law = s.law
	}
	if law == nil {
		return nil
	}
	aged := *law
	a.setHandling(&aged, name, layers)
	if law.Life != nil {
		aged.Age = a.ageIn(aging)
		if aged.Age >= renewal.LongestLife(law.Life) {
			aging.age.Invalid("is an age that "+name+" cannot reach", "lower it, or lengthen the lifetime")
		}
	}
	key := fmt.Sprint(distKey(aged.Life), distKey(aged.Repair), aged.Age, aged.Availability, aged.Unavailability, aged.Uncovered, aged.Priority, aged.MinimalRepair)
	if a.laws[key] == nil {
		a.laws[key] = &aged
	}
	return a.laws[key]
}

func distKey(d *network.Dist) string {
	if d != nil && d.Family == network.Empirical {
		return fmt.Sprintf("%p", d)
	}
	return fmt.Sprint(d)
}

func (a *assigner) addProcess(options failure.Options) {
	net := a.p.Network
	scale := renewal.Scales(net, options.AddedLinks)
	process := study.Process{
		Name: "a failure law", Does: study.Fails, Account: study.InLaws, AddedLinks: options.AddedLinks,
		New:           func(w *world.World) world.Process { return failure.New(w, options) },
		DescribeGraph: func(g study.Graph) string { return describeGraph(g, options.AddedLinks, a.p.Moves()) },
		Exposed:       func(by float64) []world.Part { return renewal.MayBeDown(net, by) },
		Traits:        study.Traits{Deterministic: true, EventCost: blackoutCost(net, options.AddedLinks), EventRate: scale.EventRate, Relaxation: scale.Relaxation, Warmup: scale.Warmup},
	}
	renewed := renewal.Renewals(net)
	consider := func(law *network.Law, period float64, name func() string) {
		if law != nil && law.Uncovered > 0 && law.Uncovered < 1 {
			process.Deterministic = false
		}
		switch {
		case law == nil:
			return
		case law.Life == nil:
			process.Drawn, process.Deterministic = true, process.Deterministic && law.Availability == 0
			return
		case process.NoLongRun == "" && noLongRun(law, period) != "":
			process.NoLongRun = name() + " " + noLongRun(law, period)
		}
		process.Clock = true
		process.Deterministic = process.Deterministic && law.Life.Family == network.Fixed && (law.Repair == nil || law.Repair.Family == network.Fixed)
	}
	for i, n := range net.Nodes {
		consider(n.Law, renewed[world.Node(i)], func() string { return a.source.Name(world.Node(i)) })
	}
	for i, l := range net.Links {
		consider(l.Law, renewed[world.Link(i)], func() string { return a.source.Name(world.Link(i)) })
	}
	for _, g := range net.Groups {
		consider(g.Law, 0, func() string { return "group " + g.Name })
	}
	consider(options.AddedLinks, 0, func() string { return "a link" })
	addMaintenance(&process, net, scale)
	if net.TravelTime != nil && net.TravelTime.Family != network.Fixed {
		process.Deterministic = false
	}
	if added := options.AddedLinks; added != nil && added.Uncovered > 0 {
		process.Exposed = nil // every node, at a time that no listed law gives
	}
	if scale.Unsettled && process.NoLongRun == "" {
		a.p.Note("Some parts' cycles are so regular, or so skewed, that they take about %.2g %s to forget how they began, which is longer than the warm-up. "+
			"Long-run values may keep a start-up bias; run.warmup sets a longer one.", scale.Settling, a.p.Root.TimeUnit())
	}
	if process.Clock || process.Drawn || len(net.Standby) > 0 {
		a.p.Processes = append(a.p.Processes, process)
	}
}

// describeGraph gives the links that a drawing has added their law.
func describeGraph(g study.Graph, added *network.Law, moving bool) (unsolved string) {
	if moving && !g.LongRun && added != nil && added.Life != nil {
		return "a moving pair's link has a clock, so its state depends on when the pair met"
	}
	if len(g.Maintenance) > 0 && g.Features()&network.PlannedRenewal != 0 {
		return "maintenance renews parts, and the graph is not fixed"
	}
	for i := g.Listed; i < len(g.Links); i++ {
		g.Links[i].Law = added
	}
	return ""
}
