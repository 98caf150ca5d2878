package validate

import (
	"math"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim/stats"
)

func TestJudge(t *testing.T) {
	inf := math.Inf(1)
	ten := stats.Estimate{Value: 10, Low: 9.7, High: 10.3}
	for _, c := range []struct {
		name      string
		e         stats.Estimate
		ref       Reference
		tolerance float64
		want      string
	}{
		{"inside", ten, Reference{Low: 10.2, High: 10.2}, 0.5, result.Agrees},
		{"outside", ten, Reference{Low: 10.4, High: 10.4}, 0.5, result.Disagrees},
		{"outside a wide interval", ten, Reference{Low: 10.4, High: 10.4}, 0.1, result.Disagrees},
		{"inside a wide interval", ten, Reference{Low: 10, High: 10}, 0.1, result.Inconclusive},
		{"errors join in quadrature", ten, Reference{Low: 10.49, High: 10.49, Error: 0.4}, 0.6, result.Agrees},
		{"and no further", ten, Reference{Low: 10.51, High: 10.51, Error: 0.4}, 0.6, result.Disagrees},
		{"bounds overlap", ten, Reference{Low: 10.2, High: 10.6}, 0.5, result.Agrees},
		{"vague bounds confirm nothing", ten, Reference{Low: 0, High: 100}, 0.5, result.Inconclusive},
		{"bounds miss", ten, Reference{Low: 11, High: 100}, 0.5, result.Disagrees},
		{"censored", stats.Estimate{Value: math.NaN(), Low: 5, High: inf}, Reference{Low: 9, High: 9}, 1, result.Inconclusive},
		{"censored past it", stats.Estimate{Value: math.NaN(), Low: 5, High: inf}, Reference{Low: 4, High: 4}, 1, result.Disagrees},
		{"both infinite", stats.Estimate{Value: inf, Low: inf, High: inf}, Reference{Low: inf, High: inf}, 0, result.Agrees},
		{"one infinite", ten, Reference{Low: inf, High: inf}, 1, result.Disagrees},
		{"not a number", ten, Reference{Low: math.NaN(), High: math.NaN()}, 1, result.Inconclusive},
	} {
		if got := Judge(c.e, c.ref, c.tolerance); got != c.want {
			t.Errorf("%s: %s, want %s", c.name, got, c.want)
		}
	}
}

func TestJudgeBand(t *testing.T) {
	for _, c := range []struct {
		low, high, claim, allowed float64
		want                      string
	}{
		{9.9, 10.1, 10, 0.2, result.Agrees},
		{9.9, 10.3, 10, 0.2, result.Inconclusive},
		{10.3, 10.4, 10, 0.2, result.Disagrees},
		{1e-18, 1e-18, 1e-18 * (1 + 5e-10), 0, result.Agrees},
		{1e-18, 1e-18, 1e-18 * (1 + 5e-9), 0, result.Disagrees},
		{0, 0, 1e-300, 0, result.Disagrees},
	} {
		if got := JudgeBand(c.low, c.high, c.claim, c.allowed); got != c.want {
			t.Errorf("%+v: %s", c, got)
		}
	}
}
