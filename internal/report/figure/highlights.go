package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// A peak is the best of the settings that one line of a sweep tries.
type peak struct {
	x    float64
	at   estimate
	line int
	// words say where it is, and which settings are as good.
	words string
}

// peaks returns the best point of each line, if that of any line was told from
// both its ends. Lines that only rise or fall need no mark.
func peaks(c report.Chart) (all []peak) {
	if c.Measure.Curve != "" && c.At == "" || c.Categories != nil || c.Check != "" || c.Measure.Better == "" {
		return nil
	}
	inside := false
	for n, s := range c.Series {
		rows := slices.DeleteFunc(report.WorstFirst(c.Measure, s.Rows), func(r *result.Row) bool { return !finite(report.Best(r)) })
		if len(rows) < 3 {
			continue
		}
		top := rows[len(rows)-1]
		ties := report.Tied(s.Rows, top, c.Confidence)
		if len(ties) == len(rows)-1 {
			continue
		}
		place := func(r *result.Row) float64 { return s.X[slices.Index(s.Rows, r)] }
		p := peak{x: place(top), at: estimate{report.Best(top), math.NaN(), math.NaN()}, line: n, words: report.Stated(place(top), c.XUnit)}
		if s.Title != "" {
			p.words += " for " + s.Title
		}
		low, high := p.x, p.x
		var others []string
		for _, tie := range ties {
			low, high, others = min(low, place(tie)), max(high, place(tie)), append(others, report.Number(place(tie)))
		}
		if others != nil {
			p.words += " (ties with " + text.FirstFew(others, 4) + ")"
		}
		all, inside = append(all, p), inside || low > s.X[0] && high < s.X[len(s.X)-1]
	}
	if !inside {
		return nil
	}
	return all
}

// peaksInWords is a sentence for the caption, or "".
func (g graph) peaksInWords() string {
	var words []string
	for _, p := range g.peaks[:min(len(g.peaks), len(hues))] {
		words = append(words, p.words)
	}
	if words == nil {
		return ""
	}
	return " Best of those tried: " + strings.Join(words, "; ") + "."
}

// A star is a filled mark with five points.
type star struct{}

func (star) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	var corners []vg.Point
	for i := range 11 {
		sin, cos := math.Sincos(math.Pi * float64(i) / 5)
		corners = append(corners, at.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(style.Radius*vg.Length(1-0.58*float64(i%2)))))
	}
	c.FillPolygon(style.Color, corners)
	c.StrokeLines(pen(ink, 0.5), corners)
}

var limitPen = pen(hues[1], 1.2, 5, 2.5)

// showsLimit reports whether the graph has a limit, and that is on its axis.
func (g graph) showsLimit() bool {
	return g.limitName != "" && g.limit >= g.x.low && g.limit <= g.x.high
}

func (g graph) highlightKeys() (keys []key) {
	if g.showsLimit() {
		keys = append(keys, lineKey(g.limitName, limitPen))
	}
	if g.peaks != nil {
		_, hue := g.mark(0)
		keys = append(keys, glyphKey("best of those tried", draw.GlyphStyle{Color: cmp.Or(g.common(), hue), Radius: 5.5, Shape: star{}}))
	}
	return keys
}

func (g graph) drawHighlights(f frame) {
	if g.showsLimit() {
		x := f.X(f.x.share(g.limit))
		f.StrokeLine2(limitPen, x, f.Min.Y, x, f.Max.Y)
	}
	for _, p := range g.peaks {
		if _, hue := g.mark(p.line); f.y.shows(p.at.value) {
			f.DrawGlyphNoClip(draw.GlyphStyle{Color: hue, Radius: 6.5, Shape: star{}}, f.point(p.x, p.at.value))
		}
	}
}
