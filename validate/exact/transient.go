package exact

import (
	"context"
	"errors"
	"math"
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
		return s.wholeChainCurve(ctx, times, (*markov.Full).PointAvailability)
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
		return s.wholeChainCurve(ctx, times, (*markov.Full).IntervalAvailability)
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

func (s *Solver) wholeChainCurve(ctx context.Context, times []float64, read func(*markov.Full, context.Context, []float64) ([]markov.Probability, error)) ([]Answer, error) {
	chain, err := s.wholeChain(ctx)
	if err != nil {
		return nil, s.coupling(err)
	}
	curve, err := read(chain, ctx, times)
	return chainCurve(curve), s.coupling(err)
}

func chainCurve(curve []markov.Probability) []Answer {
	answers := make([]Answer, len(curve))
	for i, p := range curve {
		answers[i] = within(byChain, p.Up, p.Down, p.Error).ofUp()
	}
	return answers
}

// An Allowance is a window of time and the downtime that is allowed in it.
type Allowance struct{ Start, Window, Downtime float64 }

// DowntimeWithin returns the chance of keeping to each allowance. It is known
// for a network without repair, and for a single exponential part.
func (s *Solver) DowntimeWithin(ctx context.Context, allowances []Allowance) ([]Answer, error) {
	return s.downtime(ctx, allowances, probability.ofUp)
}

// DowntimeBeyond returns the chance of exceeding each allowance, as in the
// breach of a service-level agreement. See [Solver.DowntimeWithin].
func (s *Solver) DowntimeBeyond(ctx context.Context, allowances []Allowance) ([]Answer, error) {
	return s.downtime(ctx, allowances, probability.ofDown)
}

func (s *Solver) downtime(ctx context.Context, allowances []Allowance, side func(probability) Answer) ([]Answer, error) {
	keeps, err := s.downtimeLaw(ctx, len(allowances))
	if err != nil {
		return nil, err
	}
	return each(allowances, func(a Allowance) (Answer, error) {
		if err := checkTimes(a.Start, a.Window, min(a.Downtime, a.Window)); err != nil || a.Downtime >= a.Window {
			return side(probability{method: byStructure, up: 1}), err
		}
		p, err := keeps(a)
		return side(p), err
	})
}

// downtimeLaw returns the chance of keeping to less downtime than the window.
func (s *Solver) downtimeLaw(ctx context.Context, calls int) (func(Allowance) (probability, error), error) {
	if s.constant != nil {
		return func(Allowance) (probability, error) { return *s.constant, nil }, nil
	}
	failing := laws.Failing(s.net)
	if !slices.ContainsFunc(failing, func(p laws.Part) bool { return p.Law.Repair != nil }) {
		if err := s.needsClock(); err != nil {
			return nil, err
		}
		if s.options.Stationary {
			return nil, errors.New("no part is repaired, so there is no long run to start from")
		}
		transient, err := s.transient(ctx, s.net, calls)
		// The one outage never ends, so it must not begin before this time.
		return func(a Allowance) (probability, error) {
			answer, err := transient.At(math.Nextafter(a.Start+a.Window-a.Downtime, 0))
			return fromFrontier(answer), err
		}, err
	}
	failure, repair, exponential := laws.Rates(failing[0].Law)
	if len(failing) > 1 || !exponential {
		return nil, errors.New("with repair, the law of downtime is known only for a single exponential part")
	}
	return func(a Allowance) (probability, error) {
		if failure*a.Window > 1e6 {
			return probability{}, errors.New("the window holds over a million failures, too many to sum over")
		}
		if s.options.Stationary {
			a.Start = math.Inf(1)
		}
		kept, broken := laws.Downtime(failure, repair, a.Start, a.Window, a.Downtime)
		return probability{"Poisson sum", kept, broken, 0}, ctx.Err()
	}, s.net.Within(alternating, "the law of downtime")
}

// alternating lists the features under which a part with exponential rates
// alternates between two states and takes its members with it at once.
const alternating = network.FailingNodes | network.Gateways | network.SharedRisks | network.Crews | laws.AnyLaw | network.AnyCriterion
