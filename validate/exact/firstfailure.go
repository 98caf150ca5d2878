package exact

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
	"dessim.example/dessim.git/validate/internal/markov"
)

// Reliability returns R(t), the chance of no outage up to each time. Where
// repairs matter it needs exponential laws, and beyond 22 failing parts it is
// an approximation.
func (s *Solver) Reliability(ctx context.Context, times []float64) ([]Answer, error) {
	if err := checkTimes(times...); err != nil || s.constant != nil {
		return s.flat(times, err)
	}
	if err := s.needsClock(); err != nil {
		return nil, err
	}
	if once := laws.WithoutRepair(ctx, s.net); once != nil {
		return s.productCurve(ctx, once, times)
	}
	chain, err := s.absorbingChain(ctx)
	if err == nil {
		var curve []markov.Probability
		curve, err = chain.Reliability(ctx, times)
		if err == nil {
			return chainCurve(curve), nil
		}
	}
	guess, err := s.approximate(ctx, err)
	if err != nil {
		return nil, err
	}
	return each(times, func(t float64) (Answer, error) {
		up, down := guess.reliability(t)
		return approximately(guess.method, up, down, guess.caveat), nil
	})
}

// MTFF returns the mean time to the first failure, which is the integral of
// [Solver.Reliability] and has the same limits.
func (s *Solver) MTFF(ctx context.Context) (Answer, error) {
	if s.constant != nil {
		return exactly(byStructure, s.constant.up/s.constant.down), nil // 0 or infinite
	}
	if once := laws.WithoutRepair(ctx, s.net); once != nil {
		return s.lifetime(ctx, once)
	}
	chain, err := s.absorbingChain(ctx)
	if err == nil {
		var mean float64
		mean, err = chain.Mean(ctx)
		if err == nil {
			return exactly(byChain, mean), nil
		}
	}
	guess, err := s.approximate(ctx, err)
	if err != nil {
		return Answer{}, err
	}
	return approximately(guess.method, guess.mean, 1-guess.mean, guess.caveat), nil
}

func (s *Solver) absorbingChain(ctx context.Context) (*markov.FirstFailure, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s.firstFailure.get(ctx, func() (*markov.FirstFailure, error) {
		return markov.NewFirstFailure(ctx, s.net, markov.Budget{Memory: s.options.Memory})
	})
}

func (s *Solver) lifetime(ctx context.Context, unrepaired *network.Network) (Answer, error) {
	transient, err := s.transient(ctx, unrepaired, integralSolves)
	if err != nil {
		return Answer{}, err
	}
	life, err := transient.Lifetime()
	switch {
	case err != nil:
		return Answer{}, err
	case life.Exact():
		return exactly(byIntegral, life.Value), nil
	case life.Error < life.Value:
		return between(byIntegral, life.Value-life.Error, life.Value+life.Error), nil
	}
	return Answer{}, ErrBudget
}

// An approximation stands in for the chain's time to first failure.
type approximation struct {
	method, caveat string
	mean           float64
	reliability    func(t float64) (up, down float64)
}

// approximate is given the reason why there is no chain. Only size excuses an
// approximation: one that dropped wear-out or a queue would mislead.
func (s *Solver) approximate(ctx context.Context, noChain error) (approximation, error) {
	switch {
	case laws.Queues(s.net):
		return approximation{}, queueing(noChain)
	case !errors.Is(noChain, markov.ErrTooLarge):
		return approximation{}, noChain
	}
	guess, err := s.approximated.get(ctx, func() (approximation, error) { return s.approximation(ctx) })
	if err != nil {
		return guess, fmt.Errorf("%w; as for an approximation, %w", noChain, err)
	}
	guess.caveat = fmt.Sprintf("%v; %s", noChain, guess.caveat)
	return guess, nil
}

func (s *Solver) approximation(ctx context.Context) (approximation, error) {
	if err := s.net.Within(alternating, "it"); err != nil {
		return approximation{}, err
	}
	if !slices.ContainsFunc(laws.Failing(s.net), func(p laws.Part) bool { return p.Law.Repair == nil }) {
		state, err := s.cycle(ctx)
		mean := state.up / state.frequency
		return approximation{"exponential at the mean up time", "the approximation is close while outages are short and rare", mean, func(t float64) (up, down float64) {
			return math.Exp(-t / mean), -math.Expm1(-t / mean)
		}}, err
	}
	solve, err := s.solves(ctx, laws.HazardSolves)
	if err != nil {
		return approximation{}, err
	}
	hazard, err := laws.NewHazard(s.net, solve)
	if err != nil {
		return approximation{}, err
	}
	const caveat = "with unrepaired parts the approximation is rough, and tends to be low"
	return approximation{"failure rate while up", caveat, hazard.Mean(), hazard.Reliability}, nil
}
