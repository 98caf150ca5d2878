package formula

import (
	"math"
	"testing"
)

func TestPairsInAThinStrip(t *testing.T) {
	// On a line of length 1, two points are within r with the chance 2r − r².
	for _, f := range []Field{{Width: 1, Height: 1e-100}, {Width: 1e-9, Height: 1}} {
		if got := f.PairWithin(0.25); math.Abs(got-0.4375) > 1e-15 {
			t.Errorf("%+v: got %v, want 0.4375", f, got)
		}
	}
	thinner, wider := Field{Width: 1, Height: 0.99999999e-3 / 4}, Field{Width: 1, Height: 1.00000001e-3 / 4}
	if a, b := thinner.PairWithin(0.25), wider.PairWithin(0.25); math.Abs(a/b-1) > 1e-9 {
		t.Errorf("the two forms give %v and %v where they meet", a, b)
	}
}
