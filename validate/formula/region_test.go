package formula_test

import (
	"math"
	"testing"

	"dessim.example/dessim.git/validate/formula"
)

func TestHitsMatchASumOverEpicentres(t *testing.T) {
	const steps = 800
	for _, c := range [][5]float64{
		{50, 30, 100, 60, 20}, {0, 0, 100, 60, 40}, {100, 12, 100, 60, 70}, {30, 50, 100, 60, 500},
		{30, 0, 100, 0, 45}, {0, 10, 0, 60, 25}, {0, 0, 0, 0, 1},
	} {
		x, y, w, h, r := c[0], c[1], c[2], c[3], c[4]
		var linear, disc float64
		for i := range steps {
			for j := range steps {
				if d := math.Hypot((float64(i)+0.5)*w/steps-x, (float64(j)+0.5)*h/steps-y); d < r {
					linear, disc = linear+(1-d/r)/steps/steps, disc+1.0/steps/steps
				}
			}
		}
		if got := formula.LinearHit(x, y, w, h, r); !(math.Abs(got-linear) < 2e-6) {
			t.Errorf("LinearHit%v = %.8f, want %.8f", c, got, linear)
		}
		if got := formula.DiscHit(x, y, w, h, r); !(math.Abs(got-disc) < 1.0/steps) {
			t.Errorf("DiscHit%v = %.6f, want %.6f", c, got, disc)
		}
	}
}

func TestHitsOfASmallStrikeKeepTheirDigits(t *testing.T) {
	const r = 1e-6
	if got, want := formula.LinearHit(3, 4, 10, 10, r), math.Pi*r*r/300; !(math.Abs(got/want-1) < 1e-14) {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestHitsOutsideTheirDomain(t *testing.T) {
	for _, c := range [][5]float64{{-1, 0, 1, 1, 1}, {0, 2, 1, 1, 1}, {0, 0, 1, 1, 0}, {0, 0, 1, 1, math.Inf(1)}, {math.NaN(), 0, 1, 1, 1}} {
		if got := formula.LinearHit(c[0], c[1], c[2], c[3], c[4]); !math.IsNaN(got) {
			t.Errorf("LinearHit%v = %g, want NaN", c, got)
		}
	}
}
