package report

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// A Named is the results of one of several scenarios.
type Named struct {
	Name     string
	Document *result.Document
}

// Validation writes the results of several scenarios as "table", "json" or
// "csv". The table has their verdicts only, and ends with a summary by paper.
func Validation(w io.Writer, runs []Named, format string) error {
	switch format {
	case "json":
		return validationJSON(w, runs)
	case "csv":
		return validationCSV(w, runs)
	}
	const others = "Other closed forms"
	list := Columns{Header: slices.Concat([]string{"scenario"}, verdictNames, []string{"title"})}
	summary := Columns{Header: slices.Concat([]string{"paper"}, verdictNames, []string{"scenarios"})}
	byPaper, unjudged := map[string][]*result.Document{}, false
	for _, r := range runs {
		cells := verdictCells(r.Document)
		if WorstVerdict(r.Document) == "" {
			cells, unjudged = []string{"-", "-", "-"}, true
		}
		list.Add(slices.Concat([]string{r.Name}, cells, []string{r.Document.Title})...)
		for i := range r.Document.Results {
			if row := &r.Document.Results[i]; row.Verdict != "" && row.Verdict != result.Agrees {
				list.Span(fmt.Sprintf("  %s: %s", row.Verdict, describeRow(r.Document, row)))
			}
		}
		byPaper[r.Document.Paper] = append(byPaper[r.Document.Paper], r.Document)
	}
	if unjudged {
		list.Span("A dash: it ran, but has nothing to judge. It is only simulated, only calculated, or set against an approximation.")
	}
	papers := slices.Sorted(maps.Keys(byPaper))
	if len(papers) > 0 && papers[0] == "" {
		papers = append(papers[1:], "")
	}
	for _, paper := range papers {
		summary.Add(slices.Concat([]string{cmp.Or(paper, others)}, verdictCells(byPaper[paper]...), []string{strconv.Itoa(len(byPaper[paper]))})...)
	}
	for _, line := range Warnings(AllWarnings(runs)) {
		fmt.Fprintln(w, Wrap("", line)) // the list's write reports any error
	}
	err := list.Write(w, "")
	_, gapErr := fmt.Fprintln(w)
	return cmp.Or(err, gapErr, summary.Write(w, ""))
}

var verdictNames = []string{result.Agrees, result.Inconclusive, result.Disagrees}

func verdictCells(docs ...*result.Document) []string {
	var cells []string
	for _, verdict := range verdictNames {
		n := 0
		for _, doc := range docs {
			n += Verdicts(doc)[verdict]
		}
		cells = append(cells, strconv.Itoa(n))
	}
	return cells
}

func describeRow(doc *result.Document, row *result.Row) string {
	name := row.Measure
	for _, detail := range []string{string(row.Of), full(row.At), Settings(row.Point, doc.Swept), string(row.Check)} {
		if detail != "" {
			name += ", " + detail
		}
	}
	if row.Simulated != nil {
		name += ": simulated " + Interval(row.Simulated)
	}
	return name + " against " + Calculated(row.Analytic)
}

func validationJSON(w io.Writer, runs []Named) error {
	warnings, _ := AllWarnings(runs).MarshalJSON() // text always marshals
	_, err := fmt.Fprintf(w, "{\"format\": %d, \"warnings\": %s, \"scenarios\": [", result.Format, warnings)
	for i, r := range runs {
		name, _ := result.Text(r.Name).MarshalJSON()
		_, before := fmt.Fprintf(w, "%s\n{\"name\": %s, \"document\": ", ","[:min(i, 1)], name)
		written := JSON(w, r.Document)
		_, after := io.WriteString(w, "}")
		err = cmp.Or(err, before, written, after)
	}
	_, last := io.WriteString(w, "]}\n")
	return cmp.Or(err, last)
}

// validationCSV puts a row's swept values in one cell, since each scenario
// sweeps other keys.
func validationCSV(w io.Writer, runs []Named) error {
	out := csv.NewWriter(w)
	claims := slices.ContainsFunc(runs, func(r Named) bool { return hasClaims(r.Document) })
	_ = out.Write(append([]string{"scenario", "point"}, csvHeader(claims)...)) // Error reports any
	for _, r := range runs {
		for i := range r.Document.Results {
			row := &r.Document.Results[i]
			cells := appendRecord(nil, r.Document, row, claims)[len(r.Document.Swept):]
			_ = out.Write(append([]string{text.Cell(r.Name), text.Cell(Settings(row.Point, r.Document.Swept))}, cells...))
		}
	}
	out.Flush()
	return out.Error()
}

// BookAnswer says in words what the verdicts of several scenarios show.
func BookAnswer(runs []Named) (a Answer) {
	counts := map[string]int{}
	var disagreeing, partial []string
	judged := 0
	for _, r := range runs {
		own := Verdicts(r.Document)
		for verdict, n := range own {
			counts[verdict] += n
		}
		judged += min(len(own), 1)
		if own[result.Disagrees] > 0 {
			disagreeing = append(disagreeing, r.Name)
		}
		if slices.ContainsFunc(r.Document.Results, func(row result.Row) bool { return row.Status == result.Interrupted }) {
			partial = append(partial, r.Name)
		}
	}
	if partial != nil {
		a.Cautions = []string{"The run was interrupted, so this book is partial: see " + text.FirstFew(partial, 6) + "."}
	}
	f := Finding{Text: "Nothing here was found in two ways, so nothing is checked."}
	switch {
	case disagreeing != nil:
		f.Text = "Not everything bears checking: there are disagreements in " + text.FirstFew(disagreeing, 6) + "."
	case counts[result.Inconclusive] > 0:
		f.Text = "No value is at odds with its check, though some checks were too coarse to decide."
	case judged > 0:
		f.Text = "Wherever a value was found in two ways, the two agree."
	}
	if judged > 0 {
		f.Basis = "in " + Number(float64(judged)) + " of " + Count(len(runs), "scenario") + ", " + tally(counts)
	}
	a.Findings = []Finding{f}
	return a
}
