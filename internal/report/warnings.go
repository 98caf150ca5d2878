package report

import (
	"fmt"

	"dessim.example/dessim.git/scenarios/result"
)

// Warnings puts each warning into a line, with the code that accepts it.
func Warnings(warnings result.Warnings) (lines []string) {
	for _, w := range warnings {
		lines = append(lines, fmt.Sprintf("Warning (%s): %s", w.Code, w.Text))
	}
	return lines
}

// AllWarnings gathers the warnings of several scenarios, each after its name.
func AllWarnings(runs []Named) (all result.Warnings) {
	for _, r := range runs {
		for _, w := range r.Document.Warnings {
			all = append(all, result.Warning{Code: w.Code, Text: r.Name + ": " + w.Text})
		}
	}
	return all
}
