package plan

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// A Set lists candidates by their place in [Placement.Names], ascending.
type Set []int

func (s Set) with(more ...int) Set {
	union := slices.Concat(s, more)
	slices.Sort(union)
	return union
}

// A Placement is the question of which candidates to add.
type Placement struct {
	Objective
	Names []string
	// Costs is nil if the candidates have none, and Budget is nil if there is
	// no limit on their sum.
	Costs  []float64
	Budget *float64
	// Attaches reports whether a candidate touches the network once the chosen
	// ones are there.
	Attaches func(candidate int, chosen Set) bool
	// Evaluate scores the network with each of the sets added, on common random
	// numbers.
	Evaluate func(ctx context.Context, sets []Set) ([]Score, error)
	// Downtime is like Evaluate, for the long-run share of time without
	// service. It is nil if there is no such thing.
	Downtime func(ctx context.Context, sets []Set) ([]Score, error)
}

const hoursPerYear = 8760

// Solve fills in the plan's baseline and steps and, if there is a budget, its
// best set. After an error the plan holds what was found before it.
func (p *Placement) Solve(ctx context.Context, plan *result.Plan) error {
	scores, err := p.Evaluate(ctx, []Set{nil})
	if err != nil {
		return err
	}
	plan.Baseline, plan.BaselineQuality = new(result.Number(scores[0].Value)), new(p.quality(scores[0]))
	stages, err := p.order(ctx, scores[0], plan)
	if err != nil {
		return err
	}
	if p.Budget != nil {
		best, err := p.bestSet(ctx, plan)
		if err != nil {
			return err
		}
		stages = append(stages, best)
	}
	return p.addDowntime(ctx, stages, plan)
}

// order is Egeland and Engelstad's Algorithm 1: try each candidate that touches
// the network, add all that tie for best, and repeat. It returns the set that
// is there at the start and after each step.
func (p *Placement) order(ctx context.Context, before Score, plan *result.Plan) ([]Set, error) {
	stages := []Set{nil}
	for {
		chosen := stages[len(stages)-1]
		open, trials := p.extensions(chosen, func(int) bool { return true })
		if len(open) == 0 {
			p.noteStranded(chosen, plan)
			return stages, nil
		}
		scores, err := p.Evaluate(ctx, trials)
		if err != nil {
			return nil, err
		}
		p.noteTies(plan, scores)
		step, added := p.choose(open, scores)
		after := scores[p.best(scores)]
		if len(added) > 1 {
			scores, err = p.Evaluate(ctx, []Set{chosen.with(added...)})
			if err != nil {
				return nil, err
			}
			after = scores[0]
		}
		step.Value, step.Quality, step.Gain = result.Number(after.Value), p.quality(after), result.Number(p.lead(after, before))
		plan.Steps, stages, before = append(plan.Steps, step), append(stages, chosen.with(added...)), after
	}
}

// extensions returns the allowed candidates that could join chosen, and the
// sets that they would make.
func (p *Placement) extensions(chosen Set, allowed func(candidate int) bool) (open []int, sets []Set) {
	for c := range p.Names {
		if !slices.Contains(chosen, c) && allowed(c) && p.Attaches(c, chosen) {
			open, sets = append(open, c), append(sets, chosen.with(c))
		}
	}
	return open, sets
}

// choose picks the open candidates that tie for best, and their runner-up.
func (p *Placement) choose(open []int, scores []Score) (step result.Step, added Set) {
	tied, best := p.leaders(scores), scores[p.best(scores)]
	margin := math.NaN()
	for i, c := range open {
		if slices.Contains(tied, i) {
			added = append(added, c)
		} else if lead := p.lead(best, scores[i]); step.RunnerUp == "" || lead < margin*(1-rounding) {
			margin, step.RunnerUp = lead, p.Names[c]
		}
	}
	step.Add, step.Margin = p.names(added), result.Number(margin)
	if p.Costs != nil {
		step.Cost = new(result.Number(p.cost(added)))
	}
	return step, added
}

func (p *Placement) noteStranded(chosen Set, plan *result.Plan) {
	var stranded []string
	for c, name := range p.Names {
		if !slices.Contains(chosen, c) {
			stranded = append(stranded, name)
		}
	}
	if stranded != nil {
		plan.Notes = append(plan.Notes, fmt.Sprintf("Left out, with no link to the rest: %s.", strings.Join(stranded, ", ")))
	}
}

// addDowntime is given the baseline, each step's set and then the best set.
func (p *Placement) addDowntime(ctx context.Context, stages []Set, plan *result.Plan) error {
	if p.Downtime == nil {
		return nil
	}
	down, err := p.Downtime(ctx, stages)
	if err != nil {
		return err
	}
	saved := func(before, after int) *result.Number {
		return new(result.Number((down[before].Value - down[after].Value) * hoursPerYear))
	}
	for i := range plan.Steps {
		plan.Steps[i].DowntimeSaved = saved(i, i+1)
	}
	if plan.Best != nil {
		plan.Best.DowntimeSaved = saved(0, len(stages)-1)
	}
	return nil
}

func (p *Placement) names(s Set) []string {
	names := make([]string, len(s))
	for i, c := range s {
		names[i] = p.Names[c]
	}
	return names
}

func (p *Placement) cost(s Set) (sum float64) {
	for _, c := range s {
		sum += p.Costs[c]
	}
	return sum
}
