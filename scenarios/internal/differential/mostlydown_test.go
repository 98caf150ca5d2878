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
