package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"dessim.example/dessim.git/scenarios/result"
)

var testMeasures = []result.Measure{
	{Name: "availability", Family: "Long run", Probability: true, Better: "higher", Definition: "The share of time up."},
	{Name: "mtff", Family: "From all-up", Unit: "time", Better: "higher", Definition: "Mean time to first failure."},
	{Name: "reliability", Family: "From all-up", Curve: "time", Axis: "time", AxisUnit: "time", Probability: true, Better: "higher", Definition: "No failure yet."},
	{Name: "birnbaum", Family: "Structure", Each: "part", Better: "lower", Definition: "P(up | works) − P(up | failed)."},
}

func number(v float64) *result.Number { return new(result.Number(v)) }

func estimate(v, low, high float64) *result.Simulated {
	return &result.Simulated{Value: result.Number(v), Low: result.Number(low), High: result.Number(high), Samples: 1000, Method: "superposed"}
}

func exact(v float64) *result.Analytic {
	return &result.Analytic{Value: result.Number(v), Kind: result.Exact, Method: "frontier"}
}

func sample() *result.Document {
	doc := &result.Document{
		Format: 1, Title: "Two \x1b[31mlinks", Seed: 7, TimeUnit: "h", Confidence: 0.95,
		Network: result.Network{Nodes: 2, Links: 2, Components: 1},
		Results: []result.Row{
			{Measure: "availability", Simulated: estimate(0.999012, 0.999002, 0.999022), Analytic: exact(0.99901), Verdict: result.Agrees},
			{Measure: "mtff", Unit: "h", Simulated: estimate(math.NaN(), 3341.9, math.Inf(1)), Status: result.Budget, Note: "no failure seen"},
			{Measure: "mtbf_lumped", Unit: "h", Note: "no failure seen",
				Analytic: &result.Analytic{Value: 2.1, Kind: result.Approximation, Method: "lumped", RelativeError: number(-0.291)}},
		},
	}
	doc.Results[1].Simulated.Censored = 1000
	for _, t := range []float64{0, 10, 20, 40} {
		r := math.Exp(-t / 16)
		doc.Results = append(doc.Results, result.Row{Measure: "reliability", At: number(t), Analytic: exact(r), Status: result.Complete})
	}
	return doc
}

func table(t *testing.T, doc *result.Document) string {
	t.Helper()
	var out strings.Builder
	doc.Measures = testMeasures
	if err := Table(&out, doc); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func wantAll(t *testing.T, got string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("missing %q in:\n%s", want, got)
		}
	}
}

func TestNumber(t *testing.T) {
	for v, want := range map[float64]string{
		0: "0", 16.5: "16.5", 2.9712361971: "2.97124", 1234567: "1234567", 1.5e20: "1.5e20", -3.25e-9: "-3.25e-9",
		0.99999999912346: "0.9999999991235", math.Inf(1): "inf", 0.00012: "0.00012",
	} {
		if got := Number(v); got != want {
			t.Errorf("Number(%v) = %q, want %q", v, got, want)
		}
	}
}

func TestInterval(t *testing.T) {
	for _, c := range []struct {
		v, low, high float64
		want         string
	}{
		{2.96912, 2.94512, 2.99312, "2.969 ± 0.024"},
		{51512, 50277, 52747, "51500 ± 1200"},
		{1.2341e-11, 1.2221e-11, 1.2461e-11, "1.234e-11 ± 1.2e-13"},
		{0.002, 0.00024, 0.0072, "0.0020 (0.0002 to 0.0072)"},
		{1, 0.999629, 1, "≥ 0.99962"},
		{0, 0, 0.0036821, "≤ 0.00369"},
		{math.NaN(), 3341.9, math.Inf(1), "≥ 3340"},
		{1, 1, 1, "1"},
	} {
		if got := Interval(estimate(c.v, c.low, c.high)); got != c.want {
			t.Errorf("Interval(%v, %v, %v) = %q, want %q", c.v, c.low, c.high, got, c.want)
		}
	}
}

func TestAQuantileOnTheEndOfItsIntervalIsNoBound(t *testing.T) {
	s := estimate(85, 84, 85)
	s.Stderr = 0.25
	if Interval(s) != "85 (84 to 85)" {
		t.Errorf("got %q", Interval(s))
	}
}

func TestEachPartMayHaveACurve(t *testing.T) {
	doc := &result.Document{}
	for i := range 202 {
		band := []result.Text{"near", "far"}[i/101]
		doc.Results = append(doc.Results, result.Row{Measure: "by_band", Of: band, At: number(float64(i % 101)), Analytic: exact(float64(i))})
	}
	wantAll(t, table(t, doc), "near at x 100", "far at x 0", "80 more points", "o near", "x far")
}

func TestRangeNeverNarrows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		low := rapid.Float64Range(0.1, 10).Draw(t, "low") * math.Pow10(rapid.IntRange(-20, 20).Draw(t, "power"))
		high := low * (1 + rapid.Float64Range(1e-6, 100).Draw(t, "width"))
		a, b, _ := strings.Cut(formatRange(low, high), " to ")
		gotLow, _ := strconv.ParseFloat(a, 64)
		gotHigh, _ := strconv.ParseFloat(b, 64)
		slack := 1e-9 * (high - low)
		if gotLow > low+slack || gotHigh < high-slack || gotHigh-gotLow > 1.11*(high-low) {
			t.Fatalf("formatRange(%v, %v) = %s to %s", low, high, a, b)
		}
	})
}

func TestTable(t *testing.T) {
	got := table(t, sample())
	wantAll(t, got, "simulated (95%)", "0.999012 ± 0.000010", "3.0 nines", "≥ 3340", "1000 of 1000 censored, budget reached [1]",
		"off by -29%", "at 10 h", "time (h)", "Verdicts: 1 agrees.")
	if strings.Count(got, "no failure seen") != 1 || strings.Contains(got, "\x1b") {
		t.Errorf("want each note once and no escape codes:\n%s", got)
	}
	t.Log("\n" + got)
}

func TestANoteOnEveryRowIsSaidOnce(t *testing.T) {
	doc := sweep(4)
	for i := range doc.Results {
		doc.Results[i].Notes = []string{"not simulated"}
	}
	doc.Results[2].Notes = []string{"not simulated", "slow"}
	got := table(t, doc)
	wantAll(t, got, "Every row: not simulated.", "[1] slow")
	if marks := strings.Count(got, "["); marks != 2 {
		t.Errorf("%d marks, want one on a row and one on its footnote:\n%s", marks, got)
	}
}

func TestLongListKeepsTheWorstAndEveryDisagreement(t *testing.T) {
	doc := &result.Document{}
	for i := range 700 {
		doc.Results = append(doc.Results, result.Row{Measure: "birnbaum", Of: result.Text(fmt.Sprintf("n%d.", i)), Analytic: exact(float64(i))})
	}
	doc.Results[300].Verdict = result.Disagrees
	got := table(t, doc)
	wantAll(t, got, "n699.", "n300.", "684 more parts, from 0 to 684", "1 DISAGREES")
	if lines := strings.Count(got, "\n"); lines > 30 {
		t.Errorf("%d lines", lines)
	}
}

func TestCutOffNodesDoNotCrowdOutTheWorstServed(t *testing.T) {
	doc := &result.Document{Network: result.Network{Nodes: 100}}
	for i := range 100 {
		id := fmt.Sprintf("n%d.", i)
		doc.Results = append(doc.Results, result.Row{Measure: "served", Of: result.Text(id), Analytic: exact(float64(max(i-49, 0)))})
		if i < 50 {
			doc.Network.CutOff = append(doc.Network.CutOff, id)
		}
	}
	var out strings.Builder
	doc.Measures = []result.Measure{{Name: "served", Each: "node", Better: "higher"}}
	if err := Table(&out, doc); err != nil {
		t.Fatal(err)
	}
	wantAll(t, out.String(), "n50.   1", "35 more nodes", "from 50 nodes: n0.")
}

func sweep(points int) *result.Document {
	doc := &result.Document{Swept: []string{"run.clocks", "parameters.mu"}, Seed: 3}
	for _, clocks := range []string{"auto", "=1+1"} {
		for i := range points / 2 {
			mu := math.Pow(2, float64(i%20))
			doc.Results = append(doc.Results, result.Row{Measure: "mtff", Unit: "h", Analytic: exact((3 + mu) / 2), Status: result.Complete,
				Point: map[string]any{"run.clocks": clocks, "parameters.mu": mu}})
		}
	}
	return doc
}

func TestSweepIsPlottedAlongItsNumbers(t *testing.T) {
	wantAll(t, table(t, sweep(16)), "mu, log scale", "o run.clocks = auto", "x run.clocks = =1+1")
}

func TestJSONReadsBack(t *testing.T) {
	doc := sweep(4)
	doc.Title = "\n  \"results\": null"
	doc.Scenario = map[string]any{"mttr": math.Inf(1)}
	doc.Maps = []result.Map{{Title: "loss", X: []float64{1}, Y: []float64{2}, Values: [][]float64{{3}}}}
	var out bytes.Buffer
	var got result.Document
	if err := errors.Join(JSON(&out, doc), json.Unmarshal(out.Bytes(), &got)); err != nil {
		t.Fatal(err)
	}
	doc.Scenario["mttr"], doc.Inputs = "inf", []result.Input{}
	doc.Warnings = result.Warnings{}
	if !reflect.DeepEqual(&got, doc) {
		t.Errorf("got %+v, want %+v", got, *doc)
	}
}

func TestCSV(t *testing.T) {
	var out bytes.Buffer
	if err := CSV(&out, sweep(2)); err != nil {
		t.Fatal(err)
	}
	wantAll(t, out.String(), "run.clocks,parameters.mu,measure,at,of,check,unit,value,stderr,low,high,samples,censored,"+
		"analytic,analytic_stderr,analytic_low,analytic_high,kind,method,verdict,status,seed,note\n",
		"auto,1,mtff,,,,h,,,,,,,2,,,,exact,frontier,,complete,3,\n")
	records, err := csv.NewReader(&out).ReadAll()
	if err != nil || records[2][0][0] == '=' {
		t.Errorf("a spreadsheet would run %v (error %v)", records, err)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWriteErrorsAreReturned(t *testing.T) {
	for i, err := range []error{Table(fullDisk{}, sample()), JSON(fullDisk{}, sample()), CSV(fullDisk{}, sample()), Measures(fullDisk{}, testMeasures, "table")} {
		if !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("writer %d: error %v", i, err)
		}
	}
}

func TestMeasures(t *testing.T) {
	for format, want := range map[string]string{
		"table": "No failure yet. [by time; probability]", "json": `"curve": "time"`, "csv": "mtff,From all-up,time,", "markdown": `P(up \| works)`,
	} {
		var out strings.Builder
		if err := Measures(&out, testMeasures, format); err != nil {
			t.Fatal(err)
		}
		wantAll(t, out.String(), want)
	}
	if Measures(io.Discard, testMeasures, "xml") == nil {
		t.Error("an unknown format was accepted")
	}
}

func TestColumnsAlignWideCharacters(t *testing.T) {
	c := Columns{Header: []string{"node", "unused", "n"}}
	c.Add("東京都", "", "1")
	c.Add("e\u0301", "", "2")
	var out strings.Builder
	if err := c.Write(&out, ""); err != nil {
		t.Fatal(err)
	}
	if want := "node    n\n東京都  1\ne\u0301       2\n"; out.String() != want {
		t.Errorf("got\n%swant\n%s", out.String(), want)
	}
}

// The property tests are seeded; -rapid.seed tries others.
func init() { _ = flag.Set("rapid.seed", "1") }
