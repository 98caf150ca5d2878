package report

import (
	"bufio"
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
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

// amount formats a saving or a cost, to three digits or in whole units.
func amount(v float64) string {
	if math.Abs(v) >= 999.5 && math.Abs(v) < 1e15 {
		return strings.TrimSuffix(Count(int64(math.Round(v)), ""), " s")
	}
	return brief(result.Number(v))
}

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

// Advice says in one sentence what a plan advises, or is "" if it has found nothing yet.
func Advice(p result.Plan) string {
	var sentence string
	switch {
	case p.Best != nil && p.Best.Method == result.Genetic:
		sentence = "set " + Settings(p.Best.Point, slices.Sorted(maps.Keys(p.Best.Point)))
	case p.Best != nil:
		sentence = adviseSet(p)
	case len(p.Alone) > 0:
		sentence = adviseChoice(p)
	default:
		return ""
	}
	if p.Status == result.Interrupted {
		sentence = "on what was tried before the interruption, " + sentence
	}
	return strings.ToUpper(sentence[:1]) + sentence[1:] + "."
}

// benefit completes the sentence "it …", for a design whose value is of some kind.
func benefit(p result.Plan, kind string, gain result.Number, hours, userHours *result.Number) string {
	about := "about "
	if kind == result.Exact && p.BaselineQuality.Kind == result.Exact {
		about = ""
	}
	switch {
	case userHours != nil:
		return "saves " + about + amount(float64(*userHours)) + " user-hours a year"
	case inHours(p) && downtime(hours) != "":
		return "saves " + about + downtime(hours) + " of downtime a year"
	}
	verb := map[string]string{"higher": "raises", "lower": "lowers"}[p.Better]
	return strings.TrimSpace(fmt.Sprintf("%s %s by %s%s %s", verb, p.Objective, about, amount(float64(gain)), p.Unit))
}

func adviseSet(p result.Plan) string {
	b := p.Best
	affordable := func(c result.Choice) bool { return p.Budget == nil || *c.Cost <= *p.Budget }
	if len(b.Add) == 0 && len(p.Alone) > 0 && !slices.ContainsFunc(p.Alone, affordable) {
		return "spend nothing: every choice costs more than the budget"
	}
	if len(b.Add) == 0 {
		return "spend nothing: no choice within the budget was shown to help"
	}
	gain := b.Value - *p.Baseline
	if b.Complement != nil && *b.Complement < 0.5 {
		gain = *p.BaselineQuality.Complement - *b.Complement
	}
	names := text.FirstFew(b.Add, 6)
	if last := len(b.Add) - 1; last > 0 && last < 6 {
		names = strings.Join(b.Add[:last], ", ") + " and " + b.Add[last]
	}
	return fmt.Sprintf("spend %s on %s: that %s", price(b.Cost), names, benefit(p, b.Kind, max(gain, -gain), b.DowntimeSaved, b.UserHoursSaved))
}

func adviseChoice(p result.Plan) string {
	affordable := slices.DeleteFunc(slices.Clone(p.Alone), func(c result.Choice) bool { return p.Budget != nil && *c.Cost > *p.Budget })
	helpful := slices.DeleteFunc(affordable, func(c result.Choice) bool { return !c.Helps })
	if len(helpful) == 0 {
		if slices.ContainsFunc(p.Alone, func(c result.Choice) bool { return c.GainHigh != nil && *c.GainHigh > 0 }) {
			return "decide nothing yet: no choice alone was told from doing nothing, and more effort may show one"
		}
		return "no choice helps by itself, though some may together"
	}
	first := helpful[0]
	sentence := "choose " + first.Name + " first: it " + benefit(p, first.Kind, first.Gain, first.DowntimeSaved, first.UserHoursSaved)
	if first.Cost != nil {
		sentence += " for " + price(first.Cost)
	}
	if first.Wins != nil {
		sentence += ", and is best in " + share(*first.Wins) + " of the draws"
	}
	var tied []string
	for _, c := range helpful[1:] {
		if c.Rank == first.Rank {
			tied = append(tied, c.Name)
		}
	}
	if tied != nil {
		sentence += "; it ties with " + text.FirstFew(tied, 3)
	}
	worth := func(c result.Choice) result.Number { return c.Gain / *c.Cost }
	if !slices.ContainsFunc(helpful, func(c result.Choice) bool { return c.Cost == nil }) {
		thrifty := slices.MaxFunc(helpful, func(a, b result.Choice) int { return cmp.Compare(worth(a), worth(b)) })
		if *cmp.Or(thrifty.GainLow, &thrifty.Gain) / *thrifty.Cost > *cmp.Or(first.GainHigh, &first.Gain) / *first.Cost * (1+1e-9) {
			sentence += "; " + thrifty.Name + " does most for the money"
		}
	}
	return sentence
}

// share formats a share as a whole percentage, which is 0 or 100 only if it is so.
func share(s result.Number) string {
	switch {
	case s > 0 && s < 0.005:
		return "<1%"
	case s >= 0.995 && s < 1-1e-9:
		return ">99%"
	}
	return strconv.Itoa(int(math.Round(100*float64(s)))) + "%"
}

// writeAlone writes the decision table.
func writeAlone(out *bufio.Writer, p result.Plan, confidence float64) {
	if len(p.Alone) == 0 {
		return
	}
	savings, what := Savings(p)
	perCost, _, _ := strings.Cut(what, " ")
	columns := Columns{Indent: "  ", Header: []string{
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
		columns.Line("… and " + Count(more, "more choice") + "; CSV and JSON have them all")
	}
	heading := "Each choice alone, against " + planValue(*p.Baseline, *p.BaselineQuality) + " with none"
	if slices.ContainsFunc(p.Alone, func(c result.Choice) bool { return c.GainHigh != nil }) {
		heading += ", with " + Number(100*confidence) + "% intervals of the differences"
	}
	fmt.Fprint(out, "\n", Wrap("", heading+":"))
	_ = columns.Write(out)
}

// mattersMost names the input with most effect, where there is a choice of inputs.
func mattersMost(s *result.Spread) string {
	if s.MattersMost == "" || len(s.Inputs) < 2 {
		return ""
	}
	return s.MattersMost + " (" + share(s.Inputs[0].Share) + ")"
}

// spreadColumns are the headings of spreadCells.
var spreadColumns = []string{"p05", "p50", "p95", "matters_most"}

func spreadCells(s *result.Spread) []string {
	if s == nil {
		return make([]string, len(spreadColumns))
	}
	return []string{full(&s.P05), full(&s.P50), full(&s.P95), text.Cell(s.MattersMost)}
}
