package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

// drawable reports whether a network is small enough for a picture to show it.
func drawable(l *result.Layout) bool {
	return l != nil && len(l.Nodes) > 0 && len(l.Nodes) <= result.MaxDrawnNodes && len(l.Links) <= result.MaxDrawnLinks
}

// A drawing is a network, perhaps with a colour on each part.
type drawing struct {
	*result.Layout
	// nodeShare and linkShare give each part's place on the ramp, or NaN.
	nodeShare, linkShare []float64
	// named lists the nodes to label where there is room, most wanted first.
	named []int
	// linkColour is for links that have no place on the ramp.
	linkColour color.Color
	// unserved marks the nodes that reach no gateway even with everything up.
	unserved map[int]bool
	// ranked lists the candidates to number, the best first.
	ranked []ranked
}

func newDrawing(l *result.Layout) drawing {
	d := drawing{
		Layout:     l,
		linkColour: grey,
		nodeShare:  slices.Repeat([]float64{math.NaN()}, len(l.Nodes)),
		linkShare:  slices.Repeat([]float64{math.NaN()}, len(l.Links)),
	}
	var others []int
	for v, site := range l.Nodes {
		if site.Gateway || site.Terminal {
			d.named = append(d.named, v)
		} else if len(l.Nodes) <= 60 {
			others = append(others, v)
		}
	}
	d.named = append(d.named[:min(len(d.named), 12)], others...)
	return d
}

// extent returns scales that hold the nodes, the links and the area.
func (d drawing) extent() (x, y scale) {
	var xs, ys []float64
	if d.Width > 0 {
		xs, ys = []float64{0, d.Width}, []float64{0, d.Height}
	}
	for _, site := range d.Nodes {
		xs, ys = append(xs, site.X), append(ys, site.Y)
	}
	for _, link := range d.Links {
		a, b := d.Nodes[link.From], d.Nodes[link.To]
		xs, ys = append(xs, (a.X+b.X)/2+(a.Y-b.Y)*link.Bend), append(ys, (a.Y+b.Y)/2+(b.X-a.X)*link.Bend)
	}
	return plane(xs, ys, d.Geographic)
}

var areaPen = pen(faint, 1.5)

func (d drawing) figure(name, caption, heading string, bar *colourBar) Figure {
	x, y := d.extent()
	keys := legend{heading, d.keys()}
	if d.Width > 0 {
		area := report.Number(d.Width) + " by " + report.Number(d.Height) + " m"
		keys.keys = append(keys.keys, lineKey(map[bool]string{true: "edge of a torus, ", false: "edge of the area, "}[d.Torus]+area, areaPen))
	}
	height := (width-40)*vg.Length(min(max(aspect(x, y, d.Geographic), 0.25), 0.95)) + 40 + keys.height() + bar.height()
	return Figure{Name: name, Caption: caption, height: height, draw: func(c draw.Canvas) {
		c = bar.draw(keys.draw(c))
		f := frame{Canvas: draw.Crop(c, 14, -8, 14, -14)}
		f.x, f.y = undistorted(x, y, d.Geographic, f.Size())
		if d.Width > 0 {
			f.SetLineStyle(areaPen)
			f.Stroke(vg.Rectangle{Min: f.point(0, 0), Max: f.point(d.Width, d.Height)}.Path())
		}
		d.draw(f, c.Rectangle)
	}}
}

func (d drawing) keys() []key {
	var keys []key
	for _, role := range []struct {
		label string
		site  result.Site
		shown bool
	}{
		{"gateway", result.Site{Gateway: true}, slices.ContainsFunc(d.Nodes, func(s result.Site) bool { return s.Gateway })},
		{"terminal", result.Site{Terminal: true}, slices.ContainsFunc(d.Nodes, func(s result.Site) bool { return s.Terminal })},
	} {
		if role.shown {
			keys = append(keys, key{role.label, func(c draw.Canvas, at vg.Point) { drawNode(c, at, role.site, 2.5, paper) }})
		}
	}
	coloured, plain := false, false
	for v, site := range d.Nodes {
		coloured = coloured || !math.IsNaN(d.nodeShare[v])
		plain = plain || math.IsNaN(d.nodeShare[v]) && !site.Gateway && !site.Terminal && !site.Candidate && !d.unserved[v]
	}
	if label := map[bool]string{true: "node with no value", false: "node"}[coloured]; plain {
		keys = append(keys, key{label, func(c draw.Canvas, at vg.Point) { drawNode(c, at, result.Site{}, 3, paper) }})
	}
	if slices.ContainsFunc(d.Links, func(s result.Span) bool { return s.OneWay }) {
		keys = append(keys, key{"one-way link", func(c draw.Canvas, at vg.Point) {
			a, b := at.Sub(vg.Point{X: sampleWidth / 2}), at.Add(vg.Point{X: sampleWidth / 2})
			c.StrokeLines(pen(grey, 0.9), []vg.Point{a, b}, arrowhead(a, b, 0))
		}})
	}
	if len(d.unserved) > 0 {
		keys = append(keys, glyphKey("never served: no path to a gateway", cross(2.5)))
	}
	return append(keys, d.candidateKeys()...)
}

func plainNetwork(l *result.Layout, cutOff []string) Figure {
	d := newDrawing(l)
	d.markUnserved(cutOff)
	what := "The network. "
	if len(l.Links) == 0 {
		what = "The nodes of the network. "
	}
	return d.figure("network", what+Placement(l), "", nil)
}

// markUnserved marks those of the nodes that are cut off that have no colour.
func (d *drawing) markUnserved(cutOff []string) {
	listed := map[string]bool{}
	for _, id := range cutOff {
		listed[id] = true
	}
	d.unserved = map[int]bool{}
	for v, site := range d.Nodes {
		if listed[site.ID] && !site.Candidate && math.IsNaN(d.nodeShare[v]) {
			d.unserved[v] = true
		}
	}
}

// Placement says how far the positions in a picture can be trusted.
func Placement(l *result.Layout) string {
	chosen := 0
	for _, site := range l.Nodes {
		if !site.Placed {
			chosen++
		}
	}
	switch {
	case l.Varies:
		return "It varies, and is shown at the start of one run."
	case chosen == 0:
		return "Nodes are drawn at their positions."
	case chosen == len(l.Nodes):
		return "The positions are chosen for drawing."
	}
	return "The positions of " + report.Count(chosen, "node") + " are unknown, and chosen for drawing."
}
