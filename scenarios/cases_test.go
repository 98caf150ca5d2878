package scenarios_test

import (
	"slices"
	"testing"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/scenariotest"
)

func TestKeysThatVaryTogetherMakeOneCurve(t *testing.T) {
	doc := scenariotest.Run(t, `
measures = ["availability"]
network.links = [["s", "t"]]
run.method = "analytic"
sweep.cases = [{ failure.links = { mttf = 3, mttr = 1 } }, { failure.links = { mttf = 2, mttr = 2 } }]
`)
	chart, ok := report.NewChart(doc, report.Groups(doc)[0])
	if !ok || len(chart.Series) != 1 || !slices.Equal(chart.Values(), []float64{0.75, 0.5}) {
		t.Errorf("the chart has the series %+v and the values %v", chart.Series, chart.Values())
	}
}
