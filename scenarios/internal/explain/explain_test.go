package explain_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

func explain(t *testing.T, name string, o scenarios.ExplainOptions, overrides ...string) *result.Explanation {
	t.Helper()
	s, err := scenarios.Load(name, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	e, err := scenarios.Explain(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

const fiveStations = 0.9663110656973095

func TestTermsAndBoundsWithFailingNodes(t *testing.T) {
	e := explain(t, "five-node-stations", scenarios.ExplainOptions{})
	if len(e.Terms) != 7 || !(math.Abs(float64(*e.Availability)-fiveStations) < 1e-14) || strings.Count(e.LaTeX, "&+") != 6 || !e.AllCuts {
		t.Errorf("got %+v", e)
	}
	e = explain(t, "five-node-stations", scenarios.ExplainOptions{Terms: 6, Cuts: 3})
	last := e.Bounds[len(e.Bounds)-1]
	if e.Terms != nil || e.AllCuts || last.Low != last.High || !(math.Abs(float64(last.Low)-fiveStations) < 1e-14) {
		t.Errorf("got %+v", e)
	}
	if got := fmt.Sprint(e.Cuts[0].Nodes, e.Cuts[2].Links); got != "[1] [1-2 1-4]" {
		t.Errorf("first and third cuts: %s", got)
	}
}

func TestOrderFollowsIdsAndNotTheListing(t *testing.T) {
	e := explain(t, "five-node-products", scenarios.ExplainOptions{}, "network.links=[[4, 5], [3, 5], [3, 4], [2, 4], [1, 3], [1, 2]]")
	if got := fmt.Sprint(e.Terms[0].Up, e.Terms[6].Up, e.Terms[6].Down); got != "[1-2 1-3 3-5] [1-3 3-4 4-5] [1-2 3-5]" {
		t.Errorf("first and last terms: %s", got)
	}
}

func TestLikeliestNeedNotBeSmallest(t *testing.T) {
	e := explain(t, "bridge", scenarios.ExplainOptions{}, `failure.groups=[{ name = "duct", links = ["s-a", "s-b"], mttf = 1e4, mttr = 1 }]`)
	if fmt.Sprint(e.Cuts[0].Groups) != "[duct]" || e.Likeliest[0].Size != 2 || e.Terms != nil || !strings.Contains(e.Notes[0], "shared risk") {
		t.Errorf("got %+v", e)
	}
}

// The simulated minutes may be off by 2.5 half-widths, which is 4.9 standard errors.
func TestCutsCostMinutes(t *testing.T) {
	const year, pair = 365 * 24 * 60, `network.links=[["s", "t"], ["s", "t"]]`
	const rho, share = 1e-4, 1e-4 / (1 + 1e-4)
	for name, c := range map[string]struct {
		settings []string
		minutes  []float64
	}{
		"independent": {nil, []float64{year * share * share}},
		"one crew":    {[]string{"failure.crews=1"}, []float64{year * 2 * rho * rho / (1 + 2*rho + 2*rho*rho)}},
		"maintenance": {[]string{`failure.maintenance=[{ links = ["s-t"], every = 1000, duration = 1 }]`}, []float64{year * (0.001*share + 0.999*share*share)}},
		"coverage":    {[]string{"failure.links.coverage=0.99", `failure.rules=[{ links = ["s-t"], coverage = 1 }]`}, []float64{year * 0.01 * share, year * share * share}},
	} {
		e := explain(t, "parallel-links", scenarios.ExplainOptions{}, append([]string{pair, "failure.links={ mttf = 1e4, mttr = 1 }", "checks="}, c.settings...)...)
		if len(e.Likeliest) != len(c.minutes) {
			t.Fatalf("%s: %+v", name, e)
		}
		for i, cut := range e.Likeliest {
			allowed := 1e-9 * c.minutes[i]
			if cut.MinutesLow != nil {
				allowed = 2.5 * float64(*cut.MinutesHigh-*cut.MinutesLow) / 2
			}
			if !(math.Abs(float64(*cut.Minutes)-c.minutes[i]) <= allowed && allowed < c.minutes[0]/2) {
				t.Errorf("%s: cut %d costs %g ± %g minutes, want %g", name, i, *cut.Minutes, allowed, c.minutes[i])
			}
		}
	}
}

func TestProbabilitiesOnlyWherePartsAreIndependent(t *testing.T) {
	e := explain(t, "bridge", scenarios.ExplainOptions{}, "failure.crews=1")
	if e.Availability != nil || e.Likeliest[0].MinutesLow == nil || !math.IsNaN(float64(e.Terms[0].Probability)) {
		t.Errorf("with a crew: %+v", e)
	}
	e = explain(t, "bridge", scenarios.ExplainOptions{}, "failure.crews=1", `run.method="analytic"`)
	if e.Likeliest != nil || !math.IsNaN(float64(e.Cuts[0].Probability)) || e.Cuts[0].Minutes != nil {
		t.Errorf("with a crew and no simulation: %+v", e)
	}
	e = explain(t, "parallel-links-no-repair", scenarios.ExplainOptions{})
	if want := math.Pow(math.Expm1(-4), 2); *e.At != 400 || !(math.Abs(float64(e.Cuts[0].Probability)-want) < 1e-14) {
		t.Errorf("without repair: %+v", e)
	}
}

func BenchmarkLargeGrid(b *testing.B) {
	s, err := scenarios.Load("bridge", "network={ grid = [400, 400] }")
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if _, err := scenarios.Explain(b.Context(), s, scenarios.ExplainOptions{}); err != nil {
			b.Fatal(err)
		}
	}
}

func TestANetworkBeyondTheMemoryIsRefused(t *testing.T) {
	s, err := scenarios.Load("bridge", "network={ grid = [100, 100] }", "run.memory=16MiB")
	if err == nil {
		_, err = scenarios.Explain(t.Context(), s, scenarios.ExplainOptions{})
	}
	if err == nil || !strings.Contains(err.Error(), "set it to 18MiB") {
		t.Errorf("got %v", err)
	}
}

func TestEventTreeGivesThePapersSixTerms(t *testing.T) {
	const want = "p(1-4) p(4-5) + p(1-2) p(2-3) p(3-5) q(1-4) + p(1-4) p(1-2) p(2-3) p(3-5) q(4-5) + " +
		"p(1-2) p(2-3) p(3-4) p(4-5) q(1-4) q(3-5) + p(1-4) p(3-4) p(3-5) q(4-5) q(1-2) + p(1-4) p(1-2) p(3-4) p(3-5) q(4-5) q(2-3)"
	if e := explain(t, "five-node-stations", scenarios.ExplainOptions{}, "failure.nodes="); e.EventExpression != want {
		t.Errorf("got %s", e.EventExpression)
	}
	sums := map[bool]float64{}
	for _, event := range explain(t, "five-node-stations", scenarios.ExplainOptions{}).Events {
		sums[event.Success] += float64(event.Probability)
	}
	if source := 720.0 / 728; !(math.Abs(sums[true]-fiveStations)+math.Abs(sums[true]+sums[false]-source) < 1e-14) {
		t.Errorf("successes sum to %g and failures to %g", sums[true], sums[false])
	}
}

// The relay leaves the range of both ends, which are linked throughout.
func TestATraceIsExplainedAndSolvedAtEachInstant(t *testing.T) {
	path := scenariotest.Write(t, `
time_unit = "s"
measures = ["point_availability"]
network.terminals = [0, 1]
radio = { model = "disk", range = 250 }
mobility = { model = "trace", file = "walk.movements" }
failure = { links.availability = 0.9, rules = [{ nodes = [2], mttf = 100 }] }
run = { times = [10, 100], method = "analytic" }
`)
	if err := os.WriteFile(filepath.Join(filepath.Dir(path), "walk.movements"), []byte("0 0 0\n0 200 0\n0 100 0 100 100 900\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	rows := scenariotest.RunFile(t, path).Results
	for i, want := range []float64{0.9 + 0.1*0.81*math.Exp(-0.1), 0.9} {
		e := explain(t, path, scenarios.ExplainOptions{}, fmt.Sprintf("run.times=[%v]", float64(*rows[i].At)))
		solved := rows[i].Analytic
		if len(e.Terms) != 2-i || solved.Kind != result.Exact || !(math.Abs(float64(*e.Availability)-want)+math.Abs(float64(solved.Value)-want) < 1e-14) {
			t.Errorf("at %v: %s = %v, solved as %+v; want %g", *e.At, e.Expression, *e.Availability, solved, want)
		}
	}
}

func TestCutsComeWithTheirCriterion(t *testing.T) {
	for name, word := range map[string]string{"one-way-links": "in their direction", "least-flow": "flow of 100", "enough-users": "75%"} {
		notes := strings.Join(explain(t, name, scenarios.ExplainOptions{}).Notes, " ")
		if !strings.Contains(notes, word) || strings.Contains(notes, "name a pair") {
			t.Errorf("%s: %s", name, notes)
		}
	}
}

func TestProductsAreNotOfferedAsTheAvailabilityUnderAQueue(t *testing.T) {
	path := scenariotest.Write(t, `
network.links = [["s", "t"], ["s", "t"]]
failure.links = { mttf = 5, mttr = 1 }
run.method = "analytic"
`)
	for crews, want := range map[int]bool{1: true, 2: false} {
		e := explain(t, path, scenarios.ExplainOptions{}, fmt.Sprint("failure.crews=", crews))
		if notes := strings.Join(e.Notes, " "); len(e.Terms) != 2 || strings.Contains(notes, "not the availability") != want {
			t.Errorf("%d crews: %s; %s", crews, e.Expression, notes)
		}
	}
}
