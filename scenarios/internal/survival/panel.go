package survival

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat/distuv"
)

// Pairs counts the parts that were seen twice, Gap apart, by their two states.
type Pairs struct {
	Gap                            float64
	UpUp, UpDown, DownUp, DownDown float64
}

// A Panel is what such pairs say of parts that fail and are repaired at constant rates.
//
// With s = λ + μ and U = λ/s, an up part is next seen down with the chance
// a = U(1 − exp(−s·Gap)), and a down part up with b = (1 − U)(1 − exp(−s·Gap)).
type Panel struct {
	// Pairs are summed over all gaps, and have the mean Gap.
	Pairs
	UpTime, DownTime float64
	// TooSparse says that the parts forget their state between two looks, so
	// that only Unavailability holds.
	TooSparse      bool
	Unavailability Estimate
	MTTF, MTTR     Estimate

	gaps []Pairs
}

// forgotten is the a + b from which no rates are given. The mean outage is then
// under 1/ln 10 of the gap, so most outages fall between two looks unseen.
const forgotten = 0.9

// NewPanel fits the rates by maximum likelihood, with profile-likelihood intervals.
func NewPanel(gaps []Pairs, confidence float64) *Panel {
	p := &Panel{gaps: gaps}
	for _, g := range gaps {
		p.UpUp, p.UpDown, p.DownUp, p.DownDown = p.UpUp+g.UpUp, p.UpDown+g.UpDown, p.DownUp+g.DownUp, p.DownDown+g.DownDown
		p.UpTime, p.DownTime = p.UpTime+g.Gap*(g.UpUp+g.UpDown), p.DownTime+g.Gap*(g.DownUp+g.DownDown)
	}
	looks := p.UpUp + p.UpDown + p.DownUp + p.DownDown
	p.Gap = (p.UpTime + p.DownTime) / looks
	a, b := p.UpDown/max(1, p.UpUp+p.UpDown), p.DownUp/max(1, p.DownUp+p.DownDown)
	if p.UpDown == 0 {
		p.MTTF, p.MTTR = Mean(p.UpTime, 0, 1, confidence), Mean(p.DownTime, 0, 1, confidence)
		return p
	}
	if a+b >= forgotten {
		// The looks are as good as independent, which gives Clopper and Pearson's interval.
		down, tail := p.UpDown+p.DownDown, (1-confidence)/2
		p.TooSparse, p.Unavailability = true, Estimate{a / (a + b), distuv.Beta{Alpha: down, Beta: looks - down + 1}.Quantile(tail), 1}
		if down < looks {
			p.Unavailability.High = distuv.Beta{Alpha: down + 1, Beta: looks - down}.Quantile(1 - tail)
		}
		p.Unavailability.Low, p.Unavailability.High = min(p.Unavailability.Low, a/(a+b)), max(p.Unavailability.High, a/(a+b))
		return p
	}
	failure, repair := rates(a, b, p.Gap)
	logRates := [2]float64{math.Log(failure), math.Log(repair)}
	if len(gaps) > 1 && b > 0 {
		problem := optimize.Problem{Func: func(x []float64) float64 { return p.deviance([2]float64(x)) }}
		if result, err := optimize.Minimize(problem, logRates[:], nil, &optimize.NelderMead{}); err == nil {
			logRates = [2]float64(result.X)
		}
	}
	p.MTTF, p.MTTR = p.profile(logRates, 0, confidence), Mean(p.DownTime, 0, 1, confidence)
	if b > 0 {
		p.MTTR = p.profile(logRates, 1, confidence)
	}
	return p
}

func rates(a, b, gap float64) (failure, repair float64) {
	s := -math.Log1p(-a-b) / gap
	return s * a / (a + b), s * b / (a + b)
}

// deviance returns −2 log-likelihood at the logarithms of λ and μ.
func (p *Panel) deviance(logRates [2]float64) (sum float64) {
	failure, repair := math.Exp(logRates[0]), math.Exp(logRates[1])
	s := failure + repair
	add := func(count, chance float64) {
		if count > 0 {
			sum -= 2 * count * math.Log(chance)
		}
	}
	for _, g := range p.gaps {
		moved := -math.Expm1(-s*g.Gap) / s
		add(g.UpDown, failure*moved)
		add(g.UpUp, 1-failure*moved)
		add(g.DownUp, repair*moved)
		add(g.DownDown, 1-repair*moved)
	}
	return sum
}

// profile returns the mean time that goes with one of the rates. Its low end is
// 0 if the data also fit parts that forget their state.
func (p *Panel) profile(peak [2]float64, which int, confidence float64) Estimate {
	const reach = 12 // in the logarithm of a rate
	least, level := p.deviance(peak), distuv.UnitNormal.Quantile((1+confidence)/2)
	end := func(side float64) float64 {
		rise := func(shift float64) float64 {
			x := peak
			x[which] += side * shift
			middle := max(peak[1-which], peak[which]-reach) // finite, even with no repair
			lowest := goldenSection(middle-2*reach, middle+2*reach, func(other float64) float64 {
				x[1-which] = other
				return p.deviance(x)
			})
			return math.Sqrt(max(0, lowest-least))
		}
		if rise(reach) < level {
			return math.Inf(int(side))
		}
		return side * crossing(level/math.Sqrt(p.UpDown), level, rise)
	}
	return Estimate{math.Exp(-peak[which]), math.Exp(-peak[which] - end(1)), math.Exp(-peak[which] - end(-1))}
}

// Draw returns the two means and the unavailability from their likelihood: a and
// b are beta variables, under Jeffreys's prior. Some part must have failed.
func (p *Panel) Draw(random *rand.Rand) (mttf, mttr, unavailability float64) {
	beta := func(yes, no float64) float64 {
		return distuv.Beta{Alpha: yes + 0.5, Beta: no + 0.5, Src: random}.Rand()
	}
	if p.TooSparse {
		return 0, 0, beta(p.UpDown+p.DownDown, p.UpUp+p.DownUp)
	}
	a, b := 1.0, 1.0
	for a+b >= 1 { // no rates give that; the fitted sum is under 1, so a draw soon is
		a, b = beta(p.UpDown, p.UpUp), beta(p.DownUp, p.DownDown)
	}
	// The ratios to the closed form carry over to gaps that differ.
	failure, repair := rates(a, b, p.Gap)
	usualFailure, usualRepair := rates(p.UpDown/(p.UpUp+p.UpDown), p.DownUp/max(1, p.DownUp+p.DownDown), p.Gap)
	mttf, mttr = p.MTTF.Value*usualFailure/failure, math.Inf(1)
	if p.DownUp > 0 {
		mttr = p.MTTR.Value * usualRepair / repair
	}
	return mttf, mttr, a / (a + b)
}
