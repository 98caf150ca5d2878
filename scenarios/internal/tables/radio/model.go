// Package radio reads a scenario's [radio] table. It decides from their
// positions which nodes are linked, makes those links fade, and measures the
// links and the graph that they form.
package radio

import (
	"maps"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/failure"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// Model comes after mobility, and before the failure laws of its links.
var Model = study.Model{
	Tables: []string{"radio"}, Read: read, Assumptions: assumptions, Defaults: defaults,
	Measures: slices.Concat(changeMeasures, geometryMeasures, outageMeasures),
}

func assumptions(p *study.Point) []string {
	return []string{
		study.When(Of(p).Model != "", "A radio link works equally well in both directions."),
		study.When(p.Does(study.Links) && p.Moves(), "A moving pair's link is new at each contact."),
		study.When(p.Does(study.Fades), "The radio's outage applies to each link that has no law of its own, independently of other failures."),
	}
}

// The radio models, named as in a scenario.
const (
	Disk      = "disk"
	Shadowing = "shadowing"
	WiMAX     = "802.16"
)

// keysOf lists the keys that each model reads.
var keysOf = map[string][]string{
	Disk:      {"model", "range"},
	Shadowing: {"model", "range", "psi", "sigma_db", "path_loss_exponent", "outage_time"},
	WiMAX: {
		"model", "terrain", "season", "frequency_mhz", "antenna_height", "height_correction", "power_dbm", "gain_dbi", "beamwidth",
		"sensitivity_dbm", "protection_db", "interferers", "random_shadowing", "rice_spread_db", "outage_time",
	},
}

// Settings is a point's radio.
type Settings struct {
	// Model is empty if there is no [radio].
	Model string
	// Range is the distance in metres at which the median signal is just
	// strong enough. Under a model that fades, longer links exist and can work.
	Range float64

	// reach is the distance beyond which a pair gets no link.
	reach float64
	// written is how many of the network's links the scenario listed, and
	// ownLaw marks those of them that do not fade because they have a law.
	written int
	ownLaw  []bool

	psi   float64
	wimax *wimax
	// outageTime is the mean outage, or 0 if fades have no clock.
	outageTime float64

	// outages is worked out when first needed; see networkOutages.
	// It may take as much work as budget.
	budget       int64
	outages      []chance
	solveOutages sync.Once
}

// Of returns a point's settings. Every point has them.
func Of(p *study.Point) *Settings { return study.Get[Settings](p) }

// fading reports whether the model has outages at all.
func (s *Settings) fading() bool { return s.Model == Shadowing || s.Model == WiMAX }

// fades reports whether the model's outage applies to a link.
func (s *Settings) fades(link int) bool { return s.fading() && (link >= s.written || !s.ownLaw[link]) }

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
	s.readModel(t)
	if s.Model != WiMAX {
		topology.Of(p).RefuseKeys(`without radio.model = "802.16"`, "interferer_distances", "shadow_db")
	}
	if !t.Present() && p.Moves() && s.written > 0 {
		p.Note("There is no [radio], so the listed links stay as they are wherever the nodes move.")
	}
	if !t.Present() || t.Err() != nil {
		return
	}
	for link := range s.written {
		s.ownLaw = append(s.ownLaw, failure.HasOwnLaw(p, world.Link(link)))
	}
	s.checkPositions(p, t)
	s.readPropagation(p, t)
	for _, step := range []func(*study.Point, config.Value){s.linkFixedPairs, s.linkLoosePairs, s.addFades} {
		if t.Err() == nil {
			step(p, t)
		}
	}
	if t.Err() == nil {
		s.shareBudget(p)
	}
}

// readModel reads which model it is, and refuses the others' keys.
func (s *Settings) readModel(t config.Value) {
	all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(slices.Collect(maps.Values(keysOf))...))))
	if !t.Keys(all...).Present() {
		return
	}
	s.Model = t.Need("model").Choice(Disk, Shadowing, WiMAX)
	t.Refuse("with the "+s.Model+" model", slices.DeleteFunc(all, func(key string) bool { return slices.Contains(keysOf[s.Model], key) })...)
}

// checkPositions requires a position of each node whose links depend on it.
func (s *Settings) checkPositions(p *study.Point, t config.Value) {
	places := mobility.Of(p)
	need := func(node int) {
		if !places.Loose(node) {
			mobility.NeedPosition(p, node, t)
		}
	}
	if s.written == 0 || places.Process.New != nil || !s.fading() {
		for node := range p.Network.Nodes {
			need(node)
		}
	}
	for link, l := range p.Network.Links {
		if s.fades(link) {
			need(int(l.From))
			need(int(l.To))
		}
	}
}

// A pair gets no link if its chance of working is below these. The first is
// where an outage rounds to 1. The second keeps a link's spells of working long
// enough for the clock to resolve.
const negligible, negligibleWithClock = 0x1p-53, 1e-9

func (s *Settings) readPropagation(p *study.Point, t config.Value) {
	least := negligible
	s.outageTime = t.Get("outage_time").PositiveDuration()
	if s.outageTime > 0 {
		least = negligibleWithClock
	}
	if mobility.Of(p).Kind != "" {
		t.Refuse("with [mobility], under which a link's outage changes with its length", "outage_time")
	}
	switch s.Model {
	case Disk:
		s.Range = readRange(t)
		s.reach = s.Range
	case Shadowing:
		s.Range, s.psi = readRange(t), readPsi(t)
		s.reach = s.Range * math.Pow(10, -mathext.NormalQuantile(least)*s.psi/10)
	case WiMAX:
		s.wimax = readWiMAX(p, t, s)
		s.Range, s.reach = s.wimax.distances(least)
	}
	s.reach = min(s.reach, farthest)
}

// farthest keeps a squared distance finite.
const farthest = 1e100

func readRange(t config.Value) float64 { return min(t.Need("range").In("m").Positive(), farthest) }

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
