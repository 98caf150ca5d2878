package formula_test

import (
	"math"
	"testing"

	"dessim.example/dessim.git/validate/formula"
)

func TestReceptionOfRayleighPowers(t *testing.T) {
	r := formula.Reception{Signal: formula.Rician{Mean: 10}, Interferers: []formula.Rician{{Mean: 1}}, Sensitivity: 1, Protection: 2}
	weak, drowned := r.Causes()
	// The signal is at least 1, and then the interferer is at most half of it.
	want := math.Exp(-0.1) - math.Exp(-0.6)/6
	_, works := r.Outage()
	if !(math.Abs(weak+math.Expm1(-0.1))+math.Abs(drowned-1.0/6)+math.Abs(works-want) < 1e-8) {
		t.Errorf("weak %g, drowned %g, works %g", weak, drowned, works)
	}
	r.Signal.Mean = 0
	if fails, _ := r.Outage(); !math.IsNaN(fails) {
		t.Errorf("outside the domain it fails with %g", fails)
	}
}
