package figure

import (
	"slices"

	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/scenarios/result"
)

// A View adapts a figure of curves or of single values to a lesson. The zero
// value changes nothing.
type View struct {
	// The axis of values covers Low to High, if High is the greater, so that it
	// stays still while the scenario changes. It grows to hold other values.
	Low, High float64
	// Log makes that axis logarithmic, and needs a positive Low.
	Log bool
	// Misses marks each exact value of a curve that its interval misses.
	Misses bool
}

// With returns the figure in another view.
func (f Figure) With(v View) Figure {
	if f.view == nil {
		return f
	}
	viewed := f.view(v)
	viewed.Name = f.Name
	return viewed
}

func (v View) fixed() bool { return v.Low < v.High }

// scale returns the view's axis for some values.
func (v View) scale(label string, values []float64) scale {
	return newScale(label, v.Log, slices.Concat(values, []float64{v.Low, v.High}))
}

var missMark = draw.GlyphStyle{Color: hues[1], Radius: 3.5, Shape: saltire{}}

func (g graph) drawMisses(f frame) {
	for _, l := range g.lines {
		for i, exact := range l.analytic {
			if s := l.simulated[i]; l.kinds[i] == result.Exact && (exact.value < s.low || exact.value > s.high) {
				f.DrawGlyphNoClip(missMark, f.point(l.x[i], exact.value))
			}
		}
	}
}
