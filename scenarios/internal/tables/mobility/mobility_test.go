package mobility_test

import (
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

const roaming = `
measures = ["mean_speed", "paused_share", "wall_share"]
network = { area = [900, 300], random_nodes = 10 }
mobility = { model = "random-waypoint", speed = [2, 15], pause = "20s" }
run = { precision = 0.01 }
`

func TestMovementAgreesWithFormulas(t *testing.T) {
	const direction = "mobility.model=random-direction"
	for name, overrides := range map[string][]string{
		"waypoint":               nil,
		"waypoint in hours":      {"time_unit=h"},
		"waypoint at one speed":  {"mobility.speed=7", "mobility.pause=0"},
		"a short, placed start":  {"mobility.start=placed", "run.horizon=30s"},
		"a warm-up":              {"mobility.start=placed", "run.warmup=5000s", "run.horizon=5000s", "run.replications=2000"},
		"one long replication":   {"run.replications=1", "run.horizon=200h"},
		"some fixed":             {`mobility.fixed=["n1", "n2"]`},
		"a mirror":               {direction, "mobility.pause=0"},
		"a mirror with pauses":   {direction},
		"the cosine with pauses": {direction, "mobility.wall=cosine"},
		"a long road":            {direction, "mobility.wall=cosine", "mobility.pause=1s", "network.area=[1e6, 5]", "run.precision=0.05", "run.tolerance=0.1", "run.horizon=100s"},
		"wrapping":               {direction, "mobility.wall=wrap", "mobility.pause="},
	} {
		t.Run(name, func(t *testing.T) {
			doc := scenariotest.Run(t, roaming, overrides...)
			scenariotest.AllAgree(t, doc)
			for _, r := range doc.Results {
				if r.Verdict == "" {
					t.Errorf("%s has no verdict: %s", r.Measure, r.Note)
				}
			}
		})
	}
}

func TestUniformRedrawCrowdsTheWalls(t *testing.T) {
	doc := scenariotest.Run(t, roaming, "mobility.model=random-direction", "mobility.wall=uniform", "mobility.pause=0", "network.area=[500, 500]")
	if r := scenariotest.Row(t, doc, "wall_share"); r.Analytic != nil || !(r.Simulated.Low > 0.24 && r.Simulated.High < 0.28) {
		t.Errorf("wall_share = %+v, want about 0.26 and no formula", r.Simulated)
	}
}

func TestSpeedDecaysOnlyFromAPlacedStart(t *testing.T) {
	overrides := []string{`measures=["point_speed"]`, "mobility.pause=0", `run.times=[0, "2000s"]`}
	scenariotest.AllAgree(t, scenariotest.Run(t, roaming, overrides...))
	placed := scenariotest.Run(t, roaming, append(overrides, "mobility.start=placed")...)
	scenariotest.Near(t, scenariotest.Row(t, placed, "point_speed", 0.0), 8.5)
	scenariotest.Near(t, scenariotest.Row(t, placed, "point_speed", 2000.0), 13/math.Log(7.5))
}

// Node 1 passes node 0, which stays, and is in range from 40 s to 60 s.
const (
	traced = `
measures = ["link_changes", "mean_speed", "paused_share", "mean_degree", "point_availability", "mtff"]
radio = { model = "disk", range = 100 }
mobility = { model = "trace", file = "pass.movements" }
run = { times = ["39s", "41s", "61s"] }
`
	pass = "0 500 0\n0 0 0 100 1000 0\n"
)

func TestTrace(t *testing.T) {
	path := scenariotest.Write(t, traced, "pass.movements", pass)
	for unit, seconds := range map[string]float64{"s": 1, "min": 60} {
		doc := scenariotest.RunFile(t, path, "time_unit="+unit)
		for measure, want := range map[string]float64{"link_changes": 2, "mean_speed": 5, "paused_share": 0.5, "mean_degree": 0.2, "mtff": 0} {
			scenariotest.Near(t, scenariotest.Row(t, doc, measure), want)
		}
		for at, want := range map[float64]float64{39: 0, 41: 1, 61: 0} {
			scenariotest.Near(t, scenariotest.Row(t, doc, "point_availability", at/seconds), want)
		}
	}
	doc := scenariotest.RunFile(t, path, `measures=["link_changes"]`, `network.nodes=[{ id = "mast", x = 990, y = 0 }]`, "mobility.fixed=[0]", "run.horizon=95s")
	scenariotest.Near(t, scenariotest.Row(t, doc, "link_changes"), 3)

	doc = scenariotest.RunFile(t, path, `measures=["link_changes", "mean_speed", "mean_degree"]`, `plan={ objective = "mean_degree", candidates = [0] }`)
	for measure, want := range map[string]float64{"link_changes": 0, "mean_speed": 10, "mean_degree": 0} {
		scenariotest.Near(t, scenariotest.Row(t, doc, measure), want)
	}

	for override, words := range map[string]string{
		`measures=["availability"]`: "finite trace",
		"network.area=[600, 600]":   "pass.movements:2: node 1, at (1000, 0), is outside the area",
		`network.nodes=["mast"]`:    "node mast has no position",
		"mobility.speed=3":          "means nothing with a trace",
	} {
		if _, err := scenariotest.Try(t, path, override); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: got %v, want %q", override, err, words)
		}
	}
}

func TestMistakes(t *testing.T) {
	const field = "network = { area = [600, 600], random_nodes = 3 }\n"
	for source, words := range map[string]string{
		field + `mobility = { model = "random-waypoint", speed = [0, 5] }`:                                     "minimum of 0",
		field + `mobility = { model = "random-waypoint", speed = 0 }`:                                          "never takes a node anywhere",
		field + `mobility = { model = "random-waypoint", speed = [5, 1] }`:                                     "minimum above",
		field + `mobility = { model = "random-waypoint" }`:                                                     "speed is missing",
		field + `mobility = { model = "random-waypoint", speed = 1, wall = "wrap" }`:                           "wall means nothing",
		field + `mobility = { model = "random-direction", speed = 1, wall = "wrap", pause = 1 }`:               "pause means nothing",
		field + `mobility = { model = "random-waypoint", speed = 1, fixed = ["n9"] }`:                          "not a node",
		"network.area = [1, 999]\n" + `mobility = { model = "random-direction", speed = 1, wall = "uniform" }`: "as long as it is wide",
		"network = { area = [1e300, 1], random_nodes = 3 }":                                                    "too large",
		field + `mobility = { model = "trace" }`:                                                               "file is missing",
		field + `measures = ["mean_speed"]`:                                                                    "no [mobility]",
		"network = { grid = [2, 2] }\n" + `mobility = { model = "random-waypoint", speed = 1 }`:                "needs an area",
		"network = { area = [1, 1], nodes = [7] }\n" + `mobility = { model = "random-waypoint", speed = 1 }`:   "node 7 has no position",
	} {
		scenariotest.Refused(t, source, words)
	}
}
