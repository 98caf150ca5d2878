package scenarios_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// pairInRange has two nodes that move, and always have a link.
const pairInRange = `
[network]
area = [1, 1]
random_nodes = 2
[radio]
model = "disk"
range = 2
[mobility]
model = "random-waypoint"
speed = 1e-7
`

// seldomOutage takes node 0 down for 100 s after a mean of 10⁶ s. It starts in its long run.
type seldomOutage struct{}

func (seldomOutage) Start(w *world.World) {
	random := w.Stream("seldom outage", 0)
	var toggle sim.HandlerFunc
	toggle = func(down int) {
		if down == 1 {
			w.Hold(world.Node(0))
			w.Calendar().After(100*random.Exp(), toggle, 0)
			return
		}
		w.Release(world.Node(0))
		w.Calendar().After(1e6*random.Exp(), toggle, 1)
	}
	if random.Float64() < 100/(1e6+100) {
		toggle(1)
		return
	}
	w.Calendar().After(1e6*random.Exp(), toggle, 1)
}

func firstLinkUsable(w *world.World) bool { return w.Usable(world.Link(0)) }

// inSeries returns the unavailability of parts that are all needed, from the
// ratio of each one's mean repair to its mean life.
func inSeries(ratios ...float64) float64 {
	up := 1.0
	for _, ratio := range ratios {
		up /= 1 + ratio
	}
	return 1 - up
}

// In each case most of the value comes from what so short a run will hardly meet.
func TestAShortRunAllowsForWhatItHasNotMet(t *testing.T) {
	const (
		short    = "time_unit = 's'\nmeasures = ['unavailability']\nrun = { replications = 100, horizon = 100 }\n"
		flapping = "[failure.links]\nmttf = 1\nmttr = 1e-5\n"
		slowNode = "[failure.nodes]\nmttf = 1e7\nmttr = 1e3\n"
		oneLink  = "[network]\nlinks = [['s', 't']]\n"
		mtff     = "time_unit = 's'\nmeasures = ['mtff']\nrun = { replications = 300 }\n"
		heavy    = "[failure.links]\nlifetime = { dist = 'lognormal', mean = 1, sigma = 4 }\nmttr = 1\n"
	)
	for name, c := range map[string]struct {
		source  string
		options scenarios.Options
		want    float64
	}{
		// The range leaves out the corners of the torus: 1 − (πr² − 4 segments).
		"a rare placement": {
			source: short + flapping + "[network]\narea = [1, 1]\ntorus = true\nrandom_nodes = 2\n[radio]\nmodel = 'disk'\nrange = 0.7",
			want:   1 - (0.49*math.Pi-4*(0.49*math.Acos(0.5/0.7)-0.5*math.Sqrt(0.24)))/(1+1e-5),
		},
		"long repairs of a link that comes and goes": {
			source: short + pairInRange + "[failure.links]\nmttf = 1\nrepair_time = { dist = 'lognormal', mean = 1e-4, sigma = 5 }",
			want:   inSeries(1e-4),
		},
		"slow repairs of such a link, behind flapping nodes": {
			source: short + pairInRange + "[failure.links]\nmttf = 1e7\nmttr = 1e3\n[failure.nodes]\nmttf = 1\nmttr = 1e-5",
			want:   inSeries(1e-4, 1e-5, 1e-5),
		},
		"slow nodes that move":       {source: short + pairInRange + flapping + slowNode, want: inSeries(1e-5, 1e-4, 1e-4)},
		"slow nodes under a rule":    {short + oneLink + flapping + slowNode, scenarios.Options{Up: firstLinkUsable}, inSeries(1e-5, 1e-4, 1e-4)},
		"a process with no rate":     {short + oneLink + flapping, scenarios.Options{Process: func(*world.World) world.Process { return seldomOutage{} }}, inSeries(1e-5, 1e-4)},
		"long lives under a rule":    {mtff + oneLink + heavy, scenarios.Options{Up: firstLinkUsable}, 1},
		"long lives during movement": {source: mtff + pairInRange + heavy, want: 1},
		"long lives on a budget":     {source: "time_unit = 's'\nmeasures = ['mtff']\nrun = { max_events = 600, rare_events = 'off' }\n" + oneLink + heavy, want: 1},
	} {
		t.Run(name, func(t *testing.T) {
			doc := run(t, load(t, c.source), c.options)
			got := doc.Results[0].Simulated
			if !(float64(got.Low) <= c.want && c.want <= float64(got.High)) {
				t.Errorf("[%g, %g] misses %g", got.Low, got.High, c.want)
			}
			if !slices.ContainsFunc(doc.Warnings, func(w result.Warning) bool { return w.Code == "unseen" }) {
				t.Errorf("the warnings are %v", doc.Warnings)
			}
		})
	}
}

// Movement parts the pair within the hour, so lifetimes of years cannot matter.
func TestLongLivesThatMovementCutsShortWidenNothing(t *testing.T) {
	doc := scenariotest.Run(t, "time_unit = 's'\nmeasures = ['mtff']\nrun = { precision = 0.1 }"+pairInRange+
		"[failure.nodes]\nlifetime = { dist = 'lognormal', mean = 1e8, sigma = 3 }", "radio.range=0.5", "mobility.speed=0.001")
	if row := doc.Results[0]; len(doc.Warnings) > 0 || row.Status != result.Complete || strings.Contains(string(row.Note), "widened") {
		t.Errorf("the run is %s, with the warnings %v and the note %q", row.Status, doc.Warnings, row.Note)
	}
}
