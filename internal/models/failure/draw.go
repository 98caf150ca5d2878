package failure

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// draw returns a duration from d.
func draw(d *network.Dist, r *sim.Stream) float64 {
	switch d.Family {
	case network.Exponential:
		return d.Mean * r.Exp()
	case network.Weibull:
		return distuv.Weibull{K: d.Shape, Lambda: d.Scale, Src: r}.Rand()
	case network.Lognormal:
		return distuv.LogNormal{Mu: logMedian(d), Sigma: d.Sigma, Src: r}.Rand()
	case network.Gamma:
		return distuv.Gamma{Alpha: d.Shape, Beta: d.Shape / d.Mean, Src: r}.Rand()
	case network.Uniform:
		return d.Min + (d.Max-d.Min)*r.Float64()
	case network.Fixed:
		return d.Mean
	case network.Empirical:
		return d.Samples[r.IntN(len(d.Samples))]
	}
	panic("failure: unknown family " + string(d.Family))
}

func logMedian(d *network.Dist) float64 { return math.Log(d.Mean) - d.Sigma*d.Sigma/2 }

// drawRest returns what is left of a duration from d that has lasted for age.
// It is 0 if no duration lasts longer.
func drawRest(d *network.Dist, age float64, r *sim.Stream) float64 {
	if age == 0 || d.Family == network.Exponential {
		return draw(d, r)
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
		longer := d.Samples[sort.Search(len(d.Samples), func(i int) bool { return d.Samples[i] > age }):]
		if len(longer) == 0 {
			return 0
		}
		whole = longer[r.IntN(len(longer))]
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

// gammaBeyond returns a gamma number of scale 1, given that it exceeds low.
func gammaBeyond(shape, low float64, r *sim.Stream) float64 {
	if low < shape+math.Sqrt(shape)+1 {
		tail := mathext.GammaIncRegComp(shape, low)
		return mathext.GammaIncRegCompInv(shape, tail*(1-r.Float64()))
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

// drawCovering returns the duration that covers a random instant. Its density
// is x·f(x)/mean, because a long duration covers more instants.
func drawCovering(d *network.Dist, r *sim.Stream) float64 {
	switch d.Family {
	case network.Exponential:
		return d.Mean * (r.Exp() + r.Exp())
	case network.Weibull:
		return d.Scale * math.Pow(distuv.Gamma{Alpha: 1 + 1/d.Shape, Beta: 1, Src: r}.Rand(), 1/d.Shape)
	case network.Lognormal:
		return draw(d, r) * math.Exp(d.Sigma*d.Sigma)
	case network.Gamma:
		return draw(d, r) + d.Mean/d.Shape*r.Exp()
	case network.Uniform:
		return math.Sqrt(d.Min*d.Min + (d.Max*d.Max-d.Min*d.Min)*r.Float64())
	case network.Empirical:
		for longest := d.Samples[len(d.Samples)-1]; ; {
			if x := draw(d, r); r.Float64()*longest < x {
				return x
			}
		}
	}
	return d.Mean
}

// drawPhase returns the state of a repaired part at a random instant of its
// long run: whether it is down, for how long it has been so, and how long it will stay.
func drawPhase(law *network.Law, r *sim.Stream) (down bool, past, rest float64) {
	d := law.Life
	if down = r.Float64() < downShare(law); down {
		d = law.Repair
	}
	whole := drawCovering(d, r)
	past = whole * r.Float64()
	return down, past, whole - past
}

// locked reports whether both of a law's durations take only a few values.
// Parts with such laws keep in step, so their phases are not independent.
func locked(law *network.Law) bool {
	return law.Repair != nil && discrete(law.Life) && discrete(law.Repair)
}

func discrete(d *network.Dist) bool { return d.Family == network.Empirical || variance(d) == 0 }

func variance(d *network.Dist) float64 {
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
