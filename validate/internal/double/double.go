// Package double does arithmetic with about 106 bits, for differences of
// probabilities that are nearly equal.
package double

import "math"

// A Number is the sum of two float64s, of which High is the nearest to it.
type Number struct{ High, Low float64 }

// Plus returns a + b.
func (a Number) Plus(b Number) Number {
	sum := a.High + b.High
	part := sum - a.High
	rest := (a.High - (sum - part)) + (b.High - part) + (a.Low + b.Low)
	high := sum + rest
	return Number{high, rest - (high - sum)}
}

// Minus returns a − b.
func (a Number) Minus(b Number) Number { return a.Plus(Number{-b.High, -b.Low}) }

// Times returns a × b.
func (a Number) Times(b Number) Number {
	high := float64(a.High * b.High) // the conversion forbids fusing it into a later sum
	return Number{high, math.FMA(a.High, b.High, -high) + (a.Low*b.High + a.High*b.Low)}
}
