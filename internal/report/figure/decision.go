package figure

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

// objectiveOf returns a plan's objective in words.
func objectiveOf(doc *result.Document, p result.Plan) string {
	if i := slices.IndexFunc(doc.Measures, func(m result.Measure) bool { return m.Name == p.Objective }); i >= 0 {
		return report.Lower(doc.Measures[i].Title)
	}
	return p.Objective
}

// decisions draws each plan's choices alone, and the first plan's on the network.
func decisions(doc *result.Document, layout *result.Layout) (figures []Figure) {
	all := report.Plans(doc)
	for i, p := range all[:min(len(all), maxPerSweep)] {
		if len(p.Alone) == 0 {
			continue
		}
		heading := report.InWords(doc, p.Point, doc.Swept)
		p.Objective = objectiveOf(doc, p)
		alone := choices(p, heading, doc.Confidence)
		alone.Name = "choices " + report.Where(doc, p.Point, doc.Swept)
		figures = append(figures, alone)
		if i == 0 && drawable(layout) {
			figures = append(figures, rankedNetwork(p, layout, heading)...)
		}
	}
	return figures
}

func choices(p result.Plan, heading string, confidence float64) Figure {
	savings, what := report.Savings(p)
	savings = savings[:min(len(savings), maxEntries)]
	keys, extent := legend{heading: heading}, []float64{0}
	y := scale{low: -0.6, high: float64(len(savings)) - 0.4}
	for i, s := range slices.Backward(savings) {
		y.names = append(y.names, fit(fmt.Sprintf("%d. %s", p.Alone[i].Rank, p.Alone[i].Name), lettering(smallFont), nameRoom)+" ")
		extent = append(extent, s.Value, s.Low, s.High, s.P05, s.P95)
	}
	interval, spread := pen(ink, 1), pen(hues[1], 1.2)
	if slices.ContainsFunc(savings, func(s report.Saving) bool { return s.Low < s.High }) {
		keys.keys = append(keys.keys, lineKey(report.Number(100*confidence)+"% interval", interval))
	}
	if slices.ContainsFunc(savings, func(s report.Saving) bool { return s.P05 < s.P95 }) {
		keys.keys = append(keys.keys, lineKey("5% to 95% over the uncertain inputs", spread))
	}
	caption := "What each choice gains by itself. " + p.Advice
	if len(p.Alone) > len(savings) {
		caption = fmt.Sprintf("The %d best of %d choices, each by itself. %s", len(savings), len(p.Alone), p.Advice)
	}
	x := newScale(what, false, extent).padded(0.04)
	return Figure{Caption: caption, height: 55 + 15*vg.Length(max(len(savings), 3)) + keys.height(), draw: func(c draw.Canvas) {
		f := newFrame(keys.draw(c), x, y)
		for i, s := range savings {
			row := float64(len(savings) - 1 - i)
			if finite(s.Value) {
				fill(f.Canvas, hues[5], vg.Rectangle{Min: f.point(min(s.Value, 0), row-0.35), Max: f.point(max(s.Value, 0), row+0.35)})
			}
			if s.Low < s.High && finite(s.High-s.Low) {
				errorBar(f.Canvas, interval, f.point(s.Low, row+0.12), f.point(s.High, row+0.12))
			}
			if s.P05 < s.P95 && finite(s.P95-s.P05) {
				errorBar(f.Canvas, spread, f.point(s.P05, row-0.12), f.point(s.P95, row-0.12))
			}
		}
	}}
}

func rankedNetwork(p result.Plan, l *result.Layout, heading string) []Figure {
	d := newDrawing(l)
	for _, c := range p.Alone[:min(len(p.Alone), maxEntries)] {
		r := ranked{
			node: slices.IndexFunc(l.Nodes, func(s result.Site) bool { return c.Type == "node" && s.ID == c.Name }),
			link: slices.IndexFunc(l.Links, func(s result.Span) bool { return c.Type == "link" && s.ID == c.Name }),
			rank: c.Rank,
		}
		if c.Helps && max(r.node, r.link) >= 0 {
			d.ranked = append(d.ranked, r)
		}
	}
	if d.ranked == nil {
		return nil
	}
	return []Figure{d.figure("candidates", "The candidates that help most by themselves, numbered by their rank among all choices. "+Placement(l), heading, nil)}
}

// plans draws what each step of a plan gains.
func plans(doc *result.Document) []Figure {
	all := report.Plans(doc)
	var figures []Figure
	for _, p := range all[:min(len(all), maxPerSweep)] {
		objective := objectiveOf(doc, p)
		l := list{heading: report.InWords(doc, p.Point, doc.Swept), axis: report.WithUnit("gain in "+objective, p.Unit), bars: true}
		if slices.ContainsFunc(p.Steps, func(s result.Step) bool { return s.Kind != result.Exact }) {
			l.axis += ", not exact"
		}
		for i, step := range p.Steps[:min(len(p.Steps), 2*maxEntries)] {
			gain := missing
			gain.value = float64(step.Gain)
			l.entries = append(l.entries, entry{name: fmt.Sprintf("%d. %s", i+1, strings.Join(step.Add, ", ")), simulated: missing, analytic: gain})
		}
		if len(l.entries) > 0 {
			figures = append(figures, l.figure("plan "+report.Where(doc, p.Point, doc.Swept), "What each step of the plan gains in "+objective+", given the steps before it."))
		}
	}
	return figures
}
