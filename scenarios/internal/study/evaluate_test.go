package study

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// Each verdict on the true value is a false alarm once in 1,000 seeds.
func TestVerdicts(t *testing.T) {
	for _, c := range []struct {
		answer *Answer
		source string
		want   result.Text
	}{
		{Exact("toy", 1), "run.replications = 20000", result.Agrees},
		{Exact("toy", 1.1), "run.replications = 20000", result.Disagrees},
		{Exact("toy", 1), "run.replications = 50", result.Inconclusive},
		{Bounds("toy", 0.5, 1.5), "run.replications = 20000", result.Inconclusive},
		{Bounds("toy", 1.2, 1.5), "run.replications = 20000", result.Disagrees},
		{Approximation("toy", 2), "run.replications = 50", ""},
	} {
		if got := (&toy{spread: 1, answer: c.answer}).row(t, c.source, Options{}).Verdict; got != c.want {
			t.Errorf("%+v with %s: verdict %q, want %q", c.answer, c.source, got, c.want)
		}
	}
}

func TestWarningsAreGivenOnceUnlessAccepted(t *testing.T) {
	y := &toy{
		read: func(p *Point) { p.Warn(OneWay, "from reading") },
		pilot: func(_ context.Context, rows []*Row) {
			rows[0].Warn(Unseen, "from a row")
			rows[0].Warn(Unseen, "from a row")
		},
	}
	for accept, want := range map[string][]string{
		"[]": {"one-way", "unseen"}, "['unseen']": {"one-way"}, "['one-way']": {"unseen"}, "['one-way', 'unseen']": nil,
	} {
		var got []string
		for _, w := range y.evaluate(t, "run.replications = 2\naccept = "+accept, Options{}).Warnings {
			got = append(got, w.Code)
		}
		if !slices.Equal(got, want) {
			t.Errorf("accept = %s: warnings %v, want %v", accept, got, want)
		}
	}
	if _, err := y.point("accept = ['unsean']"); err == nil || !strings.Contains(err.Error(), "unseen") {
		t.Errorf("a misspelt code gave %v", err)
	}
}

func TestInterruptionReachesAPilot(t *testing.T) {
	const budget = 1e9
	outer, cancel := context.WithCancel(t.Context())
	defer cancel()
	spent := 0
	y := &toy{pilot: func(ctx context.Context, rows []*Row) {
		for trial := NewTrial(ctx, sim.Seeds{}, budget); trial.Spend(1000); spent += 1000 {
			cancel()
		}
		rows[0].Fix(7, "the pilot saw nothing")
	}}
	out, err := y.try(outer, t, "", Options{})
	if !errors.Is(err, context.Canceled) || spent > 2*pollEvery {
		t.Errorf("error %v after %d events", err, spent)
	}
	if row := out.Rows[0]; row.Status != result.Interrupted || row.Simulated != nil || strings.Contains(string(row.Note), "pilot") {
		t.Errorf("a pilot that was cut short left %+v", row)
	}
}
