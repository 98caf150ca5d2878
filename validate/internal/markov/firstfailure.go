package markov

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
)

// A FirstFailure is the chain over a network's up states, which ends when the
// network first goes down.
type FirstFailure struct {
	// g is nil if the network never starts up, or is never down. Its start is
	// given that the network is up then, and starts has the chances of that.
	g      *generator
	starts Probability
}

// NewFirstFailure builds the chain that starts with every part up. Its error
// says why the network has none: a law that is not made of exponential stages,
// a feature that it declines, or [ErrTooLarge].
func NewFirstFailure(ctx context.Context, net *network.Network, budget Budget) (*FirstFailure, error) {
	s, err := newSystem(net)
	if err != nil {
		return nil, err
	}
	if !s.isUp(&state{}) {
		return &FirstFailure{starts: Probability{Down: 1}}, nil
	}
	f := &FirstFailure{starts: Probability{Up: 1}}
	if s.up(s.all()) && (!s.uncovered || s.neverDown) {
		return f, nil
	}
	f.g, err = s.untilFailure(ctx, budget.withDefaults())
	if err != nil {
		return nil, err
	}
	return f, nil
}

// untilFailure builds the chain of up states, from all-up.
func (s *system) untilFailure(ctx context.Context, budget Budget) (*generator, error) {
	if s.onlySets() {
		g, _, err := s.upChain(ctx, budget)
		return g, err
	}
	seeds, err := s.allUp()
	if err != nil {
		return nil, err
	}
	g, _, err := s.build(ctx, budget, seeds, true)
	return g, err
}

// onlySets reports whether an up state is just a set of failed parts, and not all of them.
func (s *system) onlySets() bool { return s.crews == 0 && !s.slow() && !s.up(s.all()) }

// NewSteadyFailure builds the chain that starts at a random instant of the long
// run. If the network is down then, it has failed at time 0.
func NewSteadyFailure(ctx context.Context, net *network.Network, budget Budget) (*FirstFailure, error) {
	s, err := newSystem(net)
	if err != nil {
		return nil, err
	}
	if s.onlySets() && s.up(0) {
		return s.steadySets(ctx, budget.withDefaults())
	}
	full, err := s.full(ctx, budget.withDefaults())
	if err != nil {
		return nil, err
	}
	shares, err := full.Stationary(ctx)
	if err != nil {
		return nil, err
	}
	f := &FirstFailure{starts: Probability{Up: floats.Dot(shares, full.up()), Down: floats.Dot(shares, full.down)}}
	var seeds []seed
	for i, share := range shares {
		if share > 0 && full.down[i] == 0 {
			seeds = append(seeds, seed{full.states[i], share / f.starts.Up})
		}
	}
	if len(seeds) > 0 && f.starts.Down > 0 {
		f.g, _, err = s.build(ctx, budget.withDefaults(), seeds, true)
	}
	return f, err
}

// steadySets is for independent parts, whose long run is a product. The down
// states are summed by their first part, in order, that leaves the network down.
func (s *system) steadySets(ctx context.Context, budget Budget) (*FirstFailure, error) {
	if s.repairable != s.all() {
		return nil, errNoLongRun
	}
	g, number, err := s.upChain(ctx, budget)
	if err != nil {
		return nil, err
	}
	f := &FirstFailure{g: g}
	g.start = g.start[:0]
	var visit func(i int, failed set, chance float64)
	visit = func(i int, failed set, chance float64) {
		switch {
		case number[failed] == 0:
			f.starts.Down += chance
		case i == len(s.parts):
			f.starts.Up, g.start = f.starts.Up+chance, append(g.start, weighted{int(number[failed] - 1), chance})
		default:
			law := s.parts[i].Law
			chance /= law.Life.Mean + law.Repair.Mean
			f.starts.Down += chance * law.Repair.Mean * law.Uncovered
			visit(i+1, failed, chance*law.Life.Mean)
			visit(i+1, failed|1<<i, chance*law.Repair.Mean*(1-law.Uncovered))
		}
	}
	visit(0, 0, 1)
	for k := range g.start {
		g.start[k].chance /= f.starts.Up
	}
	return f, nil
}

// Mean returns the mean time to first failure, to a relative 1e-10.
func (f *FirstFailure) Mean(ctx context.Context) (float64, error) {
	switch {
	case f.starts.Up == 0:
		return 0, nil
	case f.g == nil || f.g.traps() > 0:
		return math.Inf(1), nil
	}
	r, err := newResolvent(f.g, 0, f.g.newWorkCounter(ctx))
	if err != nil {
		return 0, err
	}
	x := filled(f.g.states(), 1)
	if err := r.apply(x); err != nil {
		return 0, err
	}
	return f.starts.Up * f.g.fromStart(x), nil
}

// Reliability returns, for each time, the chance of no failure so far.
func (f *FirstFailure) Reliability(ctx context.Context, times []float64) ([]Probability, error) {
	if f.g == nil {
		return slices.Repeat([]Probability{f.starts}, len(times)), nil
	}
	curve, err := f.g.transient(ctx, failureSoFar, f.g.kill, times)
	for i, p := range curve {
		up := f.starts.Up
		curve[i] = Probability{Up: up * p.Up, Down: min(1, f.starts.Down+up*p.Down), Error: up * p.Error}
	}
	return curve, err
}

// upChain builds the chain whose states are the failed sets that leave the
// network up, and returns each such set's state plus one. It is a short way to
// what [system.build] makes where [system.onlySets] holds, and reaches further.
func (s *system) upChain(ctx context.Context, budget Budget) (g *generator, number []int32, err error) {
	number = make([]int32, 1<<len(s.parts))
	states, moves := 0, 0
	ctx = progress.Next(ctx, buildShare)
	judging, linking := progress.Step(ctx, 0, 0.7), progress.Step(ctx, 0.7, 1)
	for failed := range s.all() {
		if err := checkpoint(judging, int(failed), len(number)); err != nil {
			return nil, nil, err
		}
		if subsetsUp(number, failed) && s.up(failed) {
			states++
			number[failed] = int32(states)
			moves += bits.OnesCount32(failed) + bits.OnesCount32(failed&s.repairable)
		}
	}
	if err := budget.admit(states, moves); err != nil {
		return nil, nil, err
	}
	g = s.newGenerator(budget, states, moves)
	var repairs, failures []move
	for failed := range s.all() {
		if err := checkpoint(linking, int(failed), len(number)); err != nil {
			return nil, nil, err
		}
		if number[failed] == 0 {
			continue
		}
		repairs, failures = repairs[:0], failures[:0]
		for rest := failed & s.repairable; rest != 0; rest &= rest - 1 {
			i := bits.TrailingZeros32(rest)
			repairs = append(repairs, newMove(int(number[failed^1<<i]-1), s.parts[i].repairing))
		}
		kill := 0.0
		for rest := s.all() &^ failed; rest != 0; rest &= rest - 1 {
			i := bits.TrailingZeros32(rest)
			rates := &s.parts[i].ageing[0]
			if next := number[failed|1<<i]; next > 0 {
				failures, kill = append(failures, newMove(int(next-1), rates.handled)), kill+s.rates[rates.unhandled]
			} else {
				kill += s.rates[rates.onward]
			}
		}
		g.addState(repairs, failures, kill, failed&s.repairable == 0)
	}
	g.finish()
	return g, number, nil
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
