package figure

import (
	"image/color"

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
