package rare_test

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

var (
	hiddenSeeds  = flag.Int("hidden-seeds", 2, "seeds for each network in TestHiddenOutagesAreCovered")
	hiddenEvents = flag.Float64("hidden-events", 1e5, "in each of its plain runs")
)

const (
	hop    = `{ from = "a", to = "b", mttf = 12, mttr = 3e-5 }, `
	fibre  = `{ from = "b", to = "c", mttf = 43800, mttr = 48 }, `
	copper = `{ from = "b", to = "c", mttf = 9900, mttr = 100 }, `
	aToC   = `terminals = ["a", "c"]` + "\n"
)

func scenario(measures, links, rest string) string {
	return fmt.Sprintf("measures = [\"%s\"]\n[network]\nlinks = [%s]\n%s\n", strings.ReplaceAll(measures, " ", `", "`), links, rest)
}

// Each has frequent outages that give a narrow interval, and much of some
// measure in rare ones. The truth is the exact side's unless it is given.
var hidden = []struct {
	name, source string
	truth        float64
	// unforced says that no rare-event method applies.
	unforced bool
}{
	{name: "pair", source: scenario("unavailability mean_down_time mtff", hop+fibre+fibre, aToC)},
	{name: "triple", source: scenario("unavailability", hop+copper+copper+copper, aToC)},
	{name: "bursts", source: scenario("failure_frequency mtbf unavailability",
		`{ from = "a", to = "b", mttf = 20, mttr = 1e-3 }, { from = "b", to = "c", mttf = 1e7, mttr = 1e5 }, { from = "b", to = "c", mttf = 0.2, mttr = 1e-3 }`, aToC)},
	{name: "battery", source: scenario("unavailability", `{ from = "a", to = "b", mttf = 1, mttr = 1.4e-5 }`,
		"[[failure.groups]]\n"+`nodes = ["b"]`+"\nmttf = 500\nholdup = 72\n"+`repair_time = { dist = "lognormal", mean = 1, sigma = 1.5 }`)},
	{name: "backlog", source: scenario("unavailability mean_down_time",
		`{ from = "a", to = "b", mttf = 1e4, mttr = 0.01 }, { from = "b", to = "c", mttf = 1e7, mttr = 300 }`, `terminals = ["a", "b"]`+"\n[failure]\ncrews = 1")},
	{name: "pair at a node", source: scenario("node_availability served_share", hop+fibre+fibre, `gateways = ["a"]`)},
	{name: "hub without a clock", source: scenario("served_share",
		`{ from = "g", to = "h", unavailability = 2e-6 }, { from = "h", to = "a", unavailability = 0.01 }, ["h", "b"]`,
		`gateways = ["g"]`+"\n"+`nodes = [{ id = "b", weight = 5000 }]`)},
	{name: "pair within a hop limit", source: scenario("unavailability", hop+fibre+fibre+`["b", "d"], ["d", "c"]`, aToC+"max_hops = 2")},
	{name: "long repairs", source: scenario("unavailability mean_down_time",
		`{ from = "a", to = "b", mttf = 1e4, repair_time = { dist = "lognormal", mean = 4, sigma = 4 } }`, "")},
	{name: "long repairs and a crew", truth: 4.0 / 1e8, source: scenario("unavailability",
		`{ from = "a", to = "b", mttf = 1e8, repair_time = { dist = "lognormal", mean = 4, sigma = 2.5 } }, { from = "b", to = "c", mttf = 1e12, mttr = 1e-3 }`,
		`terminals = ["a", "b"]`+"\n[failure]\ncrews = 1")},
	{name: "long lives", truth: 100, unforced: true, source: scenario("mtff",
		`{ from = "a", to = "b", lifetime = { dist = "lognormal", mean = 100, sigma = 4 } }`, "")},
	{name: "importance", unforced: true, source: scenario("birnbaum", hop+fibre+fibre, aToC)},
	// The strikes are so brief that they add under 1e-9.
	{name: "pair beside strikes", truth: 2.5e-6 + 1.198e-6, unforced: true, source: scenario("unavailability", hop+fibre+fibre, aToC+
		`nodes = [{ id = "a", x = 0, y = 0 }, { id = "b", x = 50, y = 50 }, { id = "c", x = 100, y = 100 }]`+"\n[region]\nradius = 10\nrate = 1e-3\nmttr = 1e-6")},
}

func warns(doc *result.Document, code string) bool {
	return slices.ContainsFunc(doc.Warnings, func(w result.Warning) bool { return w.Code == code })
}

// Intervals must cover both where the run may force outages and where it may
// not. Counts of misses that a rate of 5% gives less than once in 10⁴ fail.
// Forced runs must also be precise and quiet, so width alone does not pass.
func TestHiddenOutagesAreCovered(t *testing.T) {
	tooMany := func(misses, of int) bool {
		return distuv.Binomial{N: float64(of), P: 0.05}.Survival(float64(misses-1)) < 1e-4
	}
	allMisses, all := 0, 0
	for _, c := range hidden {
		path := scenariotest.Write(t, c.source)
		exact := scenariotest.RunFile(t, path, "run.method=analytic").Results
		for mode, events := range map[string]float64{"auto": 2e7, "off": *hiddenEvents} {
			if c.unforced && mode == "auto" {
				continue
			}
			misses, warned := make([]int, len(exact)), 0
			for seed := range *hiddenSeeds {
				doc := scenariotest.RunFile(t, path, "run.method=simulate", "run.precision=0.05", "run.rare_events="+mode, fmt.Sprint("run.max_events=", events), fmt.Sprint("seed=", seed))
				if warns(doc, "unseen") {
					warned++
				}
				for i, r := range doc.Results {
					s, want := r.Simulated, result.Number(c.truth)
					if want == 0 {
						want = exact[i].Analytic.Value
					}
					if !(s.Low <= want && want <= s.High) {
						misses[i]++
					}
					if max(s.Low-want, want-s.High) > 3*s.Stderr { // about five from the value
						t.Errorf("%s, %s, seed %d: %s %s is %+v, want %g", c.name, mode, seed, r.Measure, r.Of, s, want)
					}
					if mode == "auto" && (r.Status != result.Complete || len(doc.Warnings) > 0) {
						t.Errorf("%s, seed %d: %s is %s by %s, with %v", c.name, seed, r.Measure, r.Status, s.Method, doc.Warnings)
					}
				}
			}
			t.Logf("%s, %s: misses %v of %d, warned %d", c.name, mode, misses, *hiddenSeeds, warned)
			if tooMany(slices.Max(misses), *hiddenSeeds) {
				t.Errorf("%s, %s: %v of %d intervals missed", c.name, mode, misses, *hiddenSeeds)
			}
			allMisses, all = allMisses+misses[len(misses)-1], all+*hiddenSeeds
		}
	}
	if tooMany(allMisses, all) {
		t.Errorf("%d of %d intervals missed", allMisses, all)
	}
}

func TestOnlyARunThatCannotVouchWarns(t *testing.T) {
	spur := strings.Replace(fibre, `"c"`, `"spur"`, 1)
	for links, want := range map[string]bool{
		hop + fibre + fibre:                 true,
		hop + fibre + fibre + fibre + fibre: false, // too unlikely to matter
		hop + spur + `["b", "c"]`:           false, // slow, but in no cut
	} {
		doc := scenariotest.Run(t, scenario("unavailability mtbf", links, aToC), "run.rare_events=off", "run.replications=30")
		if warns(doc, "unseen") != want {
			t.Errorf("%s: warnings %v", links, doc.Warnings)
		}
	}
}

// The slow link has a third of the downtime, in one outage for 100,000 of the other's.
func TestARunWaitsForALongOutage(t *testing.T) {
	source := scenario("unavailability", `{ from = "a", to = "b", mttf = 0.998, mttr = 0.002 }, { from = "b", to = "c", mttf = 99900, mttr = 100 }`, "")
	for seed := range 3 {
		r := scenariotest.Run(t, source, "run.rare_events=off", "run.method=simulate", "run.precision=0.3", fmt.Sprint("seed=", seed)).Results[0]
		if s := r.Simulated; r.Status != result.Complete || s.Samples < 100 || math.Abs(float64(s.Value)-(1-0.998*0.999)) > 4.9*float64(s.Stderr) {
			t.Errorf("seed %d: %s, %+v", seed, r.Status, s)
		}
	}
}

func TestAHubAmongManyLeaves(t *testing.T) {
	leaves := make([]string, 3000)
	for i := range leaves {
		leaves[i] = fmt.Sprintf(`["g", "%d"]`, i)
	}
	const served = 1000.0 / 1001
	for hub, share := range map[string]float64{"": served, ", mttf = 25000, mttr = 25": served * served} {
		source := scenario("served_share", strings.Join(leaves, ","), `gateways = ["g"]`+"\n"+`nodes = [{ id = "g", weight = 0`+hub+" }]\n[failure.links]\nmttf = 1000\nmttr = 1")
		doc := scenariotest.Run(t, source, "run.method=simulate", "run.replications=4", "run.horizon=2000", "run.confidence=0.9999")
		if s := doc.Results[0].Simulated; warns(doc, "unseen") != (hub != "") || share < float64(s.Low) || share > float64(s.High) {
			t.Errorf("hub%s: %+v, want %g; warnings %v", hub, s, share, doc.Warnings)
		}
	}
}

func TestAskingForAMethodThatIsNotThereWarns(t *testing.T) {
	for setting, want := range map[string]bool{
		`measures=["mtff"]`:                false,
		`measures=["mtff", "reliability"]`: false,
		`measures=["reliability"]`:         false,
		`measures=["outage_cdf"]`:          true,
		`failure.links={ mttf = 10 }`:      true,
	} {
		doc := scenariotest.Run(t, scenario("mtff", `["a", "b"], ["a", "b"]`, "[failure.links]\nmttf = 100\nmttr = 1"),
			"run.rare_events=on", "run.replications=20", "run.times=[5]", setting)
		if warns(doc, "unused") != want {
			t.Errorf("%s: warnings %v", setting, doc.Warnings)
		}
	}
}

func TestHiddenOutagesAndWorkers(t *testing.T) {
	source := scenario("unavailability served_share", hop+fibre+fibre, `gateways = ["a"]`)
	for _, mode := range []string{"run.rare_events=auto", "run.rare_events=off"} {
		s, err := scenarios.Load(scenariotest.Write(t, source), mode, "run.precision=0.1", "run.max_events=1.5e6")
		if err != nil {
			t.Fatal(err)
		}
		var texts [2]string
		for k, workers := range []int{1, 3} {
			doc, err := scenarios.Run(t.Context(), s, scenarios.Options{Workers: workers})
			if err != nil {
				t.Fatal(err)
			}
			texts[k] = fmt.Sprint(*doc.Results[0].Simulated, *doc.Results[1].Simulated, doc.Warnings)
		}
		if texts[0] != texts[1] {
			t.Errorf("one worker gave %s, and three %s", texts[0], texts[1])
		}
	}
}

func TestAPlanDoesNotPassOverWhatItNeverSawFail(t *testing.T) {
	const spare = `{ from = "g", to = "h", id = "%s", mttf = 4000, mttr = 1, cost = 1 }, `
	const old = `{ from = "g", to = "h", mttf = 200, mttr = 2 }, `
	for _, objective := range []string{"served_share", "unavailability", "mtbf"} {
		path := scenariotest.Write(t, scenario(objective, old+old+fmt.Sprintf(spare+spare, "x", "y"),
			`gateways = ["g"]`+"\n[plan]\nbudget = 2\n"+`candidate_links = ["x", "y"]`+fmt.Sprintf("\nobjective = %q", objective)))
		for setting, blind := range map[string]bool{"run.rare_events=on": false, "run.rare_events=off": true} {
			s, err := scenarios.Load(path, setting, "run.method=simulate", "run.replications=20")
			if err != nil {
				t.Fatal(err)
			}
			doc, err := scenarios.Plan(t.Context(), s, scenarios.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if add := doc.Plan.Best.Add; len(add) != 2 || warns(doc, "unseen") != blind {
				t.Errorf("%s, %s: advised %v, with warnings %v", objective, setting, add, doc.Warnings)
			}
		}
	}
}
