package rare_test

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

var coupledSeeds = flag.Int("coupled-seeds", 1, "seeds for each network in TestCoupledIntervalsCover")

const (
	threeLinks = "network.links = [[\"s\", \"t\"], [\"s\", \"t\"], [\"s\", \"t\"]]\n"
	twoLinks   = "network.links = [[\"s\", \"t\"], [\"s\", \"t\"]]\n"
	coldSet    = "failure.standby = [{ links = [[\"s\", \"t\"]] }]\n"
)

var coupledNetworks = map[string]string{
	"a cold spare":                   twoLinks + coldSet + "failure.links = { mttf = 1e5, mttr = 2 }",
	"two warm spares and one crew":   threeLinks + "failure.links = { mttf = 1e4, mttr = 2 }\nfailure.crews = 1\nfailure.standby = [{ links = [[\"s\", \"t\"]], dormant = 0.2 }]",
	"a cold spare that wears out":    twoLinks + coldSet + `failure.links = { lifetime = { dist = "gamma", shape = 3, mean = 1e3 }, mttr = 2 }`,
	"coverage and cuts alike":        network(bridge, unequal+", coverage = 0.99999") + `terminals = ["s", "t"]`,
	"coverage, and no cut":           "network = { links = [[\"s\", \"t\"], { from = \"t\", to = \"x\", mttf = 100, mttr = 1, coverage = 0.9999999 }], terminals = [\"s\", \"t\"] }",
	"a stationary start, with spare": twoLinks + coldSet + "failure.links = { mttf = 300, mttr = 1, coverage = 0.999 }\nrun.start = \"stationary\"",
	"a stationary start":             twoLinks + "failure.links = { mttf = 60, mttr = 1 }\nrun.start = \"stationary\"",
	"uplinks to gateways that fail": `network = { links = [["t", "g"], ["t", "h"]], gateways = ["g", "h"], terminals = ["t"] }
		failure.links = { mttf = 1e5, mttr = 5 }
		failure.rules = [{ nodes = ["g", "h"], mttf = 3e5, mttr = 20 }]
		failure.standby = [{ links = [["t", "g"], ["t", "h"]] }]`,
	"travel, priorities and a slow blocker": `[network]
		links = [["s", "t"], { from = "s", to = "t", priority = 2 }, { from = "t", to = "spur", mttf = 1e9, mttr = 1000 }, ["t", "x"]]
		terminals = ["s", "t"]
		[failure]
		crews = 1
		travel_time = { dist = "gamma", shape = 2, mean = 1 }
		links = { mttf = 1e5, mttr = 1 }`,
	"two crews and priorities": network(tetrahedron, unequal+`, priority = "=floor(3 * $b)"`) + "[failure]\ncrews = 2",
}

// The counts are judged as in TestIntervalsCover. A mean error of over 4.9
// standard errors fails too, which chance gives once in 10⁶.
func TestCoupledIntervalsCover(t *testing.T) {
	allMisses, all := 0, 0
	for name, source := range coupledNetworks {
		path := scenariotest.Write(t, timed+source)
		exact := scenariotest.RunFile(t, path, "run.method=analytic").Results
		misses, z := make([]int, len(exact)), make([]float64, len(exact))
		for seed := range *coupledSeeds {
			doc := scenariotest.RunFile(t, path, "run.method=simulate", "run.rare_events=on", "run.precision=0.08", fmt.Sprint("seed=", seed))
			for i, r := range doc.Results {
				if r.Simulated.Method != "importance sampling" || exact[i].Analytic == nil || exact[i].Analytic.Kind != result.Exact {
					t.Fatalf("%s: %s by %s (%s); exact side: %s", name, r.Measure, r.Simulated.Method, r.Note, exact[i].Note)
				}
				s, want := r.Simulated, exact[i].Analytic.Value
				if !(s.Low <= want && want <= s.High) {
					misses[i]++
				}
				if s.High > 1.15*s.Value {
					t.Errorf("%s: %s has the interval %g to %g", name, r.Measure, s.Low, s.High)
				}
				z[i] += float64((s.Value-want)/s.Stderr) / math.Sqrt(float64(*coupledSeeds))
			}
		}
		t.Logf("%s: misses %v of %d, pooled z %.1f", name, misses, *coupledSeeds, z)
		for i := range exact {
			if !(math.Abs(z[i]) < 4.9) {
				t.Errorf("%s: %s is off by %.1f standard errors", name, exact[i].Measure, z[i])
			}
			allMisses, all = allMisses+misses[i], all+*coupledSeeds
		}
	}
	t.Logf("%d of %d intervals missed", allMisses, all)
	// The three measures of a run may miss together.
	if (distuv.Binomial{N: float64(all / 3), P: 0.05}).Survival(float64(allMisses/3-1)) < 1e-5 {
		t.Error("that is too many")
	}
}

// No chain covers these, so the outages are made common enough to wait for.
func TestCoupledAgreesWithPlainSimulation(t *testing.T) {
	for name, source := range map[string]string{
		"a warm Weibull spare, fixed travel and a battery": twoLinks + `
			failure.links = { lifetime = { dist = "weibull", shape = 2, mean = 150 }, age = 100, repair_time = { dist = "lognormal", sigma = 1, mean = 1 }, coverage = 0.995 }
			failure.standby = [{ links = [["s", "t"]], dormant = 0.4 }]
			failure.travel_time = 0.5
			failure.groups = [{ links = ["s-t"], mttf = 100, mttr = 1, holdup = 1, coverage = 0.99 }]`,
	} {
		path := scenariotest.Write(t, timed+source)
		precision := fmt.Sprint("run.precision=", 2**precision)
		plain := scenariotest.RunFile(t, path, "run.method=simulate", precision, "run.rare_events=off").Results
		for i, r := range scenariotest.RunFile(t, path, "run.method=simulate", precision, "run.rare_events=on").Results {
			got, want := r.Simulated, plain[i].Simulated
			z := float64(got.Value-want.Value) / math.Hypot(float64(got.Stderr), float64(want.Stderr))
			t.Logf("%s: %s %.5g, z = %.1f", name, r.Measure, got.Value, z)
			if got.Method != "importance sampling" || !(math.Abs(z) < 4.9) {
				t.Errorf("%s: %s = %g by %s, and %g by plain simulation (z = %.1f) %s", name, r.Measure, got.Value, got.Method, want.Value, z, r.Note)
			}
		}
	}
}
