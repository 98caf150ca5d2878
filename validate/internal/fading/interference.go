package fading

import (
	"math"
	"math/cmplx"
)

// An interference is the sum of independent powers.
type interference []Rician

func (in interference) moments() (mean, variance float64) {
	for _, r := range in {
		mean, variance = mean+r.Mean, variance+r.variance()
	}
	return mean, variance
}

// tails returns the chances that the sum is below and above y > 0.
//
// The sum's moment generating function M is known, and
//
//	(1/2πi) ∫ M(s)·exp(−sy)/s ds
//
// is the upper tail along a contour to the right of 0, and minus the lower tail
// along one to the left. The contour leaves the integrand's saddle point at 60°,
// a direction in which it falls away without cancelling. That holds for any K
// and any mix of strengths, where the Gauss–Chebyshev rule of Dominiak et al.
// (2007) loses digits from about K = 20.
func (in interference) tails(y float64) (below, above float64) {
	if len(in) == 1 {
		return in[0].tails(y)
	}
	scaled := make(interference, len(in))
	for i, r := range in {
		scaled[i] = Rician{r.Mean / y, r.K}
	}
	saddle := scaled.saddle()
	tail := math.Abs(scaled.alongRay(saddle))
	if saddle < 0 {
		return tail, 1 - tail
	}
	return 1 - tail, tail
}

// slopes returns the first two derivatives of the logarithm of the integrand,
// for y = 1.
func (in interference) slopes(s float64) (first, second float64) {
	first, second = -1-1/s, 1/(s*s)
	for _, r := range in {
		tilt := 1 / (1 - s*r.scale())
		scale := r.scale() * tilt
		first += scale * (1 + r.K*tilt)
		second += scale * scale * (1 + 2*r.K*tilt)
	}
	return first, second
}

// saddle returns the saddle point on the side of the smaller tail, for y = 1.
func (in interference) saddle() float64 {
	low, high, largest := -1.0, -1.0, 0.0
	for _, r := range in {
		low, largest = low-1-r.K, max(largest, r.scale())
	}
	if mean, _ := in.moments(); mean <= 1 {
		low, high = 0, 1/largest
	}
	for range 48 {
		middle := low/2 + high/2
		if slope, _ := in.slopes(middle); slope < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

func (in interference) integrand(s complex128) complex128 {
	exponent, factor := -s, 1/s
	for _, r := range in {
		tilt := 1 / (1 - s*complex(r.scale(), 0))
		exponent += complex(r.K, 0) * (tilt - 1)
		// Many factors could overflow where the exponential underflows.
		factor *= tilt
		if math.Abs(real(factor))+math.Abs(imag(factor)) > 1e100 {
			exponent, factor = exponent+cmplx.Log(factor), 1
		}
	}
	return factor * cmplx.Exp(exponent)
}

// alongRay integrates from the saddle, in panels that double in length. The
// lower half of the contour mirrors the upper.
func (in interference) alongRay(saddle float64) (sum float64) {
	ray, start := cmplx.Rect(1, math.Pi/3), complex(saddle, 0)
	at := func(t float64) complex128 { return in.integrand(start + complex(t, 0)*ray) }
	_, curvature := in.slopes(saddle)
	negligible := 1e-17 * cmplx.Abs(at(0))
	for from, to := 0.0, 1/math.Sqrt(curvature); cmplx.Abs(at(from)) > negligible; from, to = to, 2*to {
		sum += gauss(func(t float64) float64 { return imag(ray * at(t)) }, from, to)
	}
	return sum / math.Pi
}
