package figure

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

// unbuilt is the colour of candidates, which are also dashed or hollow.
var unbuilt = hues[2]

func candidatePen(thickness vg.Length) draw.LineStyle { return pen(unbuilt, thickness, 3, 2) }

// drawCandidate draws a node that is not built, as a broken ring.
func drawCandidate(c draw.Canvas, at vg.Point, radius vg.Length) {
	radius = max(radius, 1.8)
	var path vg.Path
	path.Move(at.Add(vg.Point{X: radius}))
	path.Arc(at, radius, 0, 2*math.Pi)
	c.SetColor(paper)
	c.Fill(path)
	c.SetLineStyle(pen(unbuilt, min(1.1, radius/2.5), radius*math.Pi/5, radius*math.Pi/7.5))
	c.Stroke(path)
}

func (d drawing) candidateKeys() (keys []key) {
	if slices.ContainsFunc(d.Nodes, func(s result.Site) bool { return s.Candidate }) {
		keys = append(keys, key{"candidate node", func(c draw.Canvas, at vg.Point) { drawCandidate(c, at, 3.5) }})
	}
	if slices.ContainsFunc(d.Links, func(s result.Span) bool { return s.Candidate }) {
		keys = append(keys, lineKey("not built", candidatePen(1)))
	}
	if d.ranked != nil {
		keys = append(keys, key{"rank alone", func(c draw.Canvas, at vg.Point) { drawRank(c, at, 1) }})
	}
	return keys
}

// A ranked is a candidate with its rank: the link of that number, or else the node.
type ranked struct{ node, link, rank int }

const rankRadius = 5

func drawRank(c draw.Canvas, at vg.Point, rank int) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: unbuilt, Radius: rankRadius, Shape: shapes[0]}, at)
	style := lettering(smallFont - 1.5)
	style.Color, style.XAlign, style.YAlign = paper, draw.XCenter, draw.YCenter
	c.FillText(style, at.Add(vg.Point{Y: 0.6}), strconv.Itoa(rank))
}

// drawRanks numbers the candidates, the best first, where that covers no better
// one's number. It returns the room that the numbers take.
func (d drawing) drawRanks(c draw.Canvas, at []vg.Point) (taken []vg.Rectangle) {
	for _, r := range d.ranked {
		var places []vg.Point
		if r.link < 0 {
			places = []vg.Point{at[r.node].Add(vg.Point{X: -7, Y: 7}), at[r.node].Add(vg.Point{X: -7, Y: -7})}
		} else {
			link := d.Links[r.link]
			a, chord := at[link.From], at[link.To].Sub(at[link.From])
			for _, t := range []vg.Length{0.5, 0.3, 0.7} {
				places = append(places, a.Add(chord.Scale(t)).Add(vg.Point{X: -chord.Y, Y: chord.X}.Scale(4*t*(1-t)*vg.Length(link.Bend))))
			}
		}
		for _, p := range places {
			room := box(p.X-rankRadius, p.Y-rankRadius, p.X+rankRadius, p.Y+rankRadius)
			if !slices.ContainsFunc(taken, func(t vg.Rectangle) bool { return overlap(room, t) }) {
				drawRank(c, p, r.rank)
				taken = append(taken, room)
				break
			}
		}
	}
	return taken
}

// objectiveOf returns a plan's objective in words.
func objectiveOf(doc *result.Document, p result.Plan) string {
	if i := slices.IndexFunc(doc.Measures, func(m result.Measure) bool { return m.Name == p.Objective }); i >= 0 {
		return report.Lower(doc.Measures[i].Title)
	}
	return p.Objective
}

// decisions draws each plan's choices alone, and the first plan's on the network.
func decisions(doc *result.Document, layout *result.Layout) (figures []Figure) {
	all := report.Plans(doc)
	for i, p := range all[:min(len(all), maxPerSweep)] {
		if len(p.Alone) == 0 {
			continue
		}
		heading := report.InWords(doc, p.Point, doc.Swept)
		p.Objective = objectiveOf(doc, p)
		alone := choices(p, heading, doc.Confidence)
		alone.Name = "choices " + report.Where(doc, p.Point, doc.Swept)
		figures = append(figures, alone)
		if i == 0 && drawable(layout) {
			figures = append(figures, rankedNetwork(p, layout, heading)...)
		}
	}
	return figures
}

func choices(p result.Plan, heading string, confidence float64) Figure {
	savings, what := report.Savings(p)
	savings = savings[:min(len(savings), maxEntries)]
	keys, extent := legend{heading: heading}, []float64{0}
	y := scale{low: -0.6, high: float64(len(savings)) - 0.4}
	for i, s := range slices.Backward(savings) {
		y.names = append(y.names, fit(fmt.Sprintf("%d. %s", p.Alone[i].Rank, p.Alone[i].Name), lettering(smallFont), nameRoom)+" ")
		extent = append(extent, s.Value, s.Low, s.High, s.P05, s.P95)
	}
	interval, spread := pen(ink, 1), pen(hues[1], 1.2)
	if slices.ContainsFunc(savings, func(s report.Saving) bool { return s.Low < s.High }) {
		keys.keys = append(keys.keys, lineKey(report.Number(100*confidence)+"% interval", interval))
	}
	if slices.ContainsFunc(savings, func(s report.Saving) bool { return s.P05 < s.P95 }) {
		keys.keys = append(keys.keys, lineKey("5% to 95% over the uncertain inputs", spread))
	}
	caption := "What each choice gains by itself. " + p.Advice
	if len(p.Alone) > len(savings) {
		caption = fmt.Sprintf("The %d best of %d choices, each by itself. %s", len(savings), len(p.Alone), p.Advice)
	}
	x := newScale(what, false, extent).padded(0.04)
	return Figure{Caption: caption, height: 55 + 15*vg.Length(max(len(savings), 3)) + keys.height(), draw: func(c draw.Canvas) {
		f := newFrame(keys.draw(c), x, y)
		for i, s := range savings {
			row := float64(len(savings) - 1 - i)
			if finite(s.Value) {
				fill(f.Canvas, hues[5], vg.Rectangle{Min: f.point(min(s.Value, 0), row-0.35), Max: f.point(max(s.Value, 0), row+0.35)})
			}
			if s.Low < s.High && finite(s.High-s.Low) {
				errorBar(f.Canvas, interval, f.point(s.Low, row+0.12), f.point(s.High, row+0.12))
			}
			if s.P05 < s.P95 && finite(s.P95-s.P05) {
				errorBar(f.Canvas, spread, f.point(s.P05, row-0.12), f.point(s.P95, row-0.12))
			}
		}
	}}
}

func rankedNetwork(p result.Plan, l *result.Layout, heading string) []Figure {
	d := newDrawing(l)
	for _, c := range p.Alone[:min(len(p.Alone), maxEntries)] {
		r := ranked{
			node: slices.IndexFunc(l.Nodes, func(s result.Site) bool { return c.Type == "node" && s.ID == c.Name }),
			link: slices.IndexFunc(l.Links, func(s result.Span) bool { return c.Type == "link" && s.ID == c.Name }),
			rank: c.Rank,
		}
		if c.Helps && max(r.node, r.link) >= 0 {
			d.ranked = append(d.ranked, r)
		}
	}
	if d.ranked == nil {
		return nil
	}
	return []Figure{d.figure("candidates", "The candidates that help most by themselves, numbered by their rank among all choices. "+Placement(l), heading, nil)}
}
