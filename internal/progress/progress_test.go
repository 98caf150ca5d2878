package progress

import (
	"math"
	"slices"
	"testing"
)

func TestStepsScaleIntoTheirJob(t *testing.T) {
	var heard []float64
	ctx := With(t.Context(), func(done float64) { heard = append(heard, done) })
	step := Nth(Step(ctx, 0.5, 1), 1, 4)
	for _, done := range []float64{0, 0.5, math.NaN(), 7} {
		Report(step, done)
	}
	Report(Nth(With(ctx, nil), 0, 2), 1)
	Report(Nth(t.Context(), 0, 2), 1)
	if want := []float64{0.625, 0.6875, 0.75}; !slices.Equal(heard, want) {
		t.Errorf("heard %v, want %v", heard, want)
	}
}

func TestNextLeavesUnreportedWorkToLaterSteps(t *testing.T) {
	var heard []float64
	ctx := With(t.Context(), func(done float64) { heard = append(heard, done) })
	Next(ctx, 0.25)
	Report(Next(ctx, 0.5), 0.5)
	Report(Nth(ctx, 0, 2), 1)
	Report(Next(ctx, 1), 0.5)
	if want := []float64{0.25, 0.625, 0.8125}; !slices.Equal(heard, want) {
		t.Errorf("heard %v, want %v", heard, want)
	}
}

func TestMoreStepsThanExpectedStillAdvance(t *testing.T) {
	var heard []float64
	next := About(With(t.Context(), func(done float64) { heard = append(heard, math.Round(1000*done)) }), 2)
	for range 5 {
		next()
	}
	if want := []float64{0, 450, 900, 933, 950}; !slices.Equal(heard, want) {
		t.Errorf("heard %v, want %v", heard, want)
	}
}
