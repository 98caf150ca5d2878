package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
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
