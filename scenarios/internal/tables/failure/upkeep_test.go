package failure_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios/result"
)

const (
	linkA    = "network.links = [{ id = \"a\", from = \"s\", to = \"t\" }]\n"
	twoLinks = "network.links = [{ id = \"a\", from = \"s\", to = \"t\" }, { id = \"b\", from = \"s\", to = \"t\" }]\n"
	wearing  = "failure.links.lifetime = { dist = \"weibull\", shape = 3, scale = 10 }\n"
	repaired = "failure.links = { failure_rate = 1, repair_rate = 5 }\n"
)

func survival(t float64) float64 { return math.Exp(-t * t * t / 1000) }

func integral(f func(float64) float64, from, to float64) float64 {
	return quad.Fixed(f, from, to, 200, nil, 0)
}

// downAt is the chance that a repaired link is down so long after it was up.
func downAt(t float64) float64 { return -math.Expm1(-6*t) / 6 }

func TestUpkeepAgainstClosedForms(t *testing.T) {
	const swap = `failure.maintenance = [{ links = ["a"], every = 6, duration = 0.1, renew = true }]`
	const minimal = wearing + "failure.links.repair = \"minimal\"\nfailure.links.repair_time = { dist = \"fixed\", value = 1e-6 }\n"
	const daily = `failure.maintenance = [{ links = ["a"], every = 1, duration = 0.2, first = 0.1 }]` + "\n"
	const excused = "sla = { window = 0.4, exclude_maintenance = true }\n"
	for _, c := range []struct {
		name, measure, source string
		want                  float64
		solved                bool
	}{
		{"renewal", "availability", linkA + wearing + swap, integral(survival, 0, 5.9) / 6, true},
		{"each period has one outage", "mtbf", linkA + wearing + swap, 6, true},
		{"renewal in no time", "failure_frequency", linkA + wearing + strings.Replace(swap, "0.1", "0", 1), (1 - survival(6)) / 6, true},
		{"a spare wears on", "point_availability", linkA + wearing + swap + "\nrun.times = [17]", survival(4.9), true},
		{"the share so far", "interval_availability", linkA + wearing + swap + "\nrun.times = [10]", (integral(survival, 0, 6) + integral(survival, 0, 3.9)) / 10, true},
		{"a stationary start", "window_downtime", linkA + wearing + swap + "\nrun.start = \"stationary\"\nsla.window = 3", 3 - integral(survival, 0, 5.9)/2, true},
		{"renewal ends a repair", "unavailability", linkA + repaired + `failure.maintenance = [{ links = ["a"], every = 0.3, duration = 0, renew = true }]`, integral(downAt, 0, 0.3) / 0.3, true},
		{"renewal frees a crew", "unavailability", twoLinks + "failure = { crews = 1, links = { mttf = 1, mttr = 1e9 } }\n" + `[[failure.maintenance]]
links = ["a", "b"]
every = 1
duration = 0
renew = true`, integral(func(t float64) float64 { return math.Expm1(-t) * math.Expm1(-t) }, 0, 1), false},
		{"two renewals", "availability", linkA + wearing + `failure.maintenance = [{ links = ["a"], every = 10, duration = 0, renew = true }, { links = ["a"], every = 10, first = 3, duration = 0, renew = true }]`,
			(integral(survival, 0, 3) + integral(survival, 0, 7)) / 10, true},
		{"an instant on an edge", "point_availability", twoLinks + repaired + daily + "run.times = [0.3]", 1 - downAt(0.3)*downAt(0.3), true},
		{"a window", "window_downtime", linkA + repaired + daily + "sla.window = 0.4", 0.2 + integral(downAt, 0, 0.1) + integral(downAt, 0.3, 0.4), true},
		{"excused alone", "window_downtime", linkA + repaired + daily + excused, integral(downAt, 0, 0.4), true},
		{"not excused with a failure", "window_downtime", twoLinks + repaired + daily + excused,
			integral(downAt, 0.1, 0.3) + integral(func(t float64) float64 { return downAt(t) * downAt(t) }, 0, 0.1) + integral(func(t float64) float64 { return downAt(t) * downAt(t) }, 0.3, 0.4), true},
		{"minimal repair", "sla_breach", linkA + minimal + "sla = { start = 10, window = 1, max_downtime = 0 }", -math.Expm1(1 - 1.331), false},
		{"minimal repair of a group", "sla_breach", linkA + `sla = { start = 10, window = 1, max_downtime = 0 }
failure.groups = [{ links = ["a"], lifetime = { dist = "weibull", shape = 3, scale = 10 }, mttr = 1e-6, repair = "minimal" }]`, -math.Expm1(1 - 1.331), false},
		{"minimal repair between renewals", "failure_frequency", linkA + minimal + `failure.maintenance = [{ links = ["a"], every = 20, duration = 0, renew = true }]`, 8.0 / 20, false},
		{"the same, forced", "failure_frequency", linkA + minimal + "run.rare_events = \"on\"\n" + `failure.maintenance = [{ links = ["a"], every = 20, duration = 0, renew = true }]`, 8.0 / 20, false},
		{"the first failure precedes any repair", "reliability", linkA + minimal + "run.times = [8]", survival(8), true},
		// While one is in maintenance the other takes over, and is failed for a sixth of that time.
		{"a hot spare stands in", "unavailability", twoLinks + repaired + daily + `failure.standby = [{ links = ["a", "b"], dormant = 1 }]`, 0.2/6 + 0.8/36, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := scenariotest.Run(t, "measures = [\""+c.measure+"\"]\n"+c.source, "run.precision=0.04", "run.tolerance=0.2").Results[0]
			scenariotest.Near(t, r, c.want)
			if solved := r.Analytic != nil && r.Analytic.Kind == result.Exact; solved != c.solved || solved && !(math.Abs(float64(r.Analytic.Value)/c.want-1) < 1e-9) {
				t.Errorf("solved as %+v (%s), want %g", r.Analytic, r.Note, c.want)
			}
		})
	}
}

// A part with fixed times stays in the phase to the schedule in which it began.
func TestFixedTimesKeepInStepWithMaintenance(t *testing.T) {
	const source = `measures = ["unavailability"]` + "\n" + twoLinks + `run.replications = 20
failure.rules = [{ links = ["a"], lifetime = { dist = "fixed", value = 0.9 }, repair_time = { dist = "fixed", value = 0.1 } }]
failure.maintenance = [{ links = ["b"], every = 2, duration = 0.3 }]`
	for first, want := range map[string]float64{"0.8": 0.05, "0.6": 0, "0.65": 0.025} {
		r := scenariotest.Run(t, source, "failure.maintenance.1.first="+first).Results[0]
		if math.Abs(float64(r.Simulated.Value)-want) > 1e-4 || r.Analytic != nil {
			t.Errorf("first = %s gives %+v and %+v, want %g and no formula", first, r.Simulated, r.Analytic, want)
		}
	}
}

// In binary 0.1 + 0.2 is not 0.3, and no outage may come of that.
func TestOneMemberHandsOverToTheNext(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["failure_frequency", "reliability"]`+"\n"+twoLinks+`run = { replications = 50, times = [1000], rare_events = "off" }
network.nodes = [{ id = "s", mttf = 1e15, mttr = 1 }] # or the structure would tell
failure.maintenance = [{ links = ["a"], every = 0.7, first = 0.1, duration = 0.2 }, { links = ["b"], every = 2.1, first = 0.3, duration = 0.5 }]`)
	if outages, lasts := doc.Results[0].Simulated.Value, doc.Results[1].Simulated.Value; outages != 0 || lasts != 1 {
		t.Errorf("failure frequency %g and reliability %g, want 0 and 1", outages, lasts)
	}
}

func TestStaggeredSparesThatNeverFailAreAlwaysUp(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["mtff", "criticality"]`+"\n"+twoLinks+`failure.maintenance = [{ links = ["a", "b"], every = 2, duration = 1, stagger = 1 }]`)
	if mtff, share := doc.Results[0].Simulated, doc.Results[1].Simulated; !math.IsInf(float64(mtff.Value), 1) || share != nil {
		t.Errorf("mtff %+v and criticality %+v, want an infinite one and none", mtff, share)
	}
}

func TestBlameUnderCoverageAndStandby(t *testing.T) {
	const source = `measures = ["criticality", "outage_share"]
network.links = [["s", "t"], { from = "s", to = "t", mttf = 2, mttr = 0.5 }, { from = "t", to = "x", mttf = 3, mttr = 0.1 }]
failure.groups = [{ name = "duct", links = ["s-t"], mttf = 4, mttr = 0.3 }]
run = { precision = 0.1, tolerance = 0.3 }
` + repaired
	const standby, coverage = `failure.standby=[{ links = [["s", "t"]], dormant = 0.2 }]`, "failure.links.coverage=0.7"
	const nightly = `failure.maintenance=[{ links = [["s", "t"]], every = 3, duration = 0.4, stagger = 0.4 }]`
	for _, settings := range [][]string{{coverage}, {standby}, {coverage, standby, "failure.crews=1"}, {coverage, nightly}, {coverage, nightly, "failure.crews=1"}} {
		doc := scenariotest.Run(t, source, settings...)
		doc.Results = append(doc.Results, scenariotest.Run(t, source, append(settings, `run.rare_events="on"`)...).Results...)
		scenariotest.AllAgree(t, doc)
		for _, r := range doc.Results {
			if r.Verdict == "" {
				t.Errorf("%s: %s of %s has no verdict: %s", settings, r.Measure, r.Of, r.Note)
			}
		}
	}
}

// A link that has failed and is in an outage too is not brought up by its repair.
func TestBlameBesideARadiosOutages(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["criticality", "link_outage"]
network.nodes = [{ id = "s", x = 0, y = 0 }, { id = "t", x = 200, y = 0 }]
network.links = [["s", "t"]]
radio = { model = "shadowing", range = 210, psi = 2 }
failure.links.availability = 0.5
run = { precision = 0.03, tolerance = 0.2 }`)
	scenariotest.AllAgree(t, doc)
	out := float64(scenariotest.Row(t, doc, "link_outage").Analytic.Value)
	scenariotest.Near(t, scenariotest.Row(t, doc, "criticality"), 0.5/(1-0.5*(1-out)))
}

func TestAgesFromDates(t *testing.T) {
	const source = `measures = ["reliability"]
time_unit = "d"
run = { method = "analytic", times = [5] }
network = { file = "links.csv", terminals = ["s", "t"] }
` + wearing
	for name, c := range map[string]struct {
		file     string
		settings []string
		age      float64
	}{
		"a column":            {"from,to,installed\ns,t,2024-03-04\n", nil, 10},
		"another heading":     {"from,to,Install date\ns,t,12 March 2024\n", nil, 2},
		"an order shown late": {"from,to,installed\ns,t,10/03/2024\nx,y,13/03/2024\n", nil, 4},
		"a blank":             {"from,to,installed\ns,t,n/a\nx,y,2024-03-04\n", []string{"failure.links.age=1"}, 1},
		"a rule comes last":   {"from,to,installed\ns,t,2024-03-04\n", []string{`failure.rules=[{ links = ["s-t"], installed = 2024-03-13T12:00:00Z }]`}, 0.5},
	} {
		doc := scenariotest.RunFile(t, scenariotest.Write(t, source, "links.csv", c.file), append(c.settings, "failure.today=2024-03-14")...)
		if got, want := float64(doc.Results[0].Analytic.Value), survival(c.age+5)/survival(c.age); math.Abs(got-want) > 1e-12 {
			t.Errorf("%s: reliability %g, want %g", name, got, want)
		}
	}
	doc := scenariotest.RunFile(t, scenariotest.Write(t, source, "links.csv", "from,to,installed\ns,t,2024-03-04\n"))
	if len(doc.Warnings) != 1 || !strings.Contains(doc.Warnings[0].Text, "failure.today") || float64(doc.Results[0].Analytic.Value) != survival(5) {
		t.Errorf("with no today the column must only be warned of: %+v, %+v", doc.Warnings, doc.Results[0].Analytic)
	}
}

func TestBadUpkeepIsRefused(t *testing.T) {
	schedule := func(keys string) string { return repaired + `failure.maintenance = [{ links = ["a"], ` + keys + " }]" }
	for source, words := range map[string]string{
		schedule("every = 2, duration = 3"):                  "longer than its period",
		schedule("every = 2, duration = 2"):                  "never end",
		schedule("every = 2, duration = 0"):                  "does nothing",
		schedule("every = 0, duration = 0"):                  "not positive",
		schedule("duration = 1"):                             "every is missing",
		schedule("every = 2"):                                "duration is missing",
		schedule("every = 2, duration = 1, stagger = -1"):    "negative",
		schedule("every = 2, duration = 1, first = 1e12"):    "so late",
		schedule("every = 2, duration = 1e-12"):              "too brief",
		schedule("every = 2, duration = 1, renew = \"yes\""): "true or false",
		schedule(`name = "x", every = 2, duration = 1 }, { links = ["a"], name = "x", every = 2, duration = 1`):    "earlier maintenance",
		repaired + "failure.maintenance = [{ every = 2, duration = 1 }]":                                           "matches nothing",
		wearing + "failure.links.installed = 2024-01-01":                                                           "today",
		wearing + "failure.links.installed = 2024-01-02\nfailure.today = 2024-01-01":                               "after failure.today",
		wearing + "failure.links.installed = \"soon\"\nfailure.today = 2024-01-01":                                 "not a date",
		wearing + "failure.links.installed = 2023-01-01\nfailure.links.age = 1\nfailure.today = 2024-01-01":        "beside age",
		wearing + "failure.links.repair = \"minimal\"":                                                             "no repair",
		wearing + "failure.links.mttr = 1\nfailure.links.repair = \"minimum\"":                                     "minimal",
		"measures = [\"availability\"]\n" + wearing + "failure.links.mttr = 1\nfailure.links.repair = \"minimal\"": "ever older",
		`failure.links = { lifetime = { dist = "fixed", value = 1 }, mttr = 1, repair = "minimal" }`:               "few values",
	} {
		scenariotest.Refused(t, linkA+source, words)
	}
}
