package gateway_test

import (
	"testing"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

func TestBoundsThatAgreeAreNoFailure(t *testing.T) {
	const grid = "measures = ['served_share']\n[network]\ngrid = [10, 10]\ngateways = [1]\n[failure.links]\navailability = 0.999\n[run]\nmethod = 'analytic'"
	want := scenariotest.Run(t, grid).Results[0].Analytic
	got := scenariotest.Run(t, grid, "run.memory=8MiB").Results[0]
	if want.Kind != result.Exact || got.Analytic.Kind != result.Bounds || got.Status != result.Complete {
		t.Fatalf("%+v, with status %s, beside %+v", got.Analytic, got.Status, want)
	}
	if shown := report.Calculated(got.Analytic); shown != report.Calculated(want) {
		t.Errorf("the bounds read %s, and the exact value %s", shown, report.Calculated(want))
	}
}
