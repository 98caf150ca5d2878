package scenarios_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// Two parallel links with λ = 1 and μ = 4: U = 1/25, MTFF = (3λ + μ)/(2λ²).
const pair = `
measures = ["unavailability", "mtff", "mtbf"]
[network]
links = [["s", "t"], ["s", "t"]]
[failure.links]
failure_rate = 1
repair_rate = 4
`

var pairValues = map[string]float64{"unavailability": 0.04, "mtff": 3.5, "mtbf": 3.125}

func load(t testing.TB, source string, overrides ...string) *scenarios.Scenario {
	t.Helper()
	s, err := scenarios.Load(scenariotest.Write(t, source), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func run(t testing.TB, s *scenarios.Scenario, o scenarios.Options) *result.Document {
	t.Helper()
	doc, err := scenarios.Run(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

// Of 400 seeds, 380 should be covered, with a deviation of 4.4. The limits
// give a false alarm about once in 10⁴.
func TestIntervalsCoverWithTheStoppingRuleOn(t *testing.T) {
	const seeds = 400
	for name, settings := range map[string][]string{
		"stopping on precision": {"run.precision=0.1", "run.horizon=", "run.max_events=100000"},
		"very short windows":    {"run.precision=0.2", "run.horizon=0.05", `measures=["unavailability", "mtbf"]`},
		"one long replication":  {"run.replications=1", "run.horizon=2000", `measures=["unavailability", "mtbf"]`},
	} {
		doc := scenariotest.Run(t, pair+fmt.Sprintf("[run]\nhorizon = 1\nmethod = 'simulate'\nrare_events = 'off'\n[sweep]\nseed = { from = 1, to = %d, steps = %[1]d }", seeds), settings...)
		covered := map[string]int{}
		for _, r := range doc.Results {
			covered[r.Measure] += 0
			if want := result.Number(pairValues[r.Measure]); r.Simulated.Low <= want && want <= r.Simulated.High && r.Status == result.Complete {
				covered[r.Measure]++
			}
		}
		for measure, n := range covered {
			if n < 361 || n > 396 {
				t.Errorf("%s: %s was covered for %d of %d seeds, want about 95%%", name, measure, n, seeds)
			}
		}
	}
}

func TestARateTenPercentOffDisagrees(t *testing.T) {
	const claims = pair + `
[[checks]]
measure = "unavailability"
formula = "1/25"
[[checks]]
measure = "mtff"
formula = "3.5"
[run]
method = "simulate"
precision = 0.02
`
	for rate, want := range map[string]result.Text{"1": result.Agrees, "1.1": result.Disagrees} {
		judged := 0
		for _, r := range scenariotest.Run(t, claims, "failure.links.failure_rate="+rate).Results {
			if r.Check == "" {
				continue
			}
			judged++
			if r.Verdict != want {
				t.Errorf("rate %s: %s %s, want %s", rate, r.Measure, r.Verdict, want)
			}
		}
		if judged != 2 {
			t.Errorf("%d checks were judged, want 2", judged)
		}
	}
}

func TestWorkersChangeNothing(t *testing.T) {
	for _, settings := range [][]string{
		{"run.precision=0.05"},
		{"run.max_events=30000"},
		{"run.precision=0.2", "run.tolerance=0.5", "run.horizon=20", `sweep.seed={ from = 1, to = 30, steps = 30 }`},
	} {
		s := load(t, pair, settings...)
		want := run(t, s, scenarios.Options{Workers: 1})
		for _, workers := range []int{3, 16} {
			sameResults(t, run(t, s, scenarios.Options{Workers: workers}), want)
		}
	}
}

func TestCensoredRunsAreSaidToBe(t *testing.T) {
	doc := scenariotest.Run(t, pair, `measures=["mtff"]`, "run.horizon=1", "run.replications=2000")
	r := doc.Results[0]
	if s := r.Simulated; s.Censored < 1000 || s.Low > 1 || !math.IsInf(float64(s.High), 1) || r.Verdict != result.Inconclusive || !strings.Contains(string(r.Note), "censored") {
		t.Errorf("got %+v, %s: %s", s, r.Verdict, r.Note)
	}
}

func TestABudgetMarksItsRows(t *testing.T) {
	doc := scenariotest.Run(t, pair, "run.max_events=20000", "run.precision=0.001")
	for _, r := range doc.Results {
		if r.Status != result.Budget || r.Simulated == nil || r.Verdict == result.Disagrees {
			t.Errorf("%s: status %s, verdict %s", r.Measure, r.Status, r.Verdict)
		}
	}
	if doc.Cost.Events < 20_000 || doc.Cost.Events > 22_000 {
		t.Errorf("spent %d events of 20,000", doc.Cost.Events)
	}
}

func TestAnInterruptedRunGivesWhatIsKnown(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	doc, err := scenarios.Run(ctx, load(t, pair, "run.precision=0.0001"), scenarios.Options{Progress: func(_ float64, known func() *result.Document) {
		rows := known().Results
		if len(rows) > 0 && rows[0].Simulated != nil && rows[0].Simulated.Stderr < 0.02*rows[0].Simulated.Value {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got error %v", err)
	}
	for _, r := range doc.Results {
		if r.Status != result.Interrupted || r.Analytic == nil {
			t.Errorf("%s: status %s, analytic %v", r.Measure, r.Status, r.Analytic)
		}
	}
	scenariotest.Near(t, doc.Results[0], pairValues["unavailability"])
}

func TestStructureFixesValuesWithoutSampling(t *testing.T) {
	const source = `
measures = ["availability", "mtff", "mtbf", "reliability"]
[network]
links = [["s", "t"], { from = "s", to = "t", mttf = 1, mttr = 1 }]
[run]
times = [1]
`
	for extra, want := range map[string][]float64{`title=up`: {1, math.Inf(1), math.Inf(1), 1}, `network.nodes=["island"]`: {0, 0, math.Inf(1), 0}} {
		doc := scenariotest.Run(t, source, extra)
		scenariotest.AllAgree(t, doc)
		for i, r := range doc.Results {
			if float64(r.Simulated.Value) != want[i] || r.Simulated.Samples != 0 {
				t.Errorf("%s: %s is %+v, want %g from no samples", extra, r.Measure, r.Simulated, want[i])
			}
		}
	}
}

func TestPredictionsFromAFile(t *testing.T) {
	const source = `
measures = ["reliability"]
[parameters]
life = 1
[network]
links = [{ from = "s", to = "t", mttf = "=life" }]
[run]
method = "analytic"
times = [1, 2]
[sweep]
"parameters.life" = [0.5, 2]
[[checks]]
name = "mine"
measure = "reliability"
file = "mine.csv"
within = 0.001
`
	const spreadsheet = "\ufeffMy predictions\r\nLIFE;t (min);Value\r\n0,5;60;0,1353\r\n\r\n2,0;1 h;60,65%\r\n2;02:00:00;0,4\r\n1.251,5;60;0,5\r\n"
	var got []result.Text
	doc := scenariotest.RunFile(t, scenariotest.Write(t, source, "mine.csv", spreadsheet))
	if notes := fmt.Sprint(doc.Warnings); !strings.Contains(notes, "1 of the predictions in mine.csv, first at line 7") {
		t.Errorf("the unused prediction goes unmentioned: %q", notes)
	}
	for _, r := range doc.Results {
		if r.Check == "mine" {
			got = append(got, r.Verdict)
		}
	}
	if want := []result.Text{result.Agrees, result.Agrees, result.Disagrees}; !reflect.DeepEqual(got, want) {
		t.Errorf("verdicts %v, want %v", got, want)
	}
	for csv, want := range map[string]string{
		"life,t,value\n2,3,0.2\n": "mine.csv:2: reliability has no row", "t,value\n1,0.2\n1,0.3\n": "mine.csv:3: this is a second",
		"t,value\n1,0,2\n": "mine.csv:2: this row has 3 cells", "t,guess\n1,0.2\n": "no column", "lief,t,value\n2,1,0.2\n": "did you mean life",
		"t,value\n1,high\n": "not a number", "t,value\n1,0.2\n#N/A,0.3\n": `mine.csv:3: t "#N/A" is a spreadsheet's error`,
	} {
		if _, err := scenarios.Load(scenariotest.Write(t, source, "mine.csv", csv)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got error %v, want %q", csv, err, want)
		}
	}
}

func TestEveryPointIsCheckedBeforeAnyRuns(t *testing.T) {
	_, err := scenarios.Load(scenariotest.Write(t, pair+"[sweep]\n'failure.links.repair_rate' = [\n1,\n-2]"))
	if err == nil || !strings.Contains(err.Error(), "test.toml:11") || !strings.Contains(err.Error(), "at the point") {
		t.Errorf("got error %v, want one at line 11 that names the point", err)
	}
}

func TestSandboxOpensNoFileAndBuildsNothingHuge(t *testing.T) {
	for source, want := range map[string]string{"network.file = 'backhaul.toml'": "only bundled", "network.grid = [1000, 1000]": "limit"} {
		if _, err := scenarios.Sandbox("typed", []byte(source)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got error %v", source, err)
		}
	}
}

func TestAClaimNearOneIsJudgedByItsComplement(t *testing.T) {
	const source = `
network.links = [["s", "t"], ["s", "t"]]
failure.links.unavailability = 1e-5
run.method = "simulate"
measures = ["availability"]
checks = [{ measure = "availability", formula = "1 - 9e-10" }, { measure = "availability", formula = "1 - 1e-10" }]
`
	if rows := scenariotest.Run(t, source).Results; rows[1].Verdict != result.Disagrees || rows[2].Verdict != result.Agrees {
		t.Errorf("nine times the downtime %s, and the right one %s", rows[1].Verdict, rows[2].Verdict)
	}
}

func TestParameters(t *testing.T) {
	const source = `
measures = ["availability"]
parameters.n = 2
network = { grid = [1, "=n"], terminals = [1, "=n"] }
failure.links.availability = 0.5
run.method = "analytic"
`
	if got := scenariotest.Run(t, source, "parameters.n=4").Results[0].Analytic.Value; got != 0.125 {
		t.Errorf("three links in series give %v", got)
	}
	scenariotest.Refused(t, source+"sweep.parameters.nn = [3, 4]", "no parameter nn")
}

func TestEqualSamplesDoNotHideARareOutcome(t *testing.T) {
	// One life in fifty is a thousand times as long as the others.
	path := scenariotest.Write(t, `
measures = ["mtff"]
network.links = [{ from = "a", to = "b", lifetime = { dist = "empirical", file = "lives.txt" } }]
run = { precision = 0.2, tolerance = 0.5 }
sweep.seed = { from = 1, to = 40, steps = 40 }`, "lives.txt", strings.Repeat("1\n", 49)+"1000\n")
	scenariotest.AllAgree(t, scenariotest.RunFile(t, path))
	for _, r := range scenariotest.RunFile(t, path, "run.replications=20").Results {
		if r.Verdict == result.Disagrees {
			t.Errorf("a false alarm from %+v", r.Simulated)
		}
	}
}

func TestARunWithNothingRandomIsBoundedByItsHorizon(t *testing.T) {
	r := scenariotest.Run(t, `
measures = ["mtff"]
network.links = [{ from = "a", to = "b", lifetime = { dist = "fixed", value = 100 } }]
run.horizon = 40`).Results[0]
	if r.Simulated.Low != 40 || r.Simulated.Censored != 1 {
		t.Errorf("got %+v, want one run censored at 40", r.Simulated)
	}
}

func TestAPublishedValueNeedsKeysThatExist(t *testing.T) {
	scenariotest.Refused(t, pair+"[[published]]\nmeasure = 'mtff'\nvalue = 3.5\npoint = { 'failure.links.repair' = 4 }", "test.toml:11", "no key failure.links.repair")
}
