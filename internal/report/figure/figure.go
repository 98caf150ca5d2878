// Package figure draws results as SVG, PNG and PDF figures.
//
// What is drawn follows from the shape of each measure (a curve, a row for
// each part, a single value), so a new measure needs no code here.
package figure

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

// A Figure is a picture that is ready to be written.
type Figure struct {
	// Name is unique among a document's figures, and safe as a file name.
	Name string
	// Caption says in a sentence or two what the figure shows.
	Caption string

	// measure names the one whose chief figure this is, if any.
	measure string
	height  vg.Length
	draw    func(draw.Canvas)
	// view makes the figure again in a [View], and is nil if it has no other.
	view func(View) Figure
}

// All returns every figure that doc can give, the most telling first. The
// layout, which may be nil, must have been through [report.Arrange].
func All(doc *result.Document, layout *result.Layout) []Figure {
	groups := report.Groups(doc)
	figures := slices.Concat(decisions(doc, layout), plans(doc), curves(doc, groups), parts(doc, groups, layout), regionMaps(doc, layout), singleValues(doc, groups))
	if drawable(layout) {
		network := plainNetwork(layout, doc.Network.CutOff)
		network.Caption += Whose(doc)
		figures = append(figures, network)
	}
	return named(figures)
}

// Whose says, after a space, which of a document's networks is pictured, if it has several.
func Whose(doc *result.Document) string {
	switch {
	case len(doc.Swept) > 0:
		return " This is the sweep's first point."
	case doc.Plan != nil:
		return " This is the scenario as written, before the plan."
	}
	return ""
}

func (f Figure) of(m result.Measure) Figure {
	f.measure = m.Name
	return f
}

// Main returns the index of the figure that best shows a document's answer: a
// plan's first, else that of the first measure to have one, else the network.
// It is −1 if there are no figures.
func Main(doc *result.Document, figures []Figure) int {
	for _, m := range doc.Measures {
		if i := slices.IndexFunc(figures, func(f Figure) bool { return f.measure == m.Name }); i >= 0 {
			return i
		}
	}
	if i := slices.IndexFunc(figures, func(f Figure) bool { return f.Name == "network" }); i >= 0 && len(report.Plans(doc)) == 0 {
		return i
	}
	return min(0, len(figures)-1)
}

// named makes the names safe and distinct, whatever users called their checks.
func named(figures []Figure) []Figure {
	taken := map[string]bool{}
	for i := range figures {
		words := strings.FieldsFunc(strings.ToLower(figures[i].Name), func(r rune) bool {
			return (r < 'a' || r > 'z') && (r < '0' || r > '9') && r != '_'
		})
		base := strings.Join(words, "-")
		base = base[:min(len(base), 80)]
		name := base
		for n := 2; taken[name]; n++ {
			name = fmt.Sprintf("%s-%d", base, n)
		}
		figures[i].Name, taken[name] = name, true
	}
	return figures
}

func (f Figure) paint(canvas vg.CanvasSizer) {
	const margin = 6
	c := draw.New(canvas)
	fill(c, paper, c.Rectangle)
	f.draw(draw.Crop(c, margin, -2*margin, margin, -margin))
}
