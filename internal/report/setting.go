package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// formatSetting formats the value of a swept key for people.
func formatSetting(value any) string {
	if v, ok := numeric(value); ok {
		return Number(v)
	}
	return spell(value)
}

// A Case is a swept value that names a point in words, and needs no key beside it.
type Case string

// Settings formats the given keys of a point, as in "mu = 30, n = 4".
func Settings(point map[string]any, keys []string) string {
	parts := make([]string, len(keys))
	for i, key := range keys {
		parts[i] = formatSetting(point[key])
		if _, named := point[key].(Case); !named {
			parts[i] = shortKey(key) + " = " + parts[i]
		}
	}
	return strings.Join(parts, ", ")
}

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

// InWords is [Where] with the keys' titles, as in "radio range 200 m, hop limit 4",
// or else the point's own name.
func InWords(doc *result.Document, point map[string]any, keys []string) string {
	if name := nameOf(doc, point); name != "" && len(keys) > 0 {
		return name
	}
	var parts []string
	for _, key := range keys {
		title, _, _ := strings.Cut(cmp.Or(doc.Words.Keys[key], shortKey(key)), ": ")
		_, number := numeric(point[key])
		_, named := point[key].(Case)
		switch value := settingInWords(point[key]); {
		case point[key] == nil:
			parts = append(parts, title+" as in the scenario")
		case named:
			parts = append(parts, value)
		case title == shortKey(key) && title != key || len(title) < 3: // a parameter, which may be a mere symbol
			parts = append(parts, Where(doc, point, []string{key}))
		case number:
			parts = append(parts, strings.TrimSpace(title+" "+value+" "+doc.SweptUnits[key]))
		default:
			parts = append(parts, title+": "+value)
		}
	}
	return strings.Join(parts, ", ")
}

// nameOf returns a point's own name, or "".
func nameOf(doc *result.Document, point map[string]any) string {
	return doc.Words.Points[Settings(point, doc.Swept)]
}

// settingInWords is [formatSetting] with a switch as on or off, a list of names without brackets, and a file without its place.
func settingInWords(value any) string {
	if on, ok := value.(bool); ok {
		return map[bool]string{true: "on", false: "off"}[on]
	}
	if list, ok := value.([]any); ok && !slices.ContainsFunc(list, func(item any) bool { _, word := item.(string); return !word }) {
		names := make([]string, len(list))
		for i, item := range list {
			names[i] = formatSetting(item)
		}
		return cmp.Or(strings.Join(names, " + "), "none")
	}
	return strings.TrimPrefix(formatSetting(value), "bundled:")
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

// shortKey returns a swept key as its author thinks of it: "mu" for
// "parameters.mu".
func shortKey(key string) string { return strings.TrimPrefix(key, "parameters.") }

func numeric(value any) (float64, bool) {
	switch v := value.(type) {
	case float64:
		return v, true
	case result.Number:
		return float64(v), true
	case int64:
		return float64(v), true
	case int:
		return float64(v), true
	case json.Number:
		f, err := v.Float64()
		return f, err == nil
	}
	return 0, false
}

// spell writes a value in full: a string as it is, anything else as JSON.
func spell(value any) string {
	switch v := value.(type) {
	case nil:
		return ""
	case string:
		return v
	case Case:
		return string(v)
	}
	data, err := json.Marshal(encodable(value))
	if err != nil {
		return fmt.Sprint(value)
	}
	return strings.Trim(string(data), `"`)
}

func samePoint(a, b map[string]any, keys []string) bool {
	for _, key := range keys {
		if spell(a[key]) != spell(b[key]) {
			return false
		}
	}
	return true
}

// distinguishing leaves out the swept keys that only follow an earlier one.
func distinguishing(rows []*result.Row, keys []string) (own []string) {
	for _, key := range keys {
		if !slices.ContainsFunc(own, func(earlier string) bool { return variesWith(rows, key, earlier) }) {
			own = append(own, key)
		}
	}
	return own
}

// variesWith reports whether a swept key varies, and only as another does, so
// that it sets no series apart.
func variesWith(rows []*result.Row, key, other string) bool {
	beside, varies := map[string]string{}, false
	for _, row := range rows {
		value, x := spell(row.Point[key]), spell(row.Point[other])
		if earlier, seen := beside[x]; seen && earlier != value {
			return false
		}
		beside[x], varies = value, varies || value != spell(rows[0].Point[key])
	}
	return varies
}
