package scenarios_test

import (
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
)

func TestMovementIsThatOfTheTrace(t *testing.T) {
	const common = "time_unit = 'min'\nmeasures = ['link_changes']\nradio = { model = 'disk', range = 100 }\nrun.horizon = 10\n"
	events := func(source string, files ...string) (log, movement string) {
		s, err := scenarios.Load(scenariotest.Write(t, common+source, files...))
		if err != nil {
			t.Fatal(err)
		}
		var csv, tcl strings.Builder
		if _, err := s.WriteTrace(t.Context(), &csv); err != nil {
			t.Fatal(err)
		}
		if err := s.WriteMovement(t.Context(), &tcl); err != nil {
			t.Fatal(err)
		}
		return csv.String(), tcl.String()
	}
	original, movement := events("network = { area = [300, 300], random_nodes = 6 }\nmobility = { model = 'random-direction', wall = 'wrap', speed = [1, 9] }")
	replayed, _ := events("mobility = { model = 'trace', file = 'run.tcl' }", "run.tcl", movement)
	if want, got := strings.Count(original, ",link,"), strings.Count(replayed, ",link,"); got != want || want < 100 {
		t.Errorf("%d link events in the replay, and %d in the original", got, want)
	}
}
