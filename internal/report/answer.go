package report

import (
	"cmp"
	"fmt"
	"math"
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

// A Finding is one value in a sentence.
type Finding struct {
	// Lead says which setting or case Text is about, and Basis how it is known.
	Lead, Text, Basis string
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
	counts := map[string]int{}
	for _, row := range g.Rows {
		counts[string(row.Verdict)]++
	}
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

// measureFindings says a measure at each point of a short sweep, and at the
// two extremes of a long one.
func measureFindings(doc *result.Document, g Group, layout *result.Layout) (findings []Finding) {
	rows := tellingRows(doc, g, layout)
	if len(rows) == 0 {
		return []Finding{{Text: g.Measure.Title + " has no value.", Basis: strings.Join(g.excuses(), "; ")}}
	}
	keys := distinguishing(g.Rows, doc.Swept)
	if len(rows) <= 3 {
		for _, row := range rows {
			findings = append(findings, rowFinding(doc, g, row, capital(InWords(doc, row.Point, keys))))
		}
		return findings
	}
	slices.SortStableFunc(rows, func(a, b *result.Row) int { return cmp.Compare(ranking(a, doc.Confidence), ranking(b, doc.Confidence)) })
	ends, names := []*result.Row{rows[len(rows)-1], rows[0]}, []string{"Highest", "Lowest"}
	if g.Measure.Better == "lower" {
		slices.Reverse(ends)
		slices.Reverse(names)
	}
	for i, row := range ends {
		f := rowFinding(doc, g, row, fmt.Sprintf("%s of %d settings (%s)", names[i], len(rows), InWords(doc, row.Point, keys)))
		if ties := len(Tied(rows, row, doc.Confidence)); ties == len(rows)-1 {
			f.Lead = fmt.Sprintf("One of %d settings that all tie (%s)", len(rows), InWords(doc, row.Point, keys))
			return []Finding{f}
		} else if ties > 0 {
			f.Basis += "; ties with " + Count(ties, "other setting")
		}
		findings = append(findings, f)
	}
	return findings
}

// ranking returns a row's value or, if it has none, the bound on it.
func ranking(row *result.Row, confidence float64) float64 {
	k, _ := knownOf(row, confidence)
	if math.IsNaN(k.value) {
		return k.size()
	}
	return k.value
}

// Tied returns the other rows whose intervals overlap that of one.
func Tied(rows []*result.Row, one *result.Row, confidence float64) []*result.Row {
	own, _ := knownOf(one, confidence)
	return slices.DeleteFunc(slices.Clone(rows), func(r *result.Row) bool {
		k, ok := knownOf(r, confidence)
		return r == one || !ok || own.apart(k)
	})
}

// tellingRows picks a row for each point that has one: the same place on its
// curve, or its worst part.
func tellingRows(doc *result.Document, g Group, layout *result.Layout) (picked []*result.Row) {
	var at *result.Number
	rows := slices.DeleteFunc(slices.Clone(g.Rows), func(r *result.Row) bool {
		_, ok := knownOf(r, doc.Confidence)
		return !ok
	})
	if g.Measure.Each != "" {
		rows = Ranked(doc, g, rows, layout)
	}
	for start, end := 0, 0; start < len(rows); start = end {
		for end < len(rows) && samePoint(rows[start].Point, rows[end].Point, doc.Swept) {
			end++
		}
		point := rows[start:end]
		if g.Measure.Curve != "" {
			at = cmp.Or(at, tellingPlace(g.Measure, point))
			point = slices.DeleteFunc(slices.Clone(point), func(r *result.Row) bool { return r.At == nil || at == nil || *r.At != *at })
		}
		if len(point) > 0 {
			picked = append(picked, WorstFirst(g.Measure, point)[0])
		}
	}
	return picked
}

// tellingPlace picks where to read a curve. A chance that grows is read where it is
// first near certain, and one that falls where it is last even. A fractile is read
// at its worst, and anything else at its end.
func tellingPlace(m result.Measure, rows []*result.Row) *result.Number {
	if later := slices.DeleteFunc(slices.Clone(rows), func(r *result.Row) bool { return r.At == nil || *r.At == 0 }); len(later) > 0 {
		rows = later
	}
	first, last := rows[0], rows[len(rows)-1]
	switch {
	case m.Curve == "fractile":
		return WorstFirst(m, rows)[0].At
	case m.Probability && m.Better == "higher" && Best(first) < 0.95 && Best(last) >= 0.95:
		return rows[slices.IndexFunc(rows, func(r *result.Row) bool { return Best(r) >= 0.95 })].At
	case m.Probability && Best(first) > Best(last):
		for _, row := range slices.Backward(rows) {
			if Best(row) >= 0.5 {
				return row.At
			}
		}
		return first.At
	case m.Better == "lower" && !m.Probability:
		if i := slices.IndexFunc(rows, func(r *result.Row) bool { return Best(r) > 0 }); i >= 0 {
			return rows[i].At // such as the smallest cuts
		}
	}
	return last.At
}

// Ranked returns, of a group's rows for each part, those that may be ranked. A
// candidate that is not there, or a node that is cut off for good, has no service,
// and would pass for the worst. The layout, which may be nil, is the first point's.
func Ranked(doc *result.Document, g Group, rows []*result.Row, l *result.Layout) []*result.Row {
	each, candidate, cutOff := g.Measure.Each, map[string]bool{}, map[string]bool{}
	for _, site := range cmp.Or(l, &result.Layout{}).Nodes {
		candidate[site.ID] = site.Candidate && each != "link"
	}
	for _, span := range cmp.Or(l, &result.Layout{}).Links {
		candidate[span.ID] = candidate[span.ID] || span.Candidate && each != "node"
	}
	for _, id := range doc.Network.CutOff {
		cutOff[id] = each == "node"
	}
	return slices.DeleteFunc(slices.Clone(rows), func(r *result.Row) bool {
		return candidate[string(r.Of)] && samePoint(r.Point, g.Rows[0].Point, doc.Swept) || cutOff[string(r.Of)] && Best(r) == 0
	})
}

// rowFinding needs a row of which something is known.
func rowFinding(doc *result.Document, g Group, row *result.Row, lead string) Finding {
	k, _ := knownOf(row, doc.Confidence)
	basis, m := []string{k.basis}, g.Measure
	if row.Verdict == result.Disagrees {
		basis = append(basis, "simulation and calculation DISAGREE")
	}
	if word := map[string]string{result.Budget: "the budget ran out", result.Interrupted: "partial"}[row.Status]; word != "" && !settled(row.Analytic) {
		basis = append(basis, word)
	}
	if s := row.Simulated; s != nil && s.Censored > 0 && !settled(row.Analytic) {
		basis = append(basis, fmt.Sprintf("%d of %d runs were cut short", s.Censored, s.Samples))
	}
	if c := row.Covers; c != nil {
		basis = append(basis, "covers only "+Covered(c))
	} else if g.Measure.Each == "node" && len(doc.Network.CutOff) > 0 && g.Measure.Better == "higher" {
		basis = append(basis, "leaves out "+Count(len(doc.Network.CutOff), "node")+" with no path to a gateway")
	}
	if s := row.Spread; s != nil {
		ends := known{value: math.NaN(), low: float64(s.P05), high: float64(s.P95)}
		basis = append(basis, "with the uncertain inputs, "+ends.in(g.Measure, g.Unit())+" in 90% of the draws")
	}
	if g.Measure.Each != "" {
		rivals := slices.DeleteFunc(slices.Clone(g.Rows), func(r *result.Row) bool {
			return !samePoint(r.Point, row.Point, doc.Swept) || r.At != nil && *r.At != *row.At
		})
		if len(rivals) == 1 {
			m.Better = "" // it is neither the highest nor the lowest
		}
		if ties := len(Tied(rivals, row, doc.Confidence)); ties > 0 {
			basis = append(basis, "ties with "+Count(ties, "other"))
		}
	}
	if g.Measure.Remark != "" {
		basis = append(basis, g.Measure.Remark)
	}
	return Finding{Lead: lead, Text: sentence(m, k, g.Unit(), doc.TimeUnit, row.At, g.Part(row)), Basis: strings.Join(basis, "; ")}
}

// sentence fills in a measure's own sentence, or else one made from its title.
func sentence(m result.Measure, k known, unit, timeUnit string, at *result.Number, of string) string {
	form, place := m.Sentence, ""
	if at != nil {
		place = Stated(float64(*at), result.UnitIn(m.AxisUnit, timeUnit))
		if m.Curve == "fractile" {
			place = Number(100*float64(*at)) + "%"
		}
	}
	if form == "" || m.Curve != "" && at == nil || m.Each != "" && of == "" {
		form = cmp.Or(m.Title, m.Name)
		if at != nil {
			form += " (" + m.Axis + " {at})"
		}
		if of != "" {
			form += map[string]string{"higher": " is lowest", "lower": " is highest"}[m.Better] + " for {of}"
		}
		form += ": {value}"
	}
	year := periods[0].seconds
	return capital(strings.NewReplacer(
		"{value}", k.in(m, unit), "{at}", place, "{of}", of,
		"{share of a year}", k.upTo(1).lasting(year), "{rest of a year}", k.rest().upTo(1).lasting(year),
	).Replace(form)) + "."
}

// NodeValues returns, by the node's id, a line for each of its values at the first point.
func NodeValues(doc *result.Document) map[string][]Finding {
	values := map[string][]Finding{}
	for i := range doc.Results {
		row := &doc.Results[i]
		m := define(row, doc.Measures)
		if m.Each != "node" && m.Each != "part" || row.At != nil || row.Check != "" || !samePoint(row.Point, doc.Results[0].Point, doc.Swept) {
			continue
		}
		k, ok := knownOf(row, doc.Confidence)
		if !ok {
			continue
		}
		f := Finding{Lead: m.Title, Text: k.in(m, Group{Rows: []*result.Row{row}}.Unit()), Basis: k.basis}
		if strings.Contains(m.Sentence, "{rest of a year}") {
			f.Text += "; out for " + k.rest().upTo(1).lasting(periods[0].seconds) + " a year"
		}
		if n := row.OutagesPerYear; n != nil && m.Probability {
			f.Text += ", in " + exactly(float64(*n)).say(1, " outages")
		}
		if row.Status != result.Complete && row.Status != "" && !settled(row.Analytic) {
			f.Basis += "; the run ended early"
		}
		values[string(row.Of)] = append(values[string(row.Of)], f)
	}
	return values
}
