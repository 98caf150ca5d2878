package study

import "dessim.example/dessim.git/sim/stats"

// Observed returns a row's estimate on the side that is observed, whether it
// was sampled or fixed by structure. It is for a measure's Derive.
func (r *Row) Observed(confidence float64) stats.Estimate {
	e, _ := (&curve{measure: r.Measure}).estimate(r, confidence)
	return e
}
