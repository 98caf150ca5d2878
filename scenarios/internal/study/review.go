package study

import (
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/result"
)

// The families of measures by which a review tells what bears on an answer.
const (
	LongRunFamily   = "Long run"
	AllUpFamily     = "From all-up"
	StructureFamily = "Structure"
	ServiceFamily   = "Service"
	GeometryFamily  = "Geometry"
	MovementFamily  = "Movement"
	RadioFamily     = "Radio"
	MissionFamily   = "Mission"
	ProgramFamily   = "The program's own"
)

// directedFamilies follow one-way links, or have no regard to links at all. A
// measure of any other is refused where there are some.
var directedFamilies = []string{LongRunFamily, AllUpFamily, StructureFamily, ServiceFamily, MovementFamily, ProgramFamily}

// In reports whether the measure is of one of the families.
func (m *Measure) In(families ...string) bool { return slices.Contains(families, m.Family) }

// asked returns the point's measures, and its plan's objective.
func (p *Point) asked() []*Measure {
	if p.Objective == nil {
		return p.Measures
	}
	return append(slices.Clip(p.Measures), p.Objective)
}

// Asks reports whether one of the point's measures, or its objective, passes a test.
func (p *Point) Asks(test func(*Measure) bool) bool { return slices.ContainsFunc(p.asked(), test) }

// AsksOnly reports whether the point asks for measures of these families, and no others.
func (p *Point) AsksOnly(families ...string) bool {
	return len(p.asked()) > 0 && !p.Asks(func(m *Measure) bool { return !m.In(families...) })
}

// Unused says that something in the scenario has no effect at this point, and
// why. It becomes a warning only if the same is said at every point of a sweep.
func (p *Point) Unused(what, why string) {
	text := fmt.Sprintf("%s has no effect on these measures: %s. Remove it.", what, why)
	p.Idle = p.warned(p.Idle, result.Warning{Code: string(Unused), Text: text})
}

// Cover says whom the measures that pass a test cover. Nil stands for everyone.
func (p *Point) Cover(test func(*Measure) bool, c *result.Coverage) {
	for _, m := range p.asked() {
		if c != nil && test(m) {
			p.covers[m] = c
		}
	}
}

// Covers returns whom a measure covers, or nil if it leaves nobody out.
func (p *Point) Covers(m *Measure) *result.Coverage { return p.covers[m] }

// Covered gives each of the point's rows the coverage of its measure.
func (p *Point) Covered(rows []result.Row) []result.Row {
	for m, c := range p.covers {
		for i := range rows {
			if rows[i].Measure == m.Name {
				rows[i].Covers = c
			}
		}
	}
	return rows
}

// review comes last in reading, when it is known what is asked.
func (p *Point) review() {
	p.covers = map[*Measure]*result.Coverage{}
	for _, model := range p.Models {
		if model.Review != nil {
			model.Review(p)
		}
	}
	if !math.IsNaN(p.Run.Warmup) && p.Run.Warmup > 0 && !p.Run.Stationary && p.AsksOnly(AllUpFamily, MissionFamily) {
		p.Unused("run.warmup", "they start at time 0, and only the long run is warmed up")
	}
	p.reviewStart()
	p.reviewParameters()
	p.reviewPublished()
}

func (p *Point) reviewParameters() {
	// A Go program's own parts read the parameters as they please.
	if len(p.offers()) > 0 || p.Predicate != nil || p.Does(Anything) {
		return
	}
	for _, name := range p.Root.UnusedParameters() {
		p.Unused("The parameter "+name, fmt.Sprintf("no expression, such as %s, uses it", config.Quote("="+name)))
	}
}

// reviewPublished finds the published values for which a measure has no row.
func (p *Point) reviewPublished() {
	keys := map[*Measure][]Key{}
	for _, entry := range p.published {
		m := entry.measure
		if !slices.Contains(p.Measures, m) {
			continue
		}
		if keys[m] == nil {
			keys[m] = m.keys(p)
		}
		if !slices.ContainsFunc(keys[m], func(k Key) bool { return k.Of == entry.key.Of && sameAbscissa(entry.key.At, k.At) }) {
			p.Warn(Unused, "The published value %g is not shown: %s has no row at %g of %q. Correct at and of in [[published]].",
				float64(entry.Value), m.Name, entry.key.At, entry.key.Of)
		}
	}
}
