package duration

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

var families = []*network.Dist{
	{Family: network.Exponential, Mean: 2},
	{Family: network.Fixed, Mean: 2},
	{Family: network.Weibull, Mean: 2, Shape: 2.5, Scale: 2 / math.Gamma(1.4)},
	{Family: network.Weibull, Mean: 2, Shape: 0.5, Scale: 1},
	{Family: network.Lognormal, Mean: 2, Sigma: 0.6},
	{Family: network.Gamma, Mean: 2, Shape: 0.5},
	{Family: network.Gamma, Mean: 2, Shape: 4},
	{Family: network.Uniform, Mean: 2, Min: 0.5, Max: 3.5},
	{Family: network.Empirical, Mean: 2, Samples: []float64{0.25, 1, 1.75, 5}},
}

// checkMean raises a false alarm about once in 10⁶, and fails as well if it
// could not tell a mean that is 10% off.
func checkMean(t *testing.T, what string, d *network.Dist, want float64, draw func() float64) {
	t.Helper()
	sample := make([]float64, 40_000)
	for i := range sample {
		sample[i] = draw()
	}
	got, spread := stat.MeanStdDev(sample, nil)
	limit := 4.9*spread/math.Sqrt(float64(len(sample))) + 1e-9*want
	if !(math.Abs(got-want) <= limit && limit <= want/10) {
		t.Errorf("%s of %+v: %.5g ± %.2g, want %.5g", what, *d, got, limit, want)
	}
}

func indicator(happened bool) float64 {
	if happened {
		return 1
	}
	return 0
}

func TestDrawsMatchTheirLaws(t *testing.T) {
	r := sim.Seeds{Seed: 1}.Stream("test", 0)
	for _, d := range families {
		checkMean(t, "mean", d, d.Mean, func() float64 { return Draw(d, &r) })
		checkMean(t, "survival", d, Survival(d, 1.5), func() float64 { return indicator(Draw(d, &r) > 1.5) })
		checkMean(t, "covering mean", d, d.Mean+Variance(d)/d.Mean, func() float64 { return Biased(d, 1, &r) })
		checkMean(t, "biased mean", d, math.Exp(LogMoment(d, 3.5)-LogMoment(d, 2.5)), func() float64 { return Biased(d, 2.5, &r) })
		if got := math.Exp(LogMoment(d, 1)); !(math.Abs(got-d.Mean) < 1e-12) {
			t.Errorf("first moment of %+v is %v", *d, got)
		}
	}
}

// The oldest ages are far beyond what rejection from new draws could reach.
func TestRestIsConditionedOnAge(t *testing.T) {
	r := sim.Seeds{Seed: 1}.Stream("test", 0)
	for _, d := range families {
		for _, age := range []float64{0.3, 1.5, 3.2, 20} {
			alive := Survival(d, age)
			if alive == 0 {
				if rest := Rest(d, age, &r); rest != 0 {
					t.Errorf("%+v has %v left at age %v", *d, rest, age)
				}
				continue
			}
			more := 1.0
			for Survival(d, age+more) < alive/4 {
				more /= 2
			}
			checkMean(t, "conditional survival", d, Survival(d, age+more)/alive, func() float64 { return indicator(Rest(d, age, &r) > more) })
		}
	}
}

// The ages lie on both sides of each change of method. The work is counted in
// the random numbers that a draw takes.
func TestAnAgedGammaIsRightAndCheapAtAnyAge(t *testing.T) {
	for _, shape := range []float64{0.01, 0.4, 1, 1.1, 30, 1e6} {
		d, bend := &network.Dist{Family: network.Gamma, Mean: shape, Shape: shape}, shape+math.Sqrt(shape)/2
		for _, age := range []float64{1e-30, 0.35, 0.999, 1.001, bend - 1e-3, bend + 1e-3, shape + 5*math.Sqrt(shape)} {
			r, alive, more := sim.Seeds{Seed: 1}.Stream("test", 0), Survival(d, age), 1e7
			for step := 1e3; step > 1.00001; step = math.Sqrt(step) { // to about the median
				for Survival(d, age+more/step) < alive/2 {
					more /= step
				}
			}
			behind, numbers := r, 0
			checkMean(t, fmt.Sprint("survival from ", age), d, Survival(d, age+more)/alive, func() float64 { return indicator(Rest(d, age, &r) > more) })
			for ; behind != r; behind.Uint64() {
				numbers++
			}
			if each := numbers / 40_000; each > 15 || each < 1 {
				t.Errorf("shape %g at age %g: a draw takes %d random numbers", shape, age, each)
			}
		}
	}
}

func TestHazardIsTheSlopeOfSurvival(t *testing.T) {
	const age, step = 2.5, 1e-5
	for _, d := range families {
		if !HasHazard(d) {
			continue
		}
		want := math.Log(Survival(d, age-step)/Survival(d, age+step)) / (2 * step)
		if got := Hazard(d, age); !(math.Abs(got/want-1) < 1e-6) {
			t.Errorf("%+v: hazard %v, want %v", *d, got, want)
		}
	}
}

func TestHazardGoesOnIntoTheFarTail(t *testing.T) {
	for _, d := range []*network.Dist{{Family: network.Gamma, Mean: 2, Shape: 3}, {Family: network.Gamma, Mean: 2, Shape: 400}, {Family: network.Lognormal, Mean: 2, Sigma: 0.2}} {
		age := d.Mean
		for Survival(d, age) > farTail {
			age *= 1.001
		}
		slope := (math.Log(Survival(d, age*(1-1e-6))) - math.Log(Survival(d, age*(1+1e-6)))) / (2e-6 * age)
		if got := Hazard(d, age); !(math.Abs(got/slope-1) < 1e-5) || !(Hazard(d, 1e6*age) > 0) {
			t.Errorf("%+v: the hazard is %v at %v, want %v, and %v far beyond", d, got, age, slope, Hazard(d, 1e6*age))
		}
	}
}
