// Package relay solves Xiang and Yang's mission: packets relayed over one path
// of moving nodes, and sent again until they arrive or the path breaks.
//
// The formula is exact but for two inputs, which are sampled where they have no
// closed form: the law of the hop count, and the chance of a hop's success when
// the threshold is under 1. docs/models/mission.md states it.
package relay

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"sync"
)

// A Problem is a mission among uniformly placed nodes. Its times are in slots.
type Problem struct {
	// Nodes is at least 2, and MaxHops from 1 to Nodes − 1.
	Nodes, MaxHops       int
	Width, Height, Range float64
	Torus                bool
	// InRange is the chance that two nodes are in range, and InRangeDistance
	// their mean distance if they are.
	InRange, InRangeDistance float64
	// Walks selects the published hop law instead of that of the shortest path.
	Walks bool

	// Transmit is the chance that a node off the path sends in a slot.
	// Exponent, from 1 to 20, is that of the path loss, and Threshold the least
	// ratio of signal to interference.
	Transmit, Exponent, Threshold float64

	Packets int64
	// Reservation holds Slots whole slots.
	Reservation float64
	Slots       int64
	// Survival is the chance that one link lasts for a time.
	Survival func(slots float64) float64
}

// ErrTooLong says that the sum over attempts has too many terms.
var ErrTooLong = errors.New("a mission can take too many attempts to sum over; shorten mission.reservation")

// groups is how many independent parts the sample has. They are the units of
// parallel work and of the jackknife.
const groups = 64

// A Solver holds the solution from the samples drawn so far.
//
// A node's place in a group's nth placement, as shares of the area's sides,
// depends only on the seed. Problems solved with one seed thus have common
// random numbers.
type Solver struct {
	Problem
	capture *capture
	groups  [groups]group
	// draws is how many samples the next round adds to each group.
	draws int64
	// paths holds the outcome for each hop count, if capture is exact.
	paths []*path

	whole *Solution
	// partial leaves out each group in turn, and nudged adds one sample of each
	// kind that may have been too rare to see.
	partial, nudged []*Solution
}

// A group is a part of the sample, with the generator that continues it.
type group struct {
	seeds *rand.PCG
	sample
	work int64
}

// A sample holds the sums that the inputs are estimated from.
type sample struct {
	hopCounts
	captureSums
}

func (s *sample) add(other *sample, sign float64) {
	s.hopCounts.add(&other.hopCounts, sign)
	s.captureSums.add(&other.captureSums, sign)
}

// NewSolver returns a solver that has no solution until it is refined.
func NewSolver(p Problem, seed uint64) *Solver {
	s := &Solver{Problem: p, capture: newCapture(&p), draws: int64(max(1, 1280/p.Nodes))}
	root := rand.NewPCG(seed, 0x72656c6179)
	for i := range s.groups {
		s.groups[i] = group{seeds: rand.NewPCG(root.Uint64(), root.Uint64()), sample: s.emptySample()}
	}
	return s
}

func (s *Solver) emptySample() sample {
	return sample{newHopCounts(s.MaxHops), captureSums{passed: make([]float64, s.capture.sampled+1)}}
}

// SamplesHops reports whether the hop law has to be sampled.
func (p *Problem) SamplesHops() bool { return p.MaxHops > 1 && p.InRange < 1 }

// Exact reports whether the solution has no sampled input.
func (s *Solver) Exact() bool { return !s.SamplesHops() && s.capture.sampled == 0 }

// Work returns the effort of sampling so far, in units of about 50 ns.
func (s *Solver) Work() (sum int64) {
	for i := range s.groups {
		sum += s.groups[i].work
	}
	return sum
}

// Refine doubles the sample and solves again. The result does not depend on
// workers. After an error the solver is of no further use.
func (s *Solver) Refine(ctx context.Context, workers int) error {
	if !s.Exact() {
		var busy sync.WaitGroup
		for first := range min(workers, groups) {
			busy.Go(func() {
				for i := first; i < groups; i += workers {
					s.extend(ctx, &s.groups[i])
				}
			})
		}
		busy.Wait()
	}
	if s.whole != nil {
		s.draws *= 2
	}
	return s.solveAll(ctx)
}

func (s *Solver) extend(ctx context.Context, g *group) {
	var random rand.PCG
	var field *field
	if s.SamplesHops() {
		field = newField(&s.Problem)
	}
	for n := int64(0); n < s.draws && (n%64 > 0 || ctx.Err() == nil); n++ {
		a, b := g.seeds.Uint64(), g.seeds.Uint64()
		if field != nil {
			random.Seed(a, b)
			g.work += field.survey(&random, &g.hopCounts)
		}
		if s.capture.sampled > 0 {
			random.Seed(b, a)
			g.work += s.capture.draw(&random, &g.captureSums)
		}
	}
}

func (s *Solver) solveAll(ctx context.Context) (err error) {
	total := s.emptySample()
	for i := range s.groups {
		total.add(&s.groups[i].sample, 1)
	}
	if s.capture.sampled > 0 {
		s.paths = nil
	}
	// vary solves for the total with a change, unless there has been an error.
	vary := func(change *sample, sign float64) (solution *Solution) {
		changed := s.emptySample()
		changed.add(&total, 1)
		changed.add(change, sign)
		paths := &s.paths
		if change.draws > 0 {
			paths = new([]*path)
		}
		if err == nil {
			solution, err = s.solve(ctx, &changed, paths)
		}
		return solution
	}
	s.whole, s.partial, s.nudged = vary(new(s.emptySample()), 0), nil, nil
	if s.Exact() {
		return err
	}
	for i := range s.groups {
		s.partial = append(s.partial, vary(&s.groups[i].sample, -1))
	}
	for _, rare := range s.rareSamples(&total) {
		s.nudged = append(s.nudged, vary(&rare, 1))
	}
	return err
}

// rareSamples returns a target out of reach, one at each hop count up to the
// first never seen, and a draw of interferers that no signal gets past. A small
// share of a target at MaxHops stands for the longer paths, which are far rarer.
func (s *Solver) rareSamples(total *sample) (rare []sample) {
	target := func(hops int, share float64) {
		one := s.emptySample()
		one.targets, one.far = share, share
		if hops > 1 {
			one.shortest[hops], one.walks[hops], one.distance = share, share, share*float64(hops)*s.Range
		}
		rare = append(rare, one)
	}
	if s.SamplesHops() {
		for hops := range min(s.MaxHops, total.longest()+1) {
			target(hops+1, 1)
		}
		target(s.MaxHops, 1.0/groups)
	}
	if s.capture.sampled > 0 {
		one := s.emptySample()
		one.draws = 1
		rare = append(rare, one)
	}
	return rare
}

// Solution returns the solution from the whole sample; nil before [Solver.Refine].
func (s *Solver) Solution() *Solution { return s.whole }

// Stderr returns the standard error of a smooth function of the solution. It is
// the jackknife's, joined with the most that one more sample could change, so it
// is 0 only if the function does not depend on what was sampled.
func (s *Solver) Stderr(f func(*Solution) float64) float64 {
	value := f(s.whole)
	var sum, squares, nudge float64
	for _, partial := range s.partial {
		change := f(partial) - value
		sum, squares = sum+change, squares+change*change
	}
	for _, nudged := range s.nudged {
		nudge = max(nudge, math.Abs(f(nudged)-value))
	}
	return math.Sqrt(max(0, squares-sum*sum/groups)*(groups-1)/groups + nudge*nudge)
}
