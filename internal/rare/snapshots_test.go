package rare_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

const byCause = `measures = ["unavailability", "failure_frequency", "criticality", "outage_share"]` + "\n"

// inTheLongRun holds those that forcing cuts in the long run does not serve.
var inTheLongRun = map[string]string{
	"snapshots of a network that is mostly down": `measures = ["availability", "failure_frequency", "mean_up_time"]` + "\n" +
		network(bridge, `mttf = "=20^$b", mttr = "=1e3 * 30^$a"`) + ends,
	"snapshots of rare and slow parts": `measures = ["birnbaum", "unserved_at_least"]` + "\n" +
		network(tetrahedron, `lifetime = { dist = "lognormal", sigma = 2, mean = "=1e3 * 1e5^$a" }, mttr = "=1e4^$a * 10^$b"`) + `gateways = ["1"]`,
	"snapshots by cause, with travel": `measures = ["criticality", "outage_share", "mean_up_time"]` + "\n" +
		network(bridge, `mttf = "=20^$b", mttr = "=30 * 30^$a"`) + ends + "[failure]\ntravel_time = 40",
	"snapshots of a network that is hardly ever up": `measures = ["availability", "mean_up_time"]` + "\n" +
		network("s-a a-b b-c c-t", `mttf = "=20^$b", mttr = "=1e6 * 30^$a"`) + ends,
	"snapshots with coverage, maintenance and renewal": byCause + network(bridge, `coverage = "=1 - 1e-4 * 100^$b", mttf = "=10 * 1e4^$a", mttr = "=0.01 * 1e3^$a"`) + ends + `
		[failure]
		maintenance = [{ links = [["s", "a"], ["s", "b"]], every = 100, duration = 0.01, stagger = 0.01, renew = true }, { nodes = ["a"], every = 141.42135, duration = 2 }]`,
	"snapshots of parts that work only just after their renewal": `measures = ["availability", "failure_frequency"]
		network.links = [{ from = "s", to = "a", mttf = 0.001 }, { from = "a", to = "t", mttf = 0.002, mttr = 5 }]
		failure.maintenance = [{ links = [["s", "a"], ["a", "t"]], every = 10, duration = 1, renew = true }]`,
	"snapshots of spares on different routes": byCause + `network.links = [
		{ id = "x", from = "s", to = "a", mttf = 1e3, mttr = 1 }, { id = "y", from = "s", to = "b", mttf = 40, mttr = 3 },
		{ from = "a", to = "t", mttf = 1e5, mttr = 2 }, { from = "b", to = "t", mttf = 0.01, mttr = 1e-6 }]
		network.terminals = ["s", "t"]
		failure.standby = [{ links = ["x", "y"], dormant = 0.1 }]`,
	// An outage begins just after the slow link has taken the crew, or not at all.
	"snapshots of a crew on parts of very different paces": byCause + `network.links = [
		{ from = "s", to = "t", mttf = 0.006, mttr = 4e-4, priority = 1 }, { from = "s", to = "t", mttf = 0.001, mttr = 2e-5 },
		{ from = "s", to = "t", lifetime = { dist = "gamma", shape = 2, mean = 50 }, mttr = 20 }]
		failure.crews = 1`,
	"snapshots of a quick spare behind a slow member": byCause + `network.links = [
		{ id = "x", from = "s", to = "t", lifetime = { dist = "gamma", shape = 3, mean = 160 }, mttr = 6 },
		{ id = "y", from = "s", to = "t", mttf = 3e-4, mttr = 1e-4 }, { from = "s", to = "t", mttf = 5e3, mttr = 2 }]
		failure.standby = [{ links = ["x", "y"], dormant = 0.5 }]`,
	"snapshots of standby gateways": `measures = ["node_availability"]
		network = { links = [["g", "a"], ["h", "b"], ["a", "b"], ["a", "b"]], gateways = ["g", "h"] }
		failure.links = { mttf = 1e6, mttr = 2 }
		failure.rules = [{ nodes = ["g", "h"], mttf = 1e5, mttr = 4 }]
		failure.standby = [{ nodes = ["g", "h"] }]`,
	"deep fades": `measures = ["link_outage", "mean_link_outage"]
		network.nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 10, y = 0 }, { id = "c", x = 21, y = 0 }]
		network.links = [["a", "b"], ["b", "c"]]
		radio = { model = "shadowing", range = 100, psi = 1 }`,
}

// atInstants holds the curves that forced histories do not serve.
var atInstants = map[string]string{
	"instants with coverage, at very different paces": instants + `network.links = [
		{ from = "s", to = "t", coverage = 0.9999, mttf = 1e5, mttr = 50 },
		{ from = "s", to = "t", lifetime = { dist = "gamma", shape = 3, mean = 1e-3 }, mttr = 1e-7 }]
		run.times = [20, 2e3]`,
	"instants with two crews, at very different paces": instants + `network.links = [
		{ from = "s", to = "t", coverage = 0.999, mttf = 5e3, mttr = 10 }, { from = "s", to = "t", mttf = 17, mttr = 0.05 },
		{ from = "s", to = "t", mttf = 0.004, mttr = 1e-5 }]
		failure.crews = 2
		run.times = [2e3]`,
	"instants under maintenance": instants + pair + `failure.links = { mttf = 1e6, mttr = 10 }
		failure.maintenance = [{ links = [["s", "t"]], every = 100, first = 5, duration = 0.001, stagger = 50, renew = true }]
		run.times = [5.0005, 300]`,
	"instants of a cold spare": curves + pair + `failure.links = { lifetime = { dist = "gamma", shape = 2, mean = 1e3 }, age = 300, mttr = 0.5 }
		failure.standby = [{ links = [["s", "t"]] }]
		run.times = [50, 2e3]`,
	"instants with a crew, priorities and travel": curves + `network.links = [
		{ from = "s", to = "t", mttf = 1e4, mttr = 1 }, { from = "s", to = "t", mttf = 1e5, mttr = 3, priority = 1 },
		{ from = "t", to = "spur", mttf = 1e6, mttr = 100 }]
		network.terminals = ["s", "t"]
		failure = { crews = 1, travel_time = { dist = "exponential", mean = 2 } }
		run.times = [1e3]`,
}

func TestBeingUpCanBeTheRareEvent(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["reliability", "point_availability", "interval_availability", "downtime_cdf"]
		network = { links = [["s", "a"], ["a", "t"], ["a", "t"]], terminals = ["s", "t"] }
		failure.links.mttf = 1
		sla = { window = 150, max_downtime = 1 }
		run = { times = [20, 100], precision = 0.05 }`)
	// The first link must last, and one of the pair.
	up := func(t float64) float64 { return 2*math.Exp(-2*t) - math.Exp(-3*t) }
	for _, r := range doc.Results {
		at := float64(*r.At)
		want := map[string]float64{"reliability": up(at), "point_availability": up(at), "interval_availability": 2.0 / 3 / at, "downtime_cdf": up(150 - at)}
		scenariotest.Near(t, r, want[r.Measure])
		if r.Verdict != result.Agrees {
			t.Errorf("%s at %g: %s (%s)", r.Measure, at, r.Verdict, r.Note)
		}
	}
}

// Most of each value comes in a share of the time that instants drawn evenly would never meet.
func TestSnapshotsMeetBriefMoments(t *testing.T) {
	renewed := func(life, stagger float64) string {
		return fmt.Sprintf(`measures = ["availability"]
			network.links = [["s", "t"], ["s", "t"]]
			failure.links.mttf = %g
			failure.maintenance = [{ links = [["s", "t"]], every = 10, duration = 0, stagger = %g, renew = true }]`, life, stagger)
	}
	for name, source := range map[string]string{
		"the first member fails at once, and is then the spare": `measures = ["reliability", "interval_availability"]
			network.links = [{ from = "s", to = "t", coverage = 0.99, mttf = 0.1, mttr = 0.1 }, { from = "s", to = "t", coverage = 0.99, mttf = 1e8, mttr = 0.1 }]
			failure.standby = [{ links = [["s", "t"]] }]
			run.times = [1e5]`,
		"a renewal begins a very brief stretch":      renewed(1e-7, 2e-6),
		"a life is under a billionth of its stretch": renewed(2e-9, 5),
	} {
		doc := scenariotest.Run(t, source, "run.rare_events=on", "run.replications=3000")
		for _, r := range doc.Results {
			got, want := r.Simulated, float64(r.Analytic.Value)
			allowed := 4.5 * float64(got.Stderr) // a false alarm in one run of some 30,000, over the rows
			if got.Method != "importance sampling" || !(math.Abs(float64(got.Value)-want) < allowed && allowed < 0.75*min(want, 1-want)) {
				t.Errorf("%s: %s is %v ± %v by %s, and not %v", name, r.Measure, got.Value, got.Stderr, got.Method, want)
			}
		}
	}
}

// A plain replication would warm up for a million events, and then fail within a few.
func TestFirstFailuresFromALongRunThatIsSlowToReach(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["mtff", "reliability"]
		network.links = [{ from = "s", to = "a", mttf = 0.01, mttr = 1e-4 }, { from = "a", to = "t", mttf = 3e3, mttr = 200 }, { from = "a", to = "t", mttf = 0.02, mttr = 1e-3 }]
		network.terminals = ["s", "t"]
		failure.crews = 1
		run = { start = "stationary", times = [0, 0.01], precision = 0.05, tolerance = 0.1 }`)
	for _, r := range doc.Results {
		if r.Verdict != result.Agrees || r.Simulated.Method != "importance sampling" {
			t.Errorf("%s: %s by %s (%s)", r.Measure, r.Verdict, r.Simulated.Method, r.Note)
		}
	}
}

// A link is critical only if all three fail before the gateway does, and then waits for the crew.
func TestAMinorRowAllowsForWaysThatWereNotDrawn(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["criticality"]
		network.nodes = [{ id = "g", mttf = 6e-4, mttr = 4.5e-6 }, { id = "n" }]
		network.links = [{ from = "g", to = "n", mttf = 0.0095, mttr = 3.3e-5 },
			{ from = "g", to = "n", mttf = 9e3, mttr = 100, priority = 1 }, { from = "g", to = "n", mttf = 210, mttr = 18, priority = 1 }]
		network.gateways = ["g"]
		failure = { crews = 1, groups = [{ nodes = ["g"], mttf = 2.5e4, mttr = 2.7e5 }] }
		run.precision = 0.1`)
	for _, r := range doc.Results[:3] {
		if s := r.Simulated; s.Method != "importance sampling" || s.High < r.Analytic.Value || s.High > 1e-3 {
			t.Errorf("%s is %g: %+v", r.Of, r.Analytic.Value, s)
		}
	}
}

// These parts are independent, so they start exactly in their long run, and at some age of being down.
func TestFirstFailuresFromAnExactStart(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["reliability"]
		network.links = [{ from = "s", to = "t", mttf = 0.25, mttr = 0.1, coverage = 0.8 }, { from = "s", to = "t", mttf = 5, mttr = 10, coverage = 0.85 }]
		run = { start = "stationary", times = [0.04, 0.4, 8], precision = 0.03, rare_events = "on" }`)
	for _, r := range doc.Results {
		if r.Verdict != result.Agrees || r.Simulated.Method != "importance sampling" {
			t.Errorf("at %g: %s by %s (%s)", *r.At, r.Verdict, r.Simulated.Method, r.Note)
		}
	}
}

// The solver's share rounds to 1, while snapshots find what it lacks of that.
func TestAShareThatRoundsToOneAgrees(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["criticality"]
		network = { links = [["s", "t"], ["s", "t"]], gateways = ["s"] }
		failure.links = { mttf = 1, mttr = 1e3 }
		failure.groups = [{ name = "mains", nodes = ["s"], mttf = 100, mttr = 1, holdup = 80 }]
		run.rare_events = "on"`)
	for _, r := range doc.Results {
		if r.Verdict != result.Agrees || r.Simulated.Method != "importance sampling" {
			t.Errorf("%s: %s by %s (%s)", r.Of, r.Verdict, r.Simulated.Method, r.Note)
		}
	}
}

// No formula gives these, and no other method takes them. They are down often enough for a plain run.
func TestSnapshotsAgreeWithPlainRuns(t *testing.T) {
	const limit = 4.5 // a false alarm in one run of some 3,000, over all the rows
	for name, source := range map[string]string{
		"wear-out, a battery and coverage": instants + pair + `run.times = [22, 90]
			failure.links = { coverage = 0.8, lifetime = { dist = "weibull", shape = 3, mean = 40 }, age = 20, repair_time = { dist = "lognormal", sigma = 1, mean = 3 } }
			failure.groups = [{ nodes = ["s"], mttf = 50, mttr = 4, holdup = 3 }]`,
		"mostly down, with travel and renewal": byCause + `network.links = [
			{ from = "s", to = "t", lifetime = { dist = "gamma", shape = 2, mean = 1 }, repair_time = { dist = "uniform", min = 1, max = 9 } },
			{ from = "s", to = "t", coverage = 0.7, lifetime = { dist = "weibull", shape = 0.7, mean = 6 }, mttr = 2 }]
			failure.travel_time = { dist = "fixed", value = 0.5 }
			failure.maintenance = [{ links = [["s", "t"]], every = 12, duration = 1, stagger = 1, renew = true }]`,
		"warm spares behind a duct": curves + `run.times = [15, 40]
			network.links = [{ id = "x", from = "s", to = "t" }, { id = "y", from = "s", to = "t" }, { id = "z", from = "s", to = "t" }]
			failure.links = { coverage = 0.95, lifetime = { dist = "weibull", shape = 1.5, mean = 30 }, repair_time = { dist = "uniform", min = 2, max = 12 } }
			failure.groups = [{ links = ["x", "y"], mttf = 60, mttr = 5 }]
			failure.standby = [{ links = ["x", "y", "z"], dormant = 0.3 }]
			failure.crews = 2`,
	} {
		path, precision := scenariotest.Write(t, source), fmt.Sprint("run.precision=", *historyPrecision/4)
		plain := scenariotest.RunFile(t, path, "run.method=simulate", "run.rare_events=off", precision).Results
		var z []float64
		for i, r := range scenariotest.RunFile(t, path, "run.method=simulate", "run.rare_events=on", precision).Results {
			got, want := r.Simulated, plain[i].Simulated
			z = append(z, float64(got.Value-want.Value)/math.Hypot(float64(got.Stderr), float64(want.Stderr)))
			if got.Method != "importance sampling" || got.Value != want.Value && !(math.Abs(z[i]) < limit) {
				t.Errorf("%s: %s %s is %v by %s, and plainly %v (%s)", name, r.Measure, r.Of, got.Value, got.Method, want.Value, r.Note)
			}
		}
		t.Logf("%s: z %.1f", name, z)
	}
}

func TestSnapshotsDeclineWhatTheyCouldMiss(t *testing.T) {
	const risky = "failure.rules = [{ links = [[\"s\", \"t\"]], coverage = 0.5 }]\n"
	for name, source := range map[string]string{
		"lives like clockwork":         risky + `failure.links = { lifetime = { dist = "fixed", value = 1 }, mttr = 1e-4 }`,
		"failures in bursts":           risky + `failure.links = { lifetime = { dist = "gamma", shape = 0.05, mean = 10 }, mttr = 1e-4 }`,
		"spares that are seldom whole": `failure = { links = { mttf = 0.001, mttr = 1 }, standby = [{ links = [["s", "t"]] }] }`,
		"a part that is long overdue":  risky + `failure.links = { lifetime = { dist = "weibull", shape = 10, mean = 40 }, age = 80, mttr = 0.4 }`,
		"one that shares a crew": risky + `failure.links = { lifetime = { dist = "weibull", shape = 10, mean = 40 }, age = 80, mttr = 0.4 }
			failure.crews = 1`,
		"a gap between two lives":            risky + `failure.links = { lifetime = { dist = "uniform", min = 3, max = 4.5 }, mttr = 0.07 }`,
		"repairs that can only just be over": risky + `failure.links = { mttf = 0.1, repair_time = { dist = "uniform", min = 5.49999, max = 20 } }`,
		"a journey that makes jobs regular": risky + `failure.links = { mttf = 0.05, mttr = 0.05 }
			failure.travel_time = { dist = "gamma", shape = 1000, mean = 2 }`,
		"spares that are as good as new": `failure.links = { lifetime = { dist = "gamma", shape = 20, mean = 3 }, mttr = 1e-3 }
			failure.standby = [{ links = [["s", "t"]] }]`,
	} {
		doc := scenariotest.Run(t, `measures = ["point_availability"]`+"\n"+pair+source, "run.times=[5.5]", "run.rare_events=on", "run.replications=20", "run.method=simulate")
		if r := doc.Results[0]; r.Simulated.Method != "replications" || !strings.Contains(string(r.Note), "no rare-event method applies") {
			t.Errorf("%s: by %s (%s)", name, r.Simulated.Method, r.Note)
		}
	}
}

func TestSnapshotsDeclineMomentsTooBriefToMeet(t *testing.T) {
	for name, source := range map[string]string{
		"a life beside its period": pair + `failure.links.mttf = 1e-12
			failure.maintenance = [{ links = [["s", "t"]], every = 10, duration = 0, renew = true }]`,
		"one stretch among many": `network = { links = [{ id = "x", from = "s", to = "t", mttf = 1e-3 }, { id = "y", from = "t", to = "u" }], terminals = ["s", "t"] }
			failure.maintenance = [{ links = ["x"], every = 1e4, duration = 0, renew = true }, { links = ["y"], every = 1, duration = 0.1 }]`,
	} {
		doc := scenariotest.Run(t, `measures = ["availability"]`+"\n"+source, "run.rare_events=on", "run.replications=2", "run.max_events=4e6", "run.method=simulate")
		if r := doc.Results[0]; r.Simulated.Method == "importance sampling" || !strings.Contains(string(r.Note), "snapshots do not apply") {
			t.Errorf("%s: by %s (%s)", name, r.Simulated.Method, r.Note)
		}
	}
}

// Each would otherwise take seconds or hours before it first looked at its budget, or at Ctrl-C.
func TestSnapshotsDeclineBeforeLongWork(t *testing.T) {
	for reason, source := range map[string]string{
		"snapshots do not apply either (the budget": pair + `run.times = [3e8]
			failure.links = { lifetime = { dist = "lognormal", sigma = 5, mean = 1 }, mttr = 0.001, coverage = 0.5 }`,
		"too intricate": pair + `run.times = [3e4, 3.1e4, 3.2e4, 3.3e4, 3.4e4, 3.5e4, 3.6e4, 3.7e4, 3.8e4]
			failure.links = { mttf = 1e6, mttr = 1 }
			failure.maintenance = [{ links = [["s", "t"]], every = 1, duration = 0.1, stagger = 0.5 }]`,
	} {
		doc := scenariotest.Run(t, `measures = ["point_availability"]`+"\n"+source, "run.rare_events=on", "run.max_events=4e5", "run.method=simulate")
		if r := doc.Results[0]; !strings.Contains(string(r.Note), reason) {
			t.Errorf("want %q in: %s", reason, r.Note)
		}
	}
}

func TestAFixedRowBesideSnapshotsKeepsItsNote(t *testing.T) {
	doc := scenariotest.Run(t, `measures = ["point_availability"]`+"\n"+pair+`failure.links = { mttf = 100, mttr = 1, coverage = 0.9 }`,
		"run.times=[0, 2]", "run.rare_events=on", "run.replications=2")
	if note := string(doc.Results[0].Note); !strings.HasPrefix(note, "fixed by structure") {
		t.Errorf("at time 0: %s", note)
	}
}

func TestSnapshotsAreTheSameForAnyWorkers(t *testing.T) {
	for _, source := range []string{inTheLongRun["snapshots of spares on different routes"], atInstants["instants of a cold spare"], atInstants["instants under maintenance"]} {
		s, err := scenarios.Load(scenariotest.Write(t, source), "run.method=simulate", "run.rare_events=on", "run.replications=30")
		if err != nil {
			t.Fatal(err)
		}
		var docs [2]*result.Document
		for k := range docs {
			if docs[k], err = scenarios.Run(t.Context(), s, scenarios.Options{Workers: 1 + 3*k}); err != nil {
				t.Fatal(err)
			}
		}
		for i, r := range docs[0].Results {
			if other := docs[1].Results[i]; fmt.Sprint(*r.Simulated) != fmt.Sprint(*other.Simulated) || docs[0].Cost.Events != docs[1].Cost.Events {
				t.Errorf("%s: %+v with one worker, and %+v with four", r.Measure, r.Simulated, other.Simulated)
			}
		}
	}
}
