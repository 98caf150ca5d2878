package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

// maxSurvivals bounds the figures of one fit.
const maxSurvivals = 60

// Survivals draws each fitted law over its Kaplan–Meier curve.
func Survivals(f *result.Fit) (figures []Figure) {
	laws := report.FitLaws(f)
	for _, law := range laws[:min(len(laws), maxSurvivals)] {
		figures = append(figures, survival(f, law))
	}
	return named(figures)
}

// A fittedCurve is one family's survival function.
type fittedCurve struct {
	label string
	at    func(t float64) float64
	pen   draw.LineStyle
}

func fittedCurves(law *result.FitLaw) (curves []fittedCurve) {
	add := func(family, label string, at func(float64) float64, dashes ...vg.Length) {
		style := pen(hues[len(curves)], 1, dashes...)
		if family == law.Chosen {
			label, style = label+" (chosen)", pen(style.Color, 1.6)
		}
		curves = append(curves, fittedCurve{label, at, style})
	}
	add("exponential", "exponential", distuv.Exponential{Rate: 1 / float64(law.Exponential.Mean)}.Survival, 5, 2)
	if w := law.Weibull; w != nil {
		add("weibull", "Weibull", distuv.Weibull{K: float64(w.Shape), Lambda: float64(w.Scale)}.Survival, 5, 2, 1, 2)
	}
	if l := law.Lognormal; l != nil && finite(float64(l.Mean)) {
		sigma := float64(l.Sigma)
		add("lognormal", "lognormal", distuv.LogNormal{Mu: math.Log(float64(l.Mean)) - sigma*sigma/2, Sigma: sigma}.Survival, 2, 2)
	}
	return curves
}

func survival(f *result.Fit, law report.NamedLaw) Figure {
	steps, curves := law.Survival, fittedCurves(law.FitLaw)
	first, last := float64(steps[0].At), float64(steps[len(steps)-1].At)
	// A long tail would squeeze most of the curve against the axis.
	x := newScale(report.WithUnit(law.What, f.TimeUnit), false, []float64{0, last})
	if last > 10*float64(steps[len(steps)/2].At) {
		x = newScale(x.label, true, []float64{first / 1.5, last})
	}
	keys := legend{heading: law.Class, keys: []key{{"the log (Kaplan–Meier), " + report.Number(100*f.Confidence) + "% interval", func(c draw.Canvas, at vg.Point) {
		fill(c, translucent(grey), box(at.X-sampleWidth/2, at.Y-4, at.X+sampleWidth/2, at.Y+4))
		lineKey("", pen(ink, 0.9)).sample(c, at)
	}}}}
	for _, c := range curves {
		keys.keys = append(keys.keys, lineKey(c.label, c.pen))
	}
	caption := fmt.Sprintf("The %s of %s: the share that lasts longer than each time, from %s whose start was seen, of which %d ended. The band is the curve's %s%% interval at each time.",
		law.What, law.Class, report.Count(law.Spells, "spell"), law.Ended, report.Number(100*f.Confidence))
	return Figure{Name: law.What + " " + law.Class, Caption: caption, height: plotHeight + keys.height(), draw: func(c draw.Canvas) {
		frame := newFrame(keys.draw(c), x, newScale("share that lasts longer", false, []float64{0, 1}).padded(0.03))
		stairs := func(pick func(result.FitStep) result.Number) []vg.Point {
			points, level := []vg.Point{frame.point(x.low, 1)}, 1.0
			for _, s := range steps {
				points = append(points, frame.point(float64(s.At), level), frame.point(float64(s.At), float64(pick(s))))
				level = float64(pick(s))
			}
			return points
		}
		low := stairs(func(s result.FitStep) result.Number { return s.Low })
		slices.Reverse(low)
		frame.FillPolygon(translucent(grey), append(stairs(func(s result.FitStep) result.Number { return s.High }), low...))
		frame.StrokeLines(pen(ink, 0.9), stairs(func(s result.FitStep) result.Number { return s.Value }))
		for _, curve := range curves {
			const pieces = 120
			var points []vg.Point
			for i := range pieces + 1 {
				t := x.at(float64(i) / pieces)
				points = append(points, frame.point(t, curve.at(max(t, math.SmallestNonzeroFloat64))))
			}
			frame.StrokeLines(curve.pen, points)
		}
	}}
}
