package text

import (
	"math"
	"testing"
)

func TestSameDigits(t *testing.T) {
	for _, c := range []struct {
		low, high float64
		want      bool
	}{
		{0.99352436, 0.99352437, true},
		{0.9935244, 0.9935246, false},
		{0.99999999, 0.999999991, false}, // a tenth of the downtime apart
		{1 - 1e-9, 1, false},
		{1.2345671e-200, 1.2345672e-200, true},
		{4484, 4618, false},
		{0, 1e-30, false},
		{1, math.Inf(1), false},
		{1, math.NaN(), false},
		{0, 0, true},
	} {
		if got := SameDigits(c.low, c.high); got != c.want {
			t.Errorf("SameDigits(%g, %g) = %v", c.low, c.high, got)
		}
	}
}
