package duration

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// Tie is the share by which a fixed or empirical duration may pass an instant
// and still count as ending at it, as 0.1 + 0.2 does at 0.3.
const Tie = 1e-12

// Ending returns the chance that a duration which has lasted for age ends
// within so much more. It keeps the digits of a small chance.
func Ending(d *network.Dist, age, within float64) float64 {
	switch {
	case within < 0:
		return 0
	case d.Family == network.Exponential:
		return -math.Expm1(-within / d.Mean)
	case d.Family == network.Weibull && within < age:
		return -math.Expm1(-math.Pow(age/d.Scale, d.Shape) * math.Expm1(d.Shape*math.Log1p(within/age)))
	case d.Family == network.Weibull:
		return -math.Expm1(math.Pow(age/d.Scale, d.Shape) - math.Pow((age+within)/d.Scale, d.Shape))
	}
	lasted, end := 1.0, age+within
	if age > 0 {
		lasted = Survival(d, age)
	}
	switch {
	case lasted == 0:
		return 1
	case Discrete(d):
		return 1 - Survival(d, end*(1+Tie))/lasted
	case within < 1e-7*age: // a difference would lose its digits
		return -math.Expm1(-within * Rate(d, age+within/2))
	case lasted > 0.5:
		return min(1, (shorter(d, end)-shorter(d, age))/lasted)
	}
	return 1 - Survival(d, end)/lasted
}

// shorter is the distribution function of a lognormal, gamma or uniform law.
func shorter(d *network.Dist, x float64) float64 {
	switch {
	case x <= 0:
		return 0
	case d.Family == network.Lognormal:
		return math.Erfc((logMedian(d)-math.Log(x))/(d.Sigma*math.Sqrt2)) / 2
	case d.Family == network.Gamma:
		return mathext.GammaIncReg(d.Shape, x*d.Shape/d.Mean)
	}
	return min(1, max(0, x-d.Min)/(d.Max-d.Min))
}

// Rate is [Hazard] for any law that is not [Discrete]. It may be 0 or +Inf.
func Rate(d *network.Dist, age float64) float64 {
	switch {
	case d.Family == network.Uniform && age < d.Min:
		return 0
	case d.Family == network.Uniform:
		return 1 / max(0, d.Max-age)
	case age <= 0 && d.Family == network.Lognormal:
		return 0
	}
	return Hazard(d, max(age, math.SmallestNonzeroFloat64))
}

// RestWithin is [Rest], given that it is at most within. The chance of that is
// as [Ending] returns it, and must be positive.
func RestWithin(d *network.Dist, age, within, chance float64, r *sim.Stream) float64 {
	wanted := chance * (1 - r.Float64())
	switch more := -math.Log1p(-wanted); d.Family {
	case network.Exponential:
		return min(within, d.Mean*more)
	case network.Weibull:
		hazard := math.Pow(age/d.Scale, d.Shape)
		if hazard > more {
			return min(within, age*math.Expm1(math.Log1p(more/hazard)/d.Shape))
		}
		return min(within, d.Scale*math.Pow(hazard+more, 1/d.Shape)-age)
	}
	// Rejection is quicker than some forty values of the distribution function.
	if chance > 0.1 && !Discrete(d) {
		for {
			if rest := Rest(d, age, r); rest <= within {
				return rest
			}
		}
	}
	return RestAt(d, age, within, wanted)
}

// RestAt returns the least time, up to within, for which [Ending] is the wanted chance.
func RestAt(d *network.Dist, age, within, wanted float64) float64 {
	if Ending(d, age, 0) >= wanted {
		return 0
	}
	// Positive numbers are in the order of their bits. Only an atom needs them all.
	low, high, resolution := uint64(0), math.Float64bits(within), uint64(1<<28)
	if Discrete(d) {
		resolution = 1
	}
	for high-low > resolution {
		if middle := low + (high-low)/2; Ending(d, age, math.Float64frombits(middle)) >= wanted {
			high = middle
		} else {
			low = middle
		}
	}
	return math.Float64frombits(high)
}
