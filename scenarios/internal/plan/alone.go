package plan

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/scenarios/result"
)

// Singles returns each choice as a set of its own, and then the empty set.
func (p *Placement) Singles() []Set {
	sets := make([]Set, len(p.Choices)+1)
	for c := range p.Choices {
		sets[c] = Set{c}
	}
	return sets
}

// alone fills in the table of every choice by itself. After an error it holds
// those that were scored.
func (p *Placement) alone(ctx context.Context, baseline Score, plan *result.Plan) error {
	n := len(p.Choices)
	scores, err := p.Evaluate(ctx, p.Singles()[:n])
	var down []Score
	if err == nil && p.Downtime != nil {
		down, err = p.Downtime(ctx, p.Singles())
	} else if p.Downtime != nil {
		down, _ = p.Downtime(ctx, p.Singles()) // those that are known already
	}
	var tried []int
	for c, s := range scores {
		if s.Kind != "" {
			tried = append(tried, c)
		}
	}
	ranks := p.rank(tried, scores)
	for i, c := range tried {
		choice := p.Choices[c]
		choice.Rank, choice.Value, choice.Quality = ranks[i], result.Number(scores[c].Value), p.quality(scores[c])
		choice.Helps = p.beats(scores[c], baseline, n+1)
		choice.Gain, choice.GainLow, choice.GainHigh = p.gain(scores[c], baseline, p.Confidence, 1)
		if len(down) > n && down[c].Kind != "" && down[n].Kind != "" {
			var saved result.Number
			saved, choice.DowntimeLow, choice.DowntimeHigh = downtime.gain(down[c], down[n], p.Confidence, quantity.HoursPerYear)
			choice.DowntimeSaved, choice.UserHoursSaved = &saved, p.userHours(saved)
		}
		worth := choice.Gain
		if p.InHours {
			worth *= result.Number(quantity.HoursPerYear * cmp.Or(p.Users, 1))
		}
		if cost := choice.Cost; cost != nil && *cost > 0 {
			choice.PerCost = new(worth / *cost)
		}
		plan.Alone = append(plan.Alone, choice)
	}
	if len(tried) == n && n > 0 {
		p.noteTies(plan, scores)
	} else if len(tried) > 0 {
		plan.Notes = append(plan.Notes, fmt.Sprintf("Only %d of the %d choices were tried.", len(tried), n))
	}
	return err
}

// rank sorts choices, the best first, and returns their ranks. Those that the
// first of a rank does not beat share it; if they are equal, the cheapest leads.
func (p *Placement) rank(choices []int, scores []Score) (ranks []int) {
	slices.SortStableFunc(choices, func(a, b int) int { return cmp.Compare(p.lead(scores[b], scores[a]), 0) })
	for first := 0; first < len(choices); first = len(ranks) {
		leader, equal := scores[choices[first]], true
		for _, c := range choices[first:] {
			if p.beats(leader, scores[c], len(scores)) {
				break
			}
			ranks, equal = append(ranks, first+1), equal && p.level(leader, scores[c])
		}
		if equal {
			slices.SortFunc(choices[first:len(ranks)], func(a, b int) int {
				return cmp.Or(cmp.Compare(p.cost(Set{a}), p.cost(Set{b})), a-b)
			})
		}
	}
	return ranks
}

// downtime is how shares of time without service compare.
var downtime = Objective{LowerIsBetter: true, Probability: true}

// gain returns a's lead over b, times a scale, with its interval unless it is exact.
func (o Objective) gain(a, b Score, confidence, scale float64) (gain result.Number, low, high *result.Number) {
	lead := o.Gain(a, b).Value
	if math.IsNaN(a.Value) || math.IsNaN(b.Value) {
		return result.Number(math.NaN()), nil, nil
	}
	if half := margin(a, b, 1-confidence); half > 0 {
		low, high = new(result.Number((lead-half)*scale)), new(result.Number((lead+half)*scale))
	}
	return result.Number(lead * scale), low, high
}

// A Gain is by how much one design is better than another.
type Gain struct {
	// Stderr is that of the paired difference.
	Value, Stderr float64
	// Vague says that what the runs did not see could be a tenth of the values.
	Vague bool
}

// Gain compares a with b. A difference that is only rounding is 0.
func (o Objective) Gain(a, b Score) Gain {
	g := Gain{Value: o.lead(a, b), Vague: o.blind(a, b) && o.hiddenBySlack(a, b)}
	g.Stderr, _ = pairedError(a, b)
	if math.Abs(g.Value) <= 1e-13*min(o.size(a), o.size(b)) && !math.IsInf(g.Value, 0) {
		g.Value = 0
	}
	return g
}

func (o Objective) hiddenBySlack(a, b Score) bool {
	return !(a.Slack+b.Slack < vague*max(o.size(a), o.size(b)))
}

// Winners returns the places of the best score and of all that tie with it. It
// also reports whether any of them ties only because the scores are not exact.
func (o Objective) Winners(scores []Score) (tied []int, rough bool) {
	tied, best := o.leaders(scores), scores[o.best(scores)]
	return tied, slices.ContainsFunc(tied, func(i int) bool { return !o.level(best, scores[i]) })
}
