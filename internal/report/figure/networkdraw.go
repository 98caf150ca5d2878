package figure

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/scenarios/result"
)

// draw draws the network in f, with its labels inside room.
func (d drawing) draw(f frame, room vg.Rectangle) {
	at := make([]vg.Point, len(d.Nodes))
	for v, site := range d.Nodes {
		at[v] = f.point(site.X, site.Y)
	}
	radius := vg.Length(min(4.5, max(0.9, 26/math.Sqrt(float64(len(d.Nodes))))))
	for _, i := range rising(d.linkShare) {
		style := pen(d.linkColour, max(0.3, radius/5*vg.Length(min(1, 2*float64(len(d.Nodes))/float64(len(d.Links))))))
		if share := d.linkShare[i]; !math.IsNaN(share) {
			style = pen(shade(share), style.Width+0.3+vg.Length(2*share))
		}
		if !d.Links[i].Candidate {
			d.drawLink(f, d.Links[i], style)
		}
	}
	for _, link := range d.Links {
		if link.Candidate {
			d.drawLink(f, link, candidatePen(max(0.6, radius/4)))
		}
	}
	marks := make([]vg.Rectangle, len(at))
	for _, v := range rising(d.nodeShare) {
		colour, size := paper, radius
		if share := d.nodeShare[v]; !math.IsNaN(share) {
			colour, size = shade(share), radius+0.3+vg.Length(1.5*share)
		}
		if d.Nodes[v].Candidate {
			drawCandidate(f.Canvas, at[v], size)
		} else if d.unserved[v] {
			f.DrawGlyphNoClip(cross(size), at[v])
		} else {
			drawNode(f.Canvas, at[v], d.Nodes[v], size, colour)
		}
		if d.Nodes[v].Gateway {
			size = 1.3 * max(size, 2.5)
		}
		marks[v] = box(at[v].X-size, at[v].Y-size, at[v].X+size, at[v].Y+size)
	}
	d.drawNames(f.Canvas, room, append(marks, d.drawRanks(f.Canvas, at)...))
}

// drawLink draws a link; one that runs over the edge of a torus, in two stubs.
func (d drawing) drawLink(f frame, link result.Span, style draw.LineStyle) {
	a, b := f.point(d.Nodes[link.From].X, d.Nodes[link.From].Y), f.point(d.Nodes[link.To].X, d.Nodes[link.To].Y)
	if d.Torus {
		area := draw.Canvas{Rectangle: vg.Rectangle{Min: f.point(0, 0), Max: f.point(d.Width, d.Height)}}
		wrap := func(gap, side vg.Length) vg.Length { return side * vg.Length(math.Round(float64(gap/side))) }
		if shift := (vg.Point{X: wrap(b.X-a.X, area.Size().X), Y: wrap(b.Y-a.Y, area.Size().Y)}); shift != (vg.Point{}) {
			f.StrokeLines(style, area.ClipLinesXY([]vg.Point{a, b.Sub(shift)}, []vg.Point{a.Add(shift), b})...)
			if link.OneWay {
				f.StrokeLines(style, area.ClipLinesXY(arrowhead(a, b.Sub(shift), 0), arrowhead(a.Add(shift), b, 0))...)
			}
			return
		}
	}
	f.SetLineStyle(style)
	f.Stroke(arc(a, b, link.Bend))
	if link.OneWay {
		f.StrokeLines(style, arrowhead(a, b, link.Bend))
	}
}

// arrowhead returns a chevron that points to b, at the middle of an [arc].
func arrowhead(a, b vg.Point, bend float64) []vg.Point {
	chord := b.Sub(a)
	left := vg.Point{X: -chord.Y, Y: chord.X}
	middle := a.Add(chord.Scale(0.5)).Add(left.Scale(vg.Length(bend)))
	size := vg.Length(min(0.15, 3/math.Hypot(float64(chord.X), float64(chord.Y))))
	tail := middle.Sub(chord.Scale(size))
	return []vg.Point{tail.Add(left.Scale(size)), middle.Add(chord.Scale(size)), tail.Sub(left.Scale(size))}
}

// rising returns indices in order of value, NaN first, so that what matters
// most is drawn on top.
func rising(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	return order
}

func arc(a, b vg.Point, bend float64) vg.Path {
	var path vg.Path
	path.Move(a)
	if bend == 0 {
		path.Line(b)
		return path
	}
	third, aside := b.Sub(a).Scale(1.0/3), vg.Point{X: a.Y - b.Y, Y: b.X - a.X}.Scale(vg.Length(bend*4/3))
	path.CubeTo(a.Add(third).Add(aside), b.Sub(third).Add(aside), b)
	return path
}

// drawNode draws a gateway as a triangle, a terminal as a square, and
// any other node as a disc.
func drawNode(c draw.Canvas, at vg.Point, site result.Site, radius vg.Length, colour color.Color) {
	var path vg.Path
	switch r := max(radius, 2.5); {
	case site.Gateway:
		path.Move(at.Add(vg.Point{Y: 1.7 * r}))
		path.Line(at.Add(vg.Point{X: 1.5 * r, Y: -r}))
		path.Line(at.Add(vg.Point{X: -1.5 * r, Y: -r}))
	case site.Terminal:
		path = box(at.X-r, at.Y-r, at.X+r, at.Y+r).Path()
	default:
		path.Move(at.Add(vg.Point{X: radius}))
		path.Arc(at, radius, 0, 2*math.Pi)
	}
	path.Close()
	c.SetColor(colour)
	c.Fill(path)
	c.SetLineStyle(pen(ink, min(0.7, radius/4)))
	c.Stroke(path)
}

func cross(radius vg.Length) draw.GlyphStyle {
	return draw.GlyphStyle{Color: hues[0], Radius: radius, Shape: saltire{}}
}
