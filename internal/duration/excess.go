package duration

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/models/network"
)

// Excess returns the part of d's mean that lies beyond x: the mean of
// max(duration − x, 0), which is the integral of [Survival] from x on.
func Excess(d *network.Dist, x float64) float64 {
	if x <= 0 {
		return d.Mean
	}
	survival := Survival(d, x)
	if survival == 0 {
		return 0
	}
	switch d.Family {
	case network.Exponential:
		return d.Mean * survival
	case network.Weibull:
		return d.Mean * mathext.GammaIncRegComp(1/d.Shape, math.Pow(x/d.Scale, d.Shape))
	case network.Lognormal:
		z := (math.Log(x) - logMedian(d)) / d.Sigma
		return max(0, d.Mean*math.Erfc((z-d.Sigma)/math.Sqrt2)/2-x*survival)
	case network.Gamma:
		return max(0, d.Mean*mathext.GammaIncRegComp(d.Shape+1, x*d.Shape/d.Mean)-x*survival)
	case network.Uniform:
		return survival * ((max(x, d.Min)+d.Max)/2 - x)
	case network.Empirical:
		sum := 0.0
		for _, sample := range longer(d, x) {
			sum += sample - x
		}
		return sum / float64(len(d.Samples))
	}
	return d.Mean - x
}

// HeavyTailed reports whether d may have more of its mean in rare, long
// durations than an exponential law has.
func HeavyTailed(d *network.Dist) bool {
	return d.Family != network.Exponential && Variance(d) > d.Mean*d.Mean
}
