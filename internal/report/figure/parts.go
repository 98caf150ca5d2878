package figure

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

// parts draws each measure that has a row for each node or link: on the
// network, and as a ranking.
func parts(doc *result.Document, groups []report.Group, layout *result.Layout) []Figure {
	var figures []Figure
	for _, g := range groups {
		points := report.ByPoint(g.Rows, doc.Swept)
		if g.Measure.Each == "" || g.Measure.Curve != "" || g.Check != "" {
			continue
		}
		for i, rows := range points[:min(len(points), maxPerSweep)] {
			heading, where := report.InWords(doc, rows[0].Point, doc.Swept), report.Where(doc, rows[0].Point, doc.Swept)
			rows = report.WorstFirst(g.Measure, report.Ranked(doc, g, rows, layout))
			rows = slices.DeleteFunc(rows, func(r *result.Row) bool { return math.IsNaN(report.Best(r)) })
			if len(rows) == 0 {
				continue
			}
			// The layout is that of the first point; a sweep may change the network.
			if i == 0 && drawable(layout) {
				figures = append(figures, paintedNetwork(layout, doc.Network.CutOff, g, rows, heading)...)
			}
			l := list{heading: heading, axis: report.WithUnit(g.Measure.Title, g.Unit()), opposite: g.Measure.Opposite, probability: g.Measure.Probability, confidence: doc.Confidence}
			for _, row := range rows[:min(len(rows), maxEntries)] {
				l.add(rankedName(g, row), row)
			}
			caption := g.Measure.Title
			if !strings.Contains(caption, g.Measure.Each) {
				caption += ", by " + g.Measure.Each
			}
			if len(rows) > maxEntries {
				caption = fmt.Sprintf("%s: the %d that most need attention, of %s", g.Measure.Title, maxEntries, report.Count(len(rows), g.Measure.Each))
			}
			figures = append(figures, l.figure(g.Name()+" ranking "+where, caption+". "+g.Measure.Definition).of(g.Measure))
		}
	}
	return figures
}

// rankedName gives a part's id and label, or the label alone if both do not fit.
func rankedName(g report.Group, row *result.Row) string {
	if label := g.PartLabel(row); label != "" && lettering(smallFont).Width(g.Part(row)) > nameRoom {
		return label
	}
	return g.Part(row)
}

// paintedNetwork colours the parts by their rows, which come worst first.
// Darker always means more in need of attention.
func paintedNetwork(l *result.Layout, cutOff []string, g report.Group, rows []*result.Row, heading string) []Figure {
	bar, values := barFor(g, rows)
	d := newDrawing(l)
	nodes, links := map[string]int{}, map[string]int{}
	for v := 0; v < len(l.Nodes) && g.Measure.Each != "link"; v++ {
		nodes[l.Nodes[v].ID] = v
	}
	for i := 0; i < len(l.Links) && g.Measure.Each != "node"; i++ {
		links[l.Links[i].ID] = i
	}
	var worst []int
	for i, row := range rows {
		v, isNode := nodes[string(row.Of)]
		link, isLink := links[string(row.Of)]
		switch {
		case isNode && !isLink:
			d.nodeShare[v], worst = bar.place(values[i]), append(worst, v)
		case isLink && !isNode:
			d.linkShare[link], worst = bar.place(values[i]), append(worst, l.Links[link].From, l.Links[link].To)
		}
	}
	d.markUnserved(cutOff)
	if worst == nil || len(rows) < 2 {
		return nil
	}
	d.named = append(worst[:min(len(worst), 6)], d.named...)
	f := d.figure(g.Name(), g.Measure.Title+", on the network; darker needs more attention. "+Placement(l), heading, bar)
	_, isNode := nodes[string(rows[0].Of)]
	_, isLink := links[string(rows[0].Of)]
	// Where the worst is no part of the picture, or all are alike, the ranking says more.
	if (isNode || isLink) && report.Number(values[0]) != report.Number(values[len(values)-1]) {
		f = f.of(g.Measure)
	}
	return []Figure{f}
}
