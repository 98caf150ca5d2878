package figure

import (
	"cmp"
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

func plane(xs, ys []float64, geographic bool) (x, y scale) {
	x = scale{label: "x (m)", low: slices.Min(xs), high: slices.Max(xs)}
	y = scale{label: "y (m)", low: slices.Min(ys), high: slices.Max(ys)}
	if geographic {
		x.label, y.label = "longitude (°)", "latitude (°)"
	}
	// Nodes in a row, or all in one place, still need some ground.
	sliver := cmp.Or(max(x.high-x.low, y.high-y.low), 1) / 1000
	x.low, x.high, y.low, y.high = x.low-sliver, x.high+sliver, y.low-sliver, y.high+sliver
	return x, y
}

// aspect returns the height over the width of the ground that two scales cover.
func aspect(x, y scale, geographic bool) float64 {
	ratio := (y.high - y.low) / (x.high - x.low)
	if geographic {
		ratio /= max(math.Cos((y.low+y.high)/2*math.Pi/180), 0.1)
	}
	return ratio
}

// undistorted widens one of the scales so that they fill size without stretching.
func undistorted(x, y scale, geographic bool, size vg.Point) (scale, scale) {
	excess := float64(size.Y/size.X) / aspect(x, y, geographic)
	if excess > 1 {
		return x, y.padded((excess - 1) / 2)
	}
	return x.padded((1/excess - 1) / 2), y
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

func cross(radius vg.Length) draw.GlyphStyle {
	return draw.GlyphStyle{Color: hues[0], Radius: radius, Shape: saltire{}}
}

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

// drawNames labels each named node, given the room that every node's mark takes.
func (d drawing) drawNames(c draw.Canvas, room vg.Rectangle, marks []vg.Rectangle) {
	style := lettering(smallFont - 1)
	taken, done := slices.Clone(marks), map[int]bool{}
	for _, v := range d.named {
		name := fit(cmp.Or(d.Nodes[v].Label, d.Nodes[v].ID), style, 80)
		r, found := freePlace(marks[v], vg.Point{X: style.Width(name) + 1, Y: style.Font.Size}, room, taken)
		if done[v] || !found {
			continue
		}
		fill(c, color.NRGBA{R: 255, G: 255, B: 255, A: 200}, r)
		c.FillText(style, r.Min.Add(vg.Point{X: 0.5}), name)
		taken, done[v] = append(taken, r), true
	}
}

// freePlace finds a place for a label at a corner or else a side of a mark,
// inside room and clear of all that is taken.
func freePlace(mark vg.Rectangle, size vg.Point, room vg.Rectangle, taken []vg.Rectangle) (vg.Rectangle, bool) {
	const gap, tuck = 0.5, 2
	left, middle, right := mark.Min.X-size.X-gap, (mark.Min.X+mark.Max.X-size.X)/2, mark.Max.X+gap
	below, level, above := mark.Min.Y-size.Y-gap, (mark.Min.Y+mark.Max.Y-size.Y)/2, mark.Max.Y+gap
	for _, p := range [][2]vg.Length{
		{right, above - tuck}, {left, above - tuck}, {right, below + tuck}, {left, below + tuck},
		{right, level}, {left, level}, {middle, above}, {middle, below},
	} {
		r := box(p[0], p[1], p[0]+size.X, p[1]+size.Y)
		inside := r.Min.X >= room.Min.X && r.Max.X <= room.Max.X && r.Min.Y >= room.Min.Y && r.Max.Y <= room.Max.Y
		if inside && !slices.ContainsFunc(taken, func(t vg.Rectangle) bool { return overlap(r, t) }) {
			return r, true
		}
	}
	return vg.Rectangle{}, false
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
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

// paintedNetwork colours the parts by their rows, which come worst first.
// Darker always means more in need of attention.
func paintedNetwork(l *result.Layout, cutOff []string, g report.Group, rows []*result.Row, heading string) []Figure {
	bar, values := barFor(g, rows)
	d := newDrawing(l)
	nodes, links := map[string]int{}, map[string]int{}
	for v := 0; v < len(l.Nodes) && g.Measure.Each != "link"; v++ {
		nodes[l.Nodes[v].ID] = v
	}
	for i := 0; i < len(l.Links) && g.Measure.Each != "node"; i++ {
		links[l.Links[i].ID] = i
	}
	var worst []int
	for i, row := range rows {
		v, isNode := nodes[string(row.Of)]
		link, isLink := links[string(row.Of)]
		switch {
		case isNode && !isLink:
			d.nodeShare[v], worst = bar.place(values[i]), append(worst, v)
		case isLink && !isNode:
			d.linkShare[link], worst = bar.place(values[i]), append(worst, l.Links[link].From, l.Links[link].To)
		}
	}
	d.markUnserved(cutOff)
	if worst == nil || len(rows) < 2 {
		return nil
	}
	d.named = append(worst[:min(len(worst), 6)], d.named...)
	f := d.figure(g.Name(), g.Measure.Title+", on the network; darker needs more attention. "+Placement(l), heading, bar)
	_, isNode := nodes[string(rows[0].Of)]
	_, isLink := links[string(rows[0].Of)]
	// Where the worst is no part of the picture, or all are alike, the ranking says more.
	if (isNode || isLink) && report.Number(values[0]) != report.Number(values[len(values)-1]) {
		f = f.of(g.Measure)
	}
	return []Figure{f}
}
