package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/scenarios/result"
)

var referencePen = pen(hues[1], 2.2, 4, 2.5) // wide enough to show under a line that it matches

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
