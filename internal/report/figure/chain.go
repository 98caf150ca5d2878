package figure

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

const (
	// mostDrawnStates can be told apart, and mostRates fit beside their arrows.
	mostDrawnStates, mostRates = 40, 26

	statesInRow = 7
	stateRadius = 9
	rowHeight   = 84
)

// Chain returns the state diagram of a Markov chain, with a row for each number
// of failed parts and a list of the states below. It is an error if there are too many.
func Chain(e *result.ChainExplanation) (Figure, error) {
	c := &e.Chain
	if len(c.States) > mostDrawnStates {
		return Figure{}, fmt.Errorf("the chain has %d states, and a figure holds %d; --format dot lets Graphviz draw more", len(c.States), mostDrawnStates)
	}
	var rows [][]int
	for i, s := range c.States {
		if i == 0 || len(s.Down) != len(c.States[i-1].Down) || len(rows[len(rows)-1]) == statesInRow {
			rows = append(rows, nil)
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], i)
	}
	keys := legend{keys: []key{
		{"network up", func(c draw.Canvas, at vg.Point) { drawState(c, at, 4, true) }},
		{"network down", func(c draw.Canvas, at vg.Point) { drawState(c, at, 4, false) }},
		lineKey("a part fails", pen(hues[1], 0.8)), lineKey("is repaired", pen(hues[0], 0.8, 3, 1.5)),
	}}
	if len(c.Transitions) <= mostRates {
		keys.heading = "Rates are per " + e.TimeUnit + "."
	}
	diagram := vg.Length(len(rows)) * rowHeight
	return Figure{
		Name: "chain", Caption: "The Markov chain, with each state's share of the long run.",
		height: keys.height() + diagram + vg.Length(len(c.States)+1)*keyHeight + 12,
		draw: func(canvas draw.Canvas) {
			canvas = keys.draw(canvas)
			places := make([]vg.Point, len(c.States))
			for r, row := range rows {
				for k, i := range row {
					x := canvas.Min.X + canvas.Size().X*(vg.Length(k)+0.5)/vg.Length(len(row))
					places[i] = vg.Point{X: x, Y: canvas.Max.Y - (vg.Length(r)+0.5)*rowHeight}
				}
			}
			drawDiagram(canvas, c, places)
			listStates(draw.Crop(canvas, 0, 0, 0, -diagram), c)
		},
	}, nil
}

func centred(size vg.Length) draw.TextStyle {
	style := lettering(size)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	return style
}

func drawState(c draw.Canvas, at vg.Point, radius vg.Length, up bool) {
	inside := paper
	if !up {
		inside = mix(paper, hues[1], 0.35)
	}
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: ink, Radius: radius, Shape: draw.CircleGlyph{}}, at)
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: inside, Radius: radius - 0.7, Shape: draw.CircleGlyph{}}, at)
}

func drawDiagram(c draw.Canvas, chain *result.Chain, places []vg.Point) {
	var curves [][]vg.Point
	for _, t := range chain.Transitions {
		line := pen(grey, 0.8)
		switch more := len(chain.States[t.To].Down) - len(chain.States[t.From].Down); {
		case more > 0:
			line = pen(hues[1], 0.8)
		case more < 0:
			line = pen(hues[0], 0.8, 3, 1.5)
		}
		curve := bentCurve(places[t.From], places[t.To])
		drawArrow(c, line, curve)
		curves = append(curves, curve)
	}
	var labels []vg.Rectangle
	for k := 0; k < len(curves) && len(curves) <= mostRates; k++ {
		style, rate := centred(smallFont-1), strconv.FormatFloat(float64(chain.Transitions[k].Rate), 'g', 3, 64)
		label := clearestPlace(curves, k, labels, vg.Point{X: style.Width(rate)/2 + 1, Y: 4})
		fill(c, paper, label)
		c.FillText(style, label.Min.Add(label.Size().Scale(0.5)), rate)
		labels = append(labels, label)
	}
	for i, s := range chain.States {
		drawState(c, places[i], stateRadius, s.Up)
		c.FillText(centred(smallFont), places[i], strconv.Itoa(i))
	}
}

func norm(p vg.Point) vg.Length { return vg.Length(math.Hypot(float64(p.X), float64(p.Y))) }

// bentCurve joins the rims of two states, a point at a time, by a parabola that
// bends to its left, so that the way back is apart from it.
func bentCurve(from, to vg.Point) (points []vg.Point) {
	along := to.Sub(from)
	bend := 9 / norm(along)
	if along.Y == 0 { // it must clear the states between
		bend = min(0.2, 24/norm(along))
	}
	for share := vg.Length(0); share < 1; share += 1 / norm(along) {
		p := from.Add(along.Scale(share)).Add(vg.Point{X: -along.Y, Y: along.X}.Scale(4 * bend * share * (1 - share)))
		if norm(p.Sub(to)) > stateRadius && norm(p.Sub(from)) > stateRadius-1 {
			points = append(points, p)
		}
	}
	return points
}

func drawArrow(c draw.Canvas, line draw.LineStyle, curve []vg.Point) {
	const head = 5
	tip, base := curve[len(curve)-1], curve[len(curve)-1-head]
	var sparse []vg.Point
	for k := 0; k < len(curve)-1-head; k += head {
		sparse = append(sparse, curve[k])
	}
	c.StrokeLines(line, append(sparse, base))
	across := vg.Point{X: base.Y - tip.Y, Y: tip.X - base.X}.Scale(0.4)
	c.FillPolygon(line.Color, []vg.Point{tip, base.Add(across), base.Sub(across)})
}

// clearestPlace returns the box on one of the curves that hides least of the
// others and of earlier labels, and among equals is nearest to its middle.
func clearestPlace(curves [][]vg.Point, own int, labels []vg.Rectangle, half vg.Point) (best vg.Rectangle) {
	least, curve := math.Inf(1), curves[own]
	for k := len(curve) / 8; k < len(curve)*3/4; k++ {
		place := vg.Rectangle{Min: curve[k].Sub(half), Max: curve[k].Add(half)}
		meets := func(r vg.Rectangle) bool {
			return r.Max.X > place.Min.X-1 && r.Min.X < place.Max.X+1 && r.Max.Y > place.Min.Y-1 && r.Min.Y < place.Max.Y+1
		}
		cost := math.Abs(float64(k)/float64(len(curve)) - 0.45)
		for _, label := range labels {
			if meets(label) {
				cost += 1000
			}
		}
		for other, points := range curves {
			for _, p := range points {
				if other != own && meets(vg.Rectangle{Min: p, Max: p}) {
					cost++
				}
			}
		}
		if cost < least {
			least, best = cost, place
		}
	}
	return best
}

func listStates(c draw.Canvas, chain *result.Chain) {
	left, right := lettering(smallFont), lettering(smallFont)
	left.YAlign, right.YAlign, right.XAlign = draw.YCenter, draw.YCenter, draw.XRight
	line := func(row int, number, label, share string) {
		y := c.Max.Y - (vg.Length(row)+0.5)*keyHeight
		c.FillText(left, vg.Point{X: c.Min.X, Y: y}, number)
		c.FillText(left, vg.Point{X: c.Min.X + 26, Y: y}, fit(label, left, c.Size().X-85))
		if finite(float64(chain.States[0].LongRun)) {
			c.FillText(right, vg.Point{X: c.Max.X, Y: y}, share)
		}
	}
	line(0, "state", "parts", "long run")
	c.StrokeLine2(pen(grey, 0.4), c.Min.X, c.Max.Y-keyHeight, c.Max.X, c.Max.Y-keyHeight)
	for i, s := range chain.States {
		line(i+1, strconv.Itoa(i), s.Label, report.Number(float64(s.LongRun)))
	}
}
