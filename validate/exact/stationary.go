package exact

import (
	"context"
	"fmt"
	"slices"

	"dessim.example/dessim.git/validate/internal/laws"
)

// steadyCurve returns the availability at any times after a stationary start.
func (s *Solver) steadyCurve(ctx context.Context, times []float64) ([]Answer, error) {
	state, err := s.steadyState(ctx)
	if err != nil {
		return nil, err
	}
	return slices.Repeat([]Answer{state.ofUp()}, len(times)), nil
}

// steadyReliability is [Solver.Reliability] from a stationary start.
func (s *Solver) steadyReliability(ctx context.Context, times []float64) ([]Answer, error) {
	if series := laws.NewSeries(ctx, s.net); series != nil {
		return each(times, func(t float64) (Answer, error) {
			up, down := series.Lasts(t)
			return within(bySeries, up, down, series.Rounding(t)).ofUp(), nil
		})
	}
	chain, err := s.absorbingChain(ctx)
	if err != nil {
		return nil, fromLongRun(err)
	}
	curve, err := chain.Reliability(ctx, times)
	return chainCurve(curve), err
}

// steadyMTFF is [Solver.MTFF] from a stationary start.
func (s *Solver) steadyMTFF(ctx context.Context) (Answer, error) {
	if series := laws.NewSeries(ctx, s.net); series != nil {
		life, err := series.Mean()
		if !life.Exact() {
			return between(bySeries, max(0, life.Value-life.Error), life.Value+life.Error), err
		}
		return exactly(bySeries, life.Value), err
	}
	chain, err := s.absorbingChain(ctx)
	if err != nil {
		return Answer{}, fromLongRun(err)
	}
	mean, err := chain.Mean(ctx)
	return exactly(byChain, mean), err
}

func fromLongRun(err error) error {
	return fmt.Errorf("a stationary start needs the Markov chain, and %w", err)
}
