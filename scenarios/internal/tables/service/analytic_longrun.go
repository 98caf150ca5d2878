package service

import (
	"errors"
	"fmt"
	"math"

	"dessim.example/dessim.git/internal/solve/frontier"
	"dessim.example/dessim.git/internal/solve/laws"
	"dessim.example/dessim.git/scenarios/internal/study"
)

var (
	solveAvailability   = fromShares(func(c chance) chance { return c })
	solveUnavailability = fromShares(chance.complement)
	solveFrequency      = fromCycle(func(s steadyState) float64 { return s.frequency })
	solveMTBF           = fromCycle(func(s steadyState) float64 { return 1 / s.frequency })
	solveMeanUpTime     = fromCycle(func(s steadyState) float64 { return s.up / s.frequency })
	solveMeanDownTime   = fromCycle(func(s steadyState) float64 { return s.down / s.frequency })
)

func fromShares(side func(chance) chance) solveFunc {
	return analytic(func(q problem, rows []*study.Row) error {
		s, err := q.steadyState()
		if err == nil {
			side(s.chance).answer(rows[0])
		}
		return err
	})
}

func fromCycle(value func(steadyState) float64) solveFunc {
	return analytic(func(q problem, rows []*study.Row) error {
		s, err := q.cycle()
		if err != nil {
			return err
		}
		if math.IsNaN(value(s)) {
			return errors.New("the network never changes, so there is no such period")
		}
		rows[0].Answer = study.Exact(s.method, value(s))
		return nil
	})
}

// A steadyState is the long run. noFrequency says why its frequency is unknown.
type steadyState struct {
	chance
	frequency   float64
	noFrequency error
}

// cycle is the steady state, if its frequency is known too.
func (q problem) cycle() (steadyState, error) {
	s, err := q.steadyState()
	if err == nil {
		err = s.noFrequency
	}
	return s, err
}

func (q problem) steadyState() (steadyState, error) {
	return study.Memo(q.p, func() (steadyState, error) {
		if c, ok := q.constant(); ok {
			return steadyState{chance: c}, nil
		}
		if laws.Queues(q.net) {
			return q.steadyQueue()
		}
		return q.steadyProduct()
	})
}

func (q problem) steadyProduct() (steadyState, error) {
	parts, err := laws.LongRun(q.net)
	if err != nil {
		return steadyState{}, err
	}
	solver, err := q.solver(1)
	if err != nil {
		return steadyState{}, err
	}
	answer, err := solver.Solve(q.ctx, parts)
	s := steadyState{frontierChance(answer), answer.Frequency, laws.FailuresApart(q.net)}
	if !answer.Exact {
		s.noFrequency = frontier.ErrBudget
	} else if s.noFrequency == nil && answer.Frequency == 0 {
		s.noFrequency = errors.New("the failure frequency is 0 or too small to hold in a number")
	}
	return s, err
}

func (q problem) steadyQueue() (steadyState, error) {
	chain, err := q.fullChain()
	if err != nil {
		return steadyState{}, queueing(err)
	}
	p, frequency, err := chain.LongRun(q.ctx)
	return steadyState{chance: chainChance(p), frequency: frequency}, queueing(err)
}

// queueing explains a chain's error where it was the only method left.
func queueing(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w, and %w", laws.ErrQueues, err)
}
