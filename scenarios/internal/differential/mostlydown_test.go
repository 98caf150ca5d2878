package differential

import (
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

// These scenarios are nearly always down, so forced outages miss their recoveries.
func TestMostlyDownNetworksAreNotForced(t *testing.T) {
	for _, number := range []uint64{2000222, 3000565, 3001167} {
		if trial := try(t, newDraft(number)); trial.err != nil || trial.alarm {
			t.Errorf("scenario %d: false alarm %v, error %v\n%s", number, trial.alarm, trial.err, trial.source)
		}
	}
}

func TestALossUnderRoundingIsNotCalledExact(t *testing.T) {
	doc := scenariotest.RunFile(t, "outage-size", `measures=["served_share_loss"]`, `failure.links.mttr="1e17h"`, "run.method=analytic")
	// Node a has a tenth of the users, and a link of its own that is up 9e-16 of the time.
	if a := scenariotest.Row(t, doc, "served_share_loss", "g-a").Analytic; a.Kind != result.Bounds || *a.Low > 9e-17 || *a.High < 9e-17 {
		t.Errorf("got %+v", a)
	}
}

func TestACertainFailureIsNotRefutedByRounding(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["reliability"]
		network.links = [{ from = "s", to = "t", mttf = 0.003433, mttr = 0.0002027, priority = 1 }]
		failure = { crews = 1, rules = [{ nodes = ["t"], mttf = 1.351e4, mttr = 2.845 }] }
		run = { start = "stationary", times = [1371], replications = 2, max_events = 1e6 }`)
	if r := doc.Results[0]; r.Verdict != result.Agrees {
		t.Errorf("%s: %s", r.Verdict, r.Note)
	}
}

// One replication in 200 has both early failures handled, and is then up for good.
func TestAShortRunAllowsForALuckyHistory(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["interval_availability"]
		network.links = [["s", "t"], { from = "s", to = "t", mttf = 0.01, coverage = 0.05 }, { from = "s", to = "t", mttf = 0.02, coverage = 0.1 }]
		run = { times = [1000], replications = 10 }`)
	if r := doc.Results[0]; r.Simulated.High < 0.005 || r.Verdict != result.Inconclusive {
		t.Errorf("%s: %+v", r.Verdict, r.Simulated)
	}
}

// Only one of the two links that it needs is ever in use, and the stretches between these times add up with rounding.
func TestAShareOfAllTheTimeIsWhole(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["interval_availability"]
		network.links = [{ id = "x", from = "s", to = "a" }, { id = "y", from = "s", to = "b" }]
		network.terminals = "all"
		failure = { links = { mttf = 1, mttr = 0.3 }, standby = [{ links = ["x", "y"] }] }
		run = { times = [0.3709, 1.236, 3.709], replications = 10 }`)
	for _, r := range doc.Results {
		if r.Simulated.Value != 0 || r.Verdict != result.Agrees {
			t.Errorf("%s: %+v", r.Verdict, r.Simulated)
		}
	}
}

// The link matters only to a node with a 200th of the users, in one state of 128.
func TestALossToFewUsersKeepsAWideInterval(t *testing.T) {
	if trial := try(t, newDraft(13000039)); trial.err != nil || trial.alarm {
		t.Errorf("false alarm %v, error %v\n%s", trial.alarm, trial.err, trial.source)
	}
}
