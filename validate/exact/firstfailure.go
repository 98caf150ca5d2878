package exact

import (
	"context"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
	"dessim.example/dessim.git/validate/internal/markov"
)

// Reliability returns R(t), the chance of no outage up to each time. Where
// repairs matter it needs exponential laws, or gamma laws of whole shape.
// Beyond 22 independent exponential parts it is exact
// if the network falls into small blocks in series. Otherwise it is an
// approximation, with rigorous bounds if the large blocks' parts are all repaired.
func (s *Solver) Reliability(ctx context.Context, times []float64) ([]Answer, error) {
	if err := checkTimes(times...); err != nil || s.constant != nil {
		return s.flat(times, err)
	}
	if err := s.needsClock(); err != nil {
		return nil, err
	}
	if s.options.Stationary {
		return s.steadyReliability(ctx, times)
	}
	if once := s.withoutRepair(ctx); once != nil {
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
	return beyondChain(ctx, s, err, func(f *factors) ([]Answer, error) { return f.reliability(ctx, times) })
}

// MTFF returns the mean time to the first failure, which is the integral of
// [Solver.Reliability] and has the same limits.
func (s *Solver) MTFF(ctx context.Context) (Answer, error) {
	if s.constant != nil {
		return exactly(byStructure, s.constant.up/s.constant.down), nil // 0 or infinite
	}
	if s.options.Stationary {
		return s.steadyMTFF(ctx)
	}
	if once := s.withoutRepair(ctx); once != nil {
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
	return beyondChain(ctx, s, err, func(f *factors) (Answer, error) { return f.mean(ctx) })
}

// withoutRepair is [laws.WithoutRepair], but nil where only a failure that is
// sure to be unhandled ends the network's life, which the structure does not show.
func (s *Solver) withoutRepair(ctx context.Context) *network.Network {
	fatal := func(p laws.Part) bool { return p.Law.Uncovered == 1 }
	if s.handled != nil && s.handled.constant != nil && slices.ContainsFunc(laws.Failing(s.net), fatal) {
		return nil
	}
	return laws.WithoutRepair(ctx, s.net)
}

func (s *Solver) absorbingChain(ctx context.Context) (*markov.FirstFailure, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s.firstFailure.get(ctx, func() (*markov.FirstFailure, error) {
		if s.options.Stationary {
			return markov.NewSteadyFailure(ctx, s.net, s.chainBudget())
		}
		return markov.NewFirstFailure(ctx, s.net, s.chainBudget())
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
		return exactly(integralOf(transient.Method().String()), life.Value), nil
	case life.Error < life.Value:
		return between(integralOf(transient.Method().String()), life.Value-life.Error, life.Value+life.Error), nil
	}
	return Answer{}, ErrBudget
}
