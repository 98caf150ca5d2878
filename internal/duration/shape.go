package duration

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/models/network"
)

// DownShare returns the long-run share of time for which a repaired part is down.
func DownShare(law *network.Law) float64 {
	return law.Repair.Mean / (law.Life.Mean + law.Repair.Mean)
}

// Locked reports whether both of a law's durations take only a few values.
// Parts with such laws keep in step, so their phases are not independent.
func Locked(law *network.Law) bool {
	return law.Repair != nil && Discrete(law.Life) && Discrete(law.Repair)
}

// Discrete reports whether d takes only a few values.
func Discrete(d *network.Dist) bool { return d.Family == network.Empirical || Variance(d) == 0 }

// Variance returns the variance of d.
func Variance(d *network.Dist) float64 {
	switch d.Family {
	case network.Exponential:
		return d.Mean * d.Mean
	case network.Weibull:
		return distuv.Weibull{K: d.Shape, Lambda: d.Scale}.Variance()
	case network.Lognormal:
		return d.Mean * d.Mean * math.Expm1(d.Sigma*d.Sigma)
	case network.Gamma:
		return d.Mean * d.Mean / d.Shape
	case network.Uniform:
		return (d.Max - d.Min) * (d.Max - d.Min) / 12
	}
	sum := 0.0
	for _, x := range d.Samples {
		sum += (x - d.Mean) * (x - d.Mean)
	}
	return sum / float64(max(1, len(d.Samples)))
}

// LogMoment returns the logarithm of the mean of a power of the duration.
func LogMoment(d *network.Dist, power float64) float64 {
	logGamma := func(x float64) float64 {
		y, _ := math.Lgamma(x)
		return y
	}
	switch d.Family {
	case network.Exponential:
		return power*math.Log(d.Mean) + logGamma(1+power)
	case network.Weibull:
		return power*math.Log(d.Scale) + logGamma(1+power/d.Shape)
	case network.Lognormal:
		return power * (logMedian(d) + power*d.Sigma*d.Sigma/2)
	case network.Gamma:
		return power*math.Log(d.Mean/d.Shape) + logGamma(d.Shape+power) - logGamma(d.Shape)
	case network.Uniform:
		low := d.Min / d.Max
		return power*math.Log(d.Max) + math.Log((1-math.Pow(low, 1+power))/((1+power)*(1-low)))
	case network.Empirical:
		longest, sum := d.Samples[len(d.Samples)-1], 0.0
		for _, x := range d.Samples {
			sum += math.Pow(x/longest, power)
		}
		return power*math.Log(longest) + math.Log(sum/float64(len(d.Samples)))
	}
	return power * math.Log(d.Mean)
}

// Survival returns the chance that the duration exceeds x, which is positive.
// It keeps its digits far into the tail.
func Survival(d *network.Dist, x float64) float64 {
	switch d.Family {
	case network.Exponential:
		return math.Exp(-x / d.Mean)
	case network.Weibull:
		return distuv.Weibull{K: d.Shape, Lambda: d.Scale}.Survival(x)
	case network.Lognormal:
		return math.Erfc((math.Log(x)-logMedian(d))/(d.Sigma*math.Sqrt2)) / 2
	case network.Gamma:
		return mathext.GammaIncRegComp(d.Shape, x*d.Shape/d.Mean)
	case network.Uniform:
		return distuv.Uniform{Min: d.Min, Max: d.Max}.Survival(x)
	case network.Empirical:
		return float64(len(longer(d, x))) / float64(len(d.Samples))
	}
	if x < d.Mean {
		return 1
	}
	return 0
}

// longer returns the samples of an empirical law that exceed x.
func longer(d *network.Dist, x float64) []float64 {
	return d.Samples[sort.Search(len(d.Samples), func(i int) bool { return d.Samples[i] > x }):]
}

// HasHazard reports whether d's rate of ending is finite at every age.
func HasHazard(d *network.Dist) bool {
	switch d.Family {
	case network.Weibull, network.Gamma:
		return d.Shape >= 1
	}
	return d.Family == network.Exponential || d.Family == network.Lognormal
}

// Hazard returns the rate at which a duration ends once it has lasted for
// age. It needs [HasHazard].
func Hazard(d *network.Dist, age float64) float64 {
	switch d.Family {
	case network.Weibull:
		return d.Shape / d.Scale * math.Pow(age/d.Scale, d.Shape-1)
	case network.Lognormal:
		if survival := Survival(d, age); survival > farTail {
			return distuv.LogNormal{Mu: logMedian(d), Sigma: d.Sigma}.Prob(age) / survival
		}
		z := (math.Log(age) - logMedian(d)) / d.Sigma
		return (z + 1/(z+2/z)) / (d.Sigma * age)
	case network.Gamma:
		if survival := Survival(d, age); survival > farTail {
			return distuv.Gamma{Alpha: d.Shape, Beta: d.Shape / d.Mean}.Prob(age) / survival
		}
		beyond := age*d.Shape/d.Mean - d.Shape
		return (beyond + 1 + (d.Shape-1)/(beyond+3)) / age
	}
	return 1 / d.Mean
}

// farTail is the survival below which a density may underflow. A hazard then
// comes from the first terms of its continued fraction.
const farTail = 1e-200
