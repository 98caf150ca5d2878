package scenarios_test

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

// In twoLinks each link is down for 1/(1+mu) of the time, and fails mu/(1+mu)
// times an hour.
const twoLinks = `
[parameters]
mu = 4
[network]
links = [["s", "t"], ["s", "t"]]
[failure.links]
failure_rate = 1
repair_rate = "=mu"
[run]
times = [0.1, 1]
precision = 0.03
`

func linksDown(w *world.World) func() float64 {
	return func() (down float64) {
		for i := range w.Links() {
			if !w.Usable(world.Link(i)) {
				down++
			}
		}
		return down
	}
}

func countFailures(w *world.World) func() float64 {
	var failures float64
	w.OnReset(func() { failures = 0 })
	w.WatchParts(func(_ world.Part, held bool) {
		if held {
			failures++
		}
	})
	return func() float64 { return failures }
}

// ownMeasures has one of each kind, with formulas that are off by a factor.
func ownMeasures(factor float64) scenarios.Options {
	return scenarios.Options{Identity: "test", AtPoint: func(o *scenarios.Options, parameter func(string) float64) {
		mu := parameter("mu")
		o.Measures = []scenarios.Measure{
			{Name: "links_down", LongRun: linksDown, Formula: func(float64) float64 { return factor * 2 / (1 + mu) }},
			{Name: "link_failures", Rate: countFailures, Formula: func(float64) float64 { return factor * 2 * mu / (1 + mu) }},
			{Name: "down_by", FromAllUp: linksDown, Formula: func(t float64) float64 { return factor * 2 / (1 + mu) * -math.Expm1(-(1+mu)*t) }},
		}
	}}
}

func isMistake(t *testing.T, err error, words string) {
	t.Helper()
	if _, ok := errors.AsType[*scenarios.Error](err); !ok || !strings.Contains(err.Error(), words) {
		t.Errorf("got error %v, want a refusal with %q", err, words)
	}
}

func TestOwnMeasuresAreJudgedByTheirFormulas(t *testing.T) {
	s := load(t, `measures = ["availability"]`+twoLinks+"[sweep]\n'parameters.mu' = [1, 4]")
	right := run(t, s, ownMeasures(1))
	scenariotest.AllAgree(t, right)
	if row := scenariotest.Row(t, right, "availability"); row.Analytic == nil {
		t.Errorf("a measure of the program turned the analytic side off: %s", row.Note)
	}
	if unit := scenariotest.Row(t, right, "link_failures").Unit; unit != "1/h" {
		t.Errorf("a rate has the unit %q", unit)
	}
	wrong := 0
	for _, row := range run(t, s, ownMeasures(1.2)).Results {
		if row.Verdict == result.Disagrees {
			wrong++
		}
	}
	if wrong != 8 {
		t.Errorf("%d of the 8 claims that are 20%% off disagree", wrong)
	}
}

func TestAScenarioNamesOwnMeasures(t *testing.T) {
	path := scenariotest.Write(t, `measures = ["links_down"]`+twoLinks+"[[checks]]\nname = 'mine'\nmeasure = 'link_failures'\nformula = '1.6'")
	_, err := scenarios.Load(path)
	isMistake(t, err, "is not a measure")
	s, err := ownMeasures(1).Load(path)
	if err != nil {
		t.Fatal(err)
	}
	doc := run(t, s, scenarios.Options{})
	scenariotest.AllAgree(t, doc)
	var names []string
	for _, row := range doc.Results {
		names = append(names, row.Measure+"/"+string(row.Check))
	}
	const want = "links_down/ links_down/the program's formula link_failures/ link_failures/mine link_failures/the program's formula"
	if got := strings.Join(names, " "); got != want {
		t.Errorf("rows are %s", got)
	}
}

func TestAPlanImprovesAnOwnMeasure(t *testing.T) {
	o := scenarios.Options{Measures: []scenarios.Measure{{Name: "links_down", LongRun: linksDown, LowerIsBetter: true}}}
	s, err := o.Load(scenariotest.Write(t, twoLinks+"[plan]\nobjective = 'links_down'\n[plan.vary]\n'parameters.mu' = [1, 9]"), "run.replications=100", "run.horizon=100")
	if err != nil {
		t.Fatal(err)
	}
	doc, err := scenarios.Plan(t.Context(), s, scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := float64(doc.Plan.Best.Value); !(math.Abs(got-0.2) < 0.02) {
		t.Errorf("the best design has %g links down, want 0.2", got)
	}
}

func TestMistakesInAdditions(t *testing.T) {
	constant := func(x float64) func(*world.World) func() float64 {
		return func(*world.World) func() float64 { return func() float64 { return x } }
	}
	one := func(m scenarios.Measure) scenarios.Options {
		return scenarios.Options{Measures: []scenarios.Measure{m}}
	}
	s := load(t, `measures = ["mtff"]`+twoLinks)
	for words, o := range map[string]scenarios.Options{
		"cannot name a measure":  one(scenarios.Measure{LongRun: linksDown}),
		"called mtbf already":    one(scenarios.Measure{Name: "mtbf", LongRun: linksDown}),
		"observed in one way":    one(scenarios.Measure{Name: "x", LongRun: linksDown, Rate: countFailures}),
		"x came to NaN":          one(scenarios.Measure{Name: "x", LongRun: constant(math.NaN())}),
		"from 0 to 1":            one(scenarios.Measure{Name: "x", FromAllUp: constant(2), Probability: true}),
		"UpEvery is 1":           {UpEvery: 1},
		"needs a parameter rate": {AtPoint: func(_ *scenarios.Options, parameter func(string) float64) { parameter("rate") }},
		"Options.Identity":       {Out: t.TempDir(), Up: (*world.World).Up},
	} {
		_, err := scenarios.Run(t.Context(), s, o)
		isMistake(t, err, words)
	}
}

func TestAdditionsInShards(t *testing.T) {
	path := scenariotest.Write(t, `measures = ["availability"]`+twoLinks+"replications = 20\nhorizon = 20\n[sweep]\n'parameters.mu' = [1, 4]")
	o := ownMeasures(1)
	o.Up = func(w *world.World) bool { return w.Usable(world.Link(0)) }
	plain, err := scenarios.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	want := run(t, plain, o)
	out := filepath.Join(t.TempDir(), "study")
	o.Out, o.Shards = out, 2
	for o.Shard = 1; o.Shard <= 2; o.Shard++ {
		run(t, plain, o)
	}
	got, err := scenarios.Merge(t.Context(), out, o)
	if err != nil {
		t.Fatal(err)
	}
	sameResults(t, got, want)

	const remedy = "with that program"
	_, err = scenarios.Merge(t.Context(), out, scenarios.Options{})
	isMistake(t, err, remedy)
	_, err = scenarios.Run(t.Context(), plain, scenarios.Options{Out: out})
	isMistake(t, err, remedy)
	_, err = scenarios.Load(filepath.Join(out, "resolved.toml"))
	isMistake(t, err, remedy)
	isMistake(t, scenarios.Submit(t.Context(), plain, o, scenarios.Slurm{DryRun: true}), "lacks the program's additions")
	o.Shard, o.Up = 1, nil
	_, err = scenarios.Run(t.Context(), plain, o)
	isMistake(t, err, "another study")
	o.Identity = "other"
	_, err = scenarios.Run(t.Context(), plain, o)
	isMistake(t, err, `not "other"`)
}

// A node with a uniform heading and speed v crosses a line on a torus of width W
// at the rate v·(2/π)/W. So it stays in one half for πW/4v on average: 16 s here.
func TestARuleThatReadsPositionsIsAskedBetweenEvents(t *testing.T) {
	s := load(t, `
time_unit = "s"
measures = ["mean_up_time"]
[network]
area = ["=640/pi", "=640/pi"]
random_nodes = 2
[radio]
model = "disk"
range = 1000
[mobility]
model = "random-direction"
wall = "wrap"
speed = 10
[run]
horizon = 200
precision = 0.02
`)
	o := scenarios.Options{Up: func(w *world.World) bool {
		x, _ := w.Position(0)
		return x < 320/math.Pi
	}}
	if doc := run(t, s, o); len(doc.Warnings) != 1 || doc.Warnings[0].Code != "up-rule" {
		t.Errorf("a rule that is asked only at events gives the warnings %v", doc.Warnings)
	}
	o.UpEvery = 0.25
	doc := run(t, s, o)
	scenariotest.Near(t, scenariotest.Row(t, doc, "mean_up_time"), 16)
	if len(doc.Warnings) > 0 {
		t.Errorf("warnings remain: %v", doc.Warnings)
	}
}

func TestWorldOfAPoint(t *testing.T) {
	s := load(t, twoLinks+"[sweep]\n'network.links' = [[['s', 't']], [['s', 't'], ['s', 't'], ['s', 't']]]")
	if w, err := s.World(1); err != nil || w.Links() != 3 {
		t.Errorf("the second point gives %v, %v", w, err)
	}
	_, err := s.World(2)
	isMistake(t, err, "no point 2")
}

func TestAdditionsKeepTheOverridesInTheResults(t *testing.T) {
	doc := run(t, load(t, pair, "run.replications=2", "run.horizon=5"), scenarios.Options{Up: (*world.World).Up})
	if got := doc.Words.Overrides; !slices.Equal(got, []string{"run.replications=2", "run.horizon=5"}) {
		t.Errorf("the overrides are %q", got)
	}
}
