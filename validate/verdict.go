// Package validate gives verdicts: it decides whether a simulated estimate
// bears out a value that was calculated or claimed.
package validate

import (
	"math"

	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim/stats"
)

const (
	falseAlarm = 0.001
	// rounding is the relative difference below which two numbers are equal.
	rounding = 1e-9
)

// Confidence returns the level at which each of a run's intervals must be
// taken, so that the chance of any false alarm in that many comparisons is at
// most 0.1% (Bonferroni's inequality).
func Confidence(comparisons int) float64 {
	return 1 - falseAlarm/float64(max(comparisons, 1))
}

// A Reference is what is known of a value without simulating it.
type Reference struct {
	// Low and High are equal for an exact value, and differ for bounds.
	Low, High float64
	// Error is the half-width of the reference's own sampling or numerical
	// error, at the confidence of the estimate that it is compared with.
	Error float64
}

// Judge compares an estimate, taken at [Confidence], with a reference.
//
// They disagree if the interval, joined with the reference's error, misses
// the reference. Otherwise they agree if neither that interval nor the
// reference has a half-width over tolerance, which is absolute. Otherwise
// the comparison is inconclusive.
func Judge(e stats.Estimate, ref Reference, tolerance float64) string {
	low, high := e.Low-ref.Error, e.High+ref.Error
	if !math.IsNaN(e.Value) && !math.IsInf(e.Value, 0) {
		low = e.Value - math.Hypot(e.Value-e.Low, ref.Error)
		high = e.Value + math.Hypot(e.High-e.Value, ref.Error)
	}
	switch {
	case below(ref.High, low) || below(high, ref.Low):
		return result.Disagrees
	case low == high && ref.Low == ref.High: // both infinite, or fixed by structure
		return result.Agrees
	case (high-low)/2 <= tolerance && (ref.High-ref.Low)/2 <= tolerance:
		return result.Agrees
	}
	return result.Inconclusive
}

// JudgeBand judges a claim that a value, known to lie between low and high,
// differs from claim by at most allowed. It agrees if the interval lies inside
// that band and disagrees if it lies wholly outside.
func JudgeBand(low, high, claim, allowed float64) string {
	least, most := claim-allowed, claim+allowed
	switch {
	case below(high, least) || below(most, low):
		return result.Disagrees
	case below(low, least) || below(most, high) || math.IsNaN(low+claim) && low != claim:
		return result.Inconclusive
	}
	return result.Agrees
}

// below reports whether a is less than b by more than rounding.
func below(a, b float64) bool {
	return a < b && b-a > rounding*min(math.Abs(a), math.Abs(b))
}
