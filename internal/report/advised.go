package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text"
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

// FitAnswer words what a log shows of its first classes.
func FitAnswer(f *result.Fit) (a Answer) {
	basis := "with " + Number(100*f.Confidence) + "% intervals, from "
	say := func(v *result.FitValue, m result.Measure, unit string) string {
		k := known{value: math.NaN(), low: float64(v.Low), high: math.Inf(1)}
		if v.Value != nil && v.High != nil {
			k.value, k.high = float64(*v.Value), float64(*v.High)
		}
		return k.in(m, unit)
	}
	for _, c := range f.Classes[:min(len(f.Classes), maxFindingsSaid)] {
		var said string
		switch {
		case c.MTTF != nil:
			said = "On average one works for " + say(c.MTTF, result.Measure{}, f.TimeUnit)
			if c.Failures == 0 {
				said = "The log shows no failure. If the monitor watches these, on average one works for " + say(c.MTTF, result.Measure{}, f.TimeUnit)
			}
			if c.MTTR != nil {
				said += ", and is then down for " + say(c.MTTR, result.Measure{}, f.TimeUnit)
			}
		case c.Unavailability != nil:
			said = "One is down " + say(c.Unavailability, result.Measure{Probability: true}, "") + " of the time"
		default:
			continue
		}
		lead := capital(c.Name)
		if c.Name != c.Of {
			lead = capital(c.Of) + " of class " + c.Name
		}
		a.Findings = append(a.Findings, Finding{lead, said + ".", basis + Count(c.Failures, "breakdown") + " of " + Count(c.Parts, "part")})
	}
	if more := len(f.Classes) - maxFindingsSaid; more > 0 {
		a.Findings = append(a.Findings, Finding{Text: "The table has " + grouped(Number(float64(more))) + " more of the classes."})
	}
	var worst []string
	for _, o := range f.Outliers {
		worst = append(worst, o.Part)
	}
	if worst != nil {
		a.Findings = append(a.Findings, Finding{Lead: "Failing far more often than their class", Text: text.FirstFew(worst, 5) + "."})
	}
	if len(f.Together) > 0 {
		parts := slices.Concat(f.Together[0].Nodes, f.Together[0].Links)
		a.Findings = append(a.Findings, Finding{"Failing together too often for chance", text.FirstFew(parts, 5) + ".", "a likely shared risk; the log shows " + Count(len(f.Together), "such set")})
	}
	return a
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
