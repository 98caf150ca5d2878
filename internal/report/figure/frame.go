package figure

import (
	"math"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Axes are drawn here and not by package plot, which links twelve fonts and
// every file format: a third of what the lab's students would download.

const (
	tickLength = 4
	// numberHeight and titleHeight are the room for a line of each, with its gaps.
	numberHeight = smallFont + 2
	titleHeight  = fontSize + 7
)

var axisPen = pen(ink, 0.5)

// A frame is the area between a pair of axes.
type frame struct {
	draw.Canvas
	x, y           scale
	xTicks, yTicks []tick
}

// newFrame draws axes and a faint grid on c, and returns the area inside.
func newFrame(c draw.Canvas, x, y scale) frame {
	f := frameIn(c, x, y)
	grid := pen(faint, 0.5)
	for _, t := range f.xTicks {
		if at := f.point(t.value, y.low); t.label != "" {
			f.StrokeLine2(grid, at.X, f.Min.Y, at.X, f.Max.Y)
		}
	}
	for _, t := range f.yTicks {
		if at := f.point(x.low, t.value); t.label != "" {
			f.StrokeLine2(grid, f.Min.X, at.Y, f.Max.X, at.Y)
		}
	}
	f.drawX(c)
	f.drawY(c)
	return f
}

// frameIn returns what is left of c when the axes and their words have room.
func frameIn(c draw.Canvas, x, y scale) frame {
	// Long labels, such as 0.999995, need to stand further apart.
	count := 6
	if y.names != nil || x.high-x.low < 1e-3 || x.high >= 1e5 {
		count = 4
	}
	f := frame{Canvas: c, x: x, y: y, xTicks: x.ticks(count), yTicks: y.ticks(5)}
	numbers := lettering(smallFont)
	for _, t := range f.yTicks {
		f.Min.X = max(f.Min.X, c.Min.X+numbers.Width(t.label)+2+tickLength)
	}
	f.Min.Y += numberHeight + tickLength
	if x.label != "" {
		f.Min.Y += titleHeight
	}
	if y.label != "" {
		f.Min.X += titleHeight
	}
	// A label near the end of an axis must not overhang c.
	for _, t := range f.xTicks {
		if share := vg.Length(x.share(t.value)); share > 0.5 {
			f.Max.X = min(f.Max.X, f.Min.X+(c.Max.X-f.Min.X-numbers.Width(t.label)/2)/share)
		}
	}
	for _, t := range f.yTicks {
		if share := vg.Length(y.share(t.value)); share > 0.5 {
			f.Max.Y = min(f.Max.Y, f.Min.Y+(c.Max.Y-f.Min.Y-numberHeight/2)/share)
		}
	}
	return f
}

// drawX draws the level axis, in the room that the frame leaves of c.
func (f frame) drawX(c draw.Canvas) {
	c.StrokeLine2(axisPen, f.Min.X, f.Min.Y, f.Max.X, f.Min.Y)
	for _, t := range f.xTicks {
		x := f.X(f.x.share(t.value))
		c.StrokeLine2(axisPen, x, f.Min.Y, x, f.Min.Y-t.length())
		f.x.write(c, t.label, vg.Point{X: x, Y: f.Min.Y - tickLength - numberHeight/2}, draw.XCenter)
	}
	title := lettering(fontSize)
	title.XAlign = draw.XCenter
	words := fit(f.x.label, title, c.Size().X)
	c.FillText(title, vg.Point{X: min(f.Center().X, c.Max.X-title.Width(words)/2), Y: c.Min.Y}, words)
}

// drawY is drawX for the upright axis.
func (f frame) drawY(c draw.Canvas) {
	c.StrokeLine2(axisPen, f.Min.X, f.Min.Y, f.Min.X, f.Max.Y)
	for _, t := range f.yTicks {
		y := f.Y(f.y.share(t.value))
		c.StrokeLine2(axisPen, f.Min.X, y, f.Min.X-t.length(), y)
		f.y.write(c, t.label, vg.Point{X: f.Min.X - tickLength - 2, Y: y}, draw.XRight)
	}
	title := lettering(fontSize)
	words := fit(f.y.label, title, c.Size().Y)
	// A long title shrinks to the height that the other axis leaves.
	if long, room := title.Width(words), 0.92*f.Size().Y; long > room {
		title.Font.Size *= room / long
	}
	title.XAlign, title.YAlign, title.Rotation = draw.XCenter, draw.YTop, math.Pi/2
	c.FillText(title, vg.Point{X: c.Min.X, Y: f.Center().Y}, words)
}

func (t tick) length() vg.Length {
	if t.label == "" {
		return tickLength / 2
	}
	return tickLength
}

// write writes a tick's label, and on a logarithmic scale "10^3" with a raised
// exponent. The font has no superscript minus.
func (s scale) write(c draw.Canvas, label string, at vg.Point, align draw.XAlignment) {
	base, exponent := label, ""
	if s.log {
		base, exponent, _ = strings.Cut(label, "^")
	}
	style, small := lettering(smallFont), lettering(0.78*smallFont)
	style.YAlign, small.YAlign = draw.YCenter, draw.YCenter
	at.X += vg.Length(align) * (style.Width(base) + small.Width(exponent))
	c.FillText(style, at, base)
	c.FillText(small, at.Add(vg.Point{X: style.Width(base), Y: 0.4 * smallFont}), exponent)
}

// point returns the place of a pair of values, held inside the frame.
func (f frame) point(x, y float64) vg.Point {
	return vg.Point{X: f.X(f.x.share(x)), Y: f.Y(f.y.share(y))}
}
