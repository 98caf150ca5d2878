package report

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"dessim.example/dessim.git/scenarios/result"
)

// nameOf returns a point's own name, or "".
func nameOf(doc *result.Document, point map[string]any) string {
	return doc.Words.Points[Settings(point, doc.Swept)]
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

// settingInWords is [Setting] with a switch as on or off, a list of names without brackets, and a file without its place.
func settingInWords(value any) string {
	if on, ok := value.(bool); ok {
		return map[bool]string{true: "on", false: "off"}[on]
	}
	if list, ok := value.([]any); ok && !slices.ContainsFunc(list, func(item any) bool { _, word := item.(string); return !word }) {
		names := make([]string, len(list))
		for i, item := range list {
			names[i] = Setting(item)
		}
		return cmp.Or(strings.Join(names, " + "), "none")
	}
	return strings.TrimPrefix(Setting(value), "bundled:")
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

func capital(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	// A parameter's name keeps its case.
	if word, rest, _ := strings.Cut(s, " "); s == "" || strings.HasPrefix(rest, "=") && word != "" {
		return s
	}
	return string(unicode.ToUpper(first)) + s[size:]
}

// Lower makes a title fit inside a sentence.
func Lower(title string) string {
	first, size := utf8.DecodeRuneInString(title)
	if second, _ := utf8.DecodeRuneInString(title[size:]); !unicode.IsLower(second) {
		return title
	}
	return string(unicode.ToLower(first)) + title[size:]
}
