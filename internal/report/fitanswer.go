package report

import (
	"math"
	"slices"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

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
		a.Findings = append(a.Findings, Finding{Text: "The table has " + withCommas(int64(more)) + " more of the classes."})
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
