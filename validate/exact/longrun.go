package exact

import (
	"context"
	"errors"
	"math"

	"dessim.example/dessim.git/validate/internal/laws"
)

// Availability returns the share of time that the network is up in the long run.
func (s *Solver) Availability(ctx context.Context) (Answer, error) {
	state, err := s.steadyState(ctx)
	if err != nil {
		return Answer{}, err
	}
	return state.ofUp(), nil
}

// Unavailability returns the share of time that it is down in the long run.
func (s *Solver) Unavailability(ctx context.Context) (Answer, error) {
	state, err := s.steadyState(ctx)
	if err != nil {
		return Answer{}, err
	}
	return state.ofDown(), nil
}

// Frequency returns how often the network goes down in the long run.
func (s *Solver) Frequency(ctx context.Context) (Answer, error) {
	return s.ofCycle(ctx, func(c steadyState) float64 { return c.frequency })
}

// MTBF returns the mean time between failures: an up time and a down time.
func (s *Solver) MTBF(ctx context.Context) (Answer, error) {
	return s.ofCycle(ctx, func(c steadyState) float64 { return 1 / c.frequency })
}

// MeanUpTime returns the mean time from the end of an outage to the next.
func (s *Solver) MeanUpTime(ctx context.Context) (Answer, error) {
	return s.ofCycle(ctx, func(c steadyState) float64 { return c.up / c.frequency })
}

// MeanDownTime returns the mean length of an outage.
func (s *Solver) MeanDownTime(ctx context.Context) (Answer, error) {
	return s.ofCycle(ctx, func(c steadyState) float64 { return c.down / c.frequency })
}

func (s *Solver) ofCycle(ctx context.Context, value func(steadyState) float64) (Answer, error) {
	state, err := s.cycle(ctx)
	if err != nil {
		return Answer{}, err
	}
	if math.IsNaN(value(state)) {
		return Answer{}, errors.New("the network never changes, so there is no such period")
	}
	return exactly(state.method, value(state)), nil
}

// A steadyState is the long run. noFrequency says why its frequency is unknown.
type steadyState struct {
	probability
	frequency   float64
	noFrequency error
}

// cycle is the steady state, if its frequency is known too.
func (s *Solver) cycle(ctx context.Context) (steadyState, error) {
	state, err := s.steadyState(ctx)
	if err == nil {
		err = state.noFrequency
	}
	return state, err
}

func (s *Solver) steadyState(ctx context.Context) (steadyState, error) {
	return s.steady.get(ctx, func() (steadyState, error) {
		switch {
		case s.constant != nil:
			return steadyState{probability: *s.constant}, nil
		case s.maintained():
			return s.steadyMaintained(ctx)
		case separable(s.net):
			whole, err := s.collapsed(ctx)
			if err != nil {
				return steadyState{}, err
			}
			return whole.steadyState(ctx)
		case s.coupled():
			return s.steadyQueue(ctx)
		}
		return s.steadyProduct(ctx)
	})
}

func (s *Solver) steadyProduct(ctx context.Context) (steadyState, error) {
	parts, err := laws.LongRun(laws.Handled(s.net))
	if err != nil {
		return steadyState{}, err
	}
	solve, err := s.solves(ctx, 1)
	if err != nil {
		return steadyState{}, err
	}
	answer, err := solve(parts)
	state := steadyState{fromFrontier(answer), answer.Frequency, laws.FailuresApart(s.net)}
	if !answer.Exact {
		state.noFrequency = ErrBudget
	} else if state.noFrequency == nil && answer.Frequency == 0 {
		state.noFrequency = errors.New("the failure frequency is 0 or too small to hold in a number")
	}
	return state, err
}

func (s *Solver) steadyQueue(ctx context.Context) (steadyState, error) {
	chain, err := s.wholeChain(ctx)
	if err != nil {
		return steadyState{}, s.coupling(err)
	}
	p, frequency, err := chain.LongRun(ctx)
	return steadyState{probability: within(byChain, p.Up, p.Down, p.Error), frequency: frequency}, s.coupling(err)
}
