// Package study is the frame that models plug into. It reads one point of a
// scenario, simulates and solves its measures, and pairs the answers. It
// knows no model: each is handed to it as a [Model].
package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/schema"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim/stats"
)

// A Model is one kind of process or question, with its scenario tables and
// its measures.
type Model struct {
	// Tables declares the top-level keys that the model reads, and all within them.
	Tables []schema.Field
	// InSeconds says that a scenario with one of them counts in seconds, not
	// hours, unless it states a time unit.
	InSeconds bool
	// Read checks the model's tables and adds to the point. It is called
	// whether or not they are present, in the order of the models, and only
	// if no earlier model has found a mistake.
	Read     func(p *Point)
	Measures []*Measure
	// Review, if set, is called once the whole point has been read without a
	// mistake. It warns of what was assumed, and says whom the measures cover.
	Review func(p *Point)
	// Defaults names the usual measures for a scenario that lists none.
	// Those that the scenario cannot give are left out.
	Defaults func(p *Point) []string
	// OwnQuestion says that the model's tables ask a question of their own,
	// which the other models' usual measures would only clutter.
	OwnQuestion bool
	// Assumptions says, a sentence each, what the point's results rest on. It
	// states only what is true of that point; see [When].
	Assumptions func(p *Point) []string
	// Words, if set, says how a report speaks of the measures at the point.
	Words func(p *Point) Words
}

// When returns an assumption if it holds, and otherwise "", which is left out.
func When(holds bool, assumption string) string {
	if !holds {
		return ""
	}
	return assumption
}

// Assumptions returns those of all the models.
func (p *Point) Assumptions() (all []string) {
	for _, m := range p.Models {
		if m.Assumptions != nil {
			all = append(all, m.Assumptions(p)...)
		}
	}
	return slices.DeleteFunc(all, func(assumption string) bool { return assumption == "" })
}

// HasOwnQuestion reports whether the scenario has a table of such a model.
func (p *Point) HasOwnQuestion() bool {
	return slices.ContainsFunc(p.Models, func(m Model) bool { return m.OwnQuestion && p.Root.Has(schema.Names(m.Tables)...) })
}

// Units that follow the scenario's time unit.
const (
	Time    = config.Time
	PerTime = "1/time"
)

// A Measure is everything about one quantity: what it is, how it is observed
// and how it is calculated.
type Measure struct {
	Name, Family, Definition, Unit string
	// Curve names the abscissa, such as "time"; Each is "node", "link" or "part".
	Curve, Each string
	// Title is the measure in words. Axis and AxisUnit label a curve's
	// abscissa, if Curve does not say enough; "time" is in the time unit.
	Title, Axis, AxisUnit string
	// These relate it to others, as those of [result.Measure] do.
	ComplementOf, SurvivalOf, Mean string
	Scale                          stats.Scale
	// Complement says that the observers report 1 minus the measure, which
	// keeps the digits of a probability near 1.
	Complement    bool
	LowerIsBetter bool
	// Where the samples of a Positive measure show nothing, its bound needs a
	// scale. Counts says that the side which was 0 counts outages over the time
	// watched, so that Poisson's bound applies. Ceiling is the most that a
	// sample can be. With neither, there is no upper bound.
	Counts  bool
	Ceiling func(p *Point, k Key) float64
	// Remark returns a note for every row, or "": what a reader needs to know
	// which question it answers.
	Remark func(p *Point) string

	// Check says why the point cannot give the measure, or returns nil.
	Check func(p *Point) *Refusal
	// Rows lists a curve's abscissae or the parts. Nil means a single row.
	Rows func(p *Point) []Key
	// Observe picks the observer. Nil means that there is no simulation.
	Observe func(p *Point) Observer
	// Solve sets each row's Answer, or says in a note why there is none. An
	// error ends the run. Nil means that no formula is known.
	Solve func(ctx context.Context, p *Point, rows []*Row) error

	// From and Derive stand in for Observe where the estimate is a function
	// of another measure's, as a quantile is of a distribution. From need not
	// be in any model's list. With Observe as well, Derive still gives the estimate.
	From   *Measure
	Derive func(r *Row, from []*Row, confidence float64) stats.Estimate
}

// A Refusal completes the sentence "<measure> ...", and says what to do.
type Refusal struct{ Problem, Remedy string }

// A Key tells a measure's rows apart.
type Key struct {
	// At is the abscissa of a curve, and Of the identity of a node or link.
	At float64
	Of string
	// Index is for the measure's own use, such as the number of the node.
	Index int
}

// Describe returns the measure as users see it.
func (m *Measure) Describe() result.Measure {
	better := "higher"
	if m.LowerIsBetter {
		better = "lower"
	}
	axisUnit := m.AxisUnit
	if m.Curve == "time" {
		axisUnit = Time
	}
	return result.Measure{
		Name: m.Name, Family: m.Family, Unit: m.Unit, Curve: m.Curve, Each: m.Each,
		Probability: m.Scale == stats.Probability, Better: better, Definition: m.Definition,
		Title: cmp.Or(m.Title, m.Name), Axis: cmp.Or(m.Axis, m.Curve), AxisUnit: axisUnit,
		ComplementOf: m.ComplementOf, SurvivalOf: m.SurvivalOf, Mean: m.Mean,
	}
}

func (m *Measure) keys(p *Point) []Key {
	if m.Rows == nil {
		return []Key{{}}
	}
	return m.Rows(p)
}

// All joins checks into one that gives the first refusal.
func All(checks ...func(*Point) *Refusal) func(*Point) *Refusal {
	return func(p *Point) *Refusal {
		for _, check := range checks {
			if refusal := check(p); refusal != nil {
				return refusal
			}
		}
		return nil
	}
}

// InTheLongRun is a remark on which time a row is about. Where parts have ages,
// the long run and the coming years may be far apart.
func InTheLongRun(p *Point) string {
	return When(p.Network.Features()&network.Ages != 0, "about the long run, in which the parts' ages are forgotten")
}

// FromAllUp is its counterpart.
func FromAllUp(p *Point) string {
	if p.Run.Stationary {
		return "from a random instant of the long run, not from all-up; a run that starts down fails at time 0"
	}
	return When(p.Network.Features()&network.Ages != 0, "counted from time 0, when the parts are up at their stated ages")
}

// NeedsTimes is the check for a curve over time.
func NeedsTimes(p *Point) *Refusal {
	times := p.Run.Times
	if len(times) == 0 {
		return &Refusal{"is a curve over time, and run.times is missing", "add times = [...] or times = { from, to, steps } to [run]"}
	}
	if last := slices.Max(times); p.Run.Horizon > 0 && last > p.Run.Horizon {
		return &Refusal{fmt.Sprintf("is read at time %g, after run.horizon", last), "raise the horizon, or leave it out"}
	}
	return nil
}

// AtTimes gives a row for each of run.times.
func AtTimes(p *Point) []Key { return At(p.Run.Times) }

// At gives a row for each abscissa, with its position as Index.
func At(abscissae []float64) []Key {
	keys := make([]Key, len(abscissae))
	for i, at := range abscissae {
		keys[i] = Key{At: at, Index: i}
	}
	return keys
}

// EachNode gives a row for each node, with its number as Index.
func EachNode(p *Point) []Key {
	keys := make([]Key, len(p.Network.Nodes))
	for i, n := range p.Network.Nodes {
		keys[i] = Key{Of: n.ID, Index: i}
	}
	return keys
}

// EachLink gives a row for each listed link, with its number as Index.
func EachLink(p *Point) []Key {
	keys := make([]Key, len(p.Network.Links))
	for i, id := range p.Network.LinkIDs() {
		keys[i] = Key{Of: id, Index: i}
	}
	return keys
}

// FindMeasure returns the measure that v names, or records a mistake.
func FindMeasure(models []Model, v config.Value) *Measure {
	m, names := lookUp(models, v.Text())
	if m == nil {
		v.Invalid("is not a measure", config.Suggest(v.Text(), names)+" (dessim measures lists them)")
	}
	return m
}

func lookUp(models []Model, name string) (found *Measure, names []string) {
	for _, model := range models {
		for _, m := range model.Measures {
			if m.Name == name {
				return m, nil
			}
			names = append(names, m.Name)
		}
	}
	return nil, names
}

// sameAbscissa allows for the rounding of a value that was typed or exported.
func sameAbscissa(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-9*math.Abs(a) }
