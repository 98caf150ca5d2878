package stats

import (
	"math"
	"testing"
)

func TestRepeatedObservationsTallyAsSingleOnes(t *testing.T) {
	for name, observations := range map[string][][3]float64{
		"a proportion": {{0, 1, 250}, {1, 1, 6}, {1, 1, 0}, {0, 1, 3}},
		"a ratio":      {{0.5, 2, 7}, {0, 0, 2}, {3, 1, 4}, {-1, 5, 1}},
		"no end":       {{1, 1, 3}, {math.Inf(1), 1, 2}},
	} {
		var together, singly Tally
		for _, o := range observations {
			together.AddRepeated(o[0], o[1], int64(o[2]))
			for range int(o[2]) {
				singly.AddRatio(o[0], o[1])
			}
		}
		for _, scale := range []Scale{Probability, Positive, Real} {
			got, want := together.Estimate(scale, 0.95), singly.Estimate(scale, 0.95)
			same := func(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-9*math.Abs(b) }
			if got.Samples != want.Samples || got.Sightings != want.Sightings || !same(got.Value, want.Value) || !same(got.Low, want.Low) || !same(got.High, want.High) {
				t.Errorf("%s on scale %d: got %+v, want %+v", name, scale, got, want)
			}
		}
	}
}
