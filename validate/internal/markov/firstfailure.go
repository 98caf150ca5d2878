package markov

import (
	"context"
	"math"
	"math/bits"

	"dessim.example/dessim.git/models/network"
)

// A FirstFailure is the chain over a network's up states, which starts with
// every part up and ends when the network first goes down.
type FirstFailure struct {
	// g is nil if the network is never up, or never down.
	g      *generator
	always bool
}

// NewFirstFailure builds the chain. Its error says why the network has none:
// a law that is not exponential, a feature that it declines, or [ErrTooLarge].
func NewFirstFailure(ctx context.Context, net *network.Network, budget Budget) (*FirstFailure, error) {
	s, err := newSystem(net)
	if err != nil {
		return nil, err
	}
	if always := s.up(s.all()); always || !s.up(0) {
		return &FirstFailure{always: always}, nil
	}
	var g *generator
	if s.crews > 0 {
		g, _, err = s.queueChain(ctx, budget.withDefaults(), true)
	} else {
		g, err = s.upChain(ctx, budget.withDefaults())
	}
	if err != nil {
		return nil, err
	}
	return &FirstFailure{g: g}, nil
}

// Mean returns the mean time to first failure, to a relative 1e-10.
func (f *FirstFailure) Mean(ctx context.Context) (float64, error) {
	switch {
	case f.always:
		return math.Inf(1), nil
	case f.g == nil:
		return 0, nil
	}
	r, err := newResolvent(f.g, 0, f.g.newWorkCounter(ctx))
	if err != nil {
		return 0, err
	}
	x := filled(f.g.states(), 1)
	if err := r.apply(x); err != nil {
		return 0, err
	}
	return x[0], nil
}

// Reliability returns, for each time, the chance of no failure so far.
func (f *FirstFailure) Reliability(ctx context.Context, times []float64) ([]Probability, error) {
	if f.g != nil {
		return f.g.transient(ctx, failureSoFar, f.g.kill, times)
	}
	constant := Probability{Down: 1}
	if f.always {
		constant = Probability{Up: 1}
	}
	curve := make([]Probability, len(times))
	for i := range curve {
		curve[i] = constant
	}
	return curve, nil
}

// upChain builds the chain whose states are the failed sets that leave the
// network up.
func (s *system) upChain(ctx context.Context, budget Budget) (*generator, error) {
	// number holds each up set's state plus one.
	number := make([]int32, 1<<s.parts)
	states, moves := 0, 0
	for failed := range s.all() {
		if failed&0xfff == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if subsetsUp(number, failed) && s.up(failed) {
			states++
			number[failed] = int32(states)
			moves += bits.OnesCount32(failed) + bits.OnesCount32(failed&s.repairable)
		}
	}
	if err := budget.admit(states, moves); err != nil {
		return nil, err
	}
	g := s.newGenerator(budget, states, moves)
	var repairs, failures []move
	for failed := range s.all() {
		if number[failed] == 0 {
			continue
		}
		repairs, failures = repairs[:0], failures[:0]
		for rest := failed & s.repairable; rest != 0; rest &= rest - 1 {
			i := bits.TrailingZeros32(rest)
			repairs = append(repairs, newMove(int(number[failed^1<<i]-1), maxParts+i))
		}
		kill := 0.0
		for rest := s.all() &^ failed; rest != 0; rest &= rest - 1 {
			i := bits.TrailingZeros32(rest)
			if next := number[failed|1<<i]; next > 0 {
				failures = append(failures, newMove(int(next-1), i))
			} else {
				kill += s.failure[i]
			}
		}
		g.addState(repairs, failures, kill, failed&s.repairable == 0)
	}
	g.finish()
	return g, nil
}

// subsetsUp reports whether the network is up after any one repair. If not,
// it is down now, since a failure never helps.
func subsetsUp(number []int32, failed set) bool {
	for rest := failed; rest != 0; rest &= rest - 1 {
		if number[failed^rest&-rest] == 0 {
			return false
		}
	}
	return true
}
