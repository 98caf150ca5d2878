package figure

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A key is one entry of a legend. Its sample draws around the given point.
type key struct {
	label  string
	sample func(c draw.Canvas, at vg.Point)
}

const (
	keyHeight   = 13
	sampleWidth = 16
)

// A legend stands above the plot, where it can hide no data.
type legend struct {
	// heading says which point of a sweep is shown, if that needs saying.
	heading string
	keys    []key
}

// flow returns each key's offset from the top left, and the height of all.
func (l legend) flow() (offsets []vg.Point, height vg.Length) {
	var at vg.Point
	if l.heading != "" {
		height = keyHeight
	}
	for i, k := range l.keys {
		w := sampleWidth + 4 + lettering(smallFont).Width(k.text())
		if i == 0 || at.X+w > width-20 {
			at = vg.Point{Y: -height}
			height += keyHeight
		}
		offsets = append(offsets, at)
		at.X += w + 12
	}
	return offsets, height + 5
}

func (k key) text() string { return fit(k.label, lettering(smallFont), width-50) }

func (l legend) height() vg.Length {
	_, height := l.flow()
	return height
}

// draw draws the legend at the top of c, and returns the rest of c.
func (l legend) draw(c draw.Canvas) draw.Canvas {
	style := lettering(smallFont)
	style.YAlign = draw.YCenter
	first := vg.Point{X: c.Min.X, Y: c.Max.Y - keyHeight/2}
	c.FillText(style, first, fit(l.heading, style, c.Size().X))
	offsets, height := l.flow()
	for i, k := range l.keys {
		at := first.Add(offsets[i])
		k.sample(c, at.Add(vg.Point{X: sampleWidth / 2}))
		c.FillText(style, at.Add(vg.Point{X: sampleWidth + 4}), k.text())
	}
	return draw.Crop(c, 0, 0, 0, -height)
}

func glyphKey(label string, glyph draw.GlyphStyle) key {
	return key{label, func(c draw.Canvas, at vg.Point) { c.DrawGlyphNoClip(glyph, at) }}
}

func lineKey(label string, line draw.LineStyle) key {
	return key{label, func(c draw.Canvas, at vg.Point) {
		c.StrokeLine2(line, at.X-sampleWidth/2, at.Y, at.X+sampleWidth/2, at.Y)
	}}
}
