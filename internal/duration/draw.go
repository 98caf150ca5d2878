// Package duration draws the times of failure laws, for the simulation.
package duration

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// Draw returns a duration from d.
func Draw(d *network.Dist, r *sim.Stream) float64 {
	switch d.Family {
	case network.Exponential:
		return d.Mean * r.Exp()
	case network.Weibull:
		return distuv.Weibull{K: d.Shape, Lambda: d.Scale, Src: r}.Rand()
	case network.Lognormal:
		return distuv.LogNormal{Mu: logMedian(d), Sigma: d.Sigma, Src: r}.Rand()
	case network.Gamma:
		// With a small shape some draws underflow, though none is 0.
		return max(distuv.Gamma{Alpha: d.Shape, Beta: d.Shape / d.Mean, Src: r}.Rand(), math.SmallestNonzeroFloat64)
	case network.Uniform:
		return d.Min + (d.Max-d.Min)*r.Float64()
	case network.Fixed:
		return d.Mean
	case network.Empirical:
		return d.Samples[r.IntN(len(d.Samples))]
	}
	panic("duration: unknown family " + string(d.Family))
}

func logMedian(d *network.Dist) float64 { return math.Log(d.Mean) - d.Sigma*d.Sigma/2 }

// Rest returns what is left of a duration from d that has lasted for age.
// It is 0 if no duration lasts longer.
func Rest(d *network.Dist, age float64, r *sim.Stream) float64 {
	if age == 0 || d.Family == network.Exponential {
		return Draw(d, r)
	}
	whole := d.Mean
	switch d.Family {
	case network.Weibull:
		// The cumulative hazard grows by an exponential amount.
		hazard, more := math.Pow(age/d.Scale, d.Shape), r.Exp()
		if hazard > 1 {
			return age * math.Expm1(math.Log1p(more/hazard)/d.Shape)
		}
		whole = d.Scale * math.Pow(hazard+more, 1/d.Shape)
	case network.Lognormal:
		z := normalBeyond((math.Log(age)-logMedian(d))/d.Sigma, r)
		whole = math.Exp(logMedian(d) + d.Sigma*z)
	case network.Gamma:
		scale := d.Mean / d.Shape
		whole = scale * gammaBeyond(d.Shape, age/scale, r)
	case network.Uniform:
		low := max(d.Min, age)
		whole = low + (d.Max-low)*r.Float64()
	case network.Empirical:
		left := longer(d, age)
		if len(left) == 0 {
			return 0
		}
		whole = left[r.IntN(len(left))]
	}
	return max(0, whole-age)
}

// normalBeyond returns a standard normal number, given that it exceeds low.
// Far out it rejects from an exponential, where a quantile would underflow.
func normalBeyond(low float64, r *sim.Stream) float64 {
	for {
		if !(low > 1) {
			if z := r.Normal(); !(z <= low) {
				return z
			}
		} else if x := r.Exp() / low; x*x < 2*r.Exp() {
			return low + x
		}
	}
}

// gammaBeyond returns a gamma number of scale 1, given that it exceeds low. Each
// of its three ways of rejection keeps over a fifth of its tries, so no age makes
// a draw much dearer than another.
func gammaBeyond(shape, low float64, r *sim.Stream) float64 {
	if shape < 1 && low < 1 {
		return smallGammaBeyond(shape, low, r)
	}
	for shape >= 1 && low < shape+math.Sqrt(shape)/2 {
		if x := (distuv.Gamma{Alpha: shape, Beta: 1, Src: r}).Rand(); x > low {
			return x
		}
	}
	// Beyond low the density falls at least as fast as an exponential of this rate.
	rate := 1 - max(0, shape-1)/low
	for {
		x := r.Exp() / rate
		if (shape-1)*math.Log1p(x/low)-(1-rate)*x > -r.Exp() {
			return low + x
		}
	}
}

// smallGammaBeyond serves a shape and a low that are under 1. The density
// x^(shape−1)·exp(−x) is below its first factor up to 1, and its second beyond.
func smallGammaBeyond(shape, low float64, r *sim.Stream) float64 {
	// The first factor's integral is near/shape, and the second's 1/e.
	near := -math.Expm1(shape * math.Log(low))
	for {
		if u := r.Float64() * (near + shape/math.E); u < near {
			if x := math.Exp(math.Log1p(-u) / shape); x < r.Exp() {
				return x
			}
		} else if x := 1 + r.Exp(); (1-shape)*math.Log(x) < r.Exp() {
			return x
		}
	}
}

// Biased returns a duration whose density is d's times x to the given power,
// over that moment. With power 1 it is the duration that covers a random instant.
func Biased(d *network.Dist, power float64, r *sim.Stream) float64 {
	gamma := func(shape float64) float64 { return distuv.Gamma{Alpha: shape, Beta: 1, Src: r}.Rand() }
	switch d.Family {
	case network.Exponential:
		if power == 1 {
			return d.Mean * (r.Exp() + r.Exp())
		}
		return d.Mean * gamma(1+power)
	case network.Weibull:
		return d.Scale * math.Pow(gamma(1+power/d.Shape), 1/d.Shape)
	case network.Lognormal:
		return Draw(d, r) * math.Exp(power*d.Sigma*d.Sigma)
	case network.Gamma:
		return d.Mean / d.Shape * gamma(d.Shape+power)
	case network.Uniform:
		low := math.Pow(d.Min/d.Max, 1+power)
		return d.Max * math.Pow(1-(1-low)*r.Float64(), 1/(1+power))
	case network.Empirical:
		for longest := d.Samples[len(d.Samples)-1]; ; {
			if x := Draw(d, r); r.Float64() < math.Pow(x/longest, power) {
				return x
			}
		}
	}
	return d.Mean
}

// Phase returns the state of a repaired part at a random instant of its
// long run: whether it is down, for how long it has been so, and how long it will stay.
func Phase(law *network.Law, r *sim.Stream) (down bool, past, rest float64) {
	d := law.Life
	down = r.Float64() < DownShare(law)
	if down {
		d = law.Repair
	}
	whole := Biased(d, 1, r)
	past = whole * r.Float64()
	return down, past, whole - past
}
