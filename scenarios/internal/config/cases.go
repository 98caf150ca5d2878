package config

import (
	"slices"
	"strings"
)

// casesKey names the axis of a sweep whose keys vary together.
const casesKey = "cases"

// flatCase lists one of [[sweep.cases]] by dotted key. A table under a quoted,
// dotted key is one value; any other table stands for the keys inside it.
func flatCase(table *node) *node {
	flat := &node{fields: map[string]*node{}, place: table.place}
	var add func(key string, value *node, whole bool)
	add = func(key string, value *node, whole bool) {
		if whole || len(value.fields) == 0 {
			flat = flat.withField(key, value)
			return
		}
		for _, inner := range value.order {
			add(key+"."+inner, value.fields[inner], false)
		}
	}
	for _, key := range table.order {
		add(key, table.fields[key], strings.Contains(key, "."))
	}
	return flat
}

// caseKeys returns the keys that any of the cases sets, as first written.
func caseKeys(cases *node) (keys []string) {
	if cases == nil {
		return nil
	}
	for _, item := range cases.items {
		for _, key := range flatCase(item).order {
			if !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	return keys
}

// casesWithout takes a key out of every case, and keeps one of those that are
// then alike. It returns nil if no key is left.
func casesWithout(cases *node, key string) *node {
	left, seen := &node{place: cases.place}, map[string]bool{}
	for _, item := range cases.items {
		if item.fields != nil {
			item = flatCase(item).withField(key, nil)
		}
		if source := item.inline(false); !seen[source] {
			seen[source], left.items = true, append(left.items, item)
		}
	}
	if caseKeys(left) == nil {
		return nil
	}
	return left
}

func (v Value) casesAxis() axis {
	const remedy = `write each as [[sweep.cases]], with keys such as "failure.links.mttf" = 9`
	a := axis{keys: caseKeys(v.n)}
	for _, item := range v.List() {
		if !item.IsTable() {
			item.Invalid("is not a table of keys", remedy)
		}
		flat, values := flatCase(item.n), make([]*node, len(a.keys))
		for k, key := range a.keys {
			values[k] = flat.fields[key]
		}
		a.cases = append(a.cases, values)
	}
	if a.keys == nil {
		v.Invalid("sets no key", remedy)
	}
	return a
}
