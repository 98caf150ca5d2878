package failure

import (
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/models/network"
)

func TestCheck(t *testing.T) {
	good := []*network.Law{nil, Exponential(10, 1), Exponential(10, math.Inf(1)), {Availability: 0.9, Unavailability: 0.1}}
	for _, d := range families {
		good = append(good, &network.Law{Life: d, Repair: d, Age: 1})
	}
	for _, law := range good {
		if err := Check(law); err != nil {
			t.Errorf("%+v: %v", law, err)
		}
	}
	for word, law := range map[string]*network.Law{
		"sum to 1":     {Availability: 0.9},
		"needs a Life": {Repair: fixed(1)},
		"Repair is":    Exponential(10, 0),
		"Life has":     Exponential(math.Inf(1), 1),
		"Age":          {Life: fixed(2), Age: 2},
		`"normal"`:     {Life: &network.Dist{Family: "normal", Mean: 1}},
		"give 2":       {Life: &network.Dist{Family: network.Weibull, Mean: 1, Shape: 0.5, Scale: 1}},
		`"empirical"`:  {Life: &network.Dist{Family: network.Empirical, Mean: 2, Samples: []float64{3, 1}}},
	} {
		if err := Check(law); err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("got %v, want an error with %q", err, word)
		}
	}
}
