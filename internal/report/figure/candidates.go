package figure

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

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
