package report

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// extraHeadings are those of extraCells.
var extraHeadings = []string{"offline a year", "outages a year", "5% to 95% over inputs", "matters most"}

// extraCells returns what a row says beside its value: in a year, and over uncertain inputs.
func extraCells(row *result.Row) []string {
	var outages, spread, most string
	if row.OutagesPerYear != nil {
		outages = amount(float64(*row.OutagesPerYear))
	}
	if s := row.Spread; s != nil {
		spread, most = formatRange(float64(s.P05), float64(s.P95)), mattersMost(s)
		if low, high := float64(s.P05), float64(s.P95); low > 0 && high > 2*low || low > 0.9 && high < 1 && 1-low > 2*(1-high) {
			// Rounded to the width of such a range, one of its ends would have no digit left.
			spread = bound(low, math.Round) + " to " + bound(high, math.Round)
		} else if low == high {
			spread = "none seen"
		}
	}
	return []string{downtime(row.OfflineHours), outages, spread, most}
}

// marks returns what else a reader must know about a row.
func (s *Sheet) marks(m result.Measure, row *result.Row, covers string) string {
	var marks []string
	if n := rowNines(m, row); n != "" {
		marks = append(marks, n)
	}
	if covers != "" {
		marks = append(marks, covers)
	}
	if off := claimErrors(row); off != "" {
		marks = append(marks, "off by "+off)
	}
	if sim := row.Simulated; sim != nil && sim.Censored > 0 {
		marks = append(marks, fmt.Sprintf("%d of %d censored", sim.Censored, sim.Samples))
	}
	switch row.Status {
	case result.Budget:
		marks = append(marks, "budget reached")
	case result.Interrupted:
		marks = append(marks, "partial")
	}
	return strings.TrimSpace(strings.Join(marks, ", ") + s.refer(rowNotes(row)...))
}

// coversMark says whom a row about the whole network covers, unless that is everyone.
func coversMark(row *result.Row) string {
	if row.Covers == nil || row.Of != "" || row.Check != "" {
		return ""
	}
	return "covers " + Covered(row.Covers)
}

// claimErrors gives a claim's relative error and, for a probability, that of
// 1 minus it. It is "" where neither would show.
func claimErrors(row *result.Row) string {
	if row.Check == "" || row.Analytic == nil {
		return ""
	}
	value, rest := "", ""
	if e := row.Analytic.RelativeError; e != nil {
		value = percent(float64(*e))
	}
	if e := row.Analytic.ComplementError; e != nil {
		rest = percent(float64(*e))
	}
	switch {
	case cmp.Or(value, "0%") == "0%" && cmp.Or(rest, "0%") == "0%":
		return ""
	case rest == "":
		return value
	case value == "":
		return rest + " of 1 − p"
	}
	return value + " of p and " + rest + " of 1 − p"
}

// rowNines counts the nines of a probability that should be high. Beyond 15
// only a measure of its complement can hold them.
func rowNines(m result.Measure, row *result.Row) string {
	switch {
	case row.Check != "" || row.At != nil:
		return ""
	case row.Simulated == nil && !settled(row.Analytic):
		return ""
	case m.ComplementOf != "" && m.Better == "lower":
		return nines(Best(row))
	case m.Probability && m.Better == "higher" && 1-Best(row) > 1e-14:
		return nines(1 - Best(row))
	}
	return ""
}
