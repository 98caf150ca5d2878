package report

import (
	"fmt"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// Subtitle gives the size of a document's network, and its seed.
func Subtitle(doc *result.Document) string {
	parts := []string{Count(doc.Network.Nodes, "node")}
	// With none listed, links may still be made as the run goes.
	if doc.Network.Links > 0 {
		parts = append(parts, Count(doc.Network.Links, "link"))
	}
	if doc.Network.Components > 1 && doc.Network.Links > 0 {
		parts = append(parts, Count(doc.Network.Components, "component"))
	}
	return fmt.Sprintf("%s; seed %d", strings.Join(parts, ", "), doc.Seed)
}

// excuses returns the reasons why a group has no values. It is nil if a row
// has a value, or gives no reason.
func (g Group) excuses() []string {
	var reasons []string
	for _, row := range g.Rows {
		if row.Simulated != nil || row.Analytic != nil || row.Published != nil || row.Note == "" {
			return nil
		}
		for _, reason := range rowNotes(row) {
			if !slices.Contains(reasons, reason) {
				reasons = append(reasons, reason)
			}
		}
	}
	return reasons
}

// rowNotes returns a row's remarks, which version 0.1.0 wrote as one.
func rowNotes(row *result.Row) []string {
	if row.Notes == nil && row.Note != "" {
		return []string{string(row.Note)}
	}
	return row.Notes
}

// commonNotes returns the remarks that every row has, if there are several rows.
func commonNotes(rows []result.Row) []string {
	if len(rows) < 2 {
		return nil
	}
	common := slices.Clone(rowNotes(&rows[0]))
	for i := 1; i < len(rows) && len(common) > 0; i++ {
		own := rowNotes(&rows[i])
		common = slices.DeleteFunc(common, func(c string) bool { return !slices.Contains(own, c) })
	}
	return common
}

// remarks returns what concerns the run as a whole, each thing once.
func remarks(doc *result.Document, groups []Group) []string {
	var all []string
	add := func(remark string) {
		if remark != "" && !slices.Contains(all, remark) {
			all = append(all, remark)
		}
	}
	add(methods("Simulated", groups, func(r *result.Row) string {
		if r.Simulated == nil {
			return ""
		}
		return r.Simulated.Method
	}))
	add(methods("Analytic", groups, func(r *result.Row) string {
		if r.Analytic == nil || r.Check != "" {
			return ""
		}
		return r.Analytic.Method
	}))
	if cut := doc.Network.CutOff; len(cut) > 0 {
		cut = slices.Clone(cut)
		for i, id := range cut {
			cut[i] = WithUnit(id, doc.Network.Labels[id])
		}
		add(fmt.Sprintf("No gateway is reached, even with everything up, from %s: %s.", Count(len(cut), "node"), text.FirstFew(cut, 8)))
	}
	for _, note := range doc.Notes {
		add(note)
	}
	return all
}

// methods names each method with the measures that it gave, or alone if it
// is the only one.
func methods(side string, groups []Group, method func(*result.Row) string) string {
	var names []string
	gave := map[string][]string{}
	for _, g := range groups {
		for _, row := range g.Rows {
			m := method(row)
			if m == "" || slices.Contains(gave[m], row.Measure) {
				continue
			}
			if gave[m] == nil {
				names = append(names, m)
			}
			gave[m] = append(gave[m], row.Measure)
		}
	}
	if len(names) == 0 {
		return ""
	}
	for i := 0; i < len(names) && len(names) > 1; i++ {
		names[i] += " (" + strings.Join(gave[names[i]], ", ") + ")"
	}
	return side + ": " + strings.Join(names, "; ") + "."
}
