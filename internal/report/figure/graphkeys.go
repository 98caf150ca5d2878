package figure

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/scenarios/result"
)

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

// common returns the colour of a key that is for all of several lines, and
// the zero colour if there is only one.
func (g graph) common() color.NRGBA {
	if len(g.lines) > 1 {
		return grey
	}
	return color.NRGBA{}
}
