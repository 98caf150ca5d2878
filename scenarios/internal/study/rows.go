package study

import "slices"

// AnyOf reports whether some row is of one of the named measures.
func AnyOf(rows []*Row, measures ...string) bool {
	return slices.ContainsFunc(rows, func(r *Row) bool { return slices.Contains(measures, r.Measure.Name) })
}

// OverBudget is [Row.OverBudget] for each of the rows.
func OverBudget(rows []*Row) {
	for _, r := range rows {
		r.OverBudget()
	}
}
