package main

import (
	"testing"
	"time"
)

func TestTheBarMeasuresWhatWasLeftAndMayGoBack(t *testing.T) {
	g := gauge{base: 0.5, kind: likelyEnd}
	for _, c := range []struct {
		done  float64
		step  int
		times string
	}{
		{0.5, 0, "10s"},
		{0.625, 250, "10s, about 30s left"},
		{1, 999, "10s, about 1s left"},
		{0.75, 500, "10s, about 10s left"},
		{0.25, 0, "10s"},
		{0.625, 500, "10s, about 10s left"},
	} {
		if step, times := g.read(c.done, 10*time.Second); step != c.step || times != c.times {
			t.Errorf("at %g: step %d and %q, want %d and %q", c.done, step, times, c.step, c.times)
		}
	}
}
