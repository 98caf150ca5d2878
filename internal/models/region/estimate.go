package region

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/internal/study"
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
// of rfs. Its interval holds each k that their intervals cannot rule out.
func fractile(r *study.Row, rfs []*study.Row, confidence float64) stats.Estimate {
	e := stats.Estimate{Value: 100, Low: 100, High: 100}
	for k := 99; k >= 0; k-- {
		atMost := rfs[k+1].Observed(confidence)
		if e.Samples, e.Sightings = atMost.Samples, max(e.Sightings, atMost.Sightings); math.IsNaN(atMost.Value) {
			return stats.Estimate{Value: math.NaN(), Stderr: math.NaN(), High: 100, Samples: e.Samples}
		}
		if atMost.Value >= r.At {
			e.Value = float64(k)
		}
		if atMost.High >= r.At {
			e.Low = float64(k)
		}
		if atMost.Low >= r.At {
			e.High = float64(k)
		}
	}
	e.Stderr = e.HalfWidth() / mathext.NormalQuantile((1+confidence)/2)
	return e
}
