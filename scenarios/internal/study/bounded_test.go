package study

import (
	"testing"

	"dessim.example/dessim.git/scenarios/result"
)

// The toy's mean is 1.
func TestAnApproximationsBoundsCanOnlyBeRefuted(t *testing.T) {
	for low, want := range map[float64]result.Text{0.5: "", 1.5: result.Disagrees} {
		y := &toy{spread: 1, cost: 1, answer: Approximation("guess", 2)}
		y.answer.Low, y.answer.High = low, 3
		row := y.row(t, "run.replications = 2000", Options{Workers: 1})
		if row.Verdict != want || row.Analytic.Low == nil || row.Analytic.RelativeError == nil {
			t.Errorf("from %g: verdict %q with %+v, want %q, bounds and an error", low, row.Verdict, row.Analytic, want)
		}
	}
}
