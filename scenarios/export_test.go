package scenarios_test

import (
	"math"
	"strconv"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
)

func TestPartsAreSimulatedOnlyIfTheyCannotBeSolved(t *testing.T) {
	for override, simulated := range map[string]bool{"seed=2": false, "run.method=simulate": true, "failure.crews=1": true} {
		s, err := scenarios.Open("bridge", scenarios.SourceOptions{Overrides: []string{"measures=['removal_loss']", "run.precision=0.2", override}})
		if err != nil {
			t.Fatal(err)
		}
		doc, err := s.PartResults(t.Context(), scenarios.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if r := doc.Results[0]; (r.Simulated != nil) != simulated || (r.Analytic != nil) == simulated {
			t.Errorf("%s: %+v", override, r)
		}
	}
}

func TestCriticalityTellsALinkFromTheNodeOfItsName(t *testing.T) {
	const line = `
measures = ["criticality"]
run.method = "analytic"
[network]
links = [{ id = "1", from = "1", to = "2" }, { id = "2", from = "2", to = "3" }]
terminals = ["1", "3"]
`
	const links, nodes = "[failure.links]\nmttf = 10\nmttr = 1\n", "[failure.nodes]\nmttf = 1000\nmttr = 1\n"
	// In series the shares are in proportion to mttr/mttf.
	for laws, ratio := range map[string]float64{links: 0, nodes: math.Inf(1), links + nodes: 0.01} {
		source, err := scenarios.Open(scenariotest.Write(t, line+laws), scenarios.SourceOptions{})
		if err != nil {
			t.Fatal(err)
		}
		n, _, err := source.Export(scenariotest.Run(t, line+laws))
		if err != nil {
			t.Fatal(err)
		}
		ofNode, _ := strconv.ParseFloat(n.Nodes[0].Tags["criticality"], 64) // 0 if there is none
		ofLink, _ := strconv.ParseFloat(n.Links[0].Tags["criticality"], 64)
		if got := ofNode / ofLink; got != ratio && !(math.Abs(got-ratio) < 1e-9) {
			t.Errorf("with\n%snode 1 has %v and link 1 has %v, want a ratio of %v", laws, ofNode, ofLink, ratio)
		}
	}
}
