// Package radio reads a scenario's [radio] table. It decides from their
// positions which nodes are linked, makes those links fade, and measures the
// links and the graph that they form.
package radio

import (
	"slices"
	"sync"

	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
)

// Model comes after mobility, and before the failure laws of its links.
var Model = study.Model{
	Tables: tables, Read: read, Review: review, Assumptions: assumptions, Words: words, Defaults: defaults,
	Measures: slices.Concat(changeMeasures, geometryMeasures, outageMeasures, directionMeasures),
}

func assumptions(p *study.Point) []string {
	return []string{
		study.When(settingsOf(p).Model != "" && settingsOf(p).Model != radio.WiMAX, "A radio link works equally well in both directions."),
		study.When(settingsOf(p).Model == radio.WiMAX, "A radio link is out while either of its directions is."),
		study.When(p.Does(study.Links) && p.Moves() && p.AddedLinks() != nil, "A moving pair's link is new at each contact."),
		study.When(p.Does(study.Fades), "The radio's outage applies to each link that has no law of its own, independently of other failures."),
	}
}

// settings is a point's radio.
type settings struct {
	// Model is empty if there is no [radio].
	Model radio.Kind
	// Range is the distance in metres at which the median signal is just
	// strong enough. Under a model that fades, longer links exist and can work.
	Range float64

	// written is how many of the network's links the scenario listed.
	written int
	options radio.Options
	// thinned, if set, stands in for the radio where it links loose pairs.
	thinned *radio.Radio
	radio   *radio.Radio
	// countFades says that the measures of geometry see only the links that work.
	countFades bool
	// formulaSteps is the most work that radio.availability was seen to take.
	formulaSteps int

	// outages is worked out when first needed; see networkOutages.
	// It may take as much work as budget.
	budget       int64
	outages      []chance
	solveOutages sync.Once
}

// settingsOf returns a point's settings. Every point has them.
func settingsOf(p *study.Point) *settings { return study.Get[settings](p) }

// fading reports whether the model has outages at all.
func (s *settings) fading() bool { return s.Model != "" && s.Model != radio.Disk }

// fades reports whether the model's outage applies to a link.
func (s *settings) fades(link int) bool { return s.radio != nil && s.radio.Fades(link) }

// randomTerms reports whether anything of a link is drawn once for a replication.
func (s *settings) randomTerms() bool {
	return s.options.Station.RandomShadowing || s.options.Station.RiceSpreadDB > 0
}

func defaults(p *study.Point) []string {
	switch s := settingsOf(p); {
	case p.HasOwnQuestion() || s.Model == "":
		return nil
	case mobility.Of(p).Process.New != nil:
		return []string{"link_changes", "mean_degree"}
	case s.written > 0:
		return []string{"link_outage"}
	}
	return []string{"mean_link_outage"}
}

// RefuseModel records a mistake at radio.model, for a model that cannot run over it.
func RefuseModel(p *study.Point, problem, remedy string) {
	p.Root.Get("radio").Get("model").Invalid(problem, remedy)
}

func review(p *study.Point) {
	thin(p)
	warnUnfaded(p)
}
