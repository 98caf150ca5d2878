package fading

import (
	"math"
	"slices"
)

// A Reception is one direction of a link. It works while the signal is at
// least Sensitivity, and at least Protection times the interferers' total.
type Reception struct {
	Signal                  Rician
	Interferers             []Rician
	Sensitivity, Protection float64
	// The signal's Mean and K are medians. These are the deviations, in dB, of
	// independent normal terms in each. Results are averages over both.
	ShadowDB, SpreadDB float64
}

// Outage returns the chance that the reception fails, and the chance that it
// works. With f the signal's density and I the interference, it fails with
//
//	P(signal < Sensitivity) + ∫ f(x)·P(I > x/Protection) dx,   x ≥ Sensitivity.
func (r Reception) Outage() (fails, works float64) {
	signal := r.signal()
	weak, strong := signal.tails(r.Sensitivity)
	drowned := r.against(signal, r.Sensitivity, true, weak)
	fails, works = weak+drowned, strong-drowned
	if works < strong/10 {
		works = r.against(signal, r.Sensitivity, false, 0)
	}
	if fails > works {
		return 1 - works, works
	}
	return fails, 1 - fails
}

// Causes returns the chances that the signal is below the sensitivity, and
// that it is below the protected interference. One deep fade often brings
// about both, so they are not independent.
func (r Reception) Causes() (weak, drowned float64) {
	signal := r.signal()
	weak, _ = signal.tails(r.Sensitivity)
	return weak, r.against(signal, 0, true, 0)
}

// against returns the chance that the signal is at least floor and is drowned,
// or is not, to the accuracy needed for adding it to beside.
func (r Reception) against(signal law, floor float64, drowned bool, beside float64) float64 {
	if len(r.Interferers) == 0 {
		return 0 // and the other case, of never being drowned, is not asked for
	}
	noise := interference(r.Interferers)
	return refine(func(v float64) float64 {
		x := math.Exp(v)
		density := signal.logDensity(x)
		if density == 0 {
			return 0
		}
		below, above := noise.tails(x / r.Protection)
		if drowned {
			return density * above
		}
		return density * below
	}, r.breaks(floor), beside)
}

// breaks cuts the logarithms of the signal's range above floor into panels,
// which are narrow where the signal or the interference is concentrated.
func (r Reception) breaks(floor float64) []float64 {
	mean, variance := interference(r.Interferers).moments()
	signal, noise := math.Log(r.Signal.Mean), math.Log(r.Protection*mean)
	shadow := 9 * r.ShadowDB * nepersPerDB
	first := max(math.Log(floor), min(signal, noise)-40-shadow)
	last := max(first, signal+7+shadow)
	breaks := []float64{first, last}
	around := func(centre, width float64) {
		for step := width; step < 64; step *= 4 {
			breaks = append(breaks, centre-step, centre+step)
		}
	}
	around(noise, math.Sqrt(variance)/mean)
	around(signal, max(r.ShadowDB*nepersPerDB, math.Sqrt(2/(2+r.Signal.K*math.Pow(10, r.SpreadDB*normalReach/10)))))
	slices.Sort(breaks)
	return slices.DeleteFunc(breaks, func(v float64) bool { return v < first || v > last })
}
