package report_test

import (
	"bytes"
	"testing"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

func number(x float64) *result.Number { return new(result.Number(x)) }

func TestAdviceClaimsOnlyWhatWasShown(t *testing.T) {
	rough := func(name string, rank int, gain, cost float64, helps bool) result.Choice {
		return result.Choice{Name: name, Rank: rank, Gain: *number(gain), GainLow: number(gain - 2), GainHigh: number(gain + 2), Cost: number(cost), Helps: helps}
	}
	for want, alone := range map[string][]result.Choice{
		"Choose a first: it raises mtff by about 10.0 h for 5; it ties with b.":                          {rough("a", 1, 10, 5, true), rough("b", 1, 9, 4, true)},
		"Choose a first: it raises mtff by about 10.0 h for 5; c does most for the money.":               {rough("a", 1, 10, 5, true), rough("c", 2, 5, 0, true)},
		"Decide nothing yet: no choice alone was told from doing nothing, and more effort may show one.": {rough("a", 1, 1, 5, false)},
		"No choice helps by itself, though some may together.":                                           {{Name: "a", Rank: 1}},
	} {
		if got := report.Advice(result.Plan{Objective: "mtff", Unit: "h", Better: "higher", Alone: alone}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRowsShowTheirYearAndTheirSpread(t *testing.T) {
	var out bytes.Buffer
	err := report.Table(&out, &result.Document{Results: []result.Row{{
		Measure: "m", Analytic: &result.Analytic{Value: 0.999, Kind: result.Exact}, OfflineHours: number(8.76), OutagesPerYear: number(2.5),
		Spread: &result.Spread{P05: 0.9971, P95: 0.99963, MattersMost: "mttf", Inputs: []result.Influence{{Key: "mttf", Share: 0.8}, {Key: "mttr"}}},
	}}})
	if err != nil {
		t.Fatal(err)
	}
	wantAll(t, out.String(), "offline a year outages a year", "8.76 h 2.50 0.9971 to 0.99963 mttf (80%)")
}
