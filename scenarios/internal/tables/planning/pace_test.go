package planning_test

import (
	"fmt"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/internal/tables/planning"
	"dessim.example/dessim.git/scenarios/result"
)

// strip is a grid of 6 by 20 with 12 candidate diagonals, no two alike.
func strip() string {
	const width, nodes = 6, 120
	var links strings.Builder
	for v := range nodes {
		if (v+1)%width != 0 {
			fmt.Fprintf(&links, "[%d, %d],", v, v+1)
		}
		if v+width < nodes {
			fmt.Fprintf(&links, "[%d, %d],", v, v+width)
		}
	}
	for c := range 12 {
		fmt.Fprintf(&links, `{ from = %d, to = %d, availability = 0.%d, cost = 1, tags.status = "planned" },`, c*width, (c+1)*width+1, 50+4*c)
	}
	return `failure.links.availability = 0.9
plan = { objective = "served_share", candidate_links = { status = "planned" } }
network = { gateways = [0], links = [` + links.String() + "] }"
}

func TestABudgetEndsThePlanWhereItsProgressDoes(t *testing.T) {
	planning.LowerBudget(t, 400_000)
	last, leap := 0.0, 0.0
	doc, err := try(t, scenariotest.Write(t, strip()), scenarios.Options{Progress: func(done float64, _ func() *result.Document) {
		if done < last {
			t.Errorf("progress falls from %g to %g", last, done)
		}
		last, leap = done, max(leap, done-last)
	}})
	if err != nil {
		t.Fatal(err)
	}
	p := doc.Plan
	if p.Status != result.Budget || len(p.Steps) >= 12 || !strings.Contains(fmt.Sprint(p.Notes), "budget of work ran out") {
		t.Errorf("status %q after %d steps, with notes %q", p.Status, len(p.Steps), p.Notes)
	}
	if round := 1 / float64(len(p.Steps)); last < 1-1.5*round || leap > 0.75*round {
		t.Errorf("progress over %d steps ends at %g, with a leap of %g", len(p.Steps), last, leap)
	}
}

func TestNotEverySetIsSolvedPastTheBudget(t *testing.T) {
	planning.LowerBudget(t, 400_000)
	name := scenariotest.Write(t, strip())
	p := advise(t, name, "plan.budget=2", "plan.steps=0").Plan
	if p.Status != result.Budget || p.Best.Method != result.Greedy || len(p.Best.Add) != 2 || !strings.Contains(fmt.Sprint(p.Notes), "all 79 sets") {
		t.Errorf("status %q, best %+v, notes %q", p.Status, p.Best, p.Notes)
	}
	if p := advise(t, name, "plan.budget=2", "plan.steps=0", "run.max_events=1000").Plan; p.Status != result.Complete || p.Best.Method != result.Exhaustive {
		t.Errorf("with the effort stated: status %q, best %+v", p.Status, p.Best)
	}
}

// Any one of the spares does most of what all do, so each takes a design of its own to be turned down.
func TestATieIsNotSettledPastTheBudget(t *testing.T) {
	name := scenariotest.Write(t, `failure.links.availability = 0.9
plan = { objective = "availability", candidate_links = { status = "planned" } }
network.links = [["a", "b"],`+strings.Repeat(`{ from = "a", to = "b", tags.status = "planned" },`, 30)+"]")
	planning.LowerBudget(t, 10_000)
	if p := advise(t, name).Plan; p.Status != result.Budget || len(p.Steps) != 1 || p.Evaluations > 31+5 {
		t.Errorf("status %q after %d steps and %d designs", p.Status, len(p.Steps), p.Evaluations)
	}
}

// tuned is best at x = 0.3.
const tuned = `parameters.x = 0.5
network = { grid = [4, 4], terminals = [1, 16] }
failure.links.availability = "=0.9 - (x - 0.3)^2"
run.precision = 0.1
plan = { objective = "availability", vary = { "parameters.x" = [0, 1] } }`

func TestASearchSolvesNoMoreThanItsBudget(t *testing.T) {
	name := scenariotest.Write(t, tuned)
	whole := advise(t, name, "run.method=analytic").Plan
	planning.LowerBudget(t, 30_000)
	var plans []*result.Plan
	for _, workers := range []int{1, 8} {
		last := 0.0
		o := scenarios.Options{Workers: workers, Progress: func(done float64, _ func() *result.Document) {
			if done < 1 {
				last = done
			}
		}}
		doc, err := try(t, name, o, "run.method=analytic")
		if err != nil {
			t.Fatal(err)
		}
		p := doc.Plan
		if p.Status != result.Budget || p.Evaluations > whole.Evaluations/4 || !strings.Contains(fmt.Sprint(p.Notes), "search ended") || last < 0.9 {
			t.Errorf("status %q after %d designs of %d, at %g of the bar, with notes %q", p.Status, p.Evaluations, whole.Evaluations, last, p.Notes)
		}
		near(t, "the best so far", p.Best.Value, float64(whole.Best.Value), 0.01)
		plans = append(plans, p)
	}
	if a, b := plans[0], plans[1]; a.Evaluations != b.Evaluations || a.Advice != b.Advice {
		t.Errorf("one worker gives %+v, and eight give %+v", a, b)
	}
	if p := advise(t, name, "run.method=analytic", "run.max_events=1000").Plan; p.Status != result.Complete || p.Evaluations != whole.Evaluations {
		t.Errorf("with the effort stated: status %q after %d designs", p.Status, p.Evaluations)
	}
	doc := advise(t, name)
	if p := doc.Plan; p.Status != result.Budget || doc.Cost.Events == 0 || p.Evaluations < whole.Evaluations/2 || !strings.Contains(fmt.Sprint(p.Notes), "were simulated") {
		t.Errorf("where it can simulate: status %q after %d designs and %d events, with notes %q", p.Status, p.Evaluations, doc.Cost.Events, p.Notes)
	}
}

func TestAMapPastTheBudgetIsLeftOut(t *testing.T) {
	planning.LowerBudget(t, 30_000)
	doc := advise(t, "free-position", "run.method=analytic")
	if p := doc.Plan; p.Status != result.Budget || doc.Maps != nil || p.Best == nil || !strings.Contains(fmt.Sprint(p.Notes), "map is left out") {
		t.Errorf("status %q, %d maps, best %+v, notes %q", p.Status, len(doc.Maps), p.Best, p.Notes)
	}
}
