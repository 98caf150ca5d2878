package markov

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"dessim.example/dessim.git/models/network"
)

// maxQueueStates admits eight parts with one crew, or nine with three.
const maxQueueStates = 200_000

// A Full is the chain over all of a network's states, up or down, with repairs
// queueing for crews, first come first served.
type Full struct {
	g *generator
	// down is 1 in the down states. fall is an up state's rate of going down.
	down, fall []float64
	failed     []set
}

var errNoLongRun = errors.New("a part is never repaired, so there is no long run")

// NewFull builds the chain. Its error is as for [NewFirstFailure].
func NewFull(ctx context.Context, net *network.Network, budget Budget) (*Full, error) {
	s, err := newSystem(net)
	if err != nil {
		return nil, err
	}
	g, states, err := s.queueChain(ctx, budget.withDefaults(), false)
	if err != nil {
		return nil, err
	}
	f := &Full{g: g, down: make([]float64, len(states)), fall: make([]float64, len(states))}
	for i, state := range states {
		f.failed = append(f.failed, state.failed)
		if !s.up(state.failed) {
			f.down[i] = 1
		}
	}
	for i := range states {
		f.fall[i] = (1 - f.down[i]) * g.flow(g.first[i], g.first[i+1], f.down)
	}
	return f, nil
}

// LongRun returns the shares of time up and down and the failure frequency,
// each as its mean over a cycle from all-up to all-up.
func (f *Full) LongRun(ctx context.Context) (p Probability, frequency float64, err error) {
	g := f.g
	if len(g.blocks) > 2 {
		return p, 0, errNoLongRun
	}
	inner := newInnerSolver(g, 0, g.newWorkCounter(ctx))
	var perCycle [3]float64
	for i, reward := range [][]float64{f.up(), f.down, f.fall} {
		perCycle[i], err = inner.excursion(0, g.states(), reward, make([]float64, g.states()))
		if err != nil {
			return p, 0, err
		}
	}
	cycle := perCycle[0] + perCycle[1]
	return Probability{Up: perCycle[0] / cycle, Down: perCycle[1] / cycle}, perCycle[2] / cycle, nil
}

// PointAvailability returns the chance of being up at each time, from all-up.
func (f *Full) PointAvailability(ctx context.Context, times []float64) ([]Probability, error) {
	return f.g.transient(ctx, atInstant, f.down, times)
}

// IntervalAvailability returns the mean share of [0, t] spent up, for each t.
func (f *Full) IntervalAvailability(ctx context.Context, times []float64) ([]Probability, error) {
	return f.g.transient(ctx, meanSoFar, f.down, times)
}

func (f *Full) up() []float64 {
	up := make([]float64, len(f.down))
	for i, down := range f.down {
		up[i] = 1 - down
	}
	return up
}

// A queueState is a failed set and, in order of arrival, the parts that wait
// for a crew, one byte each. The other failed parts are under repair.
type queueState struct {
	failed  set
	waiting string
}

// neighbours calls visit for each state that follows from, with the index of
// the rate that leads there.
func (s *system) neighbours(from queueState, visit func(to queueState, rate int)) {
	underRepair := from.failed & s.repairable
	for _, i := range []byte(from.waiting) {
		underRepair &^= 1 << i
	}
	allBusy := s.crews > 0 && bits.OnesCount32(underRepair&s.crewed) == s.crews
	for i := range s.parts {
		to := queueState{from.failed ^ 1<<i, from.waiting}
		crewed := s.crewed>>i&1 == 1
		switch {
		case from.failed>>i&1 == 0:
			if crewed && allBusy {
				to.waiting += string(rune(i))
			}
			visit(to, i)
		case underRepair>>i&1 == 1:
			if crewed && to.waiting != "" {
				to.waiting = to.waiting[1:]
			}
			visit(to, maxParts+i)
		}
	}
}

// queueStates lists the states that all-up leads to, in a generator's order.
func (s *system) queueStates(ctx context.Context, upOnly bool) ([]queueState, error) {
	states := []queueState{{}}
	seen := map[queueState]bool{{}: true}
	for i := 0; i < len(states); i++ {
		if len(states) > maxQueueStates {
			return nil, fmt.Errorf("%w: with the order of the repair queue it has over %d states", ErrTooLarge, maxQueueStates)
		}
		if i&0xfff == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s.neighbours(states[i], func(to queueState, _ int) {
			if !seen[to] && (!upOnly || s.up(to.failed)) {
				seen[to], states = true, append(states, to)
			}
		})
	}
	slices.SortFunc(states, func(a, b queueState) int {
		return cmp.Or(cmp.Compare(a.failed, b.failed), cmp.Compare(a.waiting, b.waiting))
	})
	return states, nil
}

// queueChain builds the chain over failed sets and queue orders. With upOnly
// it ends when the network goes down.
func (s *system) queueChain(ctx context.Context, budget Budget, upOnly bool) (*generator, []queueState, error) {
	states, err := s.queueStates(ctx, upOnly)
	if err != nil {
		return nil, nil, err
	}
	if err := budget.admit(len(states), len(states)*s.parts); err != nil {
		return nil, nil, err
	}
	number := make(map[queueState]int, len(states))
	for i, state := range states {
		number[state] = i
	}
	g := s.newGenerator(budget, len(states), 0)
	var repairs, failures []move
	for i, from := range states {
		repairs, failures = repairs[:0], failures[:0]
		kill := 0.0
		s.neighbours(from, func(to queueState, rate int) {
			switch j, ok := number[to]; {
			case !ok:
				kill += g.rates[rate]
			case j < i:
				repairs = append(repairs, newMove(j, rate))
			default:
				failures = append(failures, newMove(j, rate))
			}
		})
		g.addState(repairs, failures, kill, from.failed&s.repairable == 0)
	}
	g.finish()
	return g, states, nil
}
