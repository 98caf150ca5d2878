package failure_test

import (
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

const threeInParallel = `
network.links = [{ id = "a", from = "s", to = "t" }, { id = "b", from = "s", to = "t" }, { id = "c", from = "s", to = "t" }]
`

func TestBadStandbyAndHandlingAreRefused(t *testing.T) {
	const law = "failure.links = { mttf = 1, mttr = 1 }\n"
	for source, words := range map[string][]string{
		law + `failure.standby = [{ name = "x", links = ["a", "b"] }, { name = "y", links = ["b", "c"] }]`: {"link b", "two standby sets, x and y"},
		law + `failure.standby = [{ links = ["a"] }]`:                                                      {"only one member"},
		law + `failure.standby = [{ links = ["a", "b"], active = 2 }]`:                                     {"active", "no spare"},
		law + `failure.standby = [{ links = ["a", "b"], active = 0 }]`:                                     {"active"},
		law + `failure.standby = [{ links = ["a", "b"], dormant = 1.5 }]`:                                  {"dormant", "0 to 1"},
		law + `failure.standby = [{ links = ["a", "b"], nodes = ["s"] }]`:                                  {"nodes", "beside links"},
		law + `failure.standby = [{ active = 1 }]`:                                                         {"matches nothing"},
		law + `failure.standby = [{ links = ["a", "z"] }]`:                                                 {"not a link"},
		"failure.links.availability = 0.9\n" + `failure.standby = [{ links = ["a", "b"] }]`:                {"bare availability", "clock"},
		"failure.links = { mttf = 1, mttr = 1, coverage = 99 }":                                            {"coverage", "write 0.99"},
		"failure.links = { mttf = 1, mttr = 1, priority = 1.5 }":                                           {"priority"},
		"failure.links = { availability = 0.9, priority = 1 }":                                             {"priority", "no crew"},
		`failure.groups = [{ links = ["a"], mttf = 1, mttr = 1, priority = 1 }]`:                           {"priority", "no crew"},
		law + "failure.travel_time = -1":                                                                   {"travel_time"},
		law + `run.start = "steady"`:                                                                       {"stationary"},
		"failure.links.mttf = 1\n" + `run.start = "stationary"`:                                            {"run.start", "never repaired"},
	} {
		scenariotest.Refused(t, threeInParallel+source, words...)
	}
}

func TestIdleHandlingIsWarnedOf(t *testing.T) {
	for source, key := range map[string]string{
		"failure.links = { mttf = 1, mttr = 1, priority = 1 }":                                      "priority",
		"failure.links = { mttf = 1, mttr = 1 }\nfailure.nodes.coverage = 0.9":                      "coverage",
		"failure.links.mttf = 1\nfailure.travel_time = 1":                                           "failure.travel_time",
		"measures = [\"mtbf\"]\nfailure.links = { mttf = 1, mttr = 1 }\nrun.start = \"stationary\"": "run.start",
	} {
		doc := scenariotest.Run(t, threeInParallel+source, "run.method=analytic")
		if len(doc.Warnings) != 1 || !strings.HasPrefix(doc.Warnings[0].Text, key+" has no effect") {
			t.Errorf("%s: %v", source, doc.Warnings)
		}
	}
}

func TestASpareThatIsATerminalIsWarnedOf(t *testing.T) {
	const source = `network.links = [["s", "a"], ["a", "t"], ["s", "b"], ["b", "t"]]
		failure = { nodes = { mttf = 9, mttr = 1 }, standby = [{ nodes = ["a", "b"] }] }
		run.method = "analytic"`
	if doc := scenariotest.Run(t, source); len(doc.Warnings) != 1 || doc.Warnings[0].Code != "idle-terminal" {
		t.Errorf("with every node a terminal: %v", doc.Warnings)
	}
	if doc := scenariotest.Run(t, source, `network.terminals=["s", "t"]`); len(doc.Warnings) > 0 {
		t.Errorf("with two: %v", doc.Warnings)
	}
}

// With every link down half the time, an unhandled failure of one takes away half its availability.
func TestCoverageGoesWithItsLawUnlessItStandsAlone(t *testing.T) {
	const own = "failure.rules = [{ links = [\"a\"], availability = 0.5 }]\n"
	for source, want := range map[string]float64{
		own + "failure.links = { availability = 0.5, coverage = 0 }":                               0.25,
		own + "failure.links = { coverage = 0 }":                                                   0.5,
		"failure.links.availability = 0.5\n" + `failure.rules = [{ links = ["a"], coverage = 0 }]`: 0.5,
	} {
		doc := scenariotest.Run(t, `measures = ["availability"]`+threeInParallel+source)
		scenariotest.AllAgree(t, doc)
		if got := float64(doc.Results[0].Analytic.Value); math.Abs(got-want) > 1e-12 {
			t.Errorf("%s: got %g, want %g", source, got, want)
		}
	}
}

// Fixed times make each history certain, so it can be worked out on paper.
func TestFixedHistories(t *testing.T) {
	const life = `failure.links.lifetime = { dist = "fixed", value = 10 }` + "\n"
	const repair = `failure.links.repair_time = { dist = "fixed", value = 3 }` + "\n"
	const at = "measures = [\"mtff\"]\n"
	for name, c := range map[string]struct {
		source string
		want   float64
	}{
		"cold spares add their lives":  {at + life + `failure.standby = [{ links = ["a", "b", "c"] }]`, 30},
		"a warm spare has aged by 2.5": {at + life + "network.exclude.links = [\"c\"]\n" + `failure.standby = [{ links = ["a", "b"], dormant = 0.25 }]`, 17.5},
		"hot spares fail together":     {at + life + `failure.standby = [{ links = ["a", "b", "c"], dormant = 1 }]`, 10},
		"two are in use, and needed":   {at + life + "network.min_flow = 2\nnetwork.gateways = [\"s\"]\n" + `failure.standby = [{ links = ["a", "b", "c"], active = 2 }]`, 10},
		// From 4 on a is held, and keeps the 6 that it has left, which it never can use.
		"a spare stands in for a held member": {at + life + `failure.standby = [{ links = ["a", "b", "c"] }]
			failure.groups = [{ links = ["a"], lifetime = { dist = "fixed", value = 4 } }]`, 24},
		// All three fail at 10. The crew comes to c first, and has it up at 15.
		"the highest priority goes first": {"measures = [\"interval_availability\"]\nrun.times = [20]\n" + life + repair + `
			failure.crews = 1
			failure.travel_time = 1
			failure.rules = [{ links = ["c"], priority = 1, lifetime = { dist = "fixed", value = 10 }, repair_time = { dist = "fixed", value = 4 } }]`, 0.75},
	} {
		doc := scenariotest.Run(t, threeInParallel+c.source, "run.method=simulate")
		if got := float64(doc.Results[0].Simulated.Value); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}

func TestAStationaryStartIsSaidAndFelt(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["mtff", "reliability", "point_availability", "interval_availability", "window_downtime"]`+threeInParallel+`
		failure.crews = 1
		failure.links = { lifetime = { dist = "gamma", shape = 2, mean = 1 }, mttr = 1 }
		failure.standby = [{ links = ["a", "b", "c"], dormant = 0.5 }]
		sla.window = 1
		run = { start = "stationary", times = [0, 0.5], precision = 0.1, tolerance = 0.2 }`)
	scenariotest.AllAgree(t, doc)
	for _, r := range doc.Results {
		if r.Verdict != result.Agrees || !strings.Contains(string(r.Note), "random instant of the long run") {
			t.Errorf("%s: %s; %s", r.Measure, r.Verdict, r.Note)
		}
	}
	if r := scenariotest.Row(t, doc, "reliability", 0.0); r.Simulated.High > 0.9 {
		t.Errorf("hardly any run starts down: %+v", r.Simulated)
	}
}
