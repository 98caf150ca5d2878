package mobility_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// Node a reaches c through b from 10 s to 40 s.
const (
	met = `
measures = ["interval_availability", "point_availability", "link_changes", "link_survival", "mean_degree", "connected"]
network.terminals = ["a", "c"]
mobility = { model = "contacts", file = "met.csv" }
run.times = ["10s", "40s", "50s"]
`
	meetings = "a,b,start (s),end (s)\nb,a,20,40\nb,c,10,30\na,b,0,25\nc,b,30,80\n"
)

// warned fails the test unless the codes of the warnings, joined, are these.
func warned(t *testing.T, doc *result.Document, want string) {
	t.Helper()
	got := ""
	for _, w := range doc.Warnings {
		got += w.Code
	}
	if got != want {
		t.Errorf("the warnings are %v, want %q", doc.Warnings, want)
	}
}

func TestContacts(t *testing.T) {
	path := scenariotest.Write(t, met, "met.csv", meetings)
	for unit, seconds := range map[string]float64{"s": 1, "min": 60} {
		doc := scenariotest.RunFile(t, path, "time_unit="+unit)
		warned(t, doc, "")
		for measure, want := range map[string]float64{"link_changes": 3, "mean_degree": 2 * (40 + 70) / 80. / 3, "connected": 30. / 80} {
			scenariotest.Near(t, scenariotest.Row(t, doc, measure), want)
		}
		for measure, want := range map[string][3]float64{"point_availability": {1, 0, 0}, "link_survival": {1, 0, 0}, "interval_availability": {0, 0.75, 0.6}} {
			for i, at := range []float64{10, 40, 50} {
				scenariotest.Near(t, scenariotest.Row(t, doc, measure, at/seconds), want[i])
			}
		}
	}
	for override, want := range map[string]float64{`mobility.origin="20s"`: 0.4, `network.links=[["a", "b"]]`: 0.8, `network.gateways=["b"]`: 0.6} {
		scenariotest.Near(t, scenariotest.Row(t, scenariotest.RunFile(t, path, override), "interval_availability", 50.0), want)
	}
	warned(t, scenariotest.RunFile(t, path, `network.nodes=["B"]`), "new-node")
	warned(t, scenariotest.RunFile(t, scenariotest.Write(t, met, "met.csv", meetings+"A,c,0,5\n")), "new-node")
	warned(t, scenariotest.RunFile(t, scenariotest.Write(t, met, "met.csv", "0 CONN a b up\n5 CONN b c down\n")), "unpaired")
}

// The link of time 0 starts up, and a later one starts from its law's long run.
func TestContactsAndFailures(t *testing.T) {
	path := scenariotest.Write(t, met, "met.csv", meetings)
	doc := scenariotest.RunFile(t, path, `measures=["point_availability"]`, `run={ times = ["12s"], replications = 40000 }`,
		`failure.links={ mttf = "30s", mttr = "30s" }`, `failure.rules=[{ nodes = ["b"], mttf = "60s" }]`)
	scenariotest.Near(t, doc.Results[0], math.Exp(-12./60)*(0.5+0.5*math.Exp(-12./15))*0.5)
	if a := doc.Results[0].Analytic; a != nil {
		t.Errorf("the links' clocks start with their contacts, which no solver knows, and yet the answer is %+v", a)
	}
}

// An outage between two instants still ends reliability.
func TestReliabilityUnderContactsIsNotThatOfAnInstant(t *testing.T) {
	path := scenariotest.Write(t, met, "met.csv", "a,b,start,end\na,c,0,5\na,c,6,\n")
	r := scenariotest.RunFile(t, path, `measures=["reliability"]`, `failure.nodes.mttf="1min"`, "run.replications=20").Results[0]
	if r.Simulated.Value != 0 || r.Analytic != nil {
		t.Errorf("simulated %+v and solved %+v, want 0 and nothing", r.Simulated, r.Analytic)
	}
}

func TestEachInstantOfATraceIsSolved(t *testing.T) {
	asks := []string{`measures=["point_availability"]`, `failure.links={ availability = 0.9 }`, "time_unit=s", "run.times=[5, 20, 50]", "run.precision=0.05"}
	for _, path := range []string{
		scenariotest.Write(t, met, "met.csv", meetings),
		scenariotest.Write(t, visited, "road.tcl", road, "activity.tcl", activity),
	} {
		doc := scenariotest.RunFile(t, path, asks...)
		scenariotest.AllAgree(t, doc)
		for i, want := range []float64{0, 0.81, 0} {
			if a := doc.Results[i].Analytic; a == nil || a.Kind != result.Exact || math.Abs(float64(a.Value)-want) > 1e-12 {
				t.Errorf("row %d has %+v, want exactly %g", i, a, want)
			}
		}
	}
}

func TestContactsRefuse(t *testing.T) {
	path := scenariotest.Write(t, met, "met.csv", meetings, "bare.csv", "a,b,start,end\na,c,1,2\n", "unix.txt", "1236000000 CONN a c up\n")
	for overrides, words := range map[string]string{
		`measures=["availability"]`:             "finite trace",
		`measures=["mean_speed"]`:               "has no positions",
		`radio={ model = "disk", range = 9 }`:   "says itself which are linked",
		"region.radius=5":                       "needs every node's position",
		"mobility.speed=3":                      "means nothing with a trace of contacts",
		`mobility.origin="2min"`:                "after the trace's end",
		"mobility.file=bare.csv\ntime_unit=min": "bare.csv:2: a time has no unit",
		"mobility.file=unix.txt":                `mobility.origin = "1236000000s"`,
	} {
		if _, err := scenariotest.Try(t, path, strings.Split(overrides, "\n")...); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: got %v, want %q", overrides, err, words)
		}
	}
}

// Nodes 0 and 1 stand out of range of each other. Node 2 enters between them at
// 20 s, drives for 10 s and leaves at 50 s.
const (
	visited = `
measures = ["interval_availability", "link_changes", "mean_degree", "isolated_nodes", "mean_speed", "point_speed"]
network.terminals = [0, 1]
radio = { model = "disk", range = 250 }
mobility = { model = "trace", file = "road.tcl", activity = "activity.tcl" }
run = { times = [10, 25, 100], horizon = 100 }
`
	road = `$node_(0) set X_ 0
$node_(0) set Y_ 0
$node_(1) set X_ 400
$node_(1) set Y_ 0
$node_(2) set X_ 200
$node_(2) set Y_ 0
$ns_ at 20 "$node_(2) setdest 200 0 0"
$ns_ at 21 "$node_(2) setdest 200 30 3"
`
	activity = `$ns_ at 0.0 "$g(0) start"; # SUMO-ID: west
$ns_ at 0 "$g(0) stop"; # SUMO-ID: west
$ns_ at 20.0 "$g(2) start"; # SUMO-ID: van
$ns_ at 50.0 "$g(2) stop"; # SUMO-ID: van
`
)

func TestActivity(t *testing.T) {
	path := scenariotest.Write(t, visited, "road.tcl", road, "activity.tcl", activity, "other.tcl", `$ns_ at 1 "$g(7) start"`)
	doc := scenariotest.RunFile(t, path)
	warned(t, doc, "")
	for measure, want := range map[string]float64{"link_changes": 4, "mean_degree": 0.3 * 4 / 3, "isolated_nodes": 0.7 * 2, "mean_speed": 30. / 230} {
		scenariotest.Near(t, scenariotest.Row(t, doc, measure), want)
	}
	scenariotest.Near(t, scenariotest.Row(t, doc, "interval_availability", 100.0), 0.3)
	scenariotest.Near(t, scenariotest.Row(t, doc, "point_speed", 25.0), 1)

	listed := scenariotest.RunFile(t, path, `measures=["point_availability"]`, "radio=", "network.links=[[0, 2], [2, 1]]", "run.times=[0, 20, 50]")
	for at, want := range map[float64]float64{0: 0, 20: 1, 50: 0} {
		scenariotest.Near(t, scenariotest.Row(t, listed, "point_availability", at), want)
	}

	warned(t, scenariotest.RunFile(t, path, "mobility.activity="), "activity")
	warned(t, scenariotest.RunFile(t, path, "mobility.activity=", "mobility.fixed=[2]"), "")
	warned(t, scenariotest.RunFile(t, path, "network.terminals="), "activity")
	if _, err := scenariotest.Try(t, path, "mobility.activity=other.tcl"); err == nil || !strings.Contains(err.Error(), "other.tcl:1: node 7 is not in") {
		t.Errorf("got %v", err)
	}

	s, err := scenarios.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	replay, err := s.Replay(t.Context())
	want := []result.Change{{Index: 2, State: result.Absent}, {Time: 20, Index: 2, State: result.Up}, {Time: 50, Index: 2, State: result.Absent}}
	if err != nil || fmt.Sprint(replay.Nodes) != fmt.Sprint(want) {
		t.Errorf("the replay has %v, want %v; %v", replay.Nodes, want, err)
	}
}
