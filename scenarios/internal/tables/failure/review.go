package failure

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// A census sorts the links, or the nodes, by where their laws come from.
type census struct {
	// kind is "links" or "nodes".
	kind                     string
	parts, byDefault         int
	fromFile, byAttribute    int
	fitted                   int
	withNone, repairedSlowly []world.Part
	// unitless says that the file gives some time or rate as a bare number.
	unitless bool
	// Rules have replaced the own laws of these.
	replacedInline, replacedInFile []world.Part
	// ignored gives, for an attribute that looks like a law, the parts that have it and no law of their own.
	ignored map[string][]world.Part
}

// review warns of laws that are stated and do not hold, and of parts whose laws
// are probably not what the user's files mean.
func review(p *study.Point) {
	a, t := study.Get[assigner](p), p.Root.Get("failure")
	if t.Present() && p.AsksOnly(study.GeometryFamily, study.MovementFamily, study.RadioFamily) {
		p.Unused("[failure]", "they are about positions and the radio, with nothing failed")
		return
	}
	holding := map[*statement]bool{}
	a.judge(a.count("links", len(p.Network.Links), world.Link, holding), t.Get("links"))
	a.judge(a.count("nodes", len(p.Network.Nodes), world.Node, holding), t.Get("nodes"))
	for _, rule := range a.allRules {
		if rule.hasLaw && !holding[rule] && !rule.age.Present() {
			p.Unused(rule.at.Path(), "later rules replace it for every part that it selects")
		}
	}
	reviewAges(p)
	a.reviewDates()
	a.reviewHandling(p.AddedLinks())
	a.reviewStandby()
}

// count also marks the rules that hold for some part.
func (a *assigner) count(kind string, parts int, part func(int) world.Part, holding map[*statement]bool) census {
	c := census{kind: kind, parts: parts, ignored: map[string][]world.Part{}}
	for i := range parts {
		part := part(i)
		tags, rule := a.source.Tags(part), a.lastRule(part)
		inline := a.source.HasRecord(part) && a.source.Record(part).Has(statingKeys...)
		inFile := statesLaw(tags)
		switch fitted := a.fittedLaw(part); {
		case rule != nil:
			holding[rule] = true
			if rule.at.Get(kind).IsTable() {
				c.byAttribute++
			}
			if inline {
				c.replacedInline = append(c.replacedInline, part)
			} else if inFile {
				c.replacedInFile = append(c.replacedInFile, part)
			}
		case inline:
		case fitted != nil && fitted.Repair == nil:
			c.byDefault++ // whose repair is kept
		case fitted != nil:
			c.fitted++
		case inFile:
			c.fromFile++
			if law := a.source.Law(part); law != nil && law.Life != nil && hasBareTime(tags) {
				c.unitless = true
				// So it would be with years beside hours, or with failures in 10⁹ hours.
				if law.Repair != nil && law.Repair.Mean > law.Life.Mean {
					c.repairedSlowly = append(c.repairedSlowly, part)
				}
			}
		default:
			c.byDefault++
			if a.source.Law(part) == nil && a.source.FromFile(part) {
				c.withNone = append(c.withNone, part)
			}
		}
		if !inline && !inFile && len(tags) > 0 {
			for _, name := range a.source.LawLike(part) {
				c.ignored[name] = append(c.ignored[name], part)
			}
		}
	}
	return c
}

func (a *assigner) lastRule(part world.Part) *statement {
	for _, rule := range slices.Backward(a.rules[part]) {
		if rule.hasLaw {
			return rule
		}
	}
	return nil
}

func hasBareTime(tags map[string]string) bool {
	return slices.ContainsFunc([]string{"mttf", "mttr", "failure_rate", "repair_rate"}, func(key string) bool {
		word := tags[key]
		return word != "" && unicode.IsDigit(rune(word[len(word)-1]))
	})
}

func (a *assigner) judge(c census, byDefault config.Value) {
	p, some := a.p, a.source.Some
	links := c.kind == "links"
	if byDefault.Has(statingKeys...) && !byDefault.Has("age", "installed") && c.parts > 0 && c.byDefault == 0 && (!links || !p.Traits().Rewires) {
		why := "all the " + c.kind + " take their laws from a file, an entry of their own or a rule"
		swept := slices.ContainsFunc(p.Root.Get("sweep").Names(), func(key string) bool { return strings.HasPrefix(key, byDefault.Path()) })
		if c.fitted > 0 {
			why = "the " + c.kind + " have laws fitted to the log, which history.mttf_factor and history.mttr_factor change"
		}
		if c.byAttribute+c.fitted > 0 && !swept { // it stands by for the types of a later export
			p.Note("%s applies to nothing: %s.", byDefault.Path(), why)
		} else {
			p.Unused(byDefault.Path(), why)
		}
	}
	if c.replacedInline != nil {
		p.Unused("The law under network."+c.kind+" for "+some(c.replacedInline), "a rule in [[failure.rules]] replaces it, as rules come last")
	}
	if c.replacedInFile != nil {
		p.Note("Rules replace the file's own law for %s.", some(c.replacedInFile))
	}
	// Nodes that never fail are usual, so only a few blanks among them are suspect.
	blanks := links && c.fromFile+c.byAttribute > 0 && !p.Does(study.Fades) || !links && c.fromFile > len(c.withNone)
	if c.withNone != nil && blanks && !byDefault.Has(statingKeys...) {
		p.Warn(study.NoLaw, "Other %s have a failure law, but there is none, and so no failure ever, for %s. "+
			"Give [failure.%s] a law for the rest, or availability = 1.", c.kind, some(c.withNone), c.kind)
	}
	if c.unitless && !p.Root.Has("time_unit") {
		p.Note("The file's times and rates for %s have no unit, and are taken in %s. time_unit, or a unit in a column's heading, sets another.", c.kind, p.Root.TimeUnit())
	}
	if c.repairedSlowly != nil {
		p.Warn(study.Units, "With the file's bare times and rates all in the unit %s, a repair outlasts the time to failure for %s. "+
			`Put each column's unit in its heading, as in "mttf (y)" and "mttr (min)".`, p.Root.TimeUnit(), some(c.repairedSlowly))
	}
	for _, name := range slices.Sorted(maps.Keys(c.ignored)) {
		p.Warn(study.IgnoredColumn, "The attribute %s looks like part of a failure law, but is not used, for %s. Name it %s in the file if it is that.",
			config.Quote(name), some(c.ignored[name]), a.source.Report.LawLike[name])
	}
}

func reviewAges(p *study.Point) {
	aged, remembered, cyclic := false, false, false
	for _, law := range renewal.Laws(p.Network) {
		if law.Age > 0 {
			aged = true
			remembered = remembered || law.Life.Family != network.Exponential
			// Fixed times keep for ever the phase that an age gives them.
			cyclic = cyclic || law.Life.Family == network.Fixed
		}
	}
	switch {
	case aged && !remembered:
		p.Unused("age", "an exponential lifetime, which mttf and failure_rate give, does not wear")
	case aged && !cyclic && p.AsksOnly(study.LongRunFamily, study.ServiceFamily, study.StructureFamily):
		p.Unused("age", "the long run forgets it; only measures from all-up, such as reliability, follow it")
	}
}
