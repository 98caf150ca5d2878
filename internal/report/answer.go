package report

import (
	"fmt"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// maxFindingsSaid is about as many sentences as a reader takes in before the table.
const maxFindingsSaid = 6

// An Answer is a document's results in a few sentences. Its strings hold
// users' names as they were written.
type Answer struct {
	// Cautions say why the findings may not be trusted, and come before them.
	Cautions []string
	Findings []Finding
	// Check says what the verdicts show, if there are any.
	Check string
}

// NewAnswer words the plans of doc, and its first measures. The layout, which
// may be nil, tells which parts are only candidates.
func NewAnswer(doc *result.Document, layout *result.Layout) Answer {
	a := Answer{Cautions: cautions(doc), Check: verdictsInWords(doc), Findings: planFindings(doc)}
	var claims []Finding
	full, room := false, maxFindingsSaid
	if len(doc.Swept) > 0 {
		room = 4 // each has a lead as well
	}
	for _, g := range Groups(doc) {
		if g.Check != "" {
			claims = append(claims, claimFinding(doc, g))
			continue
		}
		if full {
			continue
		}
		more := measureFindings(doc, g, layout)
		full = len(a.Findings) > 0 && len(a.Findings)+len(more) > room
		if !full {
			a.Findings = append(a.Findings, more...)
		}
	}
	a.Findings = append(a.Findings, claims[:min(len(claims), maxFindingsSaid)]...)
	return a
}

func cautions(doc *result.Document) (all []string) {
	count := map[string]int{}
	for i := range doc.Results {
		row := &doc.Results[i]
		if row.Status != result.Budget || !settled(row.Analytic) { // only its check is then short
			count[row.Status]++
		}
		if row.Check == "" {
			count[string(row.Verdict)]++
		}
	}
	for _, p := range Plans(doc) {
		count[p.Status]++
	}
	// A sweep that stops between points has only complete rows.
	if count[result.Interrupted] > 0 || slices.ContainsFunc(doc.Notes, func(n string) bool { return strings.HasPrefix(n, "Interrupted") }) {
		all = append(all, "The run was interrupted, so these answers are partial.")
	}
	if n := count[result.Budget]; n > 0 {
		all = append(all, "The budget ran out for "+Count(n, "value")+" before the precision that was asked for.")
	}
	if n := count[result.Disagrees]; n > 0 {
		all = append(all, "Simulation and calculation DISAGREE on "+Count(n, "value")+", marked in the table. Trust neither until that is explained.")
	}
	return all
}

// verdictsInWords says what the verdicts on all but users' claims show.
func verdictsInWords(doc *result.Document) string {
	counts, all := map[string]int{}, 0
	for i := range doc.Results {
		if row := &doc.Results[i]; row.Check == "" && row.Verdict != "" {
			counts[string(row.Verdict)]++
			all++
		}
	}
	switch {
	case all == 0:
		return ""
	case all == 1:
		return "As a check, one value was both simulated and calculated: it " + strings.TrimPrefix(tally(counts), "1 ") + "."
	case counts[result.Agrees] == all:
		return "As a check, " + Count(all, "value") + " were both simulated and calculated, and they agree."
	}
	return "As a check, " + Count(all, "value") + " were both simulated and calculated: " + tally(counts) + "."
}

func claimFinding(doc *result.Document, g Group) Finding {
	counts := g.verdicts()
	outcome := "is neither borne out nor refuted"
	switch n := counts[result.Disagrees]; {
	case n == len(g.Rows):
		outcome = "is refuted"
	case n > 0:
		outcome = fmt.Sprintf("is refuted at %d of %s", n, Count(len(g.Rows), "value"))
	case counts[result.Agrees] == len(g.Rows):
		outcome = "agrees with the results"
	case counts[result.Agrees] > 0:
		outcome = fmt.Sprintf("agrees at %d of %s, and is undecided at the rest", counts[result.Agrees], Count(len(g.Rows), "value"))
	}
	f := Finding{Text: "The claim “" + g.Check + "” " + outcome + ".", Basis: "about " + Lower(g.Measure.Title)}
	if off := worstError(doc, g, func(a *result.Analytic) *result.Number { return a.RelativeError }); off != "" && off != "0%" {
		f.Basis += "; its worst relative error is " + off
	}
	return f
}
