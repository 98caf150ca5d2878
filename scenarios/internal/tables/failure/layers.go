package failure

import (
	"fmt"
	"strconv"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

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
