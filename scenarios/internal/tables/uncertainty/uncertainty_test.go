package uncertainty_test

import (
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

const link = `measures = ["unavailability"]
time_unit = "h"
parameters.idle = 1
network.links = [["a", "b"]]
failure.links = { mttf = 100, mttr = "=1 + 0 * idle" }
[uncertainty.factors]
`

const guessed = link + `"failure.links.mttf" = 3`

// percentile is that of 1/(1 + mttf), with mttf within a factor of 100.
func percentile(factor, share float64) float64 { return 1 / (1 + 100*math.Pow(factor, 1-2*share)) }

func wantSpread(t *testing.T, s *result.Spread, factor, tolerance float64) {
	t.Helper()
	if s == nil {
		t.Fatal("no spread")
	}
	for share, got := range map[float64]result.Number{0.05: s.P05, 0.5: s.P50, 0.95: s.P95} {
		if want := percentile(factor, share); !(math.Abs(float64(got)/want-1) <= tolerance) {
			t.Errorf("percentile %g = %g, want %g", 100*share, got, want)
		}
	}
}

// A stratum of 200 spans 1.1% of the value.
func TestSpreadOfANumberADurationAndAnExpression(t *testing.T) {
	for _, mttf := range []string{"100", `"6000min"`, `"=50 + 50"`} {
		row := scenariotest.Run(t, guessed, "run.method=analytic", "failure.links.mttf="+mttf).Results[0]
		wantSpread(t, row.Spread, 3, 0.011)
		if math.Abs(float64(row.Analytic.Value)*101-1) > 1e-12 || row.Spread.Kind != result.Exact {
			t.Errorf("%s: the row is %+v, with %+v", mttf, row.Analytic, row.Spread)
		}
	}
}

// The variances of the logarithms are as ln²3 to ln²1.5, or 88% to 12%.
func TestWhichInputMattersMost(t *testing.T) {
	s := scenariotest.Run(t, guessed+"\nfailure.links.mttr = 1.5\nparameters.idle = 9", "run.method=analytic").Results[0].Spread
	if s.MattersMost != "failure.links.mttf" || math.Abs(float64(s.Inputs[0].Share)-0.88) > 0.12 || s.Inputs[1].Key != "failure.links.mttr" || s.Inputs[2].Share > 0.005 {
		t.Errorf("%+v", s)
	}
}

var rough = []string{"run.method=simulate", "run.rare_events=off", "run.replications=30", "run.horizon=500"}

// Each draw has an error of about 12%. Taken at face value, they would spread by ±20%.
func TestNoiseIsNoSpread(t *testing.T) {
	row := scenariotest.Run(t, link+"parameters.idle = 3", rough...).Results[0]
	wantSpread(t, row.Spread, 1, 0.05)
	if s := row.Spread; s.P05 != s.P95 || s.MattersMost != "" || !(s.Noise > 0.0005) || !strings.Contains(string(row.Note), "noise") {
		t.Errorf("%+v: %s", s, row.Note)
	}
}

// The true spread has the noise's size, so left in, the noise would widen it by two fifths.
// Over 1,000 draws the width has a standard error of about 5%.
func TestNoiseIsTakenOutOfASpread(t *testing.T) {
	s := scenariotest.Run(t, link+"failure.links.mttf = 1.22", append(rough, "uncertainty.draws=1000")...).Results[0].Spread
	want := math.Log(percentile(1.22, 0.95) / percentile(1.22, 0.05))
	if width := math.Log(float64(s.P95 / s.P05)); !(math.Abs(width/want-1) < 0.25) {
		t.Errorf("the spread is %g wide, want %g: %+v", width, want, s)
	}
}

func TestDrawsThatSeeNothingGiveNoSpread(t *testing.T) {
	doc := scenariotest.Run(t, guessed, append(rough, "failure.links.mttf=2e4", "uncertainty.draws=20")...)
	if doc.Results[0].Spread != nil || !strings.Contains(fmt.Sprint(doc.Warnings), "no spread") {
		t.Errorf("spread %+v, warnings %v", doc.Results[0].Spread, doc.Warnings)
	}
}

func TestSweepsWorkersDirectoriesAndShards(t *testing.T) {
	s, err := scenarios.Load(scenariotest.Write(t, guessed), append(rough, "uncertainty.draws=20", "sweep.failure.links.mttf=[10, 100]")...)
	if err != nil {
		t.Fatal(err)
	}
	must := func(doc *result.Document, err error) (spreads []result.Spread) {
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range doc.Results {
			spreads = append(spreads, *row.Spread)
		}
		return spreads
	}
	want := must(scenarios.Run(t.Context(), s, scenarios.Options{Workers: 1}))
	if !(want[0].P50 > 5*want[1].P50) {
		t.Errorf("the factor does not follow the sweep: %+v", want)
	}
	whole, split := filepath.Join(t.TempDir(), "whole"), filepath.Join(t.TempDir(), "split")
	for shard := 1; shard <= 3; shard++ {
		must(scenarios.Run(t.Context(), s, scenarios.Options{Out: split, Shard: shard, Shards: 3}))
	}
	for name, got := range map[string][]result.Spread{
		"stored":  must(scenarios.Run(t.Context(), s, scenarios.Options{Workers: 5, Out: whole, Raw: true})),
		"resumed": must(scenarios.Run(t.Context(), s, scenarios.Options{Out: whole, Raw: true})),
		"merged":  must(scenarios.Merge(t.Context(), split, scenarios.Options{})),
	} {
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %+v, want %+v", name, got, want)
		}
	}
}

func TestMistakesHaveTheirLine(t *testing.T) {
	for factor, want := range map[string]string{
		`"failure.links.mtff" = 3`:       "did you mean mttf",
		`"failure.nodes.mttf" = 3`:       "states no failure.nodes.mttf",
		`"failure.links" = 3`:            "no number",
		`"failure.links.mttf" = 0.5`:     "below 1",
		`"failure.links.mttf" = "a lot"`: "not a number",
		`"seed" = 2`:                     "no input",
		`"failure.links.mttf" = 1e99`:    "smaller factor",
	} {
		scenariotest.Refused(t, link+factor, "test.toml:7:", want)
	}
	scenariotest.Refused(t, "failure.crews = 2\n"+link+"failure.crews = 2", "test.toml:8:", "whole number")
	scenariotest.Refused(t, "failure.nodes.availability = 0.9\n"+link+"failure.nodes.availability = 2", "not a probability", "unavailability")
	scenariotest.Refused(t, link, "nothing that is uncertain")
	scenariotest.Refused(t, link+"[uncertainty]\nhistory = true", "no [history]")
}

// With n failures and n repairs, the logarithms of both means have a variance of
// about 1/n, so the unavailability's spread is some 2 × 1.645 × √(2/n) wide in logarithms.
func TestFittedLawsSpreadAsTheirLogAllows(t *testing.T) {
	const n = 50
	log := "link,start,end\n"
	at := 0.0
	for i := range n {
		life, repair := -1000*math.Log((float64(i*7%n)+0.5)/n), -math.Log((float64(i*11%n)+0.5)/n)
		log += fmt.Sprintf("a-b,%g,%g\n", at+life, at+life+repair)
		at += life + repair
	}
	source := `measures = ["unavailability"]
network.links = [["a", "b"]]
history = { file = "log.csv", from = 0 }
uncertainty = { history = true, draws = 400 }
run.method = "analytic"`
	s := scenariotest.RunFile(t, scenariotest.Write(t, source, "log.csv", log)).Results[0].Spread
	width, want := math.Log(float64(s.P95/s.P05)), 3.29*math.Sqrt(2.0/n)
	if !(math.Abs(width/want-1) < 0.2) || len(s.Inputs) != 2 || !strings.HasPrefix(s.MattersMost, "history.links.") {
		t.Errorf("%g wide, want %g: %+v", width, want, s)
	}
}
