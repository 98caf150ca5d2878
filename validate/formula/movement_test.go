package formula

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

func TestMovementReferences(t *testing.T) {
	square, unit := Field{Width: 600, Height: 600}, Field{Width: 1, Height: 1, Torus: true}
	speed, paused := Legs(square.MeanDistance(), 5, 15, 5)
	deep, _ := Shadowing(0.25, 1, 0.25)
	_, beyond := Shadowing(2, 1, 1)
	for _, c := range []struct {
		name                 string
		got, want, tolerance float64
	}{
		{"mean distance", square.MeanDistance(), 600 * (2 + math.Sqrt2 + 5*math.Asinh(1)) / 15, 1e-14},
		{"mean distance on a line", Field{Width: 1e-9, Height: 3}.MeanDistance(), 1, 1e-12},
		{"mean speed", speed, 7.946366902878945, 1e-13},
		{"paused share", paused, 0.1270023670231644, 1e-13},
		{"central density", square.WaypointDensity(300, 300), 2.2013456 / 360_000, 1e-7},
		{"pair within", square.PairWithin(180), 0.2147933388, 1e-9},
		{"pair within on a torus", unit.PairWithin(0.2), 0.04 * math.Pi, 1e-14},
		{"minimum degree", unit.MinimumDegree(100, 1, 0.15), 0.9183468731855836, 1e-12},
		{"survival at 0", LinkSurvival(0), 1, 0},
		{"survival at 1/4", LinkSurvival(0.25), 0.7987756332361808, 1e-12},
		{"median lifetime", LinkSurvival(0.649004), 0.5, 1e-6},
		{"survival just before 1", LinkSurvival(1 - 1e-12), 0.29735763271532445, 1e-10},
		{"survival just after 1", LinkSurvival(1 + 1e-12), LinkSurvival(1), 1e-10},
		{"survival just before 2", LinkSurvival(2 - 1e-12), 0.13750767281329446, 1e-10},
		{"survival's tail", LinkSurvival(1e9), 8 / (3e9 * math.Pi * math.Pi), 1e-12},
		{"a deep tail of shadowing", deep, 1.911271436384781e-128, 1e-11},
		{"shadowing beyond the range", beyond, 0.001304949021708054, 1e-12},
	} {
		if !(math.Abs(c.got-c.want) <= c.tolerance*c.want) {
			t.Errorf("%s = %.16g, want %.16g", c.name, c.got, c.want)
		}
	}
}

func TestFieldMatchesSampling(t *testing.T) {
	const draws, limit = 100_000, 5.3 // false alarm about once in 10⁷ seeds for each comparison
	random := rand.New(rand.NewPCG(1, 2))
	for _, f := range []Field{{3, 1, false}, {1, 3, false}, {3, 1, true}} {
		apart := func(dx, dy float64) float64 {
			if f.Torus {
				dx, dy = math.Remainder(dx, f.Width), math.Remainder(dy, f.Height)
			}
			return math.Hypot(dx, dy)
		}
		for _, r := range []float64{0.4, 0.8, 1.5, 3.02, 4} {
			pairs, points := 0.0, 0.0
			for range draws {
				x, y := f.Width*random.Float64(), f.Height*random.Float64()
				if apart(x-f.Width*random.Float64(), y-f.Height*random.Float64()) <= r {
					pairs++
				}
				if apart(x-0.2, y) <= r {
					points++
				}
			}
			for _, c := range [][2]float64{{pairs, f.PairWithin(r)}, {points, f.PointWithin(0.2, 0, r)}} {
				if seen, p := c[0], c[1]; !(math.Abs(seen-draws*p) <= limit*math.Sqrt(draws*p*(1-p))+1) {
					t.Errorf("%+v, r = %g: sampled %g, calculated %g", f, r, seen/draws, p)
				}
			}
		}
	}
}

func TestWaypointDensitySumsToOne(t *testing.T) {
	for _, f := range []Field{{Width: 1, Height: 1}, {Width: 1500, Height: 300}} {
		sum := quad.Fixed(func(x float64) float64 {
			return quad.Fixed(func(y float64) float64 { return f.WaypointDensity(x, y) }, 0, f.Height, 30, nil, 0)
		}, 0, f.Width, 30, nil, 0)
		if !(math.Abs(sum-1) < 1e-5) {
			t.Errorf("%+v: the density sums to %g", f, sum)
		}
	}
}

func TestMovementDomains(t *testing.T) {
	unit := Field{Width: 1, Height: 1}
	stalled, _ := Legs(1, 0, 5, 0)
	sharp, _ := Shadowing(1, 1, 0)
	for i, x := range []float64{
		stalled, sharp, LinkSurvival(-1), LinkSurvival(math.NaN()), unit.PairWithin(-1), Field{}.PairWithin(1), unit.PointWithin(2, 0, 1),
		unit.MinimumDegree(0, 1, 1), Field{1, 1, true}.MeanDistance(), unit.WaypointDensity(1.5, 0.5),
	} {
		if !math.IsNaN(x) {
			t.Errorf("case %d gave %g outside the domain", i, x)
		}
	}
}
