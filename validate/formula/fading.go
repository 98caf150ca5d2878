package formula

import (
	"math"
	"slices"

	"dessim.example/dessim.git/validate/internal/fading"
)

// A Rician is a fading power: Mean/(2(1+K))·((Z₁+√(2K))² + Z₂²) for standard
// normal Z₁ and Z₂. K = 0 is Rayleigh fading.
type Rician struct{ Mean, K float64 }

// A Reception is one direction of a link. It works while the signal is at least
// Sensitivity, and at least Protection times the interferers' total. Powers and
// ratios are linear.
//
// The domain of its methods is finite values, with every Mean, the Sensitivity
// and the Protection above 0, and nothing below 0; they return NaN otherwise.
type Reception struct {
	Signal                  Rician
	Interferers             []Rician
	Sensitivity, Protection float64
	// The signal's Mean and K are medians. These are the deviations, in dB, of
	// independent normal terms in each. Results are averages over both.
	ShadowDB, SpreadDB float64
}

// Outage returns the chance that the reception fails, and the chance that it works.
//
// Source: the signal's density integrated against the tail of the interference,
// which is Marcum's Q for one interferer and an inverse Laplace transform for more.
func (r Reception) Outage() (fails, works float64) { return r.solve(fading.Reception.Outage) }

// Causes returns the chances that the signal is below the sensitivity, and that
// it is below the protected interference. They are not independent.
//
// Source: the two terms of Eq. 9 of Dominiak et al. (2007).
func (r Reception) Causes() (weak, drowned float64) { return r.solve(fading.Reception.Causes) }

func (r Reception) solve(by func(fading.Reception) (float64, float64)) (float64, float64) {
	invalid := func(p Rician) bool { return !(p.Mean > 0 && p.K >= 0) || math.IsInf(p.Mean+p.K, 0) }
	inDomain := r.Sensitivity > 0 && r.Protection > 0 && r.ShadowDB >= 0 && r.SpreadDB >= 0
	if !inDomain || math.IsInf(r.Sensitivity+r.Protection+r.ShadowDB+r.SpreadDB, 0) || invalid(r.Signal) || slices.ContainsFunc(r.Interferers, invalid) {
		return math.NaN(), math.NaN()
	}
	inner := fading.Reception{Signal: fading.Rician(r.Signal), Sensitivity: r.Sensitivity, Protection: r.Protection, ShadowDB: r.ShadowDB, SpreadDB: r.SpreadDB}
	for _, other := range r.Interferers {
		inner.Interferers = append(inner.Interferers, fading.Rician(other))
	}
	return by(inner)
}
