package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// A Saving is what a choice gains, in the unit that suits its plan best.
type Saving struct {
	// Low and High are its interval, and P05 and P95 its spread, or NaN.
	Value, Low, High, P05, P95 float64
}

// Savings returns one for each of the plan's choices alone, and what they are
// in words: user-hours or hours if the objective is a share of time, and
// otherwise the gain in the objective itself.
func Savings(p result.Plan) (savings []Saving, what string) {
	scale, what := 1.0, WithUnit("gain in "+p.Objective, p.Unit)
	if p.Users > 0 {
		scale, what = float64(p.HoursPerGain*p.Users), "user-hours saved a year"
	} else if inHours(p) {
		scale, what = float64(p.HoursPerGain), "hours saved a year"
	}
	scaled := func(n *result.Number) float64 { return scale * float64(*cmp.Or(n, new(result.Number(math.NaN())))) }
	for _, c := range p.Alone {
		s := Saving{scaled(&c.Gain), scaled(c.GainLow), scaled(c.GainHigh), math.NaN(), math.NaN()}
		if c.Spread != nil {
			s.P05, s.P95 = scaled(&c.Spread.P05), scaled(&c.Spread.P95)
		}
		savings = append(savings, s)
	}
	return savings, what
}

// inHours reports whether a plan's gains are shares of time.
func inHours(p result.Plan) bool { return p.HoursPerGain > 0 }

func price(cost *result.Number) string {
	if cost == nil {
		return ""
	}
	return Number(float64(*cost))
}

// within formats a value that may have a symmetric interval.
func within(v, high float64) string {
	if high > v {
		return plusMinus(v, high-v)
	}
	return amount(v)
}

// choicesAlone is the decision table.
func choicesAlone(p result.Plan, confidence float64) Section {
	savings, what := Savings(p)
	perCost, _, _ := strings.Cut(what, " ")
	columns := Columns{Header: []string{
		"rank", "choice", what, "5% to 95%", "wins", "matters most", "downtime saved a year", "cost", perCost + " ÷ cost", p.Objective,
	}}
	ranks := map[int]int{}
	for _, c := range p.Alone {
		ranks[c.Rank]++
	}
	for i, c := range p.Alone[:min(len(p.Alone), maxParts)] {
		rank, s := strconv.Itoa(c.Rank), savings[i]
		if ranks[c.Rank] > 1 {
			rank += "="
		}
		var spread, wins, most, hours, worth string
		if c.Spread != nil {
			spread, most = amount(s.P05)+" to "+amount(s.P95), mattersMost(c.Spread)
		}
		if c.Wins != nil {
			wins = share(*c.Wins)
		}
		if !inHours(p) {
			hours = downtime(c.DowntimeSaved)
			if c.DowntimeHigh != nil {
				hours = within(float64(*c.DowntimeSaved), float64(*c.DowntimeHigh)) + " h"
			}
		}
		if c.PerCost != nil {
			worth = amount(float64(*c.PerCost))
		}
		columns.Add(rank, WithUnit(c.Name, c.Label), within(s.Value, s.High), spread, wins, most, hours, price(c.Cost), worth, planValue(c.Value, c.Quality))
	}
	if more := len(p.Alone) - maxParts; more > 0 {
		columns.Span("… and " + Count(more, "more choice") + "; CSV and JSON have them all")
	}
	heading := "Each choice alone, against " + planValue(*p.Baseline, *p.BaselineQuality) + " with none"
	if slices.ContainsFunc(p.Alone, func(c result.Choice) bool { return c.GainHigh != nil }) {
		heading += ", with " + Number(100*confidence) + "% intervals of the differences"
	}
	return Section{Title: heading + ":", Table: columns}
}

// mattersMost names the input with most effect, where there is a choice of inputs.
func mattersMost(s *result.Spread) string {
	if s.MattersMost == "" || len(s.Inputs) < 2 {
		return ""
	}
	return s.MattersMost + " (" + share(s.Inputs[0].Share) + ")"
}
