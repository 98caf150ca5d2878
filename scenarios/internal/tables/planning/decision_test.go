package planning_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// Two homes in a row. With link availability a, a·(10 + 30a)/40 of the users are served.
const homes = `[network]
nodes = [{ id = "g", weight = 0 }, { id = "a", weight = 10 }, { id = "b", weight = 30 }]
gateways = ["g"]
links = [["g", "a"], ["a", "b"], { from = "g", to = "b", id = "east", cost = 400 }]
[failure.links]
mttf = 90
mttr = 10
[plan]
objective = "served_share"
candidate_links = ["east"]
[[plan.options]]
name = "van"
cost = 100
set = { "failure.links.mttr" = 5 }
[[plan.options]]
name = "depot"
cost = 250
set.failure.links.mttr = 2
[[plan.options]]
name = "cheap radios"
cost = 0
set = { "failure.links.mttf" = 40 }
`

func alone(t *testing.T, p *result.Plan, name string) result.Choice {
	t.Helper()
	i := slices.IndexFunc(p.Alone, func(c result.Choice) bool { return c.Name == name })
	if i < 0 {
		t.Fatalf("no %s in %+v", name, p.Alone)
	}
	return p.Alone[i]
}

func TestOptionsAreJudgedBesideCandidates(t *testing.T) {
	name := scenariotest.Write(t, homes)
	served := func(a float64) float64 { return a * (10 + 30*a) }
	p := advise(t, name).Plan
	for option, a := range map[string]float64{"van": 90.0 / 95, "depot": 90.0 / 92, "cheap radios": 0.8} {
		near(t, option, *alone(t, p, option).UserHoursSaved, (served(a)-served(0.9))*8760, 1e-12)
	}
	near(t, "for the money", *alone(t, p, "van").PerCost, (served(90.0/95)-served(0.9))*87.6, 1e-12)
	if order(p) != "[[east] [depot]]" || alone(t, p, "cheap radios").Helps || !strings.Contains(fmt.Sprint(p.Notes), "excludes it: van") {
		t.Errorf("order %s, notes %q", order(p), p.Notes)
	}
	if want := "Choose east first: it saves 52,034 user-hours a year for 400; van does most for the money."; p.Advice != want {
		t.Errorf("advice = %q", p.Advice)
	}
	// 350 would buy both the van and the depot.
	for budget, want := range map[int]string{50: "[]", 350: "[depot]", 500: "[east van]", 5000: "[east depot]"} {
		if best := advise(t, name, fmt.Sprint("plan.budget=", budget), "plan.steps=0").Plan; fmt.Sprint(best.Best.Add) != want || best.Steps != nil {
			t.Errorf("for %d: %+v, want %s", budget, best.Best, want)
		}
	}
}

func TestOptionsExcludeEachOtherHoweverTheySpellAKey(t *testing.T) {
	for _, sets := range [][2]string{
		{`"network.links.1.availability" = 0.99`, `"network.links.g-a.availability" = 0.98`},
		{`"failure.links" = { mttf = 900, mttr = 10 }`, `"failure.links.mttr" = 1`},
		{`"failure.nodes.availability" = 1, "failure.links.mttr" = 1`, `"failure.nodes.unavailability" = 0, "failure.links.mttf" = 800`},
	} {
		options := fmt.Sprintf(`plan.options=[{ name = "x", cost = 1, set = { %s } }, { name = "y", cost = 1, set = { %s } }]`, sets[0], sets[1])
		if p := advise(t, scenariotest.Write(t, homes), options, "plan.budget=10").Plan; len(p.Best.Add) != 1 || len(p.Steps) != 2 {
			t.Errorf("%q: best %v, order %s", sets, p.Best.Add, order(p))
		}
	}
}

func TestAnOptionThatConnectsUsersIsJudgedOnThemToo(t *testing.T) {
	p := advise(t, scenariotest.Write(t, `
network = { links = [["g", "a"], { from = "h", to = "far", availability = 0.5 }], gateways = ["g"] }
plan = { objective = "served_share", options = [{ name = "uplink", set = { "network.gateways" = ["g", "h"] } }] }`)).Plan
	near(t, "baseline", *p.Baseline, 0.5, 1e-12)
	near(t, "user-hours", *p.Alone[0].UserHoursSaved, 1.5*8760, 1e-12)
	if p.Covers != nil {
		t.Errorf("covers %+v", p.Covers)
	}
}

func TestMistakesInOptionsHaveTheirLine(t *testing.T) {
	for set, want := range map[string]string{
		`"failure.links.mtff" = 3`:              "did you mean mttf",
		`"failure.links.mttf" = -3`:             "negative",
		`"failure.groups.mains.holdup" = 3`:     "with the option new",
		`"network.links.west.mttf" = 3`:         `no entry "west"`,
		`"parameters.typo" = 3`:                 "no parameter typo",
		`"run.precision" = 0.5`:                 "no part of the design",
		`"failure.links.availability" = 0.5`:    "with the option new",
		`"failure.links.mttf.scale.more" = 0.5`: "single value",
	} {
		source := homes + "[[plan.options]]\nname = \"new\"\n[plan.options.set]\n\"failure.crews\" = 1\n" + set + "\n\"failure.links.mttr\" = 1"
		scenariotest.Refused(t, source, "test.toml:27:", want)
	}
	for override, want := range map[string]string{
		`plan.options.van.name="east"`:                          "name of a candidate",
		`plan.options.van.set={}`:                               "changes nothing",
		`plan.options.van.set={ "network.nodes.a.weight" = 3 }`: "changes the users",
		`plan.options.van.set={ "failure.links.mttr" = inf }`:   "no long run",
		`plan.options.van.cost=`:                                "van has no cost",
		`plan.steps=-1`:                                         "plan.steps",
	} {
		_, err := try(t, scenariotest.Write(t, homes), scenarios.Options{}, "plan.budget=1", override)
		if _, ok := errors.AsType[*scenarios.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", override, err, want)
		}
	}
}

// Of 160 intervals of 95%, under 135 cover about once in 10⁵ runs, allowing for
// the four of a seed being dependent. Unpaired ones would be far wider.
func TestPairedIntervalsCoverTheGains(t *testing.T) {
	name := scenariotest.Write(t, homes)
	exact, covered, paired, unpaired := advise(t, name).Plan, 0, 0.0, 0.0
	for seed := range 40 {
		p := advise(t, name, fmt.Sprint("seed=", seed), "plan.steps=0", "run.method=simulate", "run.replications=64", "run.horizon=2000").Plan
		for _, c := range p.Alone {
			if truth := alone(t, exact, c.Name).Gain; *c.GainLow <= truth && truth <= *c.GainHigh {
				covered++
			}
		}
		east := alone(t, p, "east")
		paired += float64(*east.GainHigh - east.Gain)
		unpaired += 2.04 * math.Hypot(float64(east.Stderr), float64(p.BaselineQuality.Stderr))
	}
	if covered < 135 || !(paired < unpaired) {
		t.Errorf("%d of 160 cover; half-widths sum to %g, and unpaired to %g", covered, paired, unpaired)
	}
}

// randomPlan has a few nodes and links of which some are candidates.
func randomPlan(r *rand.Rand) (source string, candidates []string) {
	const nodes, links = 7, 13
	chance := func() float64 { return []float64{0.3, 0.05, 1e-3, 1e-9}[r.IntN(4)] * (1 + r.Float64()) }
	source = "[network]\nnodes = ["
	for v := range nodes {
		source += fmt.Sprintf("{ id = %d, weight = %d, unavailability = %g },", v, 1+r.IntN(5), chance()*float64(r.IntN(2)))
	}
	source += "]\nlinks = ["
	for l := range links {
		from, to := r.IntN(min(l+1, nodes-1)), min(l+1, nodes-1)
		if l >= nodes-1 {
			to = (from + 1 + r.IntN(nodes-1)) % nodes
		}
		source += fmt.Sprintf(`{ id = "e%d", from = %d, to = %d, unavailability = %g },`, l, from, to, chance())
	}
	source += "]\n" + []string{"gateways = [0]", "gateways = [0, 6]", "gateways = [0]\nmax_hops = 2", "gateways = [0]\nat_least = 3", "gateways = [0]\ndirected = true"}[r.IntN(5)]
	source += "\n[[failure.groups]]\nlinks = [\"e2\", \"e11\"]\nnodes = [6]\nunavailability = 0.01\n[run]\nmethod = \"analytic\"\n[plan]\n"
	return source, []string{"6", "e1", "e9", "e10", "e11", "e12"}
}

// The other side lists the chosen first and builds them, so it is a plain solve.
func TestDerivativePassMatchesASolveForEachCandidate(t *testing.T) {
	r := rand.New(rand.NewPCG(21, 4))
	for trial := range 16 {
		source, candidates := randomPlan(r)
		objective := []string{"served_share", "unavailability", "availability", "node_availability"}[trial%4]
		source += fmt.Sprintf("objective = %q\ncandidates = [6]\ncandidate_links = [\"%s\"]\n", objective, strings.Join(candidates[1:], `", "`))
		var of []any
		if objective == "node_availability" {
			source, of = source+"of = 3\n", []any{"3"}
		}
		name := scenariotest.Write(t, source)
		check := func(value result.Number, q result.Quality, chosen ...string) {
			var nodes string
			if !slices.Contains(chosen, "6") {
				nodes = "network.nodes.6.unavailability=1"
			}
			overrides := []string{"plan.built=6", fmt.Sprintf("measures=[%q]", objective), nodes}
			for _, link := range candidates[1:] {
				if !slices.Contains(chosen, link) {
					overrides = append(overrides, "network.links."+link+".unavailability=1")
				}
			}
			want := scenariotest.Row(t, scenariotest.RunFile(t, name, slices.DeleteFunc(overrides, func(s string) bool { return s == "" })...), objective, of...).Analytic.Value
			if q.Kind != result.Exact || !(math.Abs(float64(value-want)) <= 1e-10*float64(min(want, 1-want))+5e-16*float64(want)) {
				t.Errorf("%s with %v = %.15g (%s), want %.15g in\n%s", objective, chosen, value, q.Kind, want, source)
			}
		}
		p := advise(t, name).Plan
		for _, c := range p.Alone {
			check(c.Value, c.Quality, c.Name)
		}
		var chosen []string
		for _, s := range p.Steps {
			chosen = append(chosen, s.Add...)
			check(s.Value, s.Quality, chosen...)
		}
	}
}

func TestAGainOfNearlyEverythingKeepsItsDigits(t *testing.T) {
	p := advise(t, scenariotest.Write(t, spares), "network.links.good.unavailability=1e-14").Plan
	near(t, "unavailability", *p.Alone[0].Complement, 0.5e-14, 1e-10)
}

// With one crew, two links in parallel are both down for 2ρ²/(1 + 2ρ + 2ρ²) of the
// time. A derivative pass would take them as independent, and give about half.
func TestACrewRulesOutTheDerivativePass(t *testing.T) {
	p := advise(t, scenariotest.Write(t, `
network.links = [["s", "t"], { from = "s", to = "t", id = "spare" }]
failure = { links = { mttf = 10, mttr = 1 }, crews = 1 }
plan = { objective = "unavailability", candidate_links = ["spare"] }`)).Plan
	near(t, "with the spare", p.Alone[0].Value, 0.02/1.22, 1e-9)
}

// The left link is the worse, and so worth doubling, while 0.02·4^x > 0.01: for x from −1/2 to 1.
const contested = `
parameters = { u = 0.02, idle = 0.5 }
network.links = [
  { from = "a", to = "b", unavailability = "=u" }, { from = "b", to = "c", unavailability = "=0.01 + 0 * idle" },
  { from = "a", to = "b", id = "left" }, { from = "b", to = "c", id = "right" }, { from = "b", to = "c", id = "twin" },
]
plan = { objective = "availability", candidate_links = ["left", "right", "twin"], steps = 0 }
uncertainty.factors = { parameters.u = 4, parameters.idle = 2 }
`

func TestWins(t *testing.T) {
	name := scenariotest.Write(t, contested)
	p := advise(t, name).Plan
	left := alone(t, p, "left")
	near(t, "left's wins", *left.Wins, 0.75, 0.01)
	near(t, "a twin's", *alone(t, p, "twin").Wins, 0.125, 0.03)
	near(t, "the 95th percentile of the gain", left.Spread.P95, 0.99*0.02*math.Pow(4, 0.9), 0.02)
	if left.Spread.MattersMost != "parameters.u" || !strings.Contains(p.Advice, "best in 75% of the draws") {
		t.Errorf("spread %+v, advice %q", left.Spread, p.Advice)
	}
	var plans []*result.Plan
	for _, workers := range []int{1, 5} {
		doc, err := try(t, name, scenarios.Options{Workers: workers}, "run.method=simulate", "run.replications=400", "uncertainty.draws=20", "parameters.u=0.2")
		if err != nil {
			t.Fatal(err)
		}
		plans = append(plans, doc.Plan)
	}
	if !reflect.DeepEqual(plans[0], plans[1]) {
		t.Errorf("one worker: %+v\nfive: %+v", plans[0], plans[1])
	}
}

func TestAFactorScalesWhatAnOptionSets(t *testing.T) {
	p := advise(t, scenariotest.Write(t, homes), `uncertainty={ factors = { "failure.links.mttr" = 10 }, draws = 40 }`).Plan
	if van := alone(t, p, "van"); !(van.Spread.P05 > 0) {
		t.Errorf("a faster repair does harm in some draws: %+v", van.Spread)
	}
}

func TestAnInterruptedTableKeepsWhatWasTried(t *testing.T) {
	s, err := scenarios.Load("placement", "plan.objective=mtff")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	doc, err := scenarios.Plan(ctx, s, scenarios.Options{Workers: 1, Progress: func(done float64, _ func() *result.Document) {
		if done > 0.15 { // some 5 of 30 jobs, of which two are baselines
			cancel()
		}
	}})
	if p := doc.Plan; !errors.Is(err, context.Canceled) || len(p.Alone) == 0 || len(p.Alone) >= 6 || !strings.Contains(p.Advice, "interruption") {
		t.Errorf("got %v and %+v", err, p)
	}
}
