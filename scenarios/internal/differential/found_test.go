package differential

import (
	"fmt"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

func TestAFadedLinksUnhandledFailureIsCritical(t *testing.T) {
	doc := scenariotest.Run(t, `
measures = ["criticality"]
network.nodes = [{ id = "s", x = 0, y = 0 }, { id = "t", x = 100, y = 0 }]
network.links = [{ id = "risky", from = "s", to = "t" }, { id = "sure", from = "s", to = "t", unavailability = 0.1 }]
radio = { model = "shadowing", range = 100, psi = 2 }
failure.rules = [{ links = ["risky"], coverage = 0.5, unavailability = 0.2 }]
run = { replications = 200000, rare_events = "off" }
`)
	// The risky link fades half the time. It is unhandled with 0.1, and then critical unless
	// it has faded and the other is down. Otherwise it is out for just one reason with 0.45.
	const down, critical = 0.1 + (0.1+0.8*0.5)*0.1, 0.1*(1-0.5*0.1) + 0.45*0.1
	scenariotest.Near(t, scenariotest.Row(t, doc, "criticality", "risky"), critical/down)
}

// Two links that fail like clockwork coincide in few replications, and then in every cycle.
func TestRegularPartsCoincideInBursts(t *testing.T) {
	const source = `
measures = ["failure_frequency"]
network.terminals = ["s", "t"]
network.links = [
  { from = "s", to = "t", lifetime = { dist = "fixed", value = 1 }, repair_time = { dist = "gamma", shape = 20, mean = 0.003 } },
  { from = "s", to = "m", lifetime = { dist = "fixed", value = 1 }, repair_time = { dist = "fixed", value = 0.003 } },
  { from = "m", to = "t", mttf = 1, mttr = 0.003 },
]
run = { replications = 50, horizon = 300, rare_events = "off" }
`
	// The first link is in two cuts, and each member of one fails while the other is down.
	const down, rate = 0.003 / 1.003, 1 / 1.003
	const want, seeds = 4 * rate * down, 20
	missed := 0
	for seed := range seeds {
		row := scenariotest.Row(t, scenariotest.Run(t, source, fmt.Sprint("seed=", seed)), "failure_frequency")
		missed += oneIf(!(row.Simulated.Low <= want && want <= row.Simulated.High))
	}
	if tooMany(missed, 0.05*seeds) {
		t.Errorf("%d of %d intervals missed", missed, seeds)
	}
}

// The duct begins nearly all outages, and a link's few sightings have tiny weights.
func TestAMinorCauseSeldomSeenKeepsAWideInterval(t *testing.T) {
	const source = `
measures = ["outage_share"]
network.terminals = ["s", "t"]
network.links = [
  { id = "x", from = "s", to = "a", mttf = 2.04e7, mttr = 5.2, coverage = 0.999672 },
  { id = "y", from = "a", to = "t", mttf = 5.16e7, mttr = 4.31, coverage = 0.999432 },
  { from = "s", to = "t", mttf = 1.45e5, mttr = 0.0682, coverage = 0.9999879 },
]
failure = { crews = 1, groups = [{ links = ["x", "y"], mttf = 12.6, mttr = 3.13, coverage = 0.806 }] }
run = { rare_events = "on", replications = 10000 }
`
	for seed := range 8 {
		// The shares are near 1e-9, so a bound that holds in 95% of runs holds in nearly all.
		for _, r := range scenariotest.Run(t, source, fmt.Sprint("seed=", seed)).Results[:2] {
			if r.Simulated.High < r.Analytic.Value {
				t.Errorf("seed %d: the share of %s is %g, and the interval ends at %g", seed, r.Of, r.Analytic.Value, r.Simulated.High)
			}
		}
	}
}
