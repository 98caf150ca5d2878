package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

const (
	// smooth is how many values make a curve. Fewer are drawn as points,
	// since straight lines between them would misstate what lies between.
	smooth = 9
	// maxMarks is the most points of a line that are marked one by one.
	maxMarks = 41
	// maxPoints is the most points of a line that a figure can resolve.
	maxPoints = 600
)

// An estimate is a value and its interval. Any of the three may be NaN.
type estimate struct{ value, low, high float64 }

var missing = estimate{math.NaN(), math.NaN(), math.NaN()}

func simulated(row *result.Row) estimate {
	if s := row.Simulated; s != nil {
		return estimate{float64(s.Value), float64(s.Low), float64(s.High)}
	}
	return missing
}

// analytic returns a row's calculated value, or only the bounds on it.
func analytic(row *result.Row) estimate {
	e := missing
	if a := row.Analytic; a != nil && a.Low != nil && a.High != nil && a.Kind == result.Bounds {
		e.low, e.high = float64(*a.Low), float64(*a.High)
	} else if a != nil {
		e.value = float64(a.Value)
	}
	return e
}

func (e estimate) complement() estimate { return estimate{1 - e.value, 1 - e.high, 1 - e.low} }

// best returns the value that a scale must hold for a pair of estimates.
func best(simulated, analytic estimate) float64 {
	if finite(analytic.value) {
		return analytic.value
	}
	return simulated.value
}

// A line is one series by both routes.
type line struct {
	label               string
	x                   []float64
	simulated, analytic []estimate
	// kinds holds the kind of each analytic value.
	kinds []string
}

func newLine(label string, s report.Series) line {
	l := line{label: label}
	stride := 1 + len(s.X)/maxPoints
	for i, row := range s.Rows {
		if i%stride != 0 && i != len(s.X)-1 {
			continue
		}
		kind := ""
		if row.Analytic != nil {
			kind = row.Analytic.Kind
		}
		l.x, l.kinds = append(l.x, s.X[i]), append(l.kinds, kind)
		l.simulated, l.analytic = append(l.simulated, simulated(row)), append(l.analytic, analytic(row))
	}
	return l
}

// hides reports whether two lines have all the same marks.
func (l line) hides(other line) bool {
	same := func(a, b estimate) bool {
		return cmp.Compare(a.value, b.value) == 0 && cmp.Compare(a.low, b.low) == 0 && cmp.Compare(a.high, b.high) == 0
	}
	return slices.Equal(l.x, other.x) && slices.Equal(l.kinds, other.kinds) &&
		slices.EqualFunc(l.simulated, other.simulated, same) && slices.EqualFunc(l.analytic, other.analytic, same)
}

var referencePen = pen(hues[1], 2.2, 4, 2.5) // wide enough to show under a line that it matches

// A graph is lines on common axes.
type graph struct {
	lines       []line
	x           scale
	yLabel      string
	probability bool
	// opposite, if there is one, labels 1 minus the values.
	opposite string
	// limit is marked on the horizontal axis if it has a name, and peaks on the lines.
	limit     float64
	limitName string
	peaks     []peak
	// confidence is the level of the simulated intervals.
	confidence float64
	// discrete says that there is nothing between the abscissae.
	discrete bool
	// reference, if it has a label, is a curve to compare the lines with.
	reference line
}

func newGraph(c report.Chart) graph {
	g := graph{yLabel: report.WithUnit(c.Title(), c.Unit()), probability: c.Measure.Probability, confidence: c.Confidence}
	g.peaks = peaks(c)
	if c.Measure.Opposite != "" {
		g.opposite = strings.TrimSpace(c.Measure.Opposite + " " + c.At)
	}
	if c.At == "" {
		g.limit, g.limitName = float64(c.Measure.Limit), c.Measure.LimitName
	}
	var xs []float64
	for _, s := range c.Series {
		// A line that another hides would have a key and nothing to show.
		l := newLine(s.Title, s)
		if i := slices.IndexFunc(g.lines, l.hides); i >= 0 && g.peaks == nil {
			g.lines[i].label += "; " + l.label
		} else {
			g.lines = append(g.lines, l)
		}
		xs = append(xs, s.X...)
	}
	g.x = newScale(report.WithUnit(c.XTitle, c.XUnit), c.LogX(), xs).padded(0.025)
	g.x.whole = !slices.ContainsFunc(xs, func(x float64) bool { return x != math.Trunc(x) })
	g.discrete = c.Categories != nil
	if g.discrete {
		g.x.low, g.x.high = -0.5, float64(len(c.Categories))-0.5
		for _, name := range c.Categories {
			g.x.names = append(g.x.names, fit(name, lettering(smallFont), (width-70)/vg.Length(len(c.Categories))))
		}
	}
	return g
}

func (g graph) withReference() []line { return append(slices.Clip(g.lines), g.reference) }

// values returns the best value at each point of each line.
func (g graph) values() []float64 {
	var values []float64
	for _, l := range g.lines {
		for i := range l.x {
			if v := best(l.simulated[i], l.analytic[i]); finite(v) {
				values = append(values, v)
			}
		}
	}
	return values
}

// complement turns a graph of probabilities p into one of 1 − p.
func (g *graph) complement(label string) {
	g.yLabel, g.peaks = label, slices.Clone(g.peaks)
	for i, p := range g.peaks {
		g.peaks[i].at = p.at.complement()
	}
	lines := g.withReference()
	for n, l := range lines {
		lines[n].simulated, lines[n].analytic = complements(l.simulated), complements(l.analytic)
	}
	g.lines, g.reference = lines[:len(g.lines)], lines[len(g.lines)]
}

func complements(values []estimate) []estimate {
	others := make([]estimate, len(values))
	for i, e := range values {
		others[i] = e.complement()
	}
	return others
}

// nearOne reports whether probabilities can be told apart only by their
// distance from 1.
func nearOne(values []float64) bool {
	var gaps []float64
	for _, v := range values {
		gaps = append(gaps, 1-v)
	}
	return len(gaps) > 0 && slices.Max(gaps) > 0 && (slices.Max(gaps) < 1e-4 || slices.Max(gaps) < 0.05 && report.LogY(gaps, true))
}

func (g graph) figure(name, caption string) Figure {
	f := g.viewed(name, caption, View{})
	f.view = func(v View) Figure { return g.viewed(name, caption, v) }
	return f
}

func (g graph) viewed(name, caption string, v View) Figure {
	if g.probability && !v.fixed() && nearOne(g.values()) {
		g.complement(cmp.Or(g.opposite, "1 − "+g.yLabel))
	}
	var extent []float64
	for _, l := range g.withReference() {
		for _, e := range slices.Concat(l.simulated, l.analytic) {
			extent = append(extent, e.value, e.low, e.high)
		}
	}
	y := newScale(g.yLabel, report.LogY(g.values(), g.probability), extent)
	if !y.log && y.low > 0 && y.low < y.high/4 {
		y.low = 0
	}
	if v.fixed() {
		y = v.scale(g.yLabel, extent)
	}
	keys := legend{keys: g.keys(y)}
	if v.Misses {
		keys.keys = append(keys.keys, glyphKey("the interval misses", missMark))
	}
	return Figure{Name: name, Caption: caption, height: plotHeight + keys.height(), draw: func(c draw.Canvas) {
		f := newFrame(keys.draw(c), g.x, y.padded(0.04))
		g.drawReference(f)
		for i, l := range g.lines {
			g.drawSimulated(f, l, i)
		}
		for i, l := range g.lines {
			g.drawAnalytic(f, l, i)
		}
		g.drawHighlights(f)
		if v.Misses {
			g.drawMisses(f)
		}
	}}
}

func (g graph) joined(l line) bool { return len(l.x) >= smooth && !g.discrete }

// mark returns the glyph of the nth line. Lines beyond the palette take their
// colours, in order, from the ramp.
func (g graph) mark(n int) (draw.GlyphStyle, color.NRGBA) {
	hue, shape := shade(float64(n)/float64(len(g.lines)-1)), shapes[0]
	if len(g.lines) <= len(hues) {
		hue, shape = hues[n], shapes[n]
	}
	return draw.GlyphStyle{Color: hue, Radius: 1.9, Shape: shape}, hue
}

// drawSimulated draws a band or error bars, and the estimates on them.
func (g graph) drawSimulated(f frame, l line, n int) {
	glyph, hue := g.mark(n)
	if g.joined(l) {
		for _, run := range runs(l.simulated, func(e estimate) bool { return !math.IsNaN(e.low + e.high) }) {
			var edge []vg.Point
			for _, i := range run {
				edge = append(edge, f.point(l.x[i], l.simulated[i].high))
			}
			for _, i := range slices.Backward(run) {
				edge = append(edge, f.point(l.x[i], l.simulated[i].low))
			}
			f.FillPolygon(translucent(hue), edge)
		}
	}
	if !slices.ContainsFunc(l.analytic, func(e estimate) bool { return finite(e.value) }) && !g.discrete {
		g.join(f, l, l.simulated, func(e estimate) float64 { return e.value }, guide(hue))
	}
	for i, e := range l.simulated {
		if !g.joined(l) && e.low < e.high {
			errorBar(f.Canvas, pen(hue, 1), f.point(l.x[i], e.low), f.point(l.x[i], e.high))
		}
		if i%(1+(len(l.x)-1)/maxMarks) == 0 && f.y.shows(e.value) {
			f.DrawGlyphNoClip(glyph, f.point(l.x[i], e.value))
		}
	}
}

func (g graph) analyticHue(n int) color.NRGBA {
	if len(g.lines) == 1 {
		return ink
	}
	_, hue := g.mark(n)
	return mix(hue, ink, 0.25)
}

// drawAnalytic draws a line for each kind of analytic value, or rings where
// there are too few to join.
func (g graph) drawAnalytic(f frame, l line, n int) {
	hue := g.analyticHue(n)
	for _, kind := range kindsOf(l) {
		values := slices.Clone(l.analytic)
		for i, e := range values {
			if l.kinds[i] != kind {
				values[i] = missing
			} else if !g.joined(l) || (i == 0 || l.kinds[i-1] != kind) && (i == len(l.x)-1 || l.kinds[i+1] != kind) {
				for _, v := range []float64{e.value, e.low, e.high} {
					if f.y.shows(v) {
						f.DrawGlyphNoClip(ring(kind, hue), f.point(l.x[i], v))
					}
				}
			}
		}
		if !g.discrete {
			g.join(f, l, values, func(e estimate) float64 { return e.value }, stroke(kind, hue))
			g.join(f, l, values, func(e estimate) float64 { return e.low }, stroke(kind, hue))
			g.join(f, l, values, func(e estimate) float64 { return e.high }, stroke(kind, hue))
		}
	}
}

func (g graph) drawReference(f frame) {
	l := g.reference
	if g.joined(l) {
		g.join(f, l, l.analytic, func(e estimate) float64 { return e.value }, referencePen)
		return
	}
	for i, e := range l.analytic {
		if f.y.shows(e.value) {
			f.DrawGlyphNoClip(ring(result.Claim, referencePen.Color), f.point(l.x[i], e.value))
		}
	}
}

// join draws a line through the values, or a faint guide if they are few.
func (g graph) join(f frame, l line, values []estimate, pick func(estimate) float64, style draw.LineStyle) {
	if !g.joined(l) {
		style = guide(style.Color)
	}
	for _, run := range runs(values, func(e estimate) bool { return f.y.shows(pick(e)) }) {
		var points []vg.Point
		for _, i := range run {
			points = append(points, f.point(l.x[i], pick(values[i])))
		}
		f.StrokeLines(style, points)
	}
}

// runs returns the indices of each unbroken run of values that pass a test.
func runs(values []estimate, pass func(estimate) bool) [][]int {
	var all [][]int
	for i, e := range values {
		if !pass(e) {
			continue
		}
		if i == 0 || !pass(values[i-1]) {
			all = append(all, nil)
		}
		all[len(all)-1] = append(all[len(all)-1], i)
	}
	return all
}

func kindsOf(lines ...line) []string {
	var kinds []string
	for _, l := range lines {
		for _, kind := range l.kinds {
			if kind != "" && !slices.Contains(kinds, kind) {
				kinds = append(kinds, kind)
			}
		}
	}
	return kinds
}
