// Package history reads the [history] table, and fits failure laws to the log that it names.
package history

import (
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/failure"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// Model comes after the plan, whose candidates were not there to be observed,
// and before the failure laws, which it amends.
var Model = study.Model{Tables: tables, Read: read, Review: review, Assumptions: assumptions}

// inUse is a point's history, with the laws that it has given the classes.
type inUse struct {
	*history
	laws map[*class]*network.Law
}

func read(p *study.Point) {
	t := p.Root.Get("history").Keys()
	source := topology.Of(p) // nil if the log is all there is
	if !t.Present() || t.Err() != nil || source != nil && len(p.Network.Nodes) == 0 {
		return
	}
	s := readSettings(t)
	// The past is that of the first network to be read. The other points of a
	// sweep, and a plan's options, change what is, and not what was observed.
	h := config.Once(t, [2]string{"[history]", s.identity(p)}, func() (*history, error) { return newHistory(p, s) })
	draw := t.Get("draw").Int64In(0, math.MaxInt64)
	longer, slower := t.Get("mttf_factor").Or(1).Between(1e-6, 1e6), t.Get("mttr_factor").Or(1).Between(1e-6, 1e6)
	if t.Err() != nil {
		return
	}
	u := &inUse{h, map[*class]*network.Law{}}
	study.Put(p, u)
	var fitted []string
	for _, c := range h.classes {
		if law := c.law(p.Seed, draw); law != nil {
			u.laws[c] = stretched(law, longer, slower)
			fitted = append(fitted, fmt.Sprintf("%s (%s)", c.name, report.Count(c.failures, "failure")))
		}
	}
	for _, doubt := range h.doubts {
		p.Warn(study.History, "%s", doubt)
	}
	if source == nil {
		return
	}
	if fitted != nil {
		p.Note("The laws of %s are fitted to %s; dessim fit shows how well they are known.", firstFew(fitted), s.source.Text())
	}
	if !t.Has("from") || !t.Has("to") {
		p.Notes = append(p.Notes, h.windowNote...)
	}
	study.Put(p, &failure.Fitted{
		Of:         func(part world.Part) *network.Law { return u.laws[h.classOf(p.Network, part)] },
		AddedLinks: u.laws[h.byKey[classKey{link: true}]],
	})
}

func firstFew(names []string) string { return text.FirstFew(names, 6) }

// review warns of the parts that the log and the scenario leave without a whole law.
func review(p *study.Point) {
	u, source := study.Get[inUse](p), topology.Of(p)
	if u == nil || source == nil {
		return
	}
	var perfect, unrepaired, replaced []world.Part
	used := map[*class]bool{}
	for part := range topology.Parts(p.Network) {
		c, law := u.classOf(p.Network, part), source.Law(part)
		used[c] = used[c] || !failure.Overrides(p, part)
		switch fitted := u.laws[c]; {
		case fitted == nil && law == nil && u.recorded[kindOf(part)] && !failure.IsStated(p, part):
			perfect = append(perfect, part)
		case fitted == nil:
		case failure.Overrides(p, part):
			replaced = append(replaced, part)
		case law.Life != nil && law.Repair == nil && c.repair != nil:
			unrepaired = append(unrepaired, part)
		}
	}
	if perfect != nil {
		p.Warn(study.History, "The log has no failure in the class of %s, and no law is stated, so here there is never one. "+
			"State a law under [failure], or availability = 1; dessim fit gives a bound on the mttf.", source.Some(perfect))
	}
	if unrepaired != nil {
		p.Warn(study.History, "The log has no finished repair in the class of %s, and none is stated, so here there is never one. "+
			"State a law with an mttr under [failure], whose repair is then kept.", source.Some(unrepaired))
	}
	var unused []string
	for _, c := range u.classes {
		if isUsed, present := used[c]; u.laws[c] != nil && present && !isUsed && c.count > 1 {
			unused = append(unused, c.name)
		}
	}
	if unused != nil {
		p.Warn(study.History, "No part has the law fitted for %s, since rules and parts' own laws come first. "+
			"To use the log, remove those, such as the rules that dessim init guessed.", firstFew(unused))
	} else if replaced != nil {
		p.Note("A rule or a law of its own replaces the fitted law for %s.", source.Some(replaced))
	}
	u.warnOfStatedLaws(p)
	net, fittedRepairs := p.Network, slices.ContainsFunc(u.classes, func(c *class) bool { return c.repairs > 0 && u.laws[c] != nil })
	if fittedRepairs && (net.Crews > 0 || net.TravelTime != nil) {
		p.Warn(study.History, "The fitted repairs include whatever waiting and travel there was, and failure.crews or failure.travel_time adds more. "+
			"Leave those out, or shorten the repairs with history.mttr_factor.")
	}
	if fittedRepairs && len(net.Maintenance) > 0 {
		p.Warn(study.History, "Any planned work in the log counts as failures, and [[failure.maintenance]] adds it again. If there is some, list its times in history.gaps.")
	}
	fittedLinks := slices.ContainsFunc(u.classes, func(c *class) bool { return c.link && u.laws[c] != nil })
	if fittedLinks && u.kind != outagelog.Lives && p.Does(study.Fades) {
		p.Warn(study.History, "The links' fitted laws include whatever fades the log shows, and the radio's fades come on top of them. Leave one of the two out.")
	}
}

// warnOfStatedLaws looks for a class that had no failure, and keeps a law under
// which it should have had many.
func (u *inUse) warnOfStatedLaws(p *study.Point) {
	const many = 10 // a Poisson count of this mean is 0 less than once in 10,000
	expected, source := map[*class]float64{}, topology.Of(p)
	for part := range topology.Parts(p.Network) {
		c, law := u.classOf(p.Network, part), source.Law(part)
		if c != nil && c.failures == 0 && c.parts != nil && law != nil && law.Life != nil && law.Life.Mean > 0 {
			expected[c] += c.up / float64(c.count) / law.Life.Mean
		}
	}
	for _, c := range u.classes {
		switch {
		case expected[c] < many:
		case c.link && u.recorded[ofNodes] && !u.recorded[ofLinks]:
			p.Warn(study.History, "The log names no link, so any link's failure that cut a node off is in the nodes' fitted laws, and the law stated for %s adds it again. "+
				"Remove that law, or log the links too.", c.name)
		default:
			p.Warn(study.History, "The log has no failure of %s, whose stated law is kept and would have given %d or more. "+
				"If the monitor watches them, state a longer mttf; dessim fit gives a bound.", c.name, many)
		}
	}
}

func assumptions(p *study.Point) []string {
	return []string{study.When(study.Get[inUse](p) != nil,
		"The fitted laws are taken as true: no interval here includes their own uncertainty. Parts go on failing as their class did in the log.")}
}

// Means returns the mean life and repair of each fitted class, as the point
// has them, under keys such as "history.nodes.mttf". It is nil without [history].
func Means(p *study.Point) map[string]float64 {
	u := study.Get[inUse](p)
	if u == nil {
		return nil
	}
	means := map[string]float64{}
	for c, law := range u.laws {
		prefix := "history." + c.name + "."
		if u.byKey[classKey{!c.link, c.value}] != nil && c.value != "" {
			prefix = "history." + c.of() + "." + c.name + "."
		}
		switch {
		case law.Life == nil:
			means[prefix+"unavailability"] = law.Unavailability
			continue
		case law.Repair != nil:
			means[prefix+"mttr"] = law.Repair.Mean
		}
		means[prefix+"mttf"] = law.Life.Mean
	}
	return means
}
