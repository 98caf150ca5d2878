package region

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// A mean percentage takes its interval from the share that is lost. That keeps
// it between 0 and 100, and keeps a run from stopping before it has seen the
// losses: judged as a plain mean, 99.9% would be precise from the start.
func percentDelivered(r *study.Row, lost []*study.Row, confidence float64) stats.Estimate {
	e := lost[r.Index].Observed(confidence)
	e.Value, e.Stderr, e.Low, e.High = 100*(1-e.Value), 100*e.Stderr, 100*(1-e.High), 100*(1-e.Low)
	return e
}

// fractile estimates the least k with P(percentage ≤ k) ≥ r.At, from the rows
// of rfs. Its interval reaches out to where their intervals first rule k out.
func fractile(r *study.Row, rfs []*study.Row, confidence float64) stats.Estimate {
	var e stats.Estimate
	atMost := make([]stats.Estimate, 100)
	for k := range atMost {
		atMost[k] = rfs[k+1].Observed(confidence)
		e.Samples, e.Sightings = atMost[k].Samples, max(e.Sightings, atMost[k].Sightings)
	}
	if math.IsNaN(atMost[0].Value) {
		e.Value, e.Stderr, e.High = math.NaN(), math.NaN(), 100
		return e
	}
	k := 0
	for k < 100 && atMost[k].Value < r.At {
		k++
	}
	low, high := k, k
	for low > 0 && atMost[low-1].High >= r.At {
		low--
	}
	for high < 100 && atMost[high].Low < r.At {
		high++
	}
	e.Value, e.Low, e.High = float64(k), float64(low), float64(high)
	e.Stderr = e.HalfWidth() / mathext.NormalQuantile((1+confidence)/2)
	return e
}
