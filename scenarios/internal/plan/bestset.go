package plan

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/scenarios/result"
)

// maxExhaustive is the most choices of which every set is tried.
const maxExhaustive = 12

// bestSet finds the best set within the budget. Of sets that tie it takes the
// cheapest, so that it never advises spending on what makes no difference.
func (p *Placement) bestSet(ctx context.Context, plan *result.Plan) (Set, error) {
	sets, method, err := p.setsToTry(ctx, plan)
	if err != nil {
		return nil, err
	}
	scores, err := p.Evaluate(ctx, sets)
	if err != nil {
		return nil, err
	}
	p.noteTies(plan, scores)
	tied := p.asGood(sets, scores)
	slices.SortStableFunc(tied, func(i, j int) int {
		return cmp.Or(p.compareCost(sets[i], sets[j]), len(sets[i])-len(sets[j]))
	})
	best, score := sets[tied[0]], scores[tied[0]]
	plan.Best = &result.Best{
		Value: result.Number(score.Value), Quality: p.quality(score), Method: method,
		Add: p.names(best), Cost: new(result.Number(p.cost(best))),
	}
	for _, i := range tied[1:] {
		if p.compareCost(sets[i], best) == 0 && len(sets[i]) == len(best) {
			plan.Best.Ties = append(plan.Best.Ties, p.names(sets[i]))
		}
	}
	return best, nil
}

// setsToTry returns all that the money can buy or, if those are too many, the ones
// that a greedy search meets.
func (p *Placement) setsToTry(ctx context.Context, plan *result.Plan) (sets []Set, method string, err error) {
	note := fmt.Sprintf("With over %d candidates the set is chosen greedily, so a better one may exist.", maxExhaustive)
	if len(p.Choices) <= maxExhaustive {
		sets = p.affordableSets(p.Excluded)
		if p.TryAll(Work{len(sets) / 2, len(sets)}) {
			return sets, result.Exhaustive, nil
		}
		plan.Status = result.Budget
		note = fmt.Sprintf("Solving all %d sets would take more than the budget of work, so the set is chosen greedily and a better one may exist; "+
			"with run.max_events stated each is tried.", len(sets))
	}
	sets, err = p.greedySets(ctx, plan)
	if err == nil {
		plan.Notes = append(plan.Notes, note)
	}
	return sets, result.Greedy, err
}

func (p *Placement) affordableSets(excluded func(choice int, chosen Set) bool) []Set {
	sets := []Set{nil}
	for c := range p.Choices {
		for _, s := range sets {
			if p.affordable(s.With(c)) && !excluded(c, s) {
				sets = append(sets, s.With(c))
			}
		}
	}
	return sets
}

// searchWork returns the most work that the search for the best set can take.
func (p *Placement) searchWork() Work {
	if p.Budget == nil {
		return Work{}
	}
	if len(p.Choices) <= maxExhaustive {
		sets := len(p.affordableSets(func(int, Set) bool { return false }))
		return Work{sets / 2, sets}
	}
	walk := p.walkWork(nil)
	return Work{2 * walk.Rounds, 2 * walk.Designs}
}

// walkWork returns the most that is left of a greedy walk, which is longest if
// it takes the cheapest.
func (p *Placement) walkWork(chosen Set) Work {
	var costs []float64
	for c := range p.Choices {
		if !slices.Contains(chosen, c) {
			costs = append(costs, p.cost(Set{c}))
		}
	}
	slices.Sort(costs)
	most := 0
	for spent := p.cost(chosen); most < len(costs) && spent+costs[most] <= *p.Budget; most++ {
		spent += costs[most]
	}
	return rounds(len(costs), most)
}

// asGood returns the places of the best set and of those shown to be as good.
//
// A blind tie shows nothing, unless the two sets had just the same failures.
// So a set that was never seen to fail does not lose to a cheaper one that was.
// Of several that were never seen to fail, the largest is the best, since a
// further part does no harm.
func (p *Placement) asGood(sets []Set, scores []Score) []int {
	best := p.best(scores)
	flawless := func(s Score) bool { return p.unseen(s) && s.Stderr == 0 }
	for i, s := range scores {
		// The bounds of such sets differ only with the lengths of their runs.
		level := p.Probability && p.lead(s, scores[best]) == 0 || !p.Probability && math.IsInf(s.Slack, 1)
		if flawless(s) && level && len(sets[i]) > len(sets[best]) {
			best = i
		}
	}
	return slices.DeleteFunc(p.leaders(scores), func(i int) bool {
		same := p.lead(scores[i], scores[best]) == 0 && scores[i].Stderr > 0
		return i != best && !same && p.blind(scores[i], scores[best])
	})
}

// affordable allows for rounding, so that costs of 0.1 and 0.2 fit into 0.3.
func (p *Placement) affordable(s Set) bool { return p.cost(s) <= *p.Budget*(1+1e-12) }

func (p *Placement) compareCost(a, b Set) int {
	if x, y := p.cost(a), p.cost(b); max(x, y) > min(x, y)*(1+1e-12) {
		return cmp.Compare(x, y)
	}
	return 0
}

// greedySets returns the sets met on two greedy walks: by gain for the money,
// and by gain alone, since the first can spend on trifles what the one large
// improvement would need.
func (p *Placement) greedySets(ctx context.Context, plan *result.Plan) ([]Set, error) {
	sets := []Set{nil}
	for _, perCost := range []bool{true, false} {
		for chosen := Set(nil); ; {
			open, trials := p.extensions(chosen, func(c int) bool { return p.affordable(chosen.With(c)) })
			if len(open) == 0 {
				break
			}
			left := p.walkWork(chosen)
			if second := p.walkWork(nil); perCost {
				left = Work{left.Rounds + second.Rounds, left.Designs + second.Designs}
			}
			if chosen != nil && !p.Proceed(Work{}, left) {
				const note = "The search for the best set ran out of its budget of work before the money was spent; with run.max_events stated it has no such limit."
				plan.Status = result.Budget
				NoteOnce(plan, note)
				break
			}
			scores, err := p.Evaluate(ctx, append(trials, chosen))
			if err != nil {
				return nil, err
			}
			chosen = trials[p.mostWorth(open, scores, perCost)]
			if !slices.ContainsFunc(sets, func(s Set) bool { return slices.Equal(s, chosen) }) {
				sets = append(sets, chosen)
			}
		}
	}
	return sets, nil
}

// mostWorth picks among the open candidates, given their scores and then the
// score without any. If none helps alone it picks the cheapest, which may open
// the way for another.
func (p *Placement) mostWorth(open []int, scores []Score, perCost bool) int {
	without := scores[len(open)]
	best, most := 0, 0.0
	for i, c := range open {
		worth := 0.0
		if p.beats(scores[i], without, len(scores)) {
			worth = p.lead(scores[i], without)
			if perCost {
				worth /= p.cost(Set{c})
			}
		}
		if worth > most || worth == most && p.cost(Set{c}) < p.cost(Set{open[best]}) {
			best, most = i, worth
		}
	}
	return best
}
