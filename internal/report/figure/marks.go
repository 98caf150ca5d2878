package figure

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

// stroke returns the line for a kind of analytic value. Only exact is solid.
func stroke(kind string, hue color.Color) draw.LineStyle {
	dashes, known := map[string][]vg.Length{
		result.Exact: nil, result.Sampled: {7, 1.5}, result.Bounds: {1.5, 1.5}, result.Claim: {5, 2, 1, 2},
	}[kind]
	if !known {
		dashes = []vg.Length{4, 3}
	}
	return pen(hue, 1.1, dashes...)
}

// guide returns the faint dotted line that leads the eye from point to point.
func guide(hue color.Color) draw.LineStyle { return pen(hue, 0.5, 1, 2) }

// ring returns the open mark for a kind of analytic value.
func ring(kind string, hue color.Color) draw.GlyphStyle {
	shape, known := map[string]draw.GlyphDrawer{
		result.Exact: draw.RingGlyph{}, result.Sampled: draw.SquareGlyph{}, result.Bounds: draw.PlusGlyph{}, result.Claim: draw.CrossGlyph{},
	}[kind]
	if !known {
		shape = draw.TriangleGlyph{}
	}
	return draw.GlyphStyle{Color: hue, Radius: 4, Shape: shape}
}

// errorBar draws a level or upright line from a to b, with a cap at each end.
func errorBar(c draw.Canvas, style draw.LineStyle, a, b vg.Point) {
	tip := vg.Point{X: 2.5}
	if a.X != b.X {
		tip = vg.Point{Y: 2.5}
	}
	c.StrokeLines(style, []vg.Point{a, b}, []vg.Point{a.Sub(tip), a.Add(tip)}, []vg.Point{b.Sub(tip), b.Add(tip)})
}

// common returns the colour of a key that is for all of several lines, and
// the zero colour if there is only one.
func (g graph) common() color.NRGBA {
	if len(g.lines) > 1 {
		return grey
	}
	return color.NRGBA{}
}

// visible returns the line without the values that have no place on an axis.
func (l line) visible(y scale) line {
	l.simulated, l.kinds = slices.Clone(l.simulated), slices.Clone(l.kinds)
	for i := range l.x {
		if e := l.simulated[i]; !y.shows(e.value) && !y.shows(e.high) {
			l.simulated[i] = missing
		}
		if e := l.analytic[i]; !y.shows(e.value) && !y.shows(e.high) {
			l.kinds[i] = ""
		}
	}
	return l
}

// lineKey returns the key of the nth line, with just the marks that l has.
func (g graph) lineKey(l line, n int) key {
	kinds, sampled := kindsOf(l), slices.ContainsFunc(l.simulated, func(e estimate) bool { return finite(e.value) || finite(e.high) })
	if !sampled && kinds == nil {
		return key{l.label + ": nothing on this axis", func(draw.Canvas, vg.Point) {}}
	}
	return key{l.label, func(c draw.Canvas, at vg.Point) {
		glyph, hue := g.mark(n)
		across := []vg.Point{at.Sub(vg.Point{X: sampleWidth / 2}), at.Add(vg.Point{X: sampleWidth / 2})}
		switch {
		case kinds != nil && g.joined(l) && l.hasStretch(kinds[0]):
			c.StrokeLines(stroke(kinds[0], g.analyticHue(n)), across)
		case kinds != nil:
			c.DrawGlyphNoClip(ring(kinds[0], g.analyticHue(n)), at)
			fallthrough
		default:
			if !g.discrete {
				c.StrokeLines(guide(hue), across)
			}
		}
		if sampled {
			glyph.Radius = 2.4
			c.DrawGlyphNoClip(glyph, at)
		}
	}}
}

// keys explains what can be seen on the axis y, and nothing else.
func (g graph) keys(y scale) []key {
	var keys []key
	g.lines = slices.Clone(g.lines)
	for n := range g.lines {
		l := g.lines[n].visible(y)
		g.lines[n] = l
		// Of many lines, a few in order are enough to read the ramp by.
		if l.label != "" && (len(g.lines) <= 12 || n%(1+len(g.lines)/8) == 0 || n == len(g.lines)-1) {
			keys = append(keys, g.lineKey(l, n))
		}
	}
	joined := slices.ContainsFunc(g.lines, g.joined)
	if slices.ContainsFunc(g.lines, func(l line) bool { return anyInterval(l.simulated) }) {
		keys = append(keys, simulatedKey(g.confidence, cmp.Or(g.common(), hues[0]), joined))
	}
	for _, kind := range kindsOf(g.lines...) {
		if hue := cmp.Or(g.common(), ink); slices.ContainsFunc(g.lines, func(l line) bool { return g.joined(l) && l.hasStretch(kind) }) {
			keys = append(keys, lineKey(kindLabel(kind), stroke(kind, hue)))
		} else {
			keys = append(keys, glyphKey(kindLabel(kind), ring(kind, hue)))
		}
	}
	keys = append(keys, g.highlightKeys()...)
	if l := g.reference; g.joined(l) {
		keys = append(keys, lineKey(l.label, referencePen))
	} else if l.label != "" {
		keys = append(keys, glyphKey(l.label, ring(result.Claim, referencePen.Color)))
	}
	return keys
}

// hasStretch reports whether two neighbouring analytic values are of a kind.
func (l line) hasStretch(kind string) bool {
	for i := 1; i < len(l.kinds); i++ {
		if l.kinds[i-1] == kind && l.kinds[i] == kind {
			return true
		}
	}
	return false
}

func anyInterval(values []estimate) bool {
	return slices.ContainsFunc(values, func(e estimate) bool { return e.low <= e.high })
}

func kindLabel(kind string) string {
	if kind == result.Sampled {
		return "formula with a sampled input"
	}
	return kind
}

func simulatedKey(confidence float64, hue color.NRGBA, band bool) key {
	return key{"simulated, " + report.Number(100*confidence) + "% interval", func(c draw.Canvas, at vg.Point) {
		half := vg.Point{X: sampleWidth / 2}
		if band {
			fill(c, translucent(hue), box(at.X-half.X, at.Y-4, at.X+half.X, at.Y+4))
		} else {
			errorBar(c, pen(hue, 1), at.Sub(half), at.Add(half))
		}
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: hue, Radius: 1.9, Shape: shapes[0]}, at)
	}}
}
