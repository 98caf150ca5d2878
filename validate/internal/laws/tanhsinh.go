package laws

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A vector function gives several values at once, none of them negative. It
// does not keep or change what it has returned.
type vector func(x float64) ([]float64, error)

// tanhSinh integrates f from one point to another, each value to ten digits of
// itself or of its entry in scale, which may be nil. It ends only by that or by
// an error of f, so f must have a budget.
//
// This is the double-exponential rule of Takahasi and Mori. Its nodes crowd towards
// the ends, where f may be singular or change far faster than elsewhere. Each halving
// of its step about doubles the digits. If six do not suffice, the range is halved.
func tanhSinh(f vector, from, to float64, scale []float64) ([]float64, error) {
	// The nodes come within 1e-37 of the range from its start, and 1e-18 from its end.
	const first, last, coarsest, trusted, finest = -4, 3.25, 0.5, 0.125, 1.0 / 64
	var sum, before []float64
	for step := coarsest; step >= finest; step /= 2 {
		start, stride := first+step, 2*step
		if sum == nil {
			start, stride = first, step
		}
		before = append(before[:0], sum...)
		floats.Scale(0.5, sum)
		for t := start; t <= last; t += stride {
			odds := math.Exp(math.Pi * math.Sinh(t))
			values, err := f(from + (to-from)*odds/(1+odds))
			if err != nil {
				return nil, err
			}
			sum = addScaled(sum, step*(to-from)*math.Pi*math.Cosh(t)*odds/((1+odds)*(1+odds)), values)
		}
		if step <= trusted && settledTo(sum, before, scale) {
			return sum, nil
		}
	}
	if scale == nil {
		scale = sum
	}
	left, err := tanhSinh(f, from, from/2+to/2, scale)
	if err != nil {
		return nil, err
	}
	right, err := tanhSinh(f, from/2+to/2, to, scale)
	return addScaled(left, 1, right), err
}

// settledTo reports whether two sums agree. A value under 1e-30 of the largest may be
// the rounding of a difference, which never does.
func settledTo(sum, before, scale []float64) bool {
	floor := 1e-30 * floats.Max(sum)
	for i, value := range sum {
		if scale != nil {
			value = max(value, scale[i])
		}
		if !(math.Abs(sum[i]-before[i]) <= 1e-10*value+floor) {
			return false
		}
	}
	return true
}

// addScaled adds a multiple of the values to a sum. Either may be nil, for all zeros.
func addScaled(sum []float64, factor float64, values []float64) []float64 {
	if sum == nil && values != nil {
		sum = make([]float64, len(values))
	}
	for i, value := range values {
		sum[i] += factor * value
	}
	return sum
}
