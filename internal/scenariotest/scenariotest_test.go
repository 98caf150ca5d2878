package scenariotest

import (
	"math"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
)

type recorder struct {
	testing.TB
	failed bool
}

func (r *recorder) Errorf(string, ...any) { r.failed = true }

func TestNearNeedsAccuracyAndPrecision(t *testing.T) {
	for _, c := range []struct {
		measure           string
		got, stderr, want float64
		passes            bool
	}{
		{"mtff", 104, 1, 100, true},
		{"mtff", 106, 1, 100, false},
		{"mtff", 100, 6, 100, false},
		{"mtff", math.NaN(), math.NaN(), 100, false},
		{"mtff", 100, 1, math.Inf(1), false},
		{"mtff", math.Inf(1), 0, math.Inf(1), true},
		{"mtff", 0.999, 1e-4, 0.999, true},
		{"availability", 0.999, 1e-4, 0.999, false},
		{"availability", 0.999, 1e-5, 0.999, true},
		{"availability", 1, 0, 1 - 1e-10, false},
		{"availability", 1, 0, 1, true},
	} {
		r := &recorder{TB: t}
		Near(r, result.Row{Measure: c.measure, Simulated: &result.Simulated{Value: result.Number(c.got), Stderr: result.Number(c.stderr)}}, c.want)
		if r.failed == c.passes {
			t.Errorf("%+v: failed = %v", c, r.failed)
		}
	}
}
