package failure

import (
	"bytes"
	"strconv"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// mostRemembered bounds assigner.byTags. A file with more laws seldom repeats one.
const mostRemembered = 1 << 16

// lawOf returns a part's law, which is usually just the default's.
func (a *assigner) lawOf(part world.Part, byDefault *statement, defaultLaw *network.Law) *network.Law {
	tags := a.source.Tags(part)
	switch {
	case a.p.Root.Err() != nil:
		return defaultLaw
	case byDefault.byLength || len(a.rules[part]) > 0 || a.source.HasRecord(part) || a.fittedLaw(part) != nil:
		return a.layeredLaw(part, byDefault, defaultLaw)
	case len(tags) == 0:
		return defaultLaw
	}
	// A large file repeats a few laws, and reading one takes microseconds.
	key := strconv.AppendBool(make([]byte, 0, 64), part.IsLink())
	for _, name := range topology.LawKeys {
		key = append(append(key, 0), tags[name]...)
	}
	key = append(append(key, 0), a.installedWord(part)...)
	law, known := a.byTags[string(key)]
	if known {
		return law
	}
	law = a.layeredLaw(part, byDefault, defaultLaw)
	// A length differs between links that say the same.
	if len(a.byTags) < mostRemembered && !bytes.Contains(key, []byte(length)) {
		a.byTags[string(key)] = law
	}
	return law
}

func (a *assigner) layeredLaw(part world.Part, byDefault *statement, defaultLaw *network.Law) *network.Law {
	record, rules := a.source.Record(part), a.rules[part]
	layers := append(make([]*statement, 0, 4), byDefault)
	if own := a.source.Attributes(part, topology.LawKeys...); own.Present() {
		layers = append(layers, new(readLinkStatement(own)))
	}
	if installed := a.installedLayer(part); installed != nil {
		layers = append(layers, installed)
	}
	if fitted := a.fittedLaw(part); fitted != nil {
		layers = append(layers, a.fittedLayer(fitted))
	}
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
	aging := &statement{age: a.absent}
	for _, s := range layers {
		if s.age.Present() {
			aging = s
		}
		for _, key := range handlingKeys {
			if s.at.Has(key) {
				a.written[key] = true
			}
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
	return a.sharedLaw(aged)
}

// sharedLaw returns the one copy of a law that all its parts have.
func (a *assigner) sharedLaw(law network.Law) *network.Law {
	law.Life, law.Repair = a.sharedDist(law.Life), a.sharedDist(law.Repair)
	shared := a.laws[law]
	if shared == nil {
		shared = new(law)
		a.laws[law] = shared
	}
	return shared
}

// A distKey is equal for equal distributions that have no samples.
type distKey struct {
	family                              network.Family
	mean, shape, scale, sigma, min, max float64
}

func (a *assigner) sharedDist(d *network.Dist) *network.Dist {
	if d == nil || d.Family == network.Empirical {
		return d
	}
	key := distKey{d.Family, d.Mean, d.Shape, d.Scale, d.Sigma, d.Min, d.Max}
	shared := a.dists[key]
	if shared == nil {
		shared, a.dists[key] = d, d
	}
	return shared
}
