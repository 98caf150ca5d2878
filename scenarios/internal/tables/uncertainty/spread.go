package uncertainty

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/scenarios/result"
)

// A Sample is a value in one draw. A Value of NaN marks a draw that has none.
type Sample struct {
	// Noise is the value's standard error.
	Value, Noise float64
	Kind         string
	// Blind says that a simulation saw too little, so that Value is only a bound.
	Blind bool
}

// falseAlarm is the chance that noise alone is taken for a spread, or an input
// with no effect for the one that matters most.
const falseAlarm = 0.001

// kinds lists the kinds of value from the most certain to the least.
var kinds = []string{result.Exact, result.Bounds, result.Sampled, result.BySimulation, result.Approximation}

// LessCertain returns the less certain of two kinds of value.
func LessCertain(a, b string) string {
	return kinds[max(0, slices.Index(kinds, a), slices.Index(kinds, b))]
}

// Spread sums up a sample from each draw, once all have been read. It returns
// nil if the samples do not settle the percentiles. The remark says why, or
// what else a reader must know.
func (d *Draws) Spread(samples []Sample, probability bool) (spread *result.Spread, remark string) {
	n := len(samples)
	values, noise := make([]float64, n), make([]float64, n)
	lacking, blind, kind, squares := 0, 0, result.Exact, 0.0
	for i, s := range samples {
		values[i], noise[i], squares = s.Value, s.Noise, squares+s.Noise*s.Noise
		kind = LessCertain(kind, s.Kind)
		if math.IsNaN(s.Value) {
			lacking++
		} else if s.Blind {
			blind++
		}
	}
	// Up to half of a tail of 5% may be bounds, and its percentile is still a value.
	switch {
	case lacking > 0:
		return nil, "no spread: some draws have no value"
	case blind > n/40:
		return nil, "no spread: too many draws saw too little for more than a bound"
	}
	spread = &result.Spread{Draws: n, Kind: kind, Noise: result.Number(math.Sqrt(squares / float64(n)))}
	signal := 1.0
	if squares > 0 {
		signal = removeNoise(values, noise, probability)
	}
	if signal == 0 {
		remark = "the draws differ by no more than their simulation noise, which could hide a small spread"
	} else if signal < 0.5 {
		remark = "the spread is rough: most of the variance among the draws was simulation noise, which is taken out"
	}
	spread.Inputs, spread.MattersMost = d.influences(values)
	slices.Sort(values)
	spread.P05, spread.P50, spread.P95 = percentile(values, 0.05), percentile(values, 0.5), percentile(values, 0.95)
	return spread, remark
}

// removeNoise draws the values towards their mean, until they have the variance
// that is left without that of the noise. It returns that as a share of theirs:
// 0 unless a chi-squared test tells it from none.
//
// A simulation's error goes with the size of its value, so this is done on the
// logarithms, or a probability's logits, if all the values have one.
func removeNoise(values, noise []float64, probability bool) (signal float64) {
	same := func(x float64) float64 { return x }
	forth, back, slope := same, same, func(float64) float64 { return 1 }
	switch low, high := slices.Min(values), slices.Max(values); {
	case math.IsInf(low, 0) || math.IsInf(high, 0):
		return 1
	case probability && low > 0 && high < 1:
		forth = func(p float64) float64 { return math.Log(p / (1 - p)) }
		back = func(y float64) float64 { return 1 / (1 + math.Exp(-y)) }
		slope = func(p float64) float64 { return 1 / (p * (1 - p)) }
	case !probability && low > 0:
		forth, back, slope = math.Log, math.Exp, func(x float64) float64 { return 1 / x }
	}
	n, noiseVariance := float64(len(values)), 0.0
	for i, x := range values {
		stderr := noise[i] * slope(x)
		values[i], noiseVariance = forth(x), noiseVariance+stderr*stderr/n
	}
	mean, variance := stat.MeanVariance(values, nil)
	if (distuv.ChiSquared{K: n - 1}).Survival((n-1)*variance/noiseVariance) < falseAlarm {
		signal = 1 - noiseVariance/variance
	}
	for i, y := range values {
		values[i] = back(mean + math.Sqrt(signal)*(y-mean))
	}
	return signal
}

// percentile takes each sorted value to stand at the middle of its share, as
// those of a stratified sample do.
func percentile(sorted []float64, share float64) result.Number {
	place := min(max(share*float64(len(sorted))-0.5, 0), float64(len(sorted)-1))
	below, above := sorted[int(place)], sorted[int(math.Ceil(place))]
	if below == above || math.IsInf(below, 0) {
		return result.Number(below)
	}
	return result.Number(below + (above-below)*(place-math.Floor(place)))
}

// Withheld words the warning for a value whose remark says why it has no spread.
func Withheld(what, remark string) string {
	return fmt.Sprintf("Over [uncertainty], %s has %s; raise run.max_events or run.replications, or lower uncertainty.draws.", what, remark)
}
