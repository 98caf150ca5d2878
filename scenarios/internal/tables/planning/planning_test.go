package planning_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

func try(t *testing.T, name string, o scenarios.Options, overrides ...string) (*result.Document, error) {
	s, err := scenarios.Load(name, overrides...)
	if err != nil {
		return nil, err
	}
	return scenarios.Plan(t.Context(), s, o)
}

func advise(t *testing.T, name string, overrides ...string) *result.Document {
	t.Helper()
	doc, err := try(t, name, scenarios.Options{}, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func order(p *result.Plan) string {
	var added [][]string
	for _, s := range p.Steps {
		added = append(added, s.Add)
	}
	return fmt.Sprint(added)
}

func near(t *testing.T, what string, got result.Number, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

const publishedOrder = "[[d7] [d8 d9] [d10 d11] [d12]]"

func TestPublishedOrder(t *testing.T) {
	p := advise(t, "placement").Plan
	if order(p) != publishedOrder {
		t.Fatalf("order = %s", order(p))
	}
	for i, margin := range []float64{0.09565938, 0.0650483784, 0.06243372056646} {
		near(t, "margin", p.Steps[i].Margin, margin, 1e-9)
	}
	near(t, "last value", p.Steps[3].Value, 0.9424698554275407, 1e-12)
	near(t, "hours saved", *p.Steps[0].DowntimeSaved, 0.09565938*8760, 1e-9)
}

// A simulated plan splits a true tie in about one seed in 1,000 for each step.
func TestEveryObjectiveAndMethodFindsTheOrder(t *testing.T) {
	for _, overrides := range [][]string{
		{"plan.objective=mtff"}, {"plan.objective=mtbf"}, {"plan.objective=unavailability"},
		{"plan.objective=reliability", "plan.at=100h"},
		{"run.method=simulate", "run.precision=0.03"},
		{"run.method=simulate", "run.precision=0.04", "plan.objective=mtff"},
	} {
		if got := order(advise(t, "placement", overrides...).Plan); got != publishedOrder {
			t.Errorf("%v: order = %s", overrides, got)
		}
	}
}

func TestWorkersChangeNothing(t *testing.T) {
	var plans []*result.Plan
	for _, workers := range []int{1, 7} {
		doc, err := try(t, "upgrade-budget", scenarios.Options{Workers: workers}, "run.method=simulate", "run.precision=0.3", "failure.links.mttf=3d")
		if err != nil {
			t.Fatal(err)
		}
		doc.Plan.Steps[len(doc.Plan.Steps)-1].Margin = 0 // NaN equals nothing
		plans = append(plans, doc.Plan)
	}
	if !reflect.DeepEqual(plans[0], plans[1]) {
		t.Errorf("one worker: %+v\nseven: %+v", plans[0], plans[1])
	}
}

const spares = `
[network]
links = [
  { from = "s", to = "t", id = "main", unavailability = 0.5 },
  { from = "s", to = "t", id = "good", unavailability = 0.1, cost = 5 },
  { from = "s", to = "t", id = "fair", unavailability = 0.3, cost = 3 },
  { from = "s", to = "t", id = "poor", unavailability = 0.32, cost = 3 },
]
[plan]
objective = "availability"
candidate_links = ["poor", "fair", "good"]
`

func TestBudgetAndSweep(t *testing.T) {
	doc := advise(t, scenariotest.Write(t, spares), `sweep."plan.budget"=[0, 5, 6]`)
	for i, want := range []string{"[]", "[good]", "[poor fair]"} {
		if best := doc.Plans[i].Best; fmt.Sprint(best.Add) != want || best.Method != result.Exhaustive {
			t.Errorf("at %v: %+v, want %s", doc.Plans[i].Point, best, want)
		}
	}
	near(t, "best value", doc.Plans[2].Best.Value, 1-0.5*0.3*0.32, 1e-12)
}

func TestTwentyNinesAreToldApart(t *testing.T) {
	p := advise(t, scenariotest.Write(t, spares), "network.links.main.unavailability=1e-20").Plan
	if got := order(p); got != "[[good] [fair] [poor]]" {
		t.Errorf("order = %s", got)
	}
}

func TestARunLeavesCandidatesOut(t *testing.T) {
	doc := scenariotest.Run(t, spares)
	near(t, "availability", doc.Results[0].Analytic.Value, 0.5, 0)
	if !slices.ContainsFunc(doc.Notes, func(note string) bool { return strings.Contains(note, "absent (poor, fair, good)") }) {
		t.Errorf("notes = %q", doc.Notes)
	}
	near(t, "with one built", scenariotest.Run(t, spares, "plan.built=1").Results[0].Analytic.Value, 1-0.5*0.32, 1e-12)
	if got := order(advise(t, scenariotest.Write(t, spares), "plan.built=1").Plan); got != "[[good] [fair]]" {
		t.Errorf("order with one built = %s", got)
	}
}

func TestAbsentPartsTakeNoCrew(t *testing.T) {
	scenariotest.AllAgree(t, scenariotest.RunFile(t, "placement", "failure.crews=2", "failure.links.mttr=50h", "run.precision=0.03"))
}

func TestConnectingAPoorNodeDoesNoHarm(t *testing.T) {
	p := advise(t, scenariotest.Write(t, `
[network]
links = [["g", "near"], { from = "near", to = "far", availability = 0.2 }]
nodes = [{ id = "g", weight = 0 }]
gateways = ["g"]
[plan]
objective = "served_share"
candidate_links = [["near", "far"]]`)).Plan
	near(t, "baseline", *p.Baseline, 0.5, 1e-12)
	if !strings.Contains(fmt.Sprint(p.Notes), "Only candidates would connect far.") {
		t.Errorf("notes = %q", p.Notes)
	}
	near(t, "with the link", p.Steps[0].Value, 0.6, 1e-12)
}

// The link fails least at x = 3, and more relays always help.
const tuning = `
[parameters]
x = 1
[network]
complete = 2
terminals = [1, 2]
[failure.links]
unavailability = "=0.3 + 0.02 * (x - 3)^2"
[plan]
objective = "availability"
vary = { parameters.x = [0, 8], "network.complete" = [2, 4] }
`

func TestVary(t *testing.T) {
	name := scenariotest.Write(t, tuning)
	exact := advise(t, name).Plan.Best
	if x := exact.Point["parameters.x"].(float64); exact.Point["network.complete"] != int64(4) || !(math.Abs(x-3) < 0.01) {
		t.Errorf("exact: %+v", exact)
	}
	noisy := advise(t, name, "run.method=simulate", "run.replications=3000").Plan.Best
	ends := noisy.AsGood["parameters.x"]
	if noisy.Point["network.complete"] != int64(4) || !(ends[0] < 3 && 3 < ends[1] && ends[1] < 6) || noisy.Stderr == 0 {
		t.Errorf("simulated: %+v", noisy)
	}
	near(t, "simulated best", noisy.Value, float64(exact.Value), 0.015)
}

func TestVaryADuration(t *testing.T) {
	best := advise(t, "placement", `plan={ objective = "mtbf", vary = { "failure.links.mttf" = ["1d", "30d"] } }`, `network.terminals=["r", "d1"]`, "failure.links.mttr=1h").Plan.Best
	if best.Point["failure.links.mttf"] != 720.0 {
		t.Errorf("best = %+v", best)
	}
}

func TestMistakes(t *testing.T) {
	for _, c := range []struct{ source, override, want string }{
		{spares, "plan=", "no [plan] table"},
		{spares, "plan.objective=availabiliti", "did you mean availability"},
		{spares, "plan.objective=mtff", "needs a clock"},
		{spares, "plan.objective=birnbaum", "plan.of"},
		{spares, "plan.at=3", "not a curve"},
		{spares, `plan.candidates=["roof"]`, "roof"},
		{spares, "plan.candidate_links=[]", "nothing to choose"},
		{spares, "plan.built=4", "plan.built"},
		{spares + "budget = 5", "network.links.fair.cost=", "fair has no cost"},
		{spares + "budget = 5", "network.links.fair.cost=-1", "cost"},
		{spares, "plan.vary={ x = [1, 2] }", "beside plan.vary"},
		{tuning, `plan.vary={ "failure.links.colour" = [1, 2] }`, "colour"},
		{tuning, `plan.vary={ "parameters.x" = [2, 1] }`, "is empty"},
		{tuning, `plan.vary={ "parameters.x" = [0, 80] }`, "parameters.x = 80"},
		{tuning, `plan.vary={ seed = [1, 9] }`, "no part of the design"},
		{tuning, `sweep."parameters.x"=[1, 2]`, "both swept and varied"},
	} {
		_, err := try(t, scenariotest.Write(t, c.source), scenarios.Options{}, c.override)
		if mistake := (*scenarios.Error)(nil); !errors.As(err, &mistake) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want a mistake that mentions %q", c.override, err, c.want)
		}
	}
	_, err := try(t, "placement", scenarios.Options{}, "plan.objective=mtbf_lumped", "failure.crews=1")
	if err == nil || !strings.Contains(err.Error(), "queue") {
		t.Errorf("an objective with no value: %v", err)
	}
}

func TestAnInterruptedPlanKeepsItsSteps(t *testing.T) {
	s, err := scenarios.Load("placement")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	doc, err := scenarios.Plan(ctx, s, scenarios.Options{Workers: 1, Progress: func(done float64, _ func() *result.Document) {
		if done > 0.3 { // the second of at most six rounds
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || doc.Plan.Status != result.Interrupted || order(doc.Plan) != "[[d7]]" {
		t.Errorf("got %v and %+v", err, doc.Plan)
	}
}

func TestRoughValuesAreNotCalledAsGood(t *testing.T) {
	name := scenariotest.Write(t, `
parameters.x = 1
network.complete = 2
failure.links = { mttf = "=100 - 4 * (x - 3)^2", mttr = 1 }
plan = { objective = "mtff", vary = { parameters.x = [0, 7] } }
run = { method = "simulate", replications = 2 }`)
	warns := func(p *result.Plan) bool { return strings.Contains(fmt.Sprint(p.Notes), "values are rough") }
	if p := advise(t, name).Plan; len(p.Best.AsGood) > 0 || p.Best.Flat || !warns(p) {
		t.Errorf("with 2 replications: %+v, notes %q", p.Best, p.Notes)
	}
	if p := advise(t, name, "run.replications=500").Plan; len(p.Best.AsGood) != 1 || warns(p) {
		t.Errorf("with 500 replications: %+v, notes %q", p.Best, p.Notes)
	}
	if p := advise(t, "placement", "run.method=simulate", "run.replications=2", "plan.objective=mtff").Plan; !warns(p) {
		t.Errorf("order with 2 replications: %s, notes %q", order(p), p.Notes)
	}
	if p := advise(t, "placement").Plan; warns(p) {
		t.Errorf("exact ties: notes %q", p.Notes)
	}
}
