package report

import (
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// A Group is all the rows of one measure, or of one user's check on it, in
// the document's order.
type Group struct {
	Measure result.Measure
	Check   string
	Rows    []*result.Row
	// labels has the nodes' second names, by id.
	labels map[string]string
}

// Groups sorts a document's rows by measure and check, in order of first
// appearance. A measure that the document does not describe gets a bare definition.
//
// In a large network, nodes that are cut off for good would head every list of
// the worst served. Their zeros are left out; the remarks name them.
func Groups(doc *result.Document) []Group {
	var groups []Group
	index := map[[2]string]int{}
	cutOff := map[result.Text]bool{}
	for _, id := range doc.Network.CutOff {
		cutOff[result.Text(id)] = doc.Network.Nodes > maxParts
	}
	for i := range doc.Results {
		row := &doc.Results[i]
		if cutOff[row.Of] && Best(row) == 0 && row.Verdict != result.Disagrees {
			continue
		}
		key := [2]string{row.Measure, string(row.Check)}
		g, seen := index[key]
		if !seen {
			g = len(groups)
			index[key] = g
			groups = append(groups, Group{Measure: define(row, doc.Measures), Check: string(row.Check), labels: doc.Network.Labels})
		}
		groups[g].Rows = append(groups[g].Rows, row)
	}
	return groups
}

func define(row *result.Row, measures []result.Measure) result.Measure {
	for _, m := range measures {
		if m.Name == row.Measure {
			return m
		}
	}
	m := result.Measure{Name: row.Measure, Title: row.Measure}
	if row.At != nil {
		m.Curve, m.Axis = "x", "x"
	}
	if row.Of != "" {
		m.Each = "part"
	}
	return m
}

// Name returns the measure's name, followed by the check's if there is one.
func (g Group) Name() string {
	if g.Check != "" {
		return g.Measure.Name + ": " + g.Check
	}
	return g.Measure.Name
}

// Unit returns the unit of the group's values, or "" for a pure number.
func (g Group) Unit() string {
	if unit := g.Rows[0].Unit; unit != "1" && unit != "probability" {
		return unit
	}
	return ""
}

// Abscissa returns the name and the unit of a curve's abscissa.
func (g Group) Abscissa(timeUnit string) (name, unit string) {
	return g.Measure.Axis, result.UnitIn(g.Measure.AxisUnit, timeUnit)
}

// Part names a row's node or link by its id and any label, as in "21 (Vienna)".
func (g Group) Part(row *result.Row) string { return WithUnit(string(row.Of), g.PartLabel(row)) }

// PartLabel returns the label of a row's node, or those of its link's ends if
// the link is named after them. It is "" if there is none.
func (g Group) PartLabel(row *result.Row) string {
	id, each := string(row.Of), g.Measure.Each
	if label := g.labels[id]; each == "node" || each == "part" && label != "" {
		return label
	}
	ends, _, _ := strings.Cut(id, "#")
	for i := 0; i < len(ends) && (each == "link" || each == "part"); i++ {
		if from, to := g.labels[ends[:i]], g.labels[ends[i+1:]]; ends[i] == '-' && from != "" && to != "" {
			return from + " – " + to
		}
	}
	return ""
}

// Place says where on its curve, or for which part, a row of the group
// stands. It is "" for a single value.
func (g Group) Place(row *result.Row, timeUnit string) string {
	place := g.Part(row)
	if row.At != nil {
		name, unit := g.Abscissa(timeUnit)
		if at := Number(float64(*row.At)); unit != "" {
			place += " at " + at + " " + unit
		} else {
			place += " at " + name + " " + at
		}
	}
	return strings.TrimPrefix(place, " ")
}

// Best returns a row's most trustworthy value: the exact or settled one, else
// the simulated one, else any calculated one. It is NaN if there is none.
func Best(row *result.Row) float64 {
	a, s := row.Analytic, row.Simulated
	switch {
	case settled(a):
		return float64(a.Value)
	case s != nil && !math.IsNaN(float64(s.Value)):
		return float64(s.Value)
	case a != nil:
		return float64(a.Value)
	}
	return math.NaN()
}

// GroupBy splits items into the sets that have the same key, in order of first appearance.
func GroupBy[T any](items []T, key func(T) string) (sets [][]T) {
	for _, item := range items {
		i := slices.IndexFunc(sets, func(set []T) bool { return key(set[0]) == key(item) })
		if i < 0 {
			i, sets = len(sets), append(sets, nil)
		}
		sets[i] = append(sets[i], item)
	}
	return sets
}

// ByPoint splits a group's rows into runs that share their swept values and,
// if each part has a curve, their part.
func ByPoint(rows []*result.Row, swept []string) [][]*result.Row {
	var runs [][]*result.Row
	start := 0
	for i := 1; i <= len(rows); i++ {
		if i == len(rows) || !samePoint(rows[start].Point, rows[i].Point, swept) || rows[i].At != nil && rows[i].Of != rows[start].Of {
			runs = append(runs, rows[start:i:i])
			start = i
		}
	}
	return runs
}
