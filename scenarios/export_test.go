package scenarios_test

import (
	"testing"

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
