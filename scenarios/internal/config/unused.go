package config

import (
	"regexp"
	"slices"
)

var identifier = regexp.MustCompile(`[\pL_][\pL\pN_]*`)

// UnusedParameters ends a reading, and returns the parameters that no expression
// has used. A sweep and a plan are read apart, so a mention there counts.
func (v Value) UnusedParameters() (unused []string) {
	for _, name := range v.parameterTable().Names() {
		mentioned := v.Get("sweep").n.mentions(name) || v.Get("plan").n.mentions(name)
		if !mentioned && !slices.Contains(v.r.used, name) {
			unused = append(unused, name)
		}
	}
	return unused
}

func (n *node) mentions(name string) bool {
	if n == nil {
		return false
	}
	for _, field := range n.fields {
		if field.mentions(name) {
			return true
		}
	}
	text, _ := n.scalar.(string)
	return slices.Contains(identifier.FindAllString(text, -1), name) ||
		slices.ContainsFunc(n.items, func(item *node) bool { return item.mentions(name) })
}
