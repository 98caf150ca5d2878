package planning_test

import (
	"fmt"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
)

const logged = `measures = ["served_share"]
[network]
links = [["g", "a"], ["a", "b"]]
gateways = ["g"]
[history]
file = "log.csv"
from = 0
to = 1000
[failure.nodes]
mttf = 100
mttr = 10
[failure.links]
mttf = 5000
mttr = 10
[run]
method = "analytic"
[plan]
objective = "served_share"
options = [{ name = "van", set = { "history.mttr_factor" = 0.5 } }]
`

func TestKeysThatFittedLawsShadow(t *testing.T) {
	name := scenariotest.Write(t, logged, "log.csv", "host,start,end\na,100,110\nb,500,520")
	option := func(key string) string { return `plan.options=[{ name = "van", set = { "` + key + `" = 20 } }]` }
	factor := func(key string) string { return `uncertainty={ draws = 20, factors = { "` + key + `" = 2 } }` }
	for set, want := range map[string]string{
		option("failure.nodes.mttr"): "In the option van, failure.nodes.mttr has no effect",
		option("failure.links.mttr"): "",
		factor("failure.nodes.mttf"): "The factor of failure.nodes.mttf adds no spread",
		factor("failure.links.mttf"): "",
	} {
		if got := advise(t, name, set).Warnings; len(got) != min(1, len(want)) || !strings.Contains(fmt.Sprint(got), want) {
			t.Errorf("%s warns %v, want %q", set, got, want)
		}
	}
	if got := scenariotest.RunFile(t, name, factor("failure.nodes.mttf")).Warnings; !strings.Contains(fmt.Sprint(got), "adds no spread") {
		t.Errorf("a run warns %v", got)
	}
	if _, err := try(t, name, scenarios.Options{}, option("history.to")); err == nil || !strings.Contains(err.Error(), "what was observed") {
		t.Errorf("a longer log as an option gave %v", err)
	}
}

func TestABudgetThatBuysNothing(t *testing.T) {
	p := advise(t, scenariotest.Write(t, homes), "plan.options=", "plan.budget=10").Plan
	if !strings.Contains(p.Advice, "costs more than the budget") {
		t.Errorf("the advice is %q", p.Advice)
	}
}
