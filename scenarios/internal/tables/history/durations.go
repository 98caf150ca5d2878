package history

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/survival"
)

// A durationFit is the fitted law of a life or of a repair.
type durationFit struct {
	time float64
	ends int
	// observed is the time over the ends, and mean that of the law in use.
	observed, mean survival.Estimate
	dispersion     float64

	// spells are those whose start was seen, of which ended were seen to end.
	spells             []survival.Spell
	ended              int
	weibull, lognormal *survival.Fit
	// chosen is one of those two, or nil for the exponential. ownMean says that it gives the mean too.
	chosen  *survival.Fit
	ownMean bool
}

// fewEnds is the least number of ends from which a shape is chosen. AIC holds for
// large samples, and two or three similar spells would make any law look fixed.
const fewEnds = 5

// These are the shapes that a scenario may state.
var shapes, sigmas = [2]float64{0.1, 1000}, [2]float64{1e-6, 5}

func within(x float64, limits [2]float64) float64 { return min(max(x, limits[0]), limits[1]) }

// fitDuration takes the shape from the spells whose start was seen, and the mean
// from all the time. In a process that has long been running, that time over
// the ends estimates the mean of any law.
func fitDuration(time float64, ends int, spells []survival.Spell, confidence float64) *durationFit {
	d := &durationFit{time: time, ends: ends, spells: spells, dispersion: 1}
	d.weibull, d.lognormal = survival.Weibull(spells, confidence), survival.Lognormal(spells, confidence)
	for _, s := range spells {
		if s.Ended {
			d.ended++
		}
	}
	if d.ended >= fewEnds {
		_, best := survival.Exponential(spells, confidence)
		best -= 2
		if f := d.weibull; f != nil && f.AIC <= best && f.Shape() == within(f.Shape(), shapes) {
			d.chosen, best = f, f.AIC
		}
		if f := d.lognormal; f != nil && f.AIC < best && f.Sigma() == within(f.Sigma(), sigmas) {
			d.chosen = f
		}
	}
	if d.chosen != nil {
		// A count is less than Poisson's only in a window of many lives, so a
		// regular law does not narrow the interval. And it is worth one end at least.
		d.dispersion = within(d.chosen.Dispersion(), [2]float64{1, float64(ends)})
	}
	d.observed = survival.Mean(time, ends, d.dispersion, confidence)
	d.mean = d.observed
	return d
}

// fromNew is for lives that all began new and were not renewed. Their time over
// their ends is the mean of an exponential law alone.
func (d *durationFit) fromNew() {
	if d.chosen != nil {
		d.mean, d.ownMean = d.chosen.Interval(survival.Law.Mean), true
	}
}

// dist returns the law, or a draw if random is set. It is nil if nothing ended.
func (d *durationFit) dist(random *rand.Rand) *network.Dist {
	if d == nil || d.ends == 0 {
		return nil
	}
	mean := d.mean.Value
	if random != nil { // the likelihood of the rate's logarithm
		mean = d.time / d.dispersion / distuv.Gamma{Alpha: float64(d.ends) / d.dispersion, Beta: 1, Src: random}.Rand()
	}
	if d.chosen == nil {
		return exponential(mean)
	}
	law := d.chosen.Law
	if random != nil {
		law = d.chosen.Draw(random)
	}
	if law.Lognormal {
		law.Spread = within(law.Sigma(), sigmas)
	} else {
		law.Spread = 1 / within(law.Shape(), shapes)
	}
	if d.ownMean {
		mean = law.Mean()
	}
	dist := exponential(min(mean, math.MaxFloat64))
	if law.Lognormal {
		dist.Family, dist.Sigma = network.Lognormal, law.Sigma()
	} else {
		dist.Family, dist.Shape, dist.Scale = network.Weibull, law.Shape(), dist.Mean/math.Gamma(1+law.Spread)
	}
	return dist
}

// exponential returns nil for a time that never ends.
func exponential(mean float64) *network.Dist {
	if math.IsInf(mean, 1) {
		return nil
	}
	return &network.Dist{Family: network.Exponential, Mean: within(mean, [2]float64{1e-100, 1e100})}
}
