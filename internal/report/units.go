package report

import (
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

const hoursPerDay, hoursPerYear = 24, 8760

// Where is [Settings] with units, as in "mttr = 8 h, n = 4".
func Where(doc *result.Document, point map[string]any, keys []string) string {
	parts := make([]string, len(keys))
	for i, key := range keys {
		parts[i] = Settings(point, keys[i:i+1])
		if _, bare := numeric(point[key]); bare {
			parts[i] = strings.TrimSpace(parts[i] + " " + sweptUnit(doc, key))
		}
	}
	return strings.Join(parts, ", ")
}

// sweptHeading heads a swept key's column, with the unit of its bare numbers.
func sweptHeading(doc *result.Document, key string) string {
	for i := range doc.Results {
		if _, bare := numeric(doc.Results[i].Point[key]); bare {
			return WithUnit(shortKey(key), sweptUnit(doc, key))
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

// sweptUnit returns the unit of a swept key. A parameter has that of the keys
// that are set to it alone, if they agree.
func sweptUnit(doc *result.Document, key string) string {
	if key == shortKey(key) {
		return keyUnit(key, doc.TimeUnit)
	}
	var units []string
	for _, user := range keysSetTo("="+shortKey(key), "", doc.Scenario) {
		units = append(units, keyUnit(user, doc.TimeUnit))
	}
	units = slices.Compact(units)
	if len(units) != 1 {
		return ""
	}
	return units[0]
}

// keysSetTo returns the dotted keys, from key down, whose value is formula.
func keysSetTo(formula, key string, value any) (keys []string) {
	switch v := value.(type) {
	case string:
		if strings.ReplaceAll(v, " ", "") == formula {
			return []string{key}
		}
	case map[string]any:
		for name, inner := range v {
			keys = append(keys, keysSetTo(formula, strings.TrimPrefix(key+"."+name, "."), inner)...)
		}
	}
	return keys
}

// keyUnit returns the unit of a swept key, where its name does not give it.
// A user's parameter may mean anything, and has none.
func keyUnit(key, timeUnit string) string {
	if key != shortKey(key) {
		return ""
	}
	switch key[strings.LastIndex(key, ".")+1:] {
	case "mttf", "mttr", "mean", "scale", "age", "holdup", "horizon", "warmup", "pause", "outage_time", "hop_time", "interval", "window", "max_downtime":
		return timeUnit
	case "failure_rate", "repair_rate", "rate":
		return "1/" + timeUnit
	case "range", "radius", "antenna_height":
		return "m"
	case "speed":
		return "m/s"
	case "bitrate":
		return "b/s"
	}
	return ""
}
