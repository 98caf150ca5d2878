package study

import (
	"context"
	"errors"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// Each case is ended by its rule, after the number of samples that the rule
// asks for. Blocks overshoot by up to 2%, and a sample variance adds its noise.
var stoppingCases = []struct {
	rule, source string
	toy          *toy
	least, most  int64
}{
	{byReplications, "run.replications = 333", &toy{spread: 1, cost: 1}, 333, 333},
	{byBudget, "run.max_events = 5000", &toy{spread: 1, cost: 10}, 500, 510},
	{byBudget, "run = { replications = 9000, max_events = 5000 }", &toy{spread: 1, cost: 10}, 500, 510},
	{byLeastReplications, "run.precision = 0.1", &toy{spread: 0.01, cost: 1e6}, 100, 102},
	{byLeastEffort, "run.precision = 0.1", &toy{spread: 0.01, cost: 1}, 1000, 1020},
	{byLeastEffort, "run.precision = 0.1", &toy{spread: 0.01, cost: 200}, 500, 510},
	// (1.96 / 0.02)² = 9,604
	{byPrecision, "run.precision = 0.02", &toy{spread: 1, cost: 1}, 8600, 10_800},
	// A chance of 0.002 has been met, but for 2.5% of runs, after 1,843.
	{byRareStates, "run = { precision = 0.001, max_events = 1e5 }", &toy{spread: 1e-4, cost: 20, setup: Setup{Seldom: []float64{0.002}}}, 1843, 1880},
	// An interval of 99.9% within 5% takes at least (3.29 / 0.05)² = 4,330.
	{byVerdict, "run.precision = 0.2", &toy{spread: 1, cost: 1, answer: Exact("toy", 1)}, 3700, 40_000},
}

func TestEachRuleEndsARun(t *testing.T) {
	for _, c := range stoppingCases {
		row := c.toy.row(t, c.source, Options{})
		if s := row.Simulated; s.StoppedBy != c.rule || s.Samples < c.least || s.Samples > c.most {
			t.Errorf("%s: %q after %d samples, want %q after %d to %d", c.source, s.StoppedBy, s.Samples, c.rule, c.least, c.most)
		}
		if (row.Status == result.Budget) != (c.rule == byBudget) {
			t.Errorf("%s: status %s after the rule %s", c.source, row.Status, c.rule)
		}
	}
}

func TestWorkersAndResumingChangeNothing(t *testing.T) {
	for _, c := range stoppingCases {
		want := *c.toy.row(t, c.source, Options{Workers: 1}).Simulated
		check := func(how string, o Options) {
			t.Helper()
			if got := *c.toy.row(t, c.source, o).Simulated; got != want {
				t.Errorf("%s, %s: got %+v, want %+v", c.rule, how, got, want)
			}
		}
		check("5 workers", Options{Workers: 5})

		store := newMemoryStore()
		ctx, cancel := context.WithCancel(t.Context())
		out, err := c.toy.try(ctx, t, c.source, Options{Store: store, Progress: func(_ float64, rows func() []result.Row) {
			if rows()[0].Simulated.Samples > want.Samples/2 {
				cancel()
			}
		}})
		cancel()
		if row := out.Rows[0]; !errors.Is(err, context.Canceled) || row.Status != result.Interrupted || row.Simulated.StoppedBy != "" {
			t.Errorf("%s, interrupted: error %v, status %s, %+v", c.rule, err, row.Status, row.Simulated)
		}
		check("resumed", Options{Store: store})
		if again := c.toy.replications.Load(); again > want.Samples/2 {
			t.Errorf("%s: resuming ran %d of %d replications", c.rule, again, want.Samples)
		}
		check("reopened", Options{Store: store})
		if again := c.toy.replications.Load(); again > want.Samples/50 {
			t.Errorf("%s: reopening ran %d of %d replications", c.rule, again, want.Samples)
		}
	}
}

func TestExtendingMatchesAFreshRun(t *testing.T) {
	y, store := &toy{spread: 1, cost: 1}, newMemoryStore()
	for _, source := range []string{"run.replications = 150", "run.precision = 0.1", "run.precision = 0.0999", "run.precision = 0.03", "run.replications = 7000"} {
		if got, want := y.row(t, source, Options{Store: store}), y.row(t, source, Options{}); *got.Simulated != *want.Simulated {
			t.Errorf("%s: got %+v, want %+v", source, got.Simulated, want.Simulated)
		}
	}
}

func TestShardsAddUpToTheWholeRun(t *testing.T) {
	for _, source := range []string{"run.replications = 700", "run = { replications = 700, max_events = 3000 }"} {
		y, store := &toy{spread: 1, cost: 10}, newMemoryStore()
		for shard := range 3 {
			var missing *NotStoredError
			if _, err := y.try(t.Context(), t, source, Options{Store: store, StoredOnly: true}); !errors.As(err, &missing) {
				t.Errorf("%s: merging %d of 3 shards gave %v", source, shard, err)
			}
			y.evaluate(t, source, Options{Store: store, Share: func(b sim.Block) bool { return b.Index%3 == shard }})
		}
		if got, want := y.row(t, source, Options{Store: store, StoredOnly: true}), y.row(t, source, Options{}); *got.Simulated != *want.Simulated {
			t.Errorf("%s: got %+v, want %+v", source, got.Simulated, want.Simulated)
		}
	}
}

func TestBudgetCutsAnEndlessReplication(t *testing.T) {
	row := (&toy{cost: 1e9}).row(t, "run.max_events = 1000", Options{})
	if row.Status != result.Budget || row.Simulated != nil {
		t.Errorf("status %s, simulated %+v", row.Status, row.Simulated)
	}
}

func TestShortRunAllowsForAnUnmetState(t *testing.T) {
	const source, chance = "run.replications = 100", 0.01
	plain := (&toy{spread: 0.01}).row(t, source, Options{}).Simulated
	wide := (&toy{spread: 0.01, setup: Setup{Seldom: []float64{chance}}}).row(t, source, Options{}).Simulated
	// The unmet adds at most its mean, with the margin, to the samples' own error.
	unmet, own := chance*float64(plain.Value), float64(plain.High-plain.Value)
	if added := float64(wide.High - plain.Value); !(added > unmet && added < roughness*unmet+own) {
		t.Errorf("the interval reaches %g above the value, want a share of %g", added, chance)
	}
}
