package gateway_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// Each link is up for 0.9 of the time and fails 0.1 times a day. Node b loses
// service when either of two fails while the other is up.
const chainInDays = `
time_unit = "d"
measures = ["node_failure_frequency", "node_availability"]
network = { links = [["g", "a"], ["a", "b"], ["x", "y"]], gateways = ["g"] }
failure.links = { mttf = 9, mttr = 1 }
`

func TestOutagesAndHoursInAYear(t *testing.T) {
	doc := scenariotest.Run(t, chainInDays)
	scenariotest.AllAgree(t, doc)
	scenariotest.Near(t, scenariotest.Row(t, doc, "node_failure_frequency", "b"), 0.18)
	b, cutOff := scenariotest.Row(t, doc, "node_availability", "b"), scenariotest.Row(t, doc, "node_availability", "x")
	if math.Abs(float64(*b.OutagesPerYear)-0.18*365) > 1e-9 || math.Abs(float64(*b.OfflineHours)-0.19*8760) > 1e-9 {
		t.Errorf("%v outages and %v hours", *b.OutagesPerYear, *b.OfflineHours)
	}
	if *cutOff.OfflineHours != 8760 || cutOff.OutagesPerYear != nil {
		t.Errorf("a node that is cut off: %+v", cutOff)
	}
}

// A replication that starts in an outage must not count it, which short ones would show.
func TestOutagesUnderWayAreNotCounted(t *testing.T) {
	doc := scenariotest.Run(t, chainInDays, "run.horizon=1", "run.replications=20000")
	scenariotest.Near(t, scenariotest.Row(t, doc, "node_failure_frequency", "b"), 0.18)
}

// Both links of b fail at once with their duct, which is one outage.
func TestASharedRiskIsOneOutage(t *testing.T) {
	doc := scenariotest.Run(t, chainInDays, "failure.links=", `failure.groups=[{ links = ["g-a", "a-b"], mttf = 4, mttr = 1 }]`)
	scenariotest.AllAgree(t, doc)
	scenariotest.Near(t, scenariotest.Row(t, doc, "node_failure_frequency", "b"), 0.2)
}

func TestNoOutagesWithoutAClock(t *testing.T) {
	b := scenariotest.Row(t, scenariotest.Run(t, chainInDays, `measures=["node_availability"]`, "failure.links={ availability = 0.9 }", "run.method=analytic"), "node_availability", "b")
	if b.OutagesPerYear != nil || b.OfflineHours == nil {
		t.Errorf("%+v", b)
	}
}

// The outages take longer than the availabilities, and are found within the same progress.
func TestOutagesAreFoundBeforeTheProgressEnds(t *testing.T) {
	s, err := scenarios.Load(scenariotest.Write(t, chainInDays), `measures=["node_availability"]`, "run.method=analytic", "network.links="+lattice(8), `network.gateways=["0"]`)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	doc, err := scenarios.Run(ctx, s, scenarios.Options{Progress: func(done float64, _ func() *result.Document) {
		if done > 0.5 {
			cancel()
		}
	}})
	if row := doc.Results[1]; !errors.Is(err, context.Canceled) || row.Analytic == nil || row.OutagesPerYear != nil {
		t.Errorf("halfway there is %+v, and %v", row, err)
	}
}

func lattice(side int) string {
	links := ""
	for v := range side * (side - 1) {
		links += fmt.Sprintf("[%d, %d], [%d, %d],", v, v+side, v%side*side+v/side, v%side*side+v/side+1)
	}
	return "[" + links + "]"
}
