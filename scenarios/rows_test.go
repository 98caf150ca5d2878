package scenarios_test

import (
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

const seldomDown = `
measures = ["availability", "failure_frequency", "mtbf", "mean_down_time"]
network.links = [["s", "t"], ["s", "t"]]
failure.links = { mttf = 1e6, mttr = 1 }
run = { method = "simulate", rare_events = "off", horizon = 100, replications = 50 }`

func TestARowSaysThatItIsOnlyABound(t *testing.T) {
	doc := scenariotest.Run(t, seldomDown)
	for _, r := range doc.Results {
		if s := r.Simulated; !s.Bound || !math.IsNaN(float64(s.Stderr)) || !(s.Low < s.High) {
			t.Errorf("%s: %+v", r.Measure, s)
		}
	}
	if high, want := float64(scenariotest.Row(t, doc, "failure_frequency").Simulated.High), -math.Log(0.025)/5000; high < want*0.999 || high > want*1.1 {
		t.Errorf("the frequency is at most %g, want Poisson's bound of %g", high, want)
	}
	if s := scenariotest.Run(t, seldomDown, "failure.links.mttf=3").Results[0].Simulated; s.Bound {
		t.Errorf("an ordinary estimate is called a bound: %+v", s)
	}
}

func TestTheMeanOfNothingHasNoValue(t *testing.T) {
	row := scenariotest.Row(t, scenariotest.Run(t, seldomDown, "failure.links.mttf=inf", "run.method=both"), "mean_down_time")
	if row.Simulated != nil || row.Analytic != nil || !strings.Contains(string(row.Note), "nothing to take the mean of") {
		t.Errorf("simulated %+v, analytic %+v (%s)", row.Simulated, row.Analytic, row.Note)
	}
}

func TestRowsSayWhichTimeTheyAreAbout(t *testing.T) {
	doc := scenariotest.Run(t, `
measures = ["unavailability", "mtff", "sla_breach"]
network.links = [["a", "b"]]
failure.links = { lifetime = { dist = "weibull", shape = 3, mean = 100 }, mttr = 8, age = 20 }
sla = { start = 10, window = 50, max_downtime = 2 }
run.method = "analytic"`)
	for i, want := range []string{"the long run", "their stated ages", "over 2 h of downtime in the window from time 10 to 60 h"} {
		if r := doc.Results[i]; !strings.Contains(string(r.Note), want) {
			t.Errorf("the note on %s lacks %q: %s", r.Measure, want, r.Note)
		}
	}
}

func TestMTTFSuggestsMTFF(t *testing.T) {
	scenariotest.Refused(t, `measures = ["mttf"]`+"\n"+`network.links = [["a", "b"]]`, "did you mean mtff?")
}

// The repairs take 10⁻²⁰ of a life, and so are lost in any reading of the clock.
func TestAnIntervalAllowsForTheClock(t *testing.T) {
	doc := scenariotest.Run(t, `
measures = ["mean_down_time", "unavailability", "mtbf"]
network.links = [{ from = "a", to = "b", mttf = 1, mttr = 1e-20 }]
run = { rare_events = "off", replications = 20 }`)
	for _, r := range doc.Results {
		if s := r.Simulated; s.Low > r.Analytic.Value || s.High < r.Analytic.Value {
			t.Errorf("%s: %+v, exactly %g", r.Measure, s, r.Analytic.Value)
		}
	}
	if len(doc.Warnings) == 0 || doc.Warnings[0].Code != "unseen" {
		t.Errorf("the warnings are %v", doc.Warnings)
	}
}

func TestBriefOutagesOfEveryProcessAreSeen(t *testing.T) {
	const pair = `
measures = ["mtbf"]
network = { nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 900, y = 0 }], links = [["a", "b"]] }
run = { rare_events = "off", precision = 0.05 }
`
	// The link is up for a moment after each outage.
	fading := scenariotest.Run(t, pair+`radio = { model = "shadowing", range = 100, psi = 1, outage_time = 2 }`)
	scenariotest.Near(t, fading.Results[0], 2)
	// Each strike covers both nodes.
	struck := scenariotest.Run(t, pair+`region = { radius = 1e12, rate = 0.5, mttr = 1e-20 }`)
	scenariotest.Near(t, struck.Results[0], 2)
}

func TestABoundFromNothingSeenHasItsMeasuresScale(t *testing.T) {
	// The two nodes are in range with a chance of about 3 in 10⁶.
	doc := scenariotest.Run(t, `
measures = ["mean_degree", "mtff"]
time_unit = "s"
network = { area = [1000, 1000], random_nodes = 2 }
radio = { model = "disk", range = 1 }
failure.nodes.mttf = 1e9
run = { method = "simulate", replications = 50 }`)
	if s := doc.Results[0].Simulated; !s.Bound || s.High < 0.07 || s.High > 0.15 {
		t.Errorf("mean_degree: %+v", s)
	}
	// It is about 1,500 s, and nothing in the samples could say so.
	if s := doc.Results[1].Simulated; !s.Bound || s.High < 1500 {
		t.Errorf("mtff: %+v", s)
	}
}

func TestTheBriefestOutageIsMoreThanNone(t *testing.T) {
	doc := scenariotest.Run(t, `
measures = ["sla_breach", "outage_cdf"]
network.links = [{ from = "a", to = "b", mttf = 1, repair_time = { dist = "gamma", shape = 0.01, mean = 0.1 } }]
sla = { window = 1, max_downtime = 0 }
run = { times = [0], replications = 10_000, horizon = 1 }`)
	scenariotest.Near(t, doc.Results[0], 1-math.Exp(-1))
	if s := doc.Results[1].Simulated; s.Value != 0 {
		t.Errorf("some outages have no length: %+v", s)
	}
}
