package figure

import (
	"fmt"
	"image/color"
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
	rowHeight   = 64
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
		lineKey("failure", pen(hues[1], 0.8)), lineKey("repair", pen(hues[0], 0.8, 3, 1.5)),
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
	labels := make([]vg.Point, len(chain.Transitions))
	for k, t := range chain.Transitions {
		line := pen(grey, 0.8)
		switch more := len(chain.States[t.To].Down) - len(chain.States[t.From].Down); {
		case more > 0:
			line = pen(hues[1], 0.8)
		case more < 0:
			line = pen(hues[0], 0.8, 3, 1.5)
		}
		labels[k] = bentArrow(c, line, places[t.From], places[t.To])
	}
	for k := 0; k < len(labels) && len(labels) <= mostRates; k++ {
		style, rate := centred(smallFont-1), strconv.FormatFloat(float64(chain.Transitions[k].Rate), 'g', 3, 64)
		half := vg.Point{X: style.Width(rate)/2 + 1, Y: 4}
		fill(c, paper, vg.Rectangle{Min: labels[k].Sub(half), Max: labels[k].Add(half)})
		c.FillText(style, labels[k], rate)
	}
	for i, s := range chain.States {
		drawState(c, places[i], stateRadius, s.Up)
		c.FillText(centred(smallFont), places[i], strconv.Itoa(i))
	}
}

// bentArrow joins two states by a parabola that bends to its left, so that the
// way back is apart from it. It returns a place on it for a label.
func bentArrow(c draw.Canvas, line draw.LineStyle, from, to vg.Point) vg.Point {
	length := func(p vg.Point) vg.Length { return vg.Length(math.Hypot(float64(p.X), float64(p.Y))) }
	along := to.Sub(from)
	bend := 9 / length(along)
	if along.Y == 0 { // it must clear the states between
		bend = min(0.2, 24/length(along))
	}
	at := func(share vg.Length) vg.Point {
		return from.Add(along.Scale(share)).Add(vg.Point{X: -along.Y, Y: along.X}.Scale(4 * bend * share * (1 - share)))
	}
	const steps = 200
	var points []vg.Point
	for k := range steps + 1 {
		if p := at(vg.Length(k) / steps); length(p.Sub(to)) > stateRadius+0.5 && length(p.Sub(from)) > stateRadius-1 {
			points = append(points, p)
		}
	}
	tip := points[len(points)-1]
	var sparse []vg.Point
	for k := 0; k < len(points)-1; k += 8 {
		sparse = append(sparse, points[k])
	}
	c.StrokeLines(line, append(sparse, tip))
	drawTip(c, line.Color, tip, tip.Sub(points[len(points)-4]).Scale(1/length(tip.Sub(points[len(points)-4]))))
	return at(0.36)
}

func drawTip(c draw.Canvas, hue color.Color, tip, direction vg.Point) {
	base, across := tip.Sub(direction.Scale(5.5)), vg.Point{X: -direction.Y, Y: direction.X}.Scale(2.2)
	c.FillPolygon(hue, []vg.Point{tip, base.Add(across), base.Sub(across)})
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
