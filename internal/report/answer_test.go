package report

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
)

func estimated(v, low, high float64) *result.Simulated {
	return &result.Simulated{Value: result.Number(v), Low: result.Number(low), High: result.Number(high)}
}

func solved(v float64) *result.Analytic {
	return &result.Analytic{Value: result.Number(v), Kind: result.Exact}
}

func answerTo(m result.Measure, swept []string, rows ...result.Row) string {
	m.Name = "m"
	for i := range rows {
		rows[i].Measure = "m"
	}
	return fmt.Sprint(NewAnswer(&result.Document{TimeUnit: "h", Confidence: 0.95, Measures: []result.Measure{m}, Swept: swept, Results: rows}, nil))
}

func TestAnAnswerClaimsOnlyWhatIsKnown(t *testing.T) {
	up := result.Measure{Probability: true, Better: "higher", Sentence: "Up {value}, down {rest of a year}"}
	plain := result.Measure{Title: "It"}
	bound := estimated(1, 0.99962, 1)
	bound.Bound = true
	for _, c := range []struct {
		m    result.Measure
		row  result.Row
		want string
	}{
		{up, result.Row{Analytic: solved(0.999)}, "Up 99.9%, down 8.76 h. exact"},
		{up, result.Row{Analytic: solved(1 - 4e-9)}, "Up 99.9999996%, down 126 ms."},
		{up, result.Row{Simulated: estimated(0.9, 0.8812, 0.9188)}, "Up 90% (88 to 92), down 36 days (29 to 44). simulated, with its 95% interval"},
		{up, result.Row{Analytic: solved(1 - 0x1p-53)}, "down at most 7.01 µs."},
		{plain, result.Row{Analytic: solved(1.0 / 87600), Unit: "1/h"}, "It: once in 10 years on average."},
		{up, result.Row{Simulated: bound}, "Up at least 99.962%, down at most 3.33 h. simulated; the run saw too little"},
		{up, result.Row{Analytic: &result.Analytic{Value: 0.95, Kind: result.Approximation}}, "Up roughly 95%"},
		{up, result.Row{Analytic: &result.Analytic{Value: 0.95, Kind: result.Bounds, Low: new(result.Number(0.9)), High: new(result.Number(0.99))}}, "Up between 90 and 99%"},
		{up, result.Row{Simulated: estimated(0.5, 0.4, 0.6), Status: result.Interrupted}, "interrupted, so these answers are partial"},
		{up, result.Row{Simulated: estimated(0.5, 0.4, 0.6), Status: result.Budget}, "The budget ran out for 1 value"},
		{up, result.Row{Simulated: estimated(0.5, 0.4, 0.6), Analytic: solved(0.9), Verdict: result.Disagrees}, "DISAGREE on 1 value"},
		{up, result.Row{Analytic: solved(0.9), Covers: &result.Coverage{Nodes: 3, AllNodes: 5}}, "covers only 3 of 5 nodes"},
		{plain, result.Row{Analytic: solved(1.0 / 2190), Unit: "1/h"}, "It: 4 times a year."},
		{plain, result.Row{Analytic: solved(87600), Unit: "h"}, "It: 10 years."},
		{plain, result.Row{Analytic: solved(math.Inf(1)), Unit: "h"}, "It: an infinite time."},
		{plain, result.Row{Simulated: estimated(300, 250, math.Inf(1)), Unit: "h"}, "It: 300 h (at least 250 h)."},
		{plain, result.Row{Note: "too large"}, "It has no value. too large"},
	} {
		if got := answerTo(c.m, nil, c.row); !strings.Contains(got, c.want) {
			t.Errorf("got %s\nwant %s", got, c.want)
		}
	}
}

func TestASweepIsAnsweredByItsExtremesAndTheirTies(t *testing.T) {
	sweep := func(values ...float64) string {
		var rows []result.Row
		for i, v := range values {
			rows = append(rows, result.Row{Point: map[string]any{"parameters.n": i}, Simulated: estimated(v, v-1, v+1)})
		}
		return answerTo(result.Measure{Title: "It", Better: "higher"}, []string{"parameters.n"}, rows...)
	}
	for want, got := range map[string]string{
		"Highest of 4 settings (n = 2) It: 30 (29 to 31). simulated, with its 95% interval; ties with 1 other setting}": sweep(10, 29, 30, 20),
		"Lowest of 4 settings (n = 0) It: 10 (9 to 11). simulated, with its 95% interval}":                              sweep(10, 29, 30, 20),
		"One of 4 settings that all tie": sweep(10, 10.5, 11, 10),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("got %s\nwant %s", got, want)
		}
	}
}
