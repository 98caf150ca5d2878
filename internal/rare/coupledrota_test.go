package rare_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

// A cold spare takes over as each maintenance begins, so to first order the
// network is down only if it fails within that window. The terms left out are
// under a thousandth of these.
func TestMaintainedSpareAtNineNines(t *testing.T) {
	const lambda, mu, every, window = 1e-7, 0.1, 720, 4
	path := scenariotest.Write(t, `measures = ["unavailability", "failure_frequency"]
		`+twoLinks+coldSet+`failure.links = { failure_rate = 1e-7, repair_rate = 0.1 }
		failure.maintenance = [{ links = [["s", "t"]], every = 720, duration = 4, stagger = 300 }]`)
	want := []float64{2 * lambda / mu * (window + math.Expm1(-mu*window)/mu) / every, 2 * lambda * window / every}
	for i, r := range scenariotest.RunFile(t, path, "run.method=simulate", "run.precision=0.03").Results {
		if s := r.Simulated; !(math.Abs(float64(s.Value)-want[i]) < 4.9*float64(s.Stderr)) || s.High > 1.05*s.Value {
			t.Errorf("%s = %g (%g to %g), want %g: %s", r.Measure, s.Value, s.Low, s.High, want[i], r.Note)
		}
	}
}

// No solver covers these, so the outages are made common enough to wait for.
func TestMaintainedSparesAgreeWithPlainSimulation(t *testing.T) {
	for name, source := range map[string]string{
		"two in use of three, a crew and coverage": threeLinks + `
			failure.links = { mttf = 40, mttr = 1, coverage = 0.995 }
			failure.crews = 1
			failure.standby = [{ links = [["s", "t"]], active = 2, dormant = 0.2 }]
			failure.maintenance = [{ links = [["s", "t"]], every = 20, duration = 3, stagger = 2 }]`,
		"wear-out, and a spare that is never maintained": twoLinks + coldSet + `
			failure.links = { lifetime = { dist = "weibull", shape = 2, mean = 60 }, repair_time = { dist = "gamma", shape = 2, mean = 2 } }
			failure.maintenance = [{ links = ["s-t"], every = 10, duration = 1 }]`,
		"gateways on schedules that drift apart": `
			network = { links = [["t", "g"], ["t", "h"]], gateways = ["g", "h"], terminals = ["t"] }
			failure.links = { mttf = 30, mttr = 1 }
			failure.standby = [{ links = [["t", "g"], ["t", "h"]] }]
			failure.maintenance = [{ nodes = ["g"], every = 20, duration = 1 }, { nodes = ["h"], every = "=10 * pi", duration = 1 }]`,
		"maintenance that is far from the spare": `
			network = { links = [["s", "t"], ["s", "t"], ["t", "x"], ["t", "x"]] }
			failure.links = { mttf = 30, mttr = 1 }
			failure.standby = [{ links = [["s", "t"]] }]
			failure.maintenance = [{ links = [["t", "x"]], every = 40, duration = 1, stagger = 9 }]`,
	} {
		if *coupledSeeds == 1 && !strings.HasPrefix(name, "gateways") {
			continue // the others take seconds each
		}
		path := scenariotest.Write(t, `measures = ["unavailability", "failure_frequency", "criticality", "outage_share"]`+"\n"+source)
		run := []string{"run.method=simulate", fmt.Sprint("run.replications=", 300**coupledSeeds)}
		plain := scenariotest.RunFile(t, path, "run.method=simulate", fmt.Sprint("run.replications=", 40**coupledSeeds), "run.horizon=10000", "run.rare_events=off").Results
		for i, r := range scenariotest.RunFile(t, path, append(run, "run.rare_events=on")...).Results {
			got, want := r.Simulated, plain[i].Simulated
			z := float64(got.Value-want.Value) / (math.Hypot(float64(got.Stderr), float64(want.Stderr)) + 1e-12)
			t.Logf("%s: %s %.5g ± %.2g, z = %.1f", name, r.Measure, got.Value, got.Stderr, z)
			if got.Method != "importance sampling" || !(math.Abs(z) < 4.9) {
				t.Errorf("%s: %s = %g by %s, and %g by plain simulation (z = %.1f) %s", name, r.Measure, got.Value, got.Method, want.Value, z, r.Note)
			}
		}
	}
}

func TestCrewsAtFiveNinesAreForcedByDefault(t *testing.T) {
	path := scenariotest.Write(t, `measures = ["unavailability"]
		`+twoLinks+"failure = { crews = 1, links = { mttf = 1000, mttr = 2 } }")
	if r := scenariotest.RunFile(t, path).Results[0]; r.Simulated.Method != "importance sampling" ||
		!(math.Abs(float64(r.Simulated.Value-r.Analytic.Value)) < 4.9*float64(r.Simulated.Stderr)) {
		t.Errorf("got %+v, want %g by importance sampling", r.Simulated, r.Analytic.Value)
	}
}
