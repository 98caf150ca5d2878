package report

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/scenarios/result"
)

// WorstFirst returns a measure's rows for each part, starting with those
// that most need attention: the lowest if higher is better, else the highest.
func WorstFirst(m result.Measure, rows []*result.Row) []*result.Row {
	rows = slices.Clone(rows)
	slices.SortStableFunc(rows, func(a, b *result.Row) int {
		if m.Better == "higher" {
			return cmp.Compare(-Best(b), -Best(a))
		}
		return cmp.Compare(Best(b), Best(a))
	})
	return rows
}

// Ranked returns, of a group's rows for each part, those that may be ranked. A
// candidate that is not there, or a node that is cut off for good, has no service,
// and would pass for the worst. The layout, which may be nil, is the first point's.
func Ranked(doc *result.Document, g Group, rows []*result.Row, l *result.Layout) []*result.Row {
	each, candidate, cutOff := g.Measure.Each, map[string]bool{}, map[string]bool{}
	for _, site := range cmp.Or(l, &result.Layout{}).Nodes {
		candidate[site.ID] = site.Candidate && each != "link"
	}
	for _, span := range cmp.Or(l, &result.Layout{}).Links {
		candidate[span.ID] = candidate[span.ID] || span.Candidate && each != "node"
	}
	for _, id := range doc.Network.CutOff {
		cutOff[id] = each == "node"
	}
	return slices.DeleteFunc(slices.Clone(rows), func(r *result.Row) bool {
		return candidate[string(r.Of)] && samePoint(r.Point, g.Rows[0].Point, doc.Swept) || cutOff[string(r.Of)] && Best(r) == 0
	})
}

// Tied returns the other rows whose intervals overlap that of one.
func Tied(rows []*result.Row, one *result.Row, confidence float64) []*result.Row {
	own, _ := knownOf(one, confidence)
	return slices.DeleteFunc(slices.Clone(rows), func(r *result.Row) bool {
		k, ok := knownOf(r, confidence)
		return r == one || !ok || own.apart(k)
	})
}

// ranking returns a row's value or, if it has none, the bound on it.
func ranking(row *result.Row, confidence float64) float64 {
	k, _ := knownOf(row, confidence)
	if math.IsNaN(k.value) {
		return k.size()
	}
	return k.value
}

// tellingRows picks a row for each point that has one: the same place on its
// curve, or its worst part.
func tellingRows(doc *result.Document, g Group, layout *result.Layout) (picked []*result.Row) {
	var at *result.Number
	rows := slices.DeleteFunc(slices.Clone(g.Rows), func(r *result.Row) bool {
		_, ok := knownOf(r, doc.Confidence)
		return !ok
	})
	if g.Measure.Each != "" {
		rows = Ranked(doc, g, rows, layout)
	}
	for start, end := 0, 0; start < len(rows); start = end {
		for end < len(rows) && samePoint(rows[start].Point, rows[end].Point, doc.Swept) {
			end++
		}
		point := rows[start:end]
		if g.Measure.Curve != "" {
			at = cmp.Or(at, tellingPlace(g.Measure, point))
			point = slices.DeleteFunc(slices.Clone(point), func(r *result.Row) bool { return r.At == nil || at == nil || *r.At != *at })
		}
		if len(point) > 0 {
			picked = append(picked, WorstFirst(g.Measure, point)[0])
		}
	}
	return picked
}

// tellingPlace picks where to read a curve. A chance that grows is read where it is
// first near certain, and one that falls where it is last even. A fractile is read
// at its worst, and anything else at its end.
func tellingPlace(m result.Measure, rows []*result.Row) *result.Number {
	if later := slices.DeleteFunc(slices.Clone(rows), func(r *result.Row) bool { return r.At == nil || *r.At == 0 }); len(later) > 0 {
		rows = later
	}
	first, last := rows[0], rows[len(rows)-1]
	switch {
	case m.Curve == "fractile":
		return WorstFirst(m, rows)[0].At
	case m.Probability && m.Better == "higher" && Best(first) < 0.95 && Best(last) >= 0.95:
		return rows[slices.IndexFunc(rows, func(r *result.Row) bool { return Best(r) >= 0.95 })].At
	case m.Probability && Best(first) > Best(last):
		for _, row := range slices.Backward(rows) {
			if Best(row) >= 0.5 {
				return row.At
			}
		}
		return first.At
	case m.Better == "lower" && !m.Probability:
		if i := slices.IndexFunc(rows, func(r *result.Row) bool { return Best(r) > 0 }); i >= 0 {
			return rows[i].At // such as the smallest cuts
		}
	}
	return last.At
}
