package duration

import (
	"math"
	"testing"

	"dessim.example/dessim.git/models/network"
)

func TestExcessIsTheIntegralOfSurvival(t *testing.T) {
	for _, d := range []*network.Dist{
		{Family: network.Exponential, Mean: 2},
		{Family: network.Weibull, Mean: 2, Shape: 0.5, Scale: 1},
		{Family: network.Lognormal, Mean: 2, Sigma: 1.5},
		{Family: network.Gamma, Mean: 2, Shape: 0.3},
		{Family: network.Uniform, Mean: 2, Min: 1, Max: 3},
		{Family: network.Fixed, Mean: 2},
		{Family: network.Empirical, Mean: 2, Samples: []float64{0.5, 1.5, 4}},
	} {
		for _, x := range []float64{0.25, 1.75, 5} {
			const step = 1.001
			want := 0.0
			for y := x; y < 1e5; y *= step {
				want += Survival(d, y*(1+step)/2) * y * (step - 1)
			}
			if got := Excess(d, x); !(math.Abs(got-want) <= 0.005*want) {
				t.Errorf("%s beyond %g: got %g, want %g", d.Family, x, got, want)
			}
		}
	}
}
