package formula

import "math"

// LinkSurvival returns the chance that a link present at time 0 lasts until
// time t, for u = v·t/R. Both nodes keep the speed v and independent uniform
// headings, their offset starts uniform in the disc of the range R, and there
// are no walls. With χ Legendre's chi function,
//
//	1 − [2u + (1−u²)·ln((1+u)/(1−u)) + 4χ(u)]/π²,   u < 1
//	[4χ(1/u) − 2u + (u²−1)·ln((u+1)/(u−1))]/π²,     u > 1
//
// The tail is 8/(3π²u), so the mean residual lifetime is infinite.
//
// Source: the integral of Eq. 6 of Xiang and Yang (2017).
// Domain: u ≥ 0; NaN otherwise.
func LinkSurvival(u float64) float64 {
	const piSquared, seriesLimit = math.Pi * math.Pi, 0.5
	switch {
	case !(u >= 0):
		return math.NaN()
	case u <= seriesLimit:
		return 1 - 8/piSquared*oddSeries(u, func(n float64) float64 { return 2 - n })
	case u >= 1/seriesLimit:
		return 8 / piSquared * oddSeries(1/u, func(n float64) float64 { return n + 2 })
	case u == 1:
		return 0.5 - 2/piSquared
	}
	// Landen's identity moves χ's argument away from 1, where its series is slow.
	z, ratio := min(u, 1/u), math.Abs(1-u)/(1+u)
	chi := piSquared/8 - math.Log(z)*math.Log(ratio)/2 - oddSeries(ratio, func(float64) float64 { return 1 })
	rest := 2*u - (1-u*u)*math.Log(ratio)
	if u < 1 {
		return 1 - (rest+4*chi)/piSquared
	}
	return (4*chi - rest) / piSquared
}

// oddSeries sums zⁿ/(n²·divisor(n)) over odd n, for 0 ≤ z ≤ 1/2.
func oddSeries(z float64, divisor func(n float64) float64) (sum float64) {
	for n, power := 1.0, z; power > 1e-17*z; n, power = n+2, power*z*z {
		sum += power / (n * n * divisor(n))
	}
	return sum
}
