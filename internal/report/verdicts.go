package report

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// Verdicts counts the rows of doc that have each verdict.
func Verdicts(doc *result.Document) map[string]int {
	counts := map[string]int{}
	for i := range doc.Results {
		if v := doc.Results[i].Verdict; v != "" {
			counts[string(v)]++
		}
	}
	return counts
}

func (g Group) verdicts() map[string]int {
	counts := map[string]int{}
	for _, row := range g.Rows {
		counts[string(row.Verdict)]++
	}
	return counts
}

// WorstVerdict returns the least favourable verdict in doc, or "" if it has none.
func WorstVerdict(doc *result.Document) string {
	counts := Verdicts(doc)
	for _, verdict := range []string{result.Disagrees, result.Inconclusive, result.Agrees} {
		if counts[verdict] > 0 {
			return verdict
		}
	}
	return ""
}

// verdictSummary counts the verdicts of doc in a sentence, or is "" if it has none.
func verdictSummary(doc *result.Document) string {
	if words := tally(Verdicts(doc)); words != "" {
		return "Verdicts: " + words + "."
	}
	return ""
}

// checkSummary gives a check's verdicts and its worst relative error, also in
// 1 minus a probability.
func checkSummary(doc *result.Document, g Group) string {
	line := fmt.Sprintf("Check %q of %s: %s", g.Check, g.Measure.Name, cmp.Or(tally(g.verdicts()), "no verdict"))
	if off := worstError(doc, g, func(a *result.Analytic) *result.Number { return a.RelativeError }); off != "" {
		line += "; worst relative error " + off
	}
	if off := worstError(doc, g, func(a *result.Analytic) *result.Number { return a.ComplementError }); off != "" {
		line += "; in 1 − p, " + off
	}
	return line + "."
}

// worstError gives the greatest of the rows' errors, and where it is. A row
// whose true value is 0 has none.
func worstError(doc *result.Document, g Group, errorOf func(*result.Analytic) *result.Number) string {
	var worst *result.Row
	size := func(r *result.Row) float64 { return math.Abs(float64(*errorOf(r.Analytic))) }
	for _, row := range g.Rows {
		if row.Analytic != nil && errorOf(row.Analytic) != nil && (worst == nil || size(row) > size(worst)) {
			worst = row
		}
	}
	if worst == nil {
		return ""
	}
	off := percent(float64(*errorOf(worst.Analytic)))
	if off == "0%" && size(worst) > 0 { // an exact value can refute a claim by less than percent shows
		off = "under 0.001%"
	}
	if where := strings.Trim(g.Place(worst, doc.TimeUnit)+", "+Where(doc, worst.Point, doc.Swept), ", "); where != "" && size(worst) >= 1e-5 {
		off += " (" + where + ")"
	}
	return off
}

// tally puts counts of verdicts into words.
func tally(counts map[string]int) string {
	var parts []string
	for _, v := range []struct{ verdict, one, many string }{
		{result.Agrees, "agrees", "agree"},
		{result.Inconclusive, "is inconclusive", "are inconclusive"},
		{result.Disagrees, "DISAGREES", "DISAGREE"},
	} {
		if n := counts[v.verdict]; n == 1 {
			parts = append(parts, "1 "+v.one)
		} else if n > 1 {
			parts = append(parts, fmt.Sprintf("%d %s", n, v.many))
		}
	}
	return strings.Join(parts, ", ")
}
