package packet_test

import (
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

// A few replications in 10,000 meet a failure, so these 40 show no sign of it.
func TestAnIntervalAllowsForFailuresThatWereNotMet(t *testing.T) {
	busy := []string{`measures=["throughput"]`, "run.horizon=2", `traffic.flows=[{from="a",to="b",bytes=1000,saturated=true}]`}
	width := func(settings ...string) float64 {
		s := scenariotest.Row(t, scenariotest.Run(t, pair, append(settings, busy...)...), "throughput").Simulated
		return float64((s.High - s.Low) / s.Value)
	}
	plain := width()
	for setting, chance := range map[string]float64{
		"failure.links.mttf=10000":                           2e-4,
		"failure.nodes={mttf=10000,mttr=1}":                  4e-4,
		`failure.links.lifetime={dist="fixed",value=100000}`: 0,
	} {
		if got := width(setting); got < 2*chance-1e-5 || got > plain+3*chance+1e-5 {
			t.Errorf("%s gives an interval of %.3g of the value, want it to allow for %g each way", setting, got, chance)
		}
	}
	if got := width(`failure.links.lifetime={dist="fixed",value=1}`, "run.replications=4"); got > 0.05 {
		t.Errorf("a failure that every replication meets leaves an interval of %.3g of the value", got)
	}
}

// Five packets of 8,000 bits in 5 s each arrive once in a million times.
func TestThroughputWithNothingDeliveredIsBoundedByTheLoad(t *testing.T) {
	doc := scenariotest.Run(t, pair, `measures=["throughput", "throughput_by_flow"]`, "failure.links.availability=1e-6",
		"mac.retry_limit=1", "traffic.flows.1.interval=1", "run.horizon=5")
	for _, r := range doc.Results {
		if s := r.Simulated; s.Value != 0 || !(s.High > 8000e-6 && s.High < 8000) {
			t.Errorf("%s is %+v, want 0 with an upper end between the truth and the load", r.Measure, s)
		}
	}
}
