// Package fading works out how often a Rician signal is too weak for its
// receiver or is drowned by Rician interferers. All powers and ratios are
// linear, never decibels. Small probabilities are computed directly, so that
// they keep their digits.
package fading

import "math"

// A Rician is a fading power: Mean/(2(1+K))·((Z₁+√(2K))² + Z₂²) for standard
// normal Z₁ and Z₂. Mean is positive, and K = 0 is Rayleigh fading.
type Rician struct{ Mean, K float64 }

// scale returns the mean of the scattered power.
func (r Rician) scale() float64 { return r.Mean / (1 + r.K) }

func (r Rician) variance() float64 { return r.scale() * r.scale() * (1 + 2*r.K) }

// tails returns the chances that the power is below and above x.
func (r Rician) tails(x float64) (below, above float64) {
	above, below = marcumQ(math.Sqrt(2*r.K), math.Sqrt(2*x/r.scale()))
	return below, above
}

// logDensity returns the density of the power's logarithm at ln x.
func (r Rician) logDensity(x float64) float64 {
	mu := x / r.scale()
	equal, _ := poissonRace(min(r.K, mu), max(r.K, mu), 0)
	return mu * equal
}

// marcumQ returns the first-order Marcum function Q(a, b) and 1 − Q(a, b), for
// a, b ≥ 0. The smaller of the two is a sum of positive terms: for independent
// Poisson counts X and Y with means a²/2 and b²/2, Q is P(X ≥ Y).
func marcumQ(a, b float64) (q, rest float64) {
	x, y := a*a/2, b*b/2
	if y > x+1 {
		_, q = poissonRace(x, y, 0)
		return q, 1 - q
	}
	_, rest = poissonRace(y, x, 1)
	return 1 - rest, rest
}

// poissonRace returns P(X = Y + lead) and P(X ≥ Y + lead) for independent
// Poisson counts, where lead is 0 or 1 and X's mean exceeds Y's by at most 1.
func poissonRace(meanX, meanY, lead float64) (exactly, atLeast float64) {
	const underflow = 750
	if gap := math.Sqrt(meanX) - math.Sqrt(meanY); !(gap*gap < underflow) {
		return 0, 0
	}
	// The terms peak where both counts are the geometric mean. Sums start well
	// short of that, in units of their first term.
	peak := math.Sqrt(meanX * meanY)
	j := math.Floor(max(0, peak-8*math.Sqrt(peak)-10))
	unit := logPoisson(j+lead, meanX) + logPoisson(j, meanY)
	// Tie is P(X = j+lead, Y = j), and ahead is P(X = j+lead, Y ≤ j).
	for tie, ahead := 1.0, 1.0; j <= peak || ahead > 1e-18*atLeast; {
		exactly, atLeast, j = exactly+tie, atLeast+ahead, j+1
		tie *= meanX / (j + lead) * meanY / j
		ahead = ahead*meanX/(j+lead) + tie
	}
	return math.Exp(unit + math.Log(exactly)), math.Exp(unit + math.Log(atLeast))
}

func logPoisson(k, mean float64) float64 {
	if k == 0 {
		return -mean
	}
	logFactorial, _ := math.Lgamma(k + 1)
	return k*math.Log(mean) - mean - logFactorial
}
