package report

import (
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/scenarios/result"
)

const hoursPerDay, hoursPerYear = 24, quantity.HoursPerYear

// Where is [Settings] with units, as in "mttr = 8 h, n = 4".
func Where(doc *result.Document, point map[string]any, keys []string) string {
	parts := make([]string, len(keys))
	for i, key := range keys {
		parts[i] = Settings(point, keys[i:i+1])
		if _, bare := numeric(point[key]); bare {
			parts[i] = strings.TrimSpace(parts[i] + " " + doc.SweptUnits[key])
		}
	}
	return strings.Join(parts, ", ")
}

// sweptHeading heads a swept key's column, with the unit of its bare numbers.
func sweptHeading(doc *result.Document, key string) string {
	for i := range doc.Results {
		if _, bare := numeric(doc.Results[i].Point[key]); bare {
			return WithUnit(shortKey(key), doc.SweptUnits[key])
		}
	}
	return shortKey(key)
}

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
