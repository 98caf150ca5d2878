package text

import "math"

// Magnitude returns the power of ten of v's leading digit.
func Magnitude(v float64) int {
	return int(math.Floor(math.Log10(math.Abs(v)) + 1e-12))
}

// LastPlace returns the power of ten of the last digit that people are shown of v,
// which is finite and not 0. That is its sixth, except that a value just below 1
// keeps four digits of its distance from 1.
func LastPlace(v float64) int {
	const significant = 6
	place := Magnitude(v) - significant + 1
	if v > 0.9 && v < 1 {
		place = min(place, Magnitude(1-v)-3)
	}
	return place
}

// SameDigits reports whether two bounds agree to every digit that is shown of either.
// Any number between them is then shown with those digits too.
func SameDigits(low, high float64) bool {
	if low == high {
		return true
	}
	if !(low > 0 || high < 0) || math.IsInf(high-low, 0) {
		return false
	}
	unit := math.Pow10(min(LastPlace(low), LastPlace(high)))
	return math.Round(low/unit) == math.Round(high/unit)
}
