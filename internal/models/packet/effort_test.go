package packet_test

import (
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

func TestALosslessRunDoesNotWaitForLosses(t *testing.T) {
	open := []string{"run.replications=", "run.horizon=2", `measures=["delivery_ratio"]`}
	r := scenariotest.Row(t, scenariotest.Run(t, pair, open...), "delivery_ratio")
	if s := r.Simulated; s.Samples != 1000 || s.Low == 1 || r.Status != result.Budget {
		t.Errorf("got %+v, %s; want a bound from 1,000 replications, marked as cut short", s, r.Status)
	}
	r = scenariotest.Row(t, scenariotest.Run(t, pair, append(open, "run.max_events=500000")...), "delivery_ratio")
	if r.Simulated.Samples <= 1000 {
		t.Errorf("a stated budget gave only %d replications", r.Simulated.Samples)
	}
	// Two flows collide on every first attempt, and now and then on the second.
	r = scenariotest.Row(t, scenariotest.Run(t, pair, append(open, "mac.retry_limit=2", "run.precision=0.1",
		`traffic.flows=[{from="a",to="b",bytes=9,interval=0.5},{from="b",to="a",bytes=9,interval=0.5}]`)...), "delivery_ratio")
	if r.Status != result.Complete || r.Simulated.Value == 1 {
		t.Errorf("a run with losses is %s, at %+v", r.Status, r.Simulated)
	}
}

func TestFailuresThatARunMayMissAreNoted(t *testing.T) {
	for setting, want := range map[string]string{
		"failure.links.mttf=50000":                           "about 0.002 of the replications",
		"failure.nodes={mttf=50000,mttr=1}":                  "about 0.004 of the replications",
		"failure.links.mttf=50":                              "",
		`failure.links.lifetime={dist="fixed",value=100000}`: "",
	} {
		note := string(scenariotest.Row(t, scenariotest.Run(t, pair, setting), "throughput").Note)
		if warned := strings.Contains(note, "of the replications"); warned != (want != "") || !strings.Contains(note, want) {
			t.Errorf("%s: the note is %q, want %q", setting, note, want)
		}
	}
}
