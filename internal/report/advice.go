package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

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
