package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// A Finding is one value in a sentence.
type Finding struct {
	// Lead says which setting or case Text is about, and Basis how it is known.
	Lead, Text, Basis string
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
	return capital(strings.NewReplacer(
		"{value}", k.in(m, unit), "{at}", place, "{of}", of,
		"{share of a year}", k.upTo(1).lasting(secondsPerYear), "{rest of a year}", k.rest().upTo(1).lasting(secondsPerYear),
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
			f.Text += "; out for " + k.rest().upTo(1).lasting(secondsPerYear) + " a year"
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
