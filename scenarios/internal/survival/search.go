package survival

import "math"

// crossing returns where a function that rises from 0 at 0, roughly in
// proportion, reaches level. The function may be infinite further out.
func crossing(guess, level float64, f func(float64) float64) float64 {
	low, high, x := 0.0, math.Inf(1), guess
	for step := range 80 {
		y := f(x)
		if math.Abs(y-level) < 1e-4*level {
			return x
		}
		if y < level {
			low = x
		} else {
			high = x
		}
		x *= min(level/y, 4)
		if !(x > low && x < high) || step > 6 && !math.IsInf(high, 1) {
			x = (low + high) / 2
		}
	}
	return low
}

// goldenSection returns the least value of a function with one trough between low and high.
func goldenSection(low, high float64, f func(float64) float64) float64 {
	const keep = math.Phi - 1
	x, y := high-keep*(high-low), low+keep*(high-low)
	fx, fy := f(x), f(y)
	for high-low > 1e-5 {
		if fx < fy {
			high, y, fy = y, x, fx
			x = high - keep*(high-low)
			fx = f(x)
		} else {
			low, x, fx = x, y, fy
			y = low + keep*(high-low)
			fy = f(y)
		}
	}
	return min(fx, fy)
}
