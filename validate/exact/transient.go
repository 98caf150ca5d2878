package exact

import (
	"context"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
	"dessim.example/dessim.git/validate/internal/markov"
)

// integralSolves is about how many values a smooth integrand needs.
const integralSolves = 400

// PointAvailability returns A(t), the chance of being up at each time.
func (s *Solver) PointAvailability(ctx context.Context, times []float64) ([]Answer, error) {
	if err := checkTimes(times...); err != nil || s.constant != nil {
		return s.flat(times, err)
	}
	switch {
	case s.options.Stationary:
		return s.steadyCurve(ctx, times)
	case s.maintained():
		return s.maintainedCurve(ctx, times)
	case s.coupled():
		return s.wholeChainCurve(ctx, times, markov.Curves.PointAvailability)
	case slices.ContainsFunc(laws.Failing(s.net), s.staged):
		return s.stagedCurve(ctx, times)
	}
	return s.productCurve(ctx, s.net, times)
}

// IntervalAvailability returns the mean share of [0, t] spent up, for each t.
func (s *Solver) IntervalAvailability(ctx context.Context, times []float64) ([]Answer, error) {
	if err := checkTimes(times...); err != nil || s.constant != nil {
		return s.flat(times, err)
	}
	switch {
	case s.options.Stationary:
		return s.steadyCurve(ctx, times)
	case s.maintained():
		return s.maintainedShares(ctx, times)
	case s.coupled() || slices.ContainsFunc(laws.Failing(s.net), s.staged):
		return s.wholeChainCurve(ctx, times, markov.Curves.IntervalAvailability)
	}
	transient, err := s.transient(ctx, s.net, integralSolves+20*len(times))
	if err != nil {
		return nil, err
	}
	return each(times, func(t float64) (Answer, error) {
		if t == 0 {
			answer, err := transient.At(0)
			return fromFrontier(answer).ofUp(), err
		}
		up, down, err := transient.Shares(t)
		return within(integralOf(transient.Method().String()), up.Value, down.Value, up.Error).ofUp(), err
	})
}

// flat returns err, or else the curve of a network that never changes.
func (s *Solver) flat(times []float64, err error) ([]Answer, error) {
	if err != nil {
		return nil, err
	}
	return slices.Repeat([]Answer{s.constant.ofUp()}, len(times)), nil
}

// transient follows net, which is the solver's own but for its laws.
func (s *Solver) transient(ctx context.Context, net *network.Network, calls int) (*laws.Transient, error) {
	if err := laws.FromAllUp(laws.Handled(net)); err != nil {
		return nil, err
	}
	solve, err := s.solves(ctx, calls)
	if err != nil {
		return nil, err
	}
	// A small network can afford the many steps of an empirical law.
	links := float64(1 + len(net.Links))
	return laws.NewTransient(net, int(min(200_000, max(2*integralSolves, 5e7/(links*links)))), solve), nil
}

func (s *Solver) productCurve(ctx context.Context, net *network.Network, times []float64) ([]Answer, error) {
	transient, err := s.transient(ctx, net, len(times))
	if err != nil {
		return nil, err
	}
	return each(times, func(t float64) (Answer, error) {
		answer, err := transient.At(t)
		return fromFrontier(answer).ofUp(), err
	})
}

// A curveReader is a method of [markov.Curves].
type curveReader func(markov.Curves, context.Context, []float64) ([]markov.Probability, error)

func (s *Solver) wholeChainCurve(ctx context.Context, times []float64, read curveReader) ([]Answer, error) {
	chain, err := s.wholeChain(ctx)
	if err != nil {
		return nil, s.coupling(err)
	}
	curve, err := read(chain.Curves, ctx, times)
	return chainCurve(curve), s.coupling(err)
}

func chainCurve(curve []markov.Probability) []Answer {
	answers := make([]Answer, len(curve))
	for i, p := range curve {
		answers[i] = within(byChain, p.Up, p.Down, p.Error).ofUp()
	}
	return answers
}
