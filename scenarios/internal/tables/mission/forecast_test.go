package mission_test

import (
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

func TestPathAvoidsWhatIsOutOfUseAtTheStart(t *testing.T) {
	const triangle = `
time_unit = "s"
measures = ["mean_hops", "mission_delay"]
[network]
nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 40, y = 10 }, { id = "c", x = 80, y = 0 }]
links = [["a", "b"], ["b", "c"], ["a", "c"]]
terminals = ["a", "c"]
[radio]
model = "disk"
range = 100
[failure.nodes]
mttf = 1000
mttr = 1
` + table
	const maintenance = "[[failure.maintenance]]\nlinks = ['a-c']\nevery = 100\nduration = 50\n"
	for name, c := range map[string]struct {
		more string
		hops float64
	}{
		"a spare":           {"[[failure.standby]]\nlinks = ['a-b', 'a-c']", 2},
		"maintenance":       {maintenance + "first = 0", 2},
		"later maintenance": {maintenance, 1},
	} {
		t.Run(name, func(t *testing.T) {
			doc := scenariotest.Run(t, triangle+c.more, "mission.transmit_probability=0")
			if hops := value(t, doc, "mean_hops"); hops != c.hops {
				t.Errorf("mean_hops = %v, want %v", hops, c.hops)
			}
			if delay, want := value(t, doc, "mission_delay"), 5*c.hops*0.01; delay != want {
				t.Errorf("mission_delay = %v, want %v", delay, want)
			}
		})
	}
}
