package service

import (
	"context"
	"errors"

	"dessim.example/dessim.git/internal/solve/frontier"
	"dessim.example/dessim.git/internal/solve/laws"
	"dessim.example/dessim.git/internal/solve/markov"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// The names of the methods in results.
const (
	byStructure = "structure"
	byFrontier  = "frontier"
	byIntegral  = "integral of frontier"
	byChain     = "Markov chain"
)

// A problem is a point as the analytic side sees it, for the length of one Solve.
type problem struct {
	ctx context.Context
	p   *study.Point
	net *network.Network
}

type solveFunc = func(context.Context, *study.Point, []*study.Row) error

// analytic makes a measure's Solve from a function whose error, unless the run
// was interrupted, is the reason why the rows have no analytic value.
func analytic(solve func(q problem, rows []*study.Row) error) solveFunc {
	return func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		described := p.Described()
		if described.Unsolved != "" {
			study.Unsolved(rows, described.Unsolved)
			return nil
		}
		q := problem{ctx, p, described.Network}
		err := q.admit()
		if err == nil {
			err = solve(q, rows)
		}
		if err == nil {
			return nil
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		study.Unsolved(rows, err.Error())
		for _, r := range rows {
			if errors.Is(err, frontier.ErrBudget) && !p.Run.Simulate {
				r.OverBudget()
			}
		}
		return nil
	}
}

// admit refuses a huge network before any list of its parts is made.
func (q problem) admit() (err error) {
	if len(q.net.Nodes)+len(q.net.Links) > 500_000 {
		_, err = q.solver(1)
	}
	return err
}

// solver returns a frontier solver for about so many calls. Up to a few, each
// has the engine's whole budget; more share theirs, so that a curve or an
// integral takes at most about as long.
func (q problem) solver(calls int) (*frontier.Solver, error) {
	const few, sharedWork = 3, 1_200_000_000
	budget := frontier.Budget{Memory: q.p.Run.Memory, Workers: study.Workers(q.ctx)}
	if calls > few {
		budget.Work = sharedWork / int64(calls)
		return frontier.Prepare(q.ctx, q.net, budget)
	}
	type prepared *frontier.Solver
	return study.Memo(q.p, func() (prepared, error) { return frontier.Prepare(q.ctx, q.net, budget) })
}

// solves is [problem.solver] in the form that package laws takes.
func (q problem) solves(calls int) (func(frontier.Parts) (frontier.Answer, error), error) {
	solver, err := q.solver(calls)
	return func(parts frontier.Parts) (frontier.Answer, error) { return solver.Solve(q.ctx, parts) }, err
}

func (q problem) chainBudget() markov.Budget { return markov.Budget{Memory: q.p.Run.Memory} }

// fullChain returns the chain over all states, for a network with a queue.
func (q problem) fullChain() (*markov.Full, error) {
	return study.Memo(q.p, func() (*markov.Full, error) { return markov.NewFull(q.ctx, q.net, q.chainBudget()) })
}

// constant returns the chance of being up if no law can change it.
func (q problem) constant() (c chance, ok bool) {
	if !laws.Survives(q.net, nil) {
		return chance{method: byStructure, down: 1}, true
	}
	return chance{method: byStructure, up: 1}, laws.Survives(q.net, laws.Failing(q.net))
}

// A chance is the probability of being up and its complement. Each is a lower
// bound, and gap is what lies unresolved between them: 0 if they are exact.
type chance struct {
	method        string
	up, down, gap float64
}

func frontierChance(a frontier.Answer) chance {
	if a.Exact {
		return chance{byFrontier, a.Up, a.Down, 0}
	}
	return chance{byFrontier, a.Up, a.Down, max(a.Gap, 1e-300)}
}

// within is the chance for values that may each be off by as much as err.
func within(method string, up, down, err float64) chance {
	if err <= 1e-9*min(up, down) {
		return chance{method, up, down, 0}
	}
	return chance{method, max(0, up-err), max(0, down-err), min(err, up) + min(err, down)}
}

func chainChance(p markov.Probability) chance { return within(byChain, p.Up, p.Down, p.Error) }

func (c chance) complement() chance { return chance{c.method, c.down, c.up, c.gap} }

// answer gives the row the chance of being up.
func (c chance) answer(r *study.Row) {
	if c.gap == 0 {
		r.Answer = study.ExactProbability(c.method, c.up, c.down)
		return
	}
	r.Answer = study.Bounds(c.method, c.up, min(1, c.up+c.gap))
	r.Answer.Rest = c.down + c.gap/2
	if c.method == byChain {
		r.Note("the chain's series does not give nine digits here, so these are bounds")
	} else {
		overBudget(r)
	}
}

func overBudget(r *study.Row) {
	r.OverBudget()
	r.Note("the exact value is beyond the budget of memory or work, so these are bounds")
}
