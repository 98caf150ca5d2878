package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

const (
	// maxEntries is the most lines of a list that one figure shows.
	maxEntries = 20
	// maxPerSweep is the most points of a sweep that get a figure each.
	maxPerSweep = 12
	// nameRoom is the width that an entry's name may take.
	nameRoom = 0.42 * width
)

// A list sets named values one under another, on a common scale.
type list struct {
	// opposite, if there is one, labels 1 minus the values.
	heading, axis, opposite string
	entries                 []entry
	probability             bool
	confidence              float64
	// bars draws each value as a bar from zero.
	bars bool
}

type entry struct {
	name                string
	simulated, analytic estimate
	kind                string
}

func (l *list) add(name string, row *result.Row) {
	e := entry{name: name, simulated: simulated(row), analytic: analytic(row)}
	if row.Analytic != nil {
		e.kind = row.Analytic.Kind
	}
	l.entries = append(l.entries, e)
}

func (l list) values() []float64 {
	var values []float64
	for _, e := range l.entries {
		if v := best(e.simulated, e.analytic); finite(v) {
			values = append(values, v)
		}
	}
	return values
}

func (l list) figure(name, caption string) Figure {
	f := l.viewed(name, caption, View{})
	f.view = func(v View) Figure { return l.viewed(name, caption, v) }
	return f
}

func (l list) viewed(name, caption string, v View) Figure {
	if l.probability && !v.fixed() && nearOne(l.values()) {
		l.axis, l.entries = cmp.Or(l.opposite, "1 − "+l.axis), slices.Clone(l.entries)
		for i, e := range l.entries {
			l.entries[i].simulated, l.entries[i].analytic = e.simulated.complement(), e.analytic.complement()
		}
	}
	var extent []float64
	if l.bars {
		extent = append(extent, 0)
	}
	y := scale{low: -0.6, high: float64(len(l.entries)) - 0.4}
	for _, e := range slices.Backward(l.entries) {
		y.names = append(y.names, fit(e.name, lettering(smallFont), nameRoom)+" ")
		extent = append(extent, e.simulated.value, e.simulated.low, e.simulated.high, e.analytic.value, e.analytic.low, e.analytic.high)
	}
	log := !l.bars && !slices.Contains(l.values(), 0) && report.LogY(l.values(), l.probability)
	x := newScale(l.axis, log, extent).padded(0.04)
	if v.fixed() {
		x = v.scale(l.axis, extent).padded(0.04)
	}
	keys := legend{l.heading, l.keys()}
	height := 55 + 15*vg.Length(max(len(l.entries), 3)) + keys.height()
	return Figure{Name: name, Caption: caption, height: height, draw: func(c draw.Canvas) {
		f := newFrame(keys.draw(c), x, y)
		for i, e := range l.entries {
			l.drawEntry(f, float64(len(l.entries)-1-i), e)
		}
	}}
}

func (l list) drawEntry(f frame, y float64, e entry) {
	if l.bars {
		if v := e.analytic.value; !math.IsNaN(v) {
			fill(f.Canvas, hues[0], vg.Rectangle{Min: f.point(min(v, 0), y-0.3), Max: f.point(max(v, 0), y+0.3)})
		}
		return
	}
	if s := e.simulated; s.low < s.high {
		errorBar(f.Canvas, pen(hues[0], 1), f.point(s.low, y), f.point(s.high, y))
	}
	if f.x.shows(e.simulated.value) {
		f.DrawGlyphNoClip(draw.GlyphStyle{Color: hues[0], Radius: 1.9, Shape: shapes[0]}, f.point(e.simulated.value, y))
	}
	for _, v := range []float64{e.analytic.value, e.analytic.low, e.analytic.high} {
		if f.x.shows(v) {
			f.DrawGlyphNoClip(ring(e.kind, ink), f.point(v, y))
		}
	}
}

func (l list) keys() []key {
	var all line
	for _, e := range l.entries {
		all.simulated, all.kinds = append(all.simulated, e.simulated), append(all.kinds, e.kind)
	}
	var keys []key
	if anyInterval(all.simulated) {
		keys = append(keys, simulatedKey(l.confidence, hues[0], false))
	}
	for _, kind := range kindsOf(all) {
		keys = append(keys, glyphKey(kindLabel(kind), ring(kind, ink)))
	}
	return keys
}

// singleValues draws the measures that have one row: those that share a unit
// side by side, and then how far each estimate lies from its formula.
func singleValues(doc *result.Document, groups []report.Group) []Figure {
	groups = slices.DeleteFunc(slices.Clone(groups), func(g report.Group) bool {
		return len(g.Rows) != 1 || g.Measure.Each != "" || !finite(report.Best(g.Rows[0]))
	})
	label := func(g report.Group) string {
		return report.WithUnit(strings.TrimSpace(cmp.Or(g.Check, g.Measure.Title)+" "+g.Place(g.Rows[0], doc.TimeUnit)), report.Covered(g.Rows[0].Covers))
	}
	var figures []Figure
	for _, set := range kindred(groups, kinship) {
		l := list{axis: quantity(set[0]), probability: set[0].Measure.Probability, confidence: doc.Confidence}
		var names, titles []string
		for _, g := range set {
			l.add(label(g), g.Rows[0])
			names, titles = append(names, g.Name()), append(titles, g.Measure.Title)
		}
		figures = append(figures, l.figure(strings.Join(names[:2], " and "), listed(titles)+", on one scale."))
	}
	l := list{axis: "difference from the analytic value (%)", confidence: doc.Confidence}
	for _, g := range groups {
		s, a := simulated(g.Rows[0]), analytic(g.Rows[0])
		size := math.Abs(a.value)
		if g.Measure.Probability {
			size = min(size, 1-size)
		}
		if g.Rows[0].Verdict != "" && finite(s.value) && finite(size) && size > 0 && len(l.entries) < maxEntries {
			off := func(v float64) float64 { return 100 * (v - a.value) / size }
			l.entries = append(l.entries, entry{label(g), estimate{off(s.value), off(s.low), off(s.high)}, estimate{0, math.NaN(), math.NaN()}, g.Rows[0].Analytic.Kind})
		}
	}
	if len(l.entries) == 0 {
		return figures
	}
	return append(figures, l.figure("agreement", "How far each simulated value lies from the analytic one; for a probability p, "+
		"as a share of the smaller of p and 1 − p. An interval misses now and then by chance; verdicts use wider ones."))
}
