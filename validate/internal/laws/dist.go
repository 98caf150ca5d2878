package laws

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/models/network"
)

// atoms returns the equally likely values of a discrete distribution in
// ascending order, and nil for a continuous one.
func atoms(d *network.Dist) []float64 {
	switch {
	case d.Family == network.Empirical:
		return d.Samples
	case d.Family == network.Fixed, d.Family == network.Uniform && d.Min == d.Max, d.Family == network.Lognormal && d.Sigma == 0:
		return []float64{d.Mean}
	}
	return nil
}

// survival returns the chances that a duration which has lasted age lasts more
// than t longer, and that it does not. Both are NaN if it cannot have lasted
// that long.
func survival(d *network.Dist, age, t float64) (more, less float64) {
	if values := atoms(d); values != nil {
		beyond := func(t float64) float64 {
			return float64(len(values) - sort.Search(len(values), func(i int) bool { return values[i]-age > t }))
		}
		alive := beyond(0)
		if age == 0 {
			alive = float64(len(values)) // a value of 0 is a failure at time 0
		}
		return beyond(t) / alive, (alive - beyond(t)) / alive
	}
	var hazard float64
	switch d.Family {
	case network.Exponential:
		hazard = t / d.Mean
	case network.Weibull:
		hazard = math.Pow((age+t)/d.Scale, d.Shape)
		if age > 0 {
			hazard *= -math.Expm1(-d.Shape * math.Log1p(t/age))
		}
	default:
		aboveAge, belowAge := tails(d, age)
		above, below := tails(d, age+t)
		if below < above {
			return above / aboveAge, max(0, below-belowAge) / aboveAge
		}
		return above / aboveAge, max(0, aboveAge-above) / aboveAge
	}
	return math.Exp(-hazard), -math.Expm1(-hazard)
}

// tails returns P(X > x) and P(X ≤ x) for a lognormal, gamma or uniform X.
func tails(d *network.Dist, x float64) (above, below float64) {
	switch {
	case x <= 0:
		return 1, 0
	case math.IsInf(x, 1):
		return 0, 1
	case d.Family == network.Lognormal:
		z := math.Log(x/d.Mean)/d.Sigma + d.Sigma/2
		return normalAbove(z), normalAbove(-z)
	case d.Family == network.Gamma:
		y := x * d.Shape / d.Mean
		return mathext.GammaIncRegComp(d.Shape, y), mathext.GammaIncReg(d.Shape, y)
	}
	x = min(d.Max, max(d.Min, x))
	return (d.Max - x) / (d.Max - d.Min), (x - d.Min) / (d.Max - d.Min)
}

func normalAbove(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// stopLoss returns the mean of max(0, X − x), which is the integral of the
// survival function from x on.
func stopLoss(d *network.Dist, x float64) float64 {
	if x <= 0 {
		return d.Mean - x
	}
	if values := atoms(d); values != nil {
		sum := 0.0
		for _, v := range values {
			sum += max(0, v-x)
		}
		return sum / float64(len(values))
	}
	above, _ := survival(d, 0, x)
	switch d.Family {
	case network.Exponential:
		return d.Mean * above
	case network.Weibull:
		if above == 0 {
			return 0
		}
		return d.Mean * mathext.GammaIncRegComp(1/d.Shape, math.Pow(x/d.Scale, d.Shape))
	case network.Lognormal:
		return max(0, d.Mean*normalAbove(math.Log(x/d.Mean)/d.Sigma-d.Sigma/2)-x*above)
	case network.Gamma:
		return max(0, d.Mean*mathext.GammaIncRegComp(d.Shape+1, x*d.Shape/d.Mean)-x*above)
	}
	return max(0, d.Min-x) + above*above*(d.Max-d.Min)/2
}

// corners returns the durations at which the survival function is not smooth.
func corners(d *network.Dist) []float64 {
	if values := atoms(d); values != nil {
		return values
	}
	if d.Family == network.Uniform {
		return []float64{d.Min, d.Max}
	}
	return nil
}
