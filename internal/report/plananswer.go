package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// planFindings gives each plan's advice and, for a single plan, its objective without and with it.
func planFindings(doc *result.Document) (findings []Finding) {
	plans := Plans(doc)
	for _, p := range plans[:min(len(plans), maxFindingsSaid)] {
		f := Finding{Lead: capital(InWords(doc, p.Point, doc.Swept)), Text: cmp.Or(p.Advice, "The plan has no advice.")}
		f.Text = strings.Replace(f.Text, "s "+p.Objective+" by ", "s the "+Lower(define(&result.Row{Measure: p.Objective}, doc.Measures).Title)+" by ", 1)
		if p.Best != nil && p.Best.Flat {
			f.Basis = "the optimum is flat, so settings near it are as good"
		} else if p.Best != nil && p.Best.Method != result.Exhaustive {
			f.Basis = "the best that a " + p.Best.Method + " search found"
		}
		findings = append(findings, f)
	}
	if more := len(plans) - len(findings); more > 0 {
		findings = append(findings, Finding{Text: "The results below have " + Count(more, "more plan") + "."})
	}
	if len(plans) != 1 {
		return findings
	}
	p := plans[0]
	m := define(&result.Row{Measure: p.Objective}, doc.Measures)
	if m.Each != "" {
		m.Sentence, m.Each, m.Title = "", "", m.Title+" for "+p.Of // its sentence is about the worst part
	}
	add := func(lead string, value result.Number, q result.Quality) {
		if k := planKnown(value, q, doc.Confidence); !math.IsNaN(float64(value)) {
			if slices.ContainsFunc(p.Alone, func(c result.Choice) bool { return c.Spread != nil }) {
				k.basis += ", at the stated values of the uncertain inputs"
			}
			if p.Covers != nil {
				k.basis += "; covers only " + Covered(p.Covers)
			}
			findings = append(findings, Finding{lead, sentence(m, k, p.Unit, doc.TimeUnit, p.At, ""), k.basis})
		}
	}
	if p.Baseline != nil && p.BaselineQuality != nil {
		add("With nothing added", *p.Baseline, *p.BaselineQuality)
	}
	first := slices.IndexFunc(p.Alone, func(c result.Choice) bool { return c.Helps && (p.Budget == nil || *c.Cost <= *p.Budget) })
	if p.Best != nil {
		add("As advised", p.Best.Value, p.Best.Quality)
	} else if first >= 0 {
		add("With "+p.Alone[first].Name, p.Alone[first].Value, p.Alone[first].Quality)
	}
	if n := len(p.Steps); p.Best == nil && n > 1 {
		add("After all "+Count(n, "step"), p.Steps[n-1].Value, p.Steps[n-1].Quality)
	}
	return findings
}

func planKnown(value result.Number, q result.Quality, confidence float64) known {
	v, slack := float64(value), float64(q.Slack)
	k := exactly(v)
	switch {
	case q.Kind == result.Exact:
		return k
	case math.IsInf(slack, 1):
		return known{value: math.NaN(), low: v, high: slack, basis: "simulated; the run saw too little for more than a bound"}
	case q.Kind == result.Approximation:
		k.basis, k.rough = "an approximation, with no interval", true
		return k
	case q.Kind == result.Bounds:
		k.basis = "calculated, with its bounds"
	case q.Kind == result.Sampled:
		k = around(v, float64(q.Stderr), confidence, "from a formula with a sampled input")
	default:
		k = around(v, float64(q.Stderr), confidence, "simulated")
	}
	k.low, k.high = k.low-slack, k.high+slack
	return k
}
