package failure_test

import (
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

const oneLink = `measures = ["unavailability"]
network.links = [{ from = "s", to = "t", tags = { kind = "radio" } }]
`

func TestMistakes(t *testing.T) {
	const life = "[failure.links]\nmttr = 1\nlifetime = "
	for source, words := range map[string][]string{
		life + `{ dist = "weibull", shape = 0, scale = 1 }`:                   {"test.toml:5", "shape"},
		life + `{ dist = "weibull", shape = 0.001, mean = 1 }`:                {"shape"},
		life + `{ dist = "weibull", shape = 2, scale = 1, mean = 1 }`:         {"scale", "mean"},
		life + `{ dist = "lognormal", mean = 1, sigma = -1 }`:                 {"sigma"},
		life + `{ dist = "gamma", mean = 1 }`:                                 {"shape"},
		life + `{ dist = "uniform", min = 2, max = 1 }`:                       {"max", "min"},
		life + `{ dist = "fixed", value = 0 }`:                                {"value"},
		life + `{ dist = "fixed", value = 5, shape = 2 }`:                     {"shape"},
		life + `{ dist = "wiebull" }`:                                         {"weibull"},
		life + `{ dist = "empirical", file = "missing.csv" }`:                 {"missing.csv"},
		life + "{ dist = \"fixed\", value = 5 }\nage = 5":                     {"age", "cannot reach"},
		"[failure.links]\nmttr = 1":                                           {"mttr", "mttf"},
		"[failure.links]\navailability = 0.9\nage = 1":                        {"age", "no clock"},
		"[failure]\ncrews = 0":                                                {"crews"},
		"[[failure.rules]]\nlinks = { kind = \"fibre\" }\nmttf = 1":           {"test.toml:", "match"},
		"[[failure.rules]]\nlinks = { kind = \"radio\" }":                     {"no law"},
		"[[failure.groups]]\nmttf = 1":                                        {"matches nothing"},
		"[[failure.groups]]\nnodes = [\"s\"]\navailability = 0.9\nholdup = 1": {"holdup"},
	} {
		t.Run(words[len(words)-1], func(t *testing.T) { scenariotest.Refused(t, oneLink+source, words...) })
	}
}

func TestEmpiricalFile(t *testing.T) {
	const source = oneLink + `
		time_unit = "h"
		run.precision = 0.03
		failure.links = { mttf = 8, repair_time = { dist = "empirical", file = "repairs.csv" } }`
	doc := scenariotest.RunFile(t, scenariotest.Write(t, source, "repairs.csv", "# from the log\nhours\r\n4.5\r\n\r\n\"1\"\n30min # quick\n"))
	scenariotest.AllAgree(t, doc)
	scenariotest.Near(t, doc.Results[0], 0.2)

	// The unit of the heading counts, whatever the scenario's.
	doc = scenariotest.RunFile(t, scenariotest.Write(t, source, "repairs.csv", "Duration (min)\n90\n150\n"))
	scenariotest.Near(t, doc.Results[0], 0.2)

	for content, want := range map[string]string{
		"":               "holds no times",
		"hours\nsoon\n1": "repairs.csv:2",
		"1\n2\n-3":       "repairs.csv:3",
		"1\nnan":         "repairs.csv:2",
		"1,2,3\n":        "repairs.csv:1",
		"1\n#DIV/0!\n2":  "repairs.csv:2",
		"Minutes\n1\n0":  "repairs.csv:3",
	} {
		if _, err := scenariotest.Try(t, scenariotest.Write(t, source, "repairs.csv", content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", content, err, want)
		}
	}
}

func TestLaterLawsWinAndAgeCombines(t *testing.T) {
	doc := scenariotest.Run(t, `
		measures = ["mtff"]
		network.links = [{ from = "s", to = "t", mttf = 2, tags = { kind = "radio" } }]
		failure.links = { mttf = 1, age = 4 }
		[[failure.rules]]
		links = [["t", "s"]]
		mttf = 3
		[[failure.rules]]
		links = { kind = "radio" }
		lifetime = { dist = "fixed", value = 10 }`)
	if got := doc.Results[0].Simulated.Value; got != 6 {
		t.Errorf("a life of 10 at age 4 ended after %v", got)
	}
}

// Independent phases would give 0.01.
func TestFixedCyclesKeepInStep(t *testing.T) {
	doc := scenariotest.Run(t, `
		measures = ["unavailability"]
		network.links = [["s", "t"], ["s", "t"]]
		failure.links = { lifetime = { dist = "fixed", value = 9 }, repair_time = { dist = "fixed", value = 1 } }`)
	if got := float64(doc.Results[0].Simulated.Value); !(math.Abs(got-0.1) < 1e-3) {
		t.Errorf("unavailability %v, want 0.1", got)
	}
}

func fixedLink(life, repair string) string {
	return `{ from = "s", to = "t", lifetime = { dist = "fixed", value = ` + life + ` }, repair_time = { dist = "fixed", value = ` + repair + ` } }`
}

func TestFixedTimesAddUpExactly(t *testing.T) {
	// In each hour both links are down from minute 50, and no more.
	doc := scenariotest.Run(t, `
		measures = ["failure_frequency", "point_availability"]
		network.links = [`+fixedLink(`"10min"`, `"10min"`)+","+fixedLink(`"20min"`, `"10min"`)+`]
		run = { method = "simulate", times = ["50min", "110min", "60050min"] }`)
	if got := float64(doc.Results[0].Simulated.Value); !(math.Abs(got-1) < 0.01) {
		t.Errorf("%v outages in an hour, want 1", got)
	}
	for _, r := range doc.Results[1:] {
		if r.Simulated.Value != 0 {
			t.Errorf("up at time %v", *r.At)
		}
	}

	// The group is down just while the first link is up, and hands over exactly.
	doc = scenariotest.Run(t, `
		measures = ["reliability"]
		network.links = [`+fixedLink("0.1", "0.1")+`, { id = "spare", from = "s", to = "t" }]
		run = { method = "simulate", times = [1000] }
		[[failure.groups]]
		links = ["spare"]
		lifetime = { dist = "fixed", value = 0.23 }
		repair_time = { dist = "fixed", value = 0.17 }
		holdup = 0.07
		age = 0.1`)
	if got := doc.Results[0].Simulated.Value; got != 1 {
		t.Errorf("reliability %v, want 1", got)
	}
}

// Their phases drift apart over millions of cycles, and then are independent.
func TestNearlyRegularCycles(t *testing.T) {
	const source = `
		measures = ["unavailability"]
		network.links = [["s", "t"], ["s", "t"]]
		failure.links = { lifetime = { dist = "fixed", value = 9 }, repair_time = { dist = "uniform", min = 0.999, max = 1.001 } }
		run = { method = "simulate", replications = 3000, horizon = 100 }`
	scenariotest.Near(t, scenariotest.Run(t, source, "failure.crews=2").Results[0], 0.01)
	if s := scenariotest.Run(t, source, "run.replications=1", "run.horizon=1e5").Results[0].Simulated; !(s.Low <= 0.01 && 0.01 <= s.High) {
		t.Errorf("one run of one pair of phases gave %+v", s)
	}
	doc := scenariotest.Run(t, source, "failure.crews=1", "run.replications=5")
	if notes := strings.Join(doc.Notes, " "); !strings.Contains(notes, "start-up bias") {
		t.Errorf("no warning of a short warm-up in %q", notes)
	}
}

func TestOnlyMovingLinksNeedRepair(t *testing.T) {
	const source = `
		measures = ["mtff"]
		time_unit = "s"
		network = { area = [10, 10], random_nodes = 3 }
		failure.links.mttf = 5
		run.replications = 20
	`
	doc := scenariotest.Run(t, source+`radio = { model = "shadowing", range = 50, psi = 1, outage_time = 1 }`)
	if s := doc.Results[0].Simulated; !(s.Value > 0 && s.Censored == 0) {
		t.Errorf("links that are never repaired gave %+v", s)
	}
	scenariotest.Refused(t, source+`radio = { model = "disk", range = 5 }
		mobility = { model = "random-waypoint", speed = 1 }`, "moving pair")
}
