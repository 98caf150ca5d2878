package fading

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

var gaussPoints, gaussWeights = func() (points, weights []float64) {
	points, weights = make([]float64, 20), make([]float64, 20)
	quad.Legendre{}.FixedLocations(points, weights, 0, 1)
	return points, weights
}()

// gauss applies one Gauss–Legendre rule.
func gauss(f func(float64) float64, from, to float64) (sum float64) {
	for i, x := range gaussPoints {
		sum += gaussWeights[i] * f(from+x*(to-from))
	}
	return sum * (to - from)
}

// refine integrates f from the first to the last of the ascending breaks. It
// halves each panel until that changes the result by a negligible share of the
// result plus beside, which is what the result will be added to.
func refine(f func(float64) float64, breaks []float64, beside float64) (sum float64) {
	const tolerance, deepest = 1e-11, 10
	breaks = slices.Compact(breaks)
	rough := make([]float64, len(breaks)-1)
	for i := range rough {
		rough[i] = gauss(f, breaks[i], breaks[i+1])
		beside += rough[i]
	}
	var halve func(from, to, whole float64, depth int) float64
	halve = func(from, to, whole float64, depth int) float64 {
		middle := from/2 + to/2
		left, right := gauss(f, from, middle), gauss(f, middle, to)
		if depth == deepest || !(math.Abs(left+right-whole) > tolerance*max(beside, left+right)) {
			return left + right
		}
		return halve(from, middle, left, depth+1) + halve(middle, to, right, depth+1)
	}
	for i, whole := range rough {
		sum += halve(breaks[i], breaks[i+1], whole, 0)
	}
	return sum
}
