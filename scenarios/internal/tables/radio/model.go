// Package radio reads a scenario's [radio] table. It decides from their
// positions which nodes are linked, makes those links fade, and measures the
// links and the graph that they form.
package radio

import (
	"slices"
	"sync"

	"dessim.example/dessim.git/internal/parameter"
	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/schema"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/failure"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// Model comes after mobility, and before the failure laws of its links.
var Model = study.Model{
	Tables: tables, Read: read, Review: review, Assumptions: assumptions, Words: words, Defaults: defaults,
	Measures: slices.Concat(changeMeasures, geometryMeasures, outageMeasures, directionMeasures),
}

func assumptions(p *study.Point) []string {
	return []string{
		study.When(Of(p).Model != "" && Of(p).Model != radio.WiMAX, "A radio link works equally well in both directions."),
		study.When(Of(p).Model == radio.WiMAX, "A radio link is out while either of its directions is."),
		study.When(p.Does(study.Links) && p.Moves() && p.AddedLinks() != nil, "A moving pair's link is new at each contact."),
		study.When(p.Does(study.Fades), "The radio's outage applies to each link that has no law of its own, independently of other failures."),
	}
}

// keysOf lists the keys that each model reads.
var keysOf = map[radio.Kind][]string{
	radio.Disk:      {"model", "range"},
	radio.Shadowing: {"model", "range", "psi", "sigma_db", "path_loss_exponent", "outage_time", "count_fades"},
	radio.Formula:   {"model", "range", "availability", "outage_time", "count_fades"},
	radio.WiMAX: {
		"model", "terrain", "season", "frequency_mhz", "antenna_height", "receiver_height", "height_correction", "power_dbm", "gain_dbi", "beamwidth",
		"sensitivity_dbm", "protection_db", "interferers", "random_shadowing", "rice_spread_db", "outage_time", "count_fades",
	},
}

// Settings is a point's radio.
type Settings struct {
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

// Of returns a point's settings. Every point has them.
func Of(p *study.Point) *Settings { return study.Get[Settings](p) }

// fading reports whether the model has outages at all.
func (s *Settings) fading() bool { return s.Model != "" && s.Model != radio.Disk }

// fades reports whether the model's outage applies to a link.
func (s *Settings) fades(link int) bool { return s.radio != nil && s.radio.Fades(link) }

// randomTerms reports whether anything of a link is drawn once for a replication.
func (s *Settings) randomTerms() bool {
	return s.options.Station.RandomShadowing || s.options.Station.RiceSpreadDB > 0
}

func defaults(p *study.Point) []string {
	switch s := Of(p); {
	case p.HasOwnQuestion() || s.Model == "":
		return nil
	case mobility.Of(p).Process.New != nil:
		return []string{"link_changes", "mean_degree"}
	case s.written > 0:
		return []string{"link_outage"}
	}
	return []string{"mean_link_outage"}
}

func read(p *study.Point) {
	t := p.Root.Get("radio")
	s := &Settings{written: len(p.Network.Links), budget: max(p.Run.MaxEvents, leastBudget)}
	study.Put(p, s)
	if t.Present() && mobility.Of(p).Contacts != nil {
		t.Fail("[radio] links nodes by their positions, and a trace of contacts says itself which are linked", "remove it, and give the links' losses under [failure.links]")
	}
	s.readModel(t)
	if s.Model != radio.WiMAX {
		topology.Of(p).RefuseKeys(`without radio.model = "802.16"`, "interferer_distances", "shadow_db")
	}
	if !t.Present() && p.ChangesPositions() && s.written > 0 {
		p.Note("There is no [radio], so the listed links stay as they are wherever the nodes move.")
	}
	if !t.Present() || t.Err() != nil {
		return
	}
	for link, l := range p.Network.Links {
		lost := topology.Of(p).Unfixed(int(l.From)) || topology.Of(p).Unfixed(int(l.To))
		s.options.Exempt = append(s.options.Exempt, lost || failure.HasOwnLaw(p, world.Link(link)))
	}
	s.checkPositions(p, t)
	s.readPropagation(p, t)
	for _, step := range []func(*study.Point, config.Value){s.linkFixedPairs, s.linkLoosePairs, s.checkFormula, s.addFades} {
		if t.Err() == nil {
			step(p, t)
		}
	}
	offered := &study.Radio{Range: s.Range, Psi: s.options.Psi, PathLossExponent: t.Get("path_loss_exponent").Float(), OwnInterference: s.Model == radio.WiMAX}
	if s.fading() {
		offered.InRange = s.inRange
	}
	study.Put(p, offered)
}

// readModel reads which model it is, and refuses the others' keys.
func (s *Settings) readModel(t config.Value) {
	if !t.Keys().Present() {
		return
	}
	s.Model = radio.Kind(t.Need("model").Choice())
	t.Refuse("with the "+string(s.Model)+" model", slices.DeleteFunc(schema.Names(table.Fields()), func(key string) bool { return slices.Contains(keysOf[s.Model], key) })...)
}

// checkPositions requires a position of each node whose links depend on it.
func (s *Settings) checkPositions(p *study.Point, t config.Value) {
	places := mobility.Of(p)
	need := func(node int) {
		if !places.Loose(node) && !topology.Of(p).Unfixed(node) {
			mobility.NeedPosition(p, node, t)
		}
	}
	if s.written == 0 || places.Process.New != nil || !s.fading() {
		for node := range p.Network.Nodes {
			need(node)
		}
	}
	for link, l := range p.Network.Links {
		if s.fading() && !s.options.Exempt[link] {
			need(int(l.From))
			need(int(l.To))
		}
	}
}

func (s *Settings) readPropagation(p *study.Point, t config.Value) {
	o := &s.options
	o.Kind, o.OutageTime = s.Model, t.Get("outage_time").PositiveDuration()
	s.countFades = t.Get("count_fades").Bool()
	if p.Moves() {
		t.Refuse("with [mobility], under which a link's outage changes with its length", "outage_time")
	}
	if s.Model == radio.WiMAX {
		s.readStation(p, t)
	} else {
		o.Range = t.Need("range").In("m").Positive()
	}
	if s.Model == radio.Shadowing {
		o.Psi = readPsi(t)
	}
	if s.Model == radio.Formula {
		o.Availability = s.readFormula(p, t.Need("availability"))
	}
	var err error
	s.radio, err = radio.New(*o)
	if err != nil {
		parameter.Report(err, t.Get)
		return
	}
	s.Range = s.radio.Range()
}

func readPsi(t config.Value) float64 {
	if t.Has("psi") {
		t.Refuse("beside radio.psi, which is sigma_db / path_loss_exponent", "sigma_db", "path_loss_exponent")
		return t.Get("psi").NonNegative()
	}
	if !t.Has("sigma_db", "path_loss_exponent") {
		t.Fail("the shadowing model does not say how much shadowing there is", "add psi, or sigma_db and path_loss_exponent")
	}
	return t.Need("sigma_db").NonNegative() / t.Need("path_loss_exponent").Positive()
}

// RefuseModel records a mistake at radio.model, for a model that cannot run over it.
func RefuseModel(p *study.Point, problem, remedy string) {
	p.Root.Get("radio").Get("model").Invalid(problem, remedy)
}

// linkRecord returns where a link was written, or else the radio's table.
func linkRecord(p *study.Point, link int) config.Value {
	if record := topology.Of(p).Record(world.Link(link)); record.Present() {
		return record
	}
	return p.Root.Get("radio")
}

func review(p *study.Point) {
	thin(p)
	warnUnfaded(p)
}
