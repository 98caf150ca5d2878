package service_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

const scattered = `
time_unit = "s"
measures = ["availability"]
[network]
area = [2, 1]
nodes = [{ id = "s", x = 0, y = 0.5 }, { id = "t", x = 2, y = 0.5 }]
random_nodes = 4
terminals = ["s", "t"]
[radio]
model = "disk"
range = 1.2
[failure.links]
mttf = 3
mttr = 1
[run]
times = [0.5, 2]
precision = 0.15
tolerance = 0.4
`

const (
	wandering = `mobility={ model = "random-waypoint", speed = 0.2, fixed = ["s", "t"] }`
	bareLinks = "failure.links={ availability = 0.7 }"
)

func TestDrawnGraphsGetWhatHoldsForThem(t *testing.T) {
	const every = `measures=["availability", "mtbf", "mean_down_time", "point_availability", "mtff", "reliability"]`
	for name, c := range map[string]struct {
		overrides     []string
		kinds, reason string
	}{
		"placed":     {[]string{every}, "ssss--", "placement_seed"},
		"unrepaired": {[]string{`measures=["reliability"]`, "failure.links={ mttf = 3 }"}, "s", ""},
		"moving":     {[]string{every, wandering}, "s-----", "mov"},
		"dying":      {[]string{`measures=["point_availability"]`, wandering, bareLinks, "failure.nodes.mttf=10"}, "s", ""},
		"shadowed":   {[]string{`radio={ model = "shadowing", range = 1, psi = 1.5 }`}, "s", ""},
		"gateway":    {[]string{`measures=["served_share", "node_availability"]`, `network.gateways=["s"]`, "failure.nodes={ mttf = 5, mttr = 1 }"}, "ss", ""},
		"one crew":   {[]string{"failure.crews=1"}, "-", "crew"},
	} {
		t.Run(name, func(t *testing.T) {
			doc := scenariotest.Run(t, scattered, c.overrides...)
			if got := kinds(doc); got != c.kinds {
				t.Errorf("kinds = %s, want %s", got, c.kinds)
			}
			if c.kinds != "-" {
				scenariotest.AllAgree(t, doc)
			}
			for _, r := range doc.Results {
				want := c.reason
				if r.Analytic != nil {
					want = "checks failures and connectivity"
				}
				if !strings.Contains(string(r.Note), want) {
					t.Errorf("%s: note %q lacks %q", r.Measure, r.Note, want)
				}
			}
		})
	}
}

// A node that is random but always in range leaves every graph complete.
func TestDrawingFarPartsKeepsTheMean(t *testing.T) {
	complete := []string{
		"radio.range=3", "network.random_nodes=7", "failure.links={ availability = 0.25 }", "failure.nodes={ availability = 0.9 }",
		`failure.groups=[{ nodes = ["t"], availability = 0.8 }]`, "run.method=analytic", "run.tolerance=0.12", "run.max_events=20000000",
	}
	want := scenariotest.Run(t, scattered, append(complete, "network.placement_seed=1")...).Results[0].Analytic
	got := scenariotest.Run(t, scattered, complete...).Results[0]
	if z := float64(got.Analytic.Value-want.Value) / float64(*got.Analytic.Stderr); want.Kind != result.Exact || !(math.Abs(z) < 4) || !strings.Contains(string(got.Note), "too wide") {
		t.Errorf("got %+v (%s), want %v", got.Analytic, got.Note, want.Value)
	}
}

func TestDrawnGraphsDoNotDependOnWorkers(t *testing.T) {
	s, err := scenarios.Load("topology-d", "sweep={}", "network.random_nodes=25", "failure.links.availability=0.8", "run.method=analytic")
	if err != nil {
		t.Fatal(err)
	}
	var answers [2]*result.Analytic
	for i, workers := range []int{1, 3} {
		doc, err := scenarios.Run(t.Context(), s, scenarios.Options{Workers: workers})
		if err != nil {
			t.Fatal(err)
		}
		answers[i] = doc.Results[0].Analytic
	}
	if answers[0].Kind != result.Sampled || !reflect.DeepEqual(answers[0], answers[1]) {
		t.Errorf("%+v with one worker, and %+v with three", answers[0], answers[1])
	}
}

// The values come from enumerating the five-node network's states.
func TestFoldingNodesIntoLinks(t *testing.T) {
	doc := scenariotest.Run(t, solvedBridge, `measures=["point_availability_folded"]`, "network={ links = [[1, 2], [1, 3], [2, 4], [3, 4], [3, 5], [4, 5]], terminals = [1, 5] }",
		"failure={ links = { availability = 0.9 }, nodes = { availability = 0.9 } }")
	a := doc.Results[0].Analytic
	if a.Kind != result.Approximation || math.Abs(float64(a.Value)-0.782907) > 1e-6 || math.Abs(float64(*a.RelativeError)-(0.782907/0.736945-1)) > 1e-5 {
		t.Errorf("got %+v", a)
	}
}
