package gateway_test

import (
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

func TestTheShareSaysThatSpareNodesCount(t *testing.T) {
	path := scenariotest.Write(t, `measures = ["served_share"]
		network = { links = [["home", "g"], ["home", "h"]], gateways = ["g", "h"] }
		failure.rules = [{ nodes = ["g", "h"], mttf = 1e4, mttr = 1 }]
		failure.standby = [{ nodes = ["g", "h"] }]
		run.method = "analytic"`)
	if r := scenariotest.RunFile(t, path).Results[0]; r.Analytic.Value > 0.7 || !strings.Contains(string(r.Note), "while it is a spare") {
		t.Errorf("got %g: %s", r.Analytic.Value, r.Note)
	}
}
