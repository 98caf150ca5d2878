package formula

import (
	"math"
	"testing"
)

// The durations of 1,000 bytes in 802.11b at 2 Mb/s, in microseconds.
const dcfSlot, dcfSuccess, dcfClash = 20, 4336 + 10 + 248 + 50, 4336 + 50

func TestBianchiReferenceValues(t *testing.T) {
	for _, want := range []struct {
		stations int
		mbps, p  float64
	}{{5, 1.542, 0.178}, {10, 1.443, 0.290}, {20, 1.329, 0.399}} {
		rate, p := Bianchi(want.stations, 32, 1024, math.MaxInt, dcfSlot, dcfSuccess, dcfClash)
		if !(math.Abs(8000*rate-want.mbps) < 5e-4 && math.Abs(p-want.p) < 5e-4) {
			t.Errorf("got %g Mb/s and p = %g, want %+v", 8000*rate, p, want)
		}
	}
}

func TestBianchiLimitingCases(t *testing.T) {
	if rate, p := Bianchi(1, 32, 1024, 7, dcfSlot, dcfSuccess, dcfClash); p != 0 || !(math.Abs(1/rate-(15.5*dcfSlot+dcfSuccess)) < 1e-9) {
		t.Errorf("a lone station: a frame each %g us, p = %g", 1/rate, p)
	}
	// With one attempt, or no room to grow, the window stays at 32 and τ = 2/33.
	for _, limits := range [][2]int{{1024, 1}, {32, 7}} {
		if _, p := Bianchi(10, 32, limits[0], limits[1], dcfSlot, dcfSuccess, dcfClash); !(math.Abs(p-(1-math.Pow(31.0/33, 9))) < 1e-12) {
			t.Errorf("limits %v: p = %g", limits, p)
		}
	}
	if rate, p := Bianchi(2, 1, 1, 7, dcfSlot, dcfSuccess, dcfClash); !(rate < 1e-15 && p > 1-1e-12) {
		t.Errorf("two stations with no back-off: rate %g, p = %g", rate, p)
	}
	if rate, p := Bianchi(0, 32, 1024, 7, dcfSlot, dcfSuccess, dcfClash); !math.IsNaN(rate) || !math.IsNaN(p) {
		t.Errorf("no stations: %g and %g, want NaN", rate, p)
	}
}
