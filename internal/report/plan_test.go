package report_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

func twoPlans() *result.Document {
	exact := result.Quality{Kind: result.Exact}
	return &result.Document{Swept: []string{"parameters.mu"}, Plans: []result.Plan{
		{
			Objective: "mtff", Unit: "h", Better: "higher", Point: map[string]any{"parameters.mu": 3.0}, Status: result.Interrupted,
			Baseline: new(result.Number(10)), BaselineQuality: &exact,
			Steps: []result.Step{{Add: []string{"=a", "b"}, Value: 25, Quality: exact, Gain: 15, Margin: 2, RunnerUp: "c", DowntimeSaved: new(result.Number(0.5))}},
			Best:  &result.Best{Method: result.Greedy, Value: 18, Add: []string{"b"}, Ties: [][]string{{"=a"}}, Cost: new(result.Number(7))},
		},
		{
			Objective: "mtff", Better: "higher", Point: map[string]any{"parameters.mu": 4.0},
			Best: &result.Best{
				Method: result.Genetic, Value: 30, Quality: result.Quality{Stderr: 0.5}, Flat: true,
				Point: map[string]any{"radio.range": 182.0}, AsGood: map[string][2]result.Number{"radio.range": {150, 214}},
			},
		},
	}}
}

func wantAll(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), phrase) {
			t.Errorf("no %q in:\n%s", phrase, text)
		}
	}
}

func TestPlanTable(t *testing.T) {
	var out bytes.Buffer
	if err := report.PlanTable(&out, twoPlans()); err != nil {
		t.Fatal(err)
	}
	wantAll(t, out.String(), "mu = 3", "1 =a, b 25 15.0 30.0 min 2.00 (c)", "greedy choice within the budget is b", "same cost: {=a}",
		"radio.range 182 150 to 214", "30.00 ± 0.50 s.e.", "optimum is flat", "partial")
}

func TestPlanCSV(t *testing.T) {
	var out bytes.Buffer
	if err := report.PlanCSV(&out, twoPlans()); err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(&out).ReadAll()
	if err != nil || len(records) != 5 || strings.HasPrefix(records[2][4], "=") || strings.Join(records[4][13:], " ") != "radio.range 182 150 214" {
		t.Errorf("got %q, %v", records, err)
	}
}

func TestExplanationInEveryFormat(t *testing.T) {
	e := &result.Explanation{
		Cuts: []result.Cut{{Size: 2, Links: []string{"e7"}, Nodes: []string{"b"}, Probability: result.Number(math.NaN())}},
		Ends: map[string][2]string{"e7": {"s", "a"}}, Source: "s", Target: "t",
		Terms:  []result.Term{{Up: []string{"s-t"}, Text: "p(s-t)", Probability: 0.9}},
		Bounds: []result.RunningBound{{Events: 10, Low: 0.5, High: 0.7}},
	}
	for format, phrases := range map[string][]string{
		"table": {"2 e7 (s to a), node b", "0.9 p(s-t)", "10 0.50 to 0.70"},
		"csv":   {"smallest_cut,1,,e7;node b,,,", "term,1,s-t,,0.9,,", "bounds,10,,,,0.5,0.7"},
		"json":  {`"probability": null`, `"text": "p(s-t)"`},
	} {
		var out bytes.Buffer
		if err := report.Explanation(&out, e, format); err != nil {
			t.Fatal(err)
		}
		wantAll(t, out.String(), phrases...)
	}
}
