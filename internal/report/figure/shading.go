package figure

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

// opposite returns the title of 1 minus a measure.
func opposite(m result.Measure) string { return cmp.Or(m.Opposite, "1 − "+m.Title) }

// barFor returns the scale on which to colour some rows, and the value of each
// on it. Darker always means more in need of attention.
func barFor(g report.Group, rows []*result.Row) (bar *colourBar, values []float64) {
	label, flip := report.WithUnit(g.Measure.Title, g.Unit()), g.Measure.Better == "higher"
	for _, row := range rows {
		values = append(values, report.Best(row))
	}
	if g.Measure.Probability && flip {
		label, flip = opposite(g.Measure), false
		for i := range values {
			values[i] = 1 - values[i]
		}
	}
	bar = &colourBar{scale: newScale(label, report.LogY(values, false), values), flip: flip}
	if bar.log {
		// A few tiny values would leave the rest all one colour.
		sorted := slices.Sorted(slices.Values(values))
		bar.low = max(bar.low, bar.high/1e4, min(sorted[len(sorted)/10], bar.high/100))
	}
	return bar, values
}

// A Shading colours the nodes by one measure, as its figure of the network does.
type Shading struct {
	Title string `json:"title"`
	// Worst lists the nodes that have a value, by their ids, and Colours gives each one's.
	Worst   []string `json:"worst"`
	Colours []string `json:"colours"`
	// Ramp has the scale's colours at even steps, and Marks its values at its ends and middle.
	Ramp  []string `json:"ramp"`
	Marks []string `json:"marks"`
}

// Shadings returns one for each measure that has a value for some nodes, at the first point.
func Shadings(doc *result.Document, layout *result.Layout) (all []Shading) {
	isNode := map[result.Text]bool{}
	for _, site := range layout.Nodes {
		isNode[result.Text(site.ID)] = true
	}
	css := func(share float64) string {
		c := shade(share)
		return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
	}
	for _, g := range report.Groups(doc) {
		if g.Measure.Each != "node" && g.Measure.Each != "part" || g.Measure.Curve != "" || g.Check != "" {
			continue
		}
		rows := report.WorstFirst(g.Measure, report.Ranked(doc, g, report.ByPoint(g.Rows, doc.Swept)[0], layout))
		rows = slices.DeleteFunc(rows, func(r *result.Row) bool { return !isNode[r.Of] || math.IsNaN(report.Best(r)) })
		if len(rows) < 2 {
			continue
		}
		bar, values := barFor(g, rows)
		s := Shading{Title: bar.label}
		for i, row := range rows {
			s.Worst, s.Colours = append(s.Worst, string(row.Of)), append(s.Colours, css(bar.place(values[i])))
		}
		for i := range ramp {
			v := bar.at(float64(i) / float64(len(ramp)-1))
			s.Ramp = append(s.Ramp, css(bar.place(v)))
			if i%2 == 0 {
				s.Marks = append(s.Marks, strings.Replace(fmt.Sprintf("%.3g", v), "e-0", "e-", 1))
			}
		}
		if slices.Min(values) < bar.low {
			s.Marks[0] = "≤ " + s.Marks[0]
		}
		all = append(all, s)
	}
	return all
}

// A colourBar shows which colour stands for which value. A nil one takes no room.
type colourBar struct {
	scale
	// flip makes the lowest value the darkest.
	flip bool
}

// place returns a value's share of the ramp.
func (b *colourBar) place(v float64) float64 {
	if b.flip {
		return 1 - b.share(v)
	}
	return b.share(v)
}

func (b *colourBar) height() vg.Length {
	if b == nil {
		return 0
	}
	return 44
}

// draw draws the bar at the foot of c, and returns the rest of c.
func (b *colourBar) draw(c draw.Canvas) draw.Canvas {
	if b == nil {
		return c
	}
	foot := draw.Crop(c, 50, -44, 0, b.height()-6-c.Size().Y)
	f := frameIn(foot, b.scale, scale{high: 1, names: []string{}})
	f.drawX(foot)
	strip := image.NewNRGBA(image.Rect(0, 0, 256, 8))
	for x := range 256 {
		for y := range 8 {
			strip.SetNRGBA(x, y, shade(b.place(b.at(float64(x)/255))))
		}
	}
	c.DrawImage(f.Rectangle, strip)
	return draw.Crop(c, 0, 0, b.height(), 0)
}
