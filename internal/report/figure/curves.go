package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

// curves returns the figures of curves and sweeps.
func curves(doc *result.Document, groups []report.Group) []Figure {
	var charts []report.Chart
	for _, g := range groups {
		if c, ok := report.NewChart(doc, g); ok {
			charts = append(charts, c)
		}
	}
	figures := append(claims(charts), comparisons(charts)...)
	for _, c := range charts {
		if c.Check == "" {
			g := newGraph(c)
			figures = append(figures, g.figure(c.Name(), c.Title()+" by "+c.XTitle+". "+c.Measure.Definition+g.peaksInWords()).of(c.Measure))
		}
	}
	return append(figures, distributions(doc, groups, charts)...)
}

// claims draws each of the user's checks. One that is a single line is drawn
// over the measure's own chart, so that the exact values show too.
func claims(charts []report.Chart) []Figure {
	var figures []Figure
	for _, c := range charts {
		if c.Check == "" {
			continue
		}
		g := newGraph(c)
		own := slices.IndexFunc(charts, func(o report.Chart) bool { return o.Name() == c.Measure.Name && o.XName == c.XName })
		if claim := g.lines[0]; own >= 0 && len(charts[own].Series) == 1 {
			g = newGraph(charts[own])
			g.reference, g.reference.label = claim, "claim: "+c.Check
		}
		figures = append(figures, g.figure(c.Name(), "The claim “"+c.Check+"” beside the results: "+report.Lower(c.Title())+" by "+c.XTitle+".").of(c.Measure))
	}
	return figures
}

// kinship is the same for measures that can share an axis, and empty for one
// that stands alone.
func kinship(g report.Group) string {
	m := g.Measure
	switch {
	case g.Check != "":
		return ""
	case m.Probability:
		return "probability " + m.Better
	}
	return g.Unit()
}

// kindred splits items into the sets of two or more that have the same
// non-empty key.
func kindred[T any](items []T, key func(T) string) [][]T {
	return slices.DeleteFunc(report.GroupBy(items, key), func(set []T) bool { return len(set) < 2 || key(set[0]) == "" })
}

// quantity names what a set of kindred measures has in common.
func quantity(g report.Group) string {
	switch {
	case g.Measure.Probability:
		return "probability"
	case g.Measure.Unit == "time":
		return report.WithUnit("time", g.Unit())
	}
	return cmp.Or(map[string]string{"%": "percentage", "m": "distance (m)", "": "number"}[g.Unit()], report.WithUnit("value", g.Unit()))
}

// listed joins titles into the start of a sentence.
func listed(titles []string) string {
	words := titles[0]
	for i, title := range titles[1:] {
		words += map[bool]string{true: " and ", false: ", "}[i == len(titles)-2] + report.Lower(title)
	}
	return words
}

// comparisons draws measures together where they share both axes, as R(t)
// and A(t) do.
func comparisons(charts []report.Chart) []Figure {
	var figures []Figure
	for _, set := range kindred(charts, func(c report.Chart) string {
		if kin := kinship(c.Group); kin != "" && len(c.Series) == 1 {
			return kin + " by " + c.XName + " up to " + c.Measure.LimitName
		}
		return ""
	}) {
		all := set[0]
		all.Series = nil
		var names, titles []string
		for _, c := range set {
			s := c.Series[0]
			s.Title = c.Title()
			all.Series, names, titles = append(all.Series, s), append(names, c.Name()), append(titles, c.Title())
		}
		g := newGraph(all)
		g.yLabel, g.opposite, g.peaks = quantity(all.Group), "", nil
		figures = append(figures, g.figure(strings.Join(names, " and "), listed(titles)+" by "+all.XTitle+", on one scale.").of(all.Measure))
	}
	return figures
}

// distributions draws 1 minus each survival function, beside the exponential
// law of the same mean if that is known.
func distributions(doc *result.Document, groups []report.Group, charts []report.Chart) (figures []Figure) {
	for _, c := range charts {
		m := c.Measure
		if m.SurvivalOf == "" || c.Check != "" || c.At != "" {
			continue
		}
		g := newGraph(c)
		g.complement("cumulative probability")
		g.x.label = report.WithUnit(m.SurvivalOf, c.XUnit)
		caption := "The distribution of the " + m.SurvivalOf + ", which is 1 − " + report.Lower(m.Title) + "."
		if j := slices.IndexFunc(groups, func(g report.Group) bool { return g.Name() == m.Mean }); j >= 0 && len(doc.Swept) == 0 {
			if mean := report.Best(groups[j].Rows[0]); finite(mean) && mean > 0 && g.joined(g.lines[0]) {
				g.reference = exponential(g.lines[0].x, mean)
				caption += " The dashed line is the exponential law with the same mean, " + report.Number(mean) + " " + c.XUnit + "."
			}
		}
		figures = append(figures, g.figure(m.SurvivalOf, caption))
	}
	return figures
}

func exponential(times []float64, mean float64) line {
	l := line{label: "exponential with the same mean", x: times}
	for _, t := range times {
		e := missing
		e.value = -math.Expm1(-t / mean)
		l.simulated, l.analytic = append(l.simulated, missing), append(l.analytic, e)
	}
	return l
}
