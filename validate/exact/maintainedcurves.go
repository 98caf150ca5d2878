package exact

import (
	"context"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
)

// fromAllUp returns the moments of independent parts over time, with their evaluator.
func (s *Solver) fromAllUp(ctx context.Context, readings int) (*laws.Maintained, evaluator, error) {
	m, err := laws.MaintainedFromAllUp(laws.Handled(s.net))
	if err != nil {
		return nil, nil, err
	}
	e, err := s.productEvaluator(ctx, m, float64(min(readings, 2*integralSolves)))
	return m, e, err
}

// needsChain reports whether the chain may answer where independent parts gave an error.
func (s *Solver) needsChain(err error) bool {
	return err != nil && (s.coupled() || slices.ContainsFunc(laws.Failing(s.net), s.staged) && s.net.Features()&network.PlannedRenewal == 0)
}

func (s *Solver) maintainedCurve(ctx context.Context, times []float64) ([]Answer, error) {
	m, e, err := s.fromAllUp(ctx, len(times))
	if s.needsChain(err) {
		return s.maintainedChainCurve(ctx, times)
	} else if err != nil {
		return nil, err
	}
	return each(times, func(t float64) (Answer, error) {
		a, err := e.state(m.At(t))
		return fromFrontier(a).ofUp(), err
	})
}

func (s *Solver) maintainedShares(ctx context.Context, times []float64) ([]Answer, error) {
	m, e, err := s.fromAllUp(ctx, integralSolves*(1+len(times)))
	if s.needsChain(err) {
		return s.maintainedChainShares(ctx, times)
	} else if err != nil {
		return nil, err
	}
	read := func(at laws.Moment) ([]float64, error) {
		a, err := e.state(at)
		return chances(a), err
	}
	reached, sums := 0.0, make([]float64, 3)
	return each(times, func(t float64) (Answer, error) {
		if t == 0 {
			a, err := e.state(m.At(0))
			return fromFrontier(a).ofUp(), err
		}
		if t <= reached {
			reached, sums = 0, make([]float64, 3)
		}
		more, err := m.Over(reached, t, read)
		for i := range more {
			sums[i] += more[i]
		}
		reached = t
		return meanChance(integralOf(e.method()), sums, t).ofUp(), err
	})
}
