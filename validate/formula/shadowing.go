package formula

import "math"

// Shadowing returns the chance that a link of the given length fails under
// log-normal shadowing, Φ(10·lg(length/r0)/ψ), and the chance that it works.
// At the range r0 both are 1/2. ψ is the shadowing's deviation in dB over the
// path-loss exponent, and the disk model is its limit at 0.
//
// Source: Eq. 1 of Egeland and Engelstad (2009).
// Domain: length ≥ 0, r0 > 0 and ψ > 0; NaN otherwise.
func Shadowing(length, r0, psi float64) (fails, works float64) {
	if !(length >= 0 && r0 > 0 && psi > 0) {
		return math.NaN(), math.NaN()
	}
	z := 10 * math.Log10(length/r0) / (psi * math.Sqrt2)
	return math.Erfc(-z) / 2, math.Erfc(z) / 2
}
