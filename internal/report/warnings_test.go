package report

import (
	"io"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
)

func TestWarningsStandAboveEveryTable(t *testing.T) {
	doc := sample()
	doc.Warnings = result.Warnings{{Code: "cut-off", Text: "n1 is \x1b[31malone"}}
	doc.Notes = []string{"below"}
	for name, write := range map[string]func(io.Writer) error{
		"run":      func(w io.Writer) error { return Table(w, doc) },
		"plan":     func(w io.Writer) error { return PlanTable(w, doc) },
		"validate": func(w io.Writer) error { return Validation(w, []Named{{"below", doc}}, "table") },
		"explain": func(w io.Writer) error {
			return Explanation(w, &result.Explanation{Warnings: doc.Warnings, Notes: doc.Notes}, "table")
		},
		"inspect": func(w io.Writer) error {
			return Inspection(w, &result.Inspection{Warnings: doc.Warnings, Notes: doc.Notes}, "table")
		},
	} {
		var out strings.Builder
		err := write(&out)
		_, after, _ := strings.Cut(out.String(), "Warning (cut-off): ")
		_, after, _ = strings.Cut(after, "alone\n")
		if err != nil || !strings.Contains(after, "below") || strings.Contains(out.String(), "\x1b") {
			t.Errorf("%s gave the error %v and:\n%s", name, err, &out)
		}
	}
}
