package report

import (
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/scenarios/result"
)

const (
	hoursPerDay, hoursPerYear     = 24, quantity.HoursPerYear
	secondsPerDay, secondsPerYear = 3600 * hoursPerDay, 3600 * hoursPerYear
)

// wholeDays reports whether every row has a time that is a whole number of
// days, given in hours.
func wholeDays(rows []*result.Row, unit string, time func(*result.Row) float64) bool {
	return unit == "h" && !slices.ContainsFunc(rows, func(r *result.Row) bool { return math.Mod(time(r), hoursPerDay) != 0 })
}

// calendar gives hours in years if they are whole, and otherwise in days.
func calendar(hours float64) string {
	switch {
	case hours == 0:
		return ""
	case math.Mod(hours, hoursPerYear) == 0:
		return Number(hours/hoursPerYear) + " y"
	}
	return Number(hours/hoursPerDay) + " d"
}

// A period is a unit of time.
type period struct {
	unit, suffix, each string
	// seconds is its length, and from the least number of it that reads well.
	seconds, from float64
}

var periods = []period{
	{"y", " years", "a year", secondsPerYear, 2}, {"d", " days", "a day", secondsPerDay, 10}, {"h", " h", "an hour", 3600, 2},
	{"min", " min", "a minute", 60, 2}, {"s", " s", "a second", 1, 1}, {"ms", " ms", "", 1e-3, 1}, {"us", " µs", "", 1e-6, 1}, {"ns", " ns", "", 1e-9, 0},
}

func periodOf(unit string) (period, bool) {
	for _, p := range periods {
		if p.unit == unit {
			return p, true
		}
	}
	return period{}, false
}

// Stated says a setting with all its digits, and a time in years or days if they are whole.
func Stated(v float64, unit string) string {
	if p, ok := periodOf(unit); ok && v > 0 && v < 1e12 {
		years, days := v*p.seconds/secondsPerYear, v*p.seconds/secondsPerDay
		switch {
		case years == math.Trunc(years):
			return Count(int64(years), "year")
		case days == math.Trunc(days) && days > 6 && unit != "y":
			return Count(int64(days), "day")
		}
	}
	if unit == "%" {
		return Number(v) + unit
	}
	return strings.TrimSpace(Number(v) + " " + unit)
}

// downtime formats hours in the unit that suits them.
func downtime(hours *result.Number) string {
	switch {
	case hours == nil || math.IsNaN(float64(*hours)):
		return ""
	case math.Abs(float64(*hours)) >= 1 || *hours == 0:
		return brief(*hours) + " h"
	case math.Abs(float64(*hours)) >= 1.0/60:
		return brief(*hours*60) + " min"
	}
	return brief(*hours*3600) + " s"
}
