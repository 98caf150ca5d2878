package config

import (
	"slices"
	"strings"
)

// Time stands for the scenario's time unit.
const Time = "time"

// In says in what unit the value is read, for [Value.Unit], and returns it.
// The unit passes to a list's entries, and to a parameter that the value is set
// to alone. Durations need no such call.
func (v Value) In(unit string) Value {
	if v.n != nil && len(v.r.doc.set) > 0 {
		v.r.setUnit(v.n, unit, len(v.parameterTable().Names()))
	}
	return v
}

// setUnit follows at most hops parameters, as they may form a loop.
func (r *reading) setUnit(n *node, unit string, hops int) {
	for _, item := range n.items {
		r.setUnit(item, unit, hops)
	}
	if s, _ := n.scalar.(string); strings.HasPrefix(s, "=") && hops > 0 {
		if parameter := (Value{r: r}).parameterTable().Get(strings.TrimSpace(s[1:])); parameter.Present() {
			r.setUnit(parameter.n, unit, hops-1)
		}
	}
	if !slices.Contains(r.doc.set, n) {
		return
	}
	if r.units == nil {
		r.units = map[*node]string{}
	}
	if earlier, seen := r.units[n]; !seen {
		r.units[n] = unit
	} else if earlier != unit && earlier != "" {
		r.units[n] = ""
	}
}

// Unit returns the unit in which a swept value was read. It is "" for a pure
// number, and for a parameter that was read in several.
func (v Value) Unit() string { return v.r.units[v.n] }
