package plan

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/scenarios/result"
)

// A Set lists choices by their place in [Placement.Choices], ascending.
type Set []int

// With returns a larger set.
func (s Set) With(more ...int) Set {
	union := slices.Concat(s, more)
	slices.Sort(union)
	return union
}

// Option is the type of a choice that is no part of the network.
const Option = "option"

// A Placement is the question of which choices to take.
type Placement struct {
	Objective
	// Choices have only their names, types, labels and any costs.
	Choices []result.Choice
	// Budget is nil if there is no limit on the sum of the costs, and Steps if
	// the order goes on to its end.
	Budget *float64
	Steps  *int
	// InHours says that the objective is itself the share of time that Downtime gives, or 1 minus it.
	InHours bool
	// Users is their total weight if downtime is a mean over users, and else 0.
	Users float64
	// Confidence is the level of the intervals of gains.
	Confidence float64
	// Attaches reports whether a choice touches the network once the chosen
	// ones are there, and Excluded whether one of them rules it out.
	Attaches, Excluded func(choice int, chosen Set) bool
	// Evaluate scores the network with each of the sets added, on common random
	// numbers. With an error it may return some scores; the others have no Kind.
	Evaluate func(ctx context.Context, sets []Set) ([]Score, error)
	// Downtime is like Evaluate, for the long-run share of time without
	// service. It is nil if there is no such thing.
	Downtime func(ctx context.Context, sets []Set) ([]Score, error)
	Pacer
}

// A Pacer keeps a placement within its budget of work.
type Pacer interface {
	// Proceed is told before each round of the order, or of a greedy search for the
	// best set, the most work that is left. It reports whether the round may run.
	Proceed(order, search Work) bool
	// Overspent reports whether the order must end even within a round. The next
	// round may then not proceed.
	Overspent() bool
	// TryAll is told the work of trying every set, and reports whether that may run.
	TryAll(sets Work) bool
}

// Work is some rounds, in each of which designs differ by one choice.
type Work struct{ Rounds, Designs int }

// rounds returns the work of up to so many rounds, from so many open choices.
func rounds(open, most int) Work {
	k := min(open, most)
	return Work{k, k*open - k*(k-1)/2}
}

// Expected returns the most work that the order and the search can take. The
// table of choices alone is the order's first round.
func (p *Placement) Expected() (order, search Work) {
	return rounds(len(p.Choices), max(1, p.stepsLeft(0))), p.searchWork()
}

func (p *Placement) stepsLeft(taken int) int {
	if p.Steps == nil {
		return len(p.Choices)
	}
	return *p.Steps - taken
}

// Solve fills in the plan's baseline, its table of choices alone, its steps and,
// if there is a budget, its best set. After an error the plan holds what was
// found before it.
func (p *Placement) Solve(ctx context.Context, plan *result.Plan) error {
	scores, err := p.Evaluate(ctx, []Set{nil})
	if err != nil {
		return err
	}
	plan.Baseline, plan.BaselineQuality = new(result.Number(scores[0].Value)), new(p.quality(scores[0]))
	if p.InHours {
		plan.HoursPerGain, plan.Users = quantity.HoursPerYear, result.Number(p.Users)
	}
	if p.Budget != nil {
		plan.Budget = new(result.Number(*p.Budget))
	}
	err = p.alone(ctx, scores[0], plan)
	if err == nil {
		err = p.order(ctx, scores[0], plan)
	}
	if err != nil || p.Budget == nil {
		return err
	}
	best, err := p.bestSet(ctx, plan)
	if err == nil {
		plan.Best.DowntimeSaved, plan.Best.UserHoursSaved, err = p.saved(ctx, nil, best)
	}
	return err
}

// order is Egeland and Engelstad's Algorithm 1: try each choice that touches
// the network, add those that tie for best, and repeat. Of tied alternatives it
// adds one, and another later only if that still helps. The same goes for any
// option, since unlike a further part it may do harm.
func (p *Placement) order(ctx context.Context, before Score, plan *result.Plan) error {
	var passedOver Set
	for chosen := Set(nil); p.stepsLeft(len(plan.Steps)) > 0; {
		open, trials := p.extensions(chosen, func(int) bool { return true })
		if len(open) > 0 && chosen != nil && !p.Proceed(rounds(len(p.Choices)-len(chosen), p.stepsLeft(len(plan.Steps))), p.searchWork()) {
			plan.Status = result.Budget
			plan.Notes = append(plan.Notes, fmt.Sprintf("The order ends at step %d, where its budget of work ran out; plan.steps asks for more.", len(plan.Steps)))
			return nil
		}
		scores, err := p.Evaluate(ctx, trials)
		if err != nil {
			return err
		}
		open, scores = p.withoutIdle(open, scores, before, passedOver)
		if len(open) == 0 {
			p.noteLeftOut(chosen, passedOver, plan)
			return nil
		}
		p.noteTies(plan, scores)
		step, tied, theirs := p.choose(open, scores)
		t, err := p.settleTie(ctx, chosen, before, tied, theirs)
		if err != nil {
			return err
		}
		added, after := t.taken, t.score
		step.Add, step.Alternatives, passedOver = p.names(added), p.names(t.alternatives), append(passedOver, t.alternatives...)
		if cost := p.cost(added); !math.IsNaN(cost) {
			step.Cost = new(result.Number(cost))
		}
		step.Value, step.Quality, step.Gain = result.Number(after.Value), p.quality(after), result.Number(p.Gain(after, before).Value)
		step.DowntimeSaved, step.UserHoursSaved, err = p.saved(ctx, chosen, chosen.With(added...))
		plan.Steps, chosen, before = append(plan.Steps, step), chosen.With(added...), after
		if err != nil {
			return err
		}
	}
	return nil
}

// extensions returns the allowed choices that could join chosen, and the sets
// that they would make.
func (p *Placement) extensions(chosen Set, allowed func(choice int) bool) (open []int, sets []Set) {
	for c := range p.Choices {
		if !slices.Contains(chosen, c) && allowed(c) && p.Attaches(c, chosen) && !p.Excluded(c, chosen) {
			open, sets = append(open, c), append(sets, chosen.With(c))
		}
	}
	return open, sets
}

func (p *Placement) withoutIdle(open []int, scores []Score, before Score, passedOver Set) (useful []int, theirs []Score) {
	for i, c := range open {
		if p.Choices[c].Type != Option && !slices.Contains(passedOver, c) || p.beats(scores[i], before, len(scores)+1) {
			useful, theirs = append(useful, c), append(theirs, scores[i])
		}
	}
	return useful, theirs
}

// choose picks the open choices that tie for best, and their runner-up. Of tied
// options it takes just the cheapest, since the others may then be no use.
func (p *Placement) choose(open []int, scores []Score) (step result.Step, leaders []int, theirs []Score) {
	tied, best := p.leaders(scores), scores[p.best(scores)]
	options := slices.DeleteFunc(slices.Clone(tied), func(i int) bool { return p.Choices[open[i]].Type != Option })
	if len(options) > 1 {
		cheapest := slices.MinFunc(options, func(i, j int) int { return p.compareCost(Set{open[i]}, Set{open[j]}) })
		tied = slices.DeleteFunc(tied, func(i int) bool { return i != cheapest && slices.Contains(options, i) })
	}
	margin := math.NaN()
	for i, c := range open {
		if slices.Contains(tied, i) {
			leaders, theirs = append(leaders, c), append(theirs, scores[i])
		} else if lead := p.lead(best, scores[i]); step.RunnerUp == "" || lead < margin*(1-rounding) {
			margin, step.RunnerUp = lead, p.Choices[c].Name
		}
	}
	step.Margin = result.Number(margin)
	return step, leaders, theirs
}

func (p *Placement) noteLeftOut(chosen, passedOver Set, plan *result.Plan) {
	var stranded, excluded, idle []string
	for c, choice := range p.Choices {
		switch {
		case slices.Contains(chosen, c):
		case choice.Type != Option && !slices.Contains(passedOver, c):
			stranded = append(stranded, choice.Name)
		case p.Excluded(c, chosen):
			excluded = append(excluded, choice.Name)
		default:
			idle = append(idle, choice.Name)
		}
	}
	note := func(why string, names []string) {
		if names != nil {
			plan.Notes = append(plan.Notes, fmt.Sprintf("Left out%s: %s.", why, strings.Join(names, ", ")))
		}
	}
	note(", with no link to the rest", stranded)
	note(" of the order, since an earlier option excludes it", excluded)
	note(" of the order, since it was not shown to help", idle)
}

// saved returns the hours and user-hours a year that one set saves over another.
func (p *Placement) saved(ctx context.Context, before, after Set) (hours, userHours *result.Number, err error) {
	if p.Downtime == nil {
		return nil, nil, nil
	}
	down, err := p.Downtime(ctx, []Set{before, after})
	if err != nil {
		return nil, nil, err
	}
	saved, _, _ := downtime.gain(down[1], down[0], p.Confidence, quantity.HoursPerYear)
	return &saved, p.userHours(saved), nil
}

func (p *Placement) userHours(hours result.Number) *result.Number {
	if p.Users == 0 {
		return nil
	}
	return new(hours * result.Number(p.Users))
}

func (p *Placement) names(s Set) []string {
	names := make([]string, len(s))
	for i, c := range s {
		names[i] = p.Choices[c].Name
	}
	return names
}

// cost is NaN if one of the set has none.
func (p *Placement) cost(s Set) (sum float64) {
	for _, c := range s {
		if p.Choices[c].Cost == nil {
			return math.NaN()
		}
		sum += float64(*p.Choices[c].Cost)
	}
	return sum
}
