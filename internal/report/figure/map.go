package figure

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

// regionMaps draws each map of values over the plane, under the network.
func regionMaps(doc *result.Document, layout *result.Layout) []Figure {
	var figures []Figure
	for _, m := range doc.Maps[:min(len(doc.Maps), maxPerSweep)] {
		if len(m.X) > 0 && len(m.Y) > 0 {
			figures = append(figures, regionMap(m, doc.Swept, layout))
		}
	}
	return figures
}

func regionMap(m result.Map, swept []string, layout *result.Layout) Figure {
	geographic := layout != nil && layout.Geographic
	x, y := plane(edges(m.X, m.Y), edges(m.Y, m.X), geographic)
	bar := &colourBar{scale: newScale(report.WithUnit(m.Title, m.Unit), false, slices.Concat(m.Values...))}
	worst := func(c draw.Canvas, at vg.Point) {
		for _, style := range []draw.LineStyle{pen(paper, 3.5), pen(hues[0], 1.6)} {
			c.StrokeLine2(style, at.X-4, at.Y-4, at.X+4, at.Y+4)
			c.StrokeLine2(style, at.X-4, at.Y+4, at.X+4, at.Y-4)
		}
	}
	keys := legend{heading: report.Settings(m.Point, swept), keys: []key{{cmp.Or(m.Spot, "worst epicentre"), worst}}}
	if m.Radius > 0 {
		keys.keys[0].label += " for a radius of " + report.Number(float64(m.Radius)) + " m"
	}
	if drawable(layout) {
		keys.keys = append(keys.keys, newDrawing(layout).keys()...)
	}
	height := (width-60)*vg.Length(min(max(aspect(x, y, geographic), 0.35), 1)) + 45 + keys.height() + bar.height()
	caption := report.DescribeMap(m, swept)
	if m.Stderr > 0 {
		caption += fmt.Sprintf(" The cells have standard errors of up to %.2g.", m.Stderr)
	}
	return Figure{Name: "map " + keys.heading, Caption: caption, height: height, draw: func(c draw.Canvas) {
		c = bar.draw(keys.draw(c))
		wideX, wideY := undistorted(x, y, geographic, frameIn(c, x, y).Size())
		f := newFrame(c, wideX, wideY)
		f.DrawImage(vg.Rectangle{Min: f.point(x.low, y.low), Max: f.point(x.high, y.high)}, heat(m, bar))
		if drawable(layout) {
			overlay(layout, x.low).draw(f, f.Rectangle)
		}
		worst(f.Canvas, f.point(m.Worst.X, m.Worst.Y))
	}}
}

// edges returns the outer edges of the cells around evenly spaced centres. A
// single cell is as wide as those across it.
func edges(centres, across []float64) []float64 {
	half := 0.5
	if len(centres) > 1 {
		half = (centres[1] - centres[0]) / 2
	} else if len(across) > 1 {
		half = (across[1] - across[0]) / 2
	}
	return []float64{centres[0] - half, centres[len(centres)-1] + half}
}

// overlay returns the network to draw on a map that starts at the given x.
func overlay(layout *result.Layout, left float64) drawing {
	l := *layout
	l.Nodes = slices.Clone(l.Nodes)
	for v := range l.Nodes {
		// A map that crosses the date line goes on beyond 180°.
		if l.Geographic && l.Nodes[v].X < left-1 {
			l.Nodes[v].X += 360
		}
	}
	d := newDrawing(&l)
	d.linkColour = paper
	if len(d.named) > 15 {
		d.named = nil // their labels would hide the map
	}
	return d
}

// heat paints a map's cells, each several pixels wide so that viewers which
// smooth images leave them distinct.
func heat(m result.Map, bar *colourBar) image.Image {
	zoom := int(math.Ceil(400 / float64(max(len(m.X), len(m.Y)))))
	picture := image.NewNRGBA(image.Rect(0, 0, zoom*len(m.X), zoom*len(m.Y)))
	for y := range picture.Rect.Dy() {
		for x := range picture.Rect.Dx() {
			picture.SetNRGBA(x, y, shade(bar.place(m.Values[len(m.Y)-1-y/zoom][x/zoom])))
		}
	}
	return picture
}
