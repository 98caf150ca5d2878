package scenarios

import (
	"slices"

	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
)

// about is what a scenario's results say of themselves, so that whoever shows
// them need know no model.
type about struct {
	measures []result.Measure
	// units are those of the swept keys.
	units map[string]string
	// assumptions hold at every point.
	assumptions []string
	// unused are the warnings of what has no effect at any point.
	unused result.Warnings
	// overrides are those with which it was loaded.
	overrides []string
	// stored are the words of the original, if it was loaded from an output directory.
	stored *result.Words
}

// newAbout starts from the first point, which [about.add] must also be given.
func newAbout(first *study.Point, overrides []string) *about {
	return &about{units: map[string]string{}, assumptions: first.Assumptions(), unused: slices.Clone(first.Idle), overrides: overrides}
}

// add takes in a point's measures and units.
func (a *about) add(p *study.Point, swept []string) {
	a.measures = described(a.measures, p, p.Measures...)
	for _, key := range swept {
		if unit := p.Root.Find(key).Unit(); unit != "" {
			a.units[key] = result.UnitIn(unit, p.Root.TimeUnit())
		}
	}
}

// narrow drops what does not hold at a later point.
func (a *about) narrow(p *study.Point) {
	holding := p.Assumptions()
	a.assumptions = slices.DeleteFunc(a.assumptions, func(assumption string) bool { return !slices.Contains(holding, assumption) })
	a.unused = slices.DeleteFunc(a.unused, func(w result.Warning) bool { return !slices.Contains(p.Idle, w) })
}

// warnings returns those of the first point, and those of the sweep as a whole.
func (s *Scenario) warnings() result.Warnings {
	return slices.Concat(s.first.Warnings, s.about.unused, s.first.UnusedPredictions())
}

// described adds to a list the measures that it lacks. Of those that it has, it
// drops the words that are not true of this point too.
func described(list []result.Measure, p *study.Point, measures ...*study.Measure) []result.Measure {
	for _, m := range measures {
		here := p.Worded(m)
		i := slices.IndexFunc(list, func(known result.Measure) bool { return known.Name == m.Name })
		if i < 0 {
			list = append(list, here)
			continue
		}
		if list[i].Sentence != here.Sentence {
			list[i].Sentence = ""
		}
		if list[i].Remark != here.Remark {
			list[i].Remark = "each row's notes say which question it answers"
		}
		if list[i].LimitName != here.LimitName {
			list[i].Limit, list[i].LimitName = 0, ""
		}
	}
	return list
}
