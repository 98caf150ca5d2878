package report

import (
	"math"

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
		spread, most = Range(float64(s.P05), float64(s.P95)), mattersMost(s)
		if low, high := float64(s.P05), float64(s.P95); low > 0 && high > 2*low || low > 0.9 && high < 1 && 1-low > 2*(1-high) {
			// Rounded to the width of such a range, one of its ends would have no digit left.
			spread = bound(low, math.Round) + " to " + bound(high, math.Round)
		} else if low == high {
			spread = "none seen"
		}
	}
	return []string{downtime(row.OfflineHours), outages, spread, most}
}
