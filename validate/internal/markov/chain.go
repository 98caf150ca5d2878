// Package markov solves the continuous-time Markov chain of a network whose
// parts fail and are repaired after exponential times. It answers what the
// product form cannot: the time to first failure when parts are repaired, and
// every measure when repairs queue for a crew.
//
// Small probabilities are computed directly and no method subtracts a rate
// from a much larger one, so the answers keep their relative precision however
// much faster repair is than failure.
package markov

import (
	"context"
	"errors"
	"fmt"
)

// maxParts is the greatest number of failing parts that a chain can have.
const maxParts = 22

// ErrTooLarge is wrapped by the error for a chain that is out of reach: it has
// too many parts or states, or did not converge within its [Budget].
var ErrTooLarge = errors.New("the Markov chain is too large")

// A Probability is the chance of being up and its complement. Either may be
// wrong by as much as Error.
type Probability struct {
	Up, Down, Error float64
}

// A Budget limits a chain. A zero field takes a default.
type Budget struct {
	// Memory is in bytes.
	Memory int64
	// Work is how many transitions one question may visit.
	Work int64
}

const (
	defaultMemory = 1 << 30
	defaultWork   = 2e10

	// bytesPerState covers a chain's own vectors and those of its solvers.
	bytesPerState = 140
)

func (b Budget) withDefaults() Budget {
	if b.Memory <= 0 {
		b.Memory = defaultMemory
	}
	if b.Work <= 0 {
		b.Work = defaultWork
	}
	return b
}

func (b Budget) admit(states, transitions int) error {
	if int64(states)*bytesPerState+int64(transitions)*4 > b.Memory {
		return fmt.Errorf("%w: its %d states exceed the memory budget", ErrTooLarge, states)
	}
	return nil
}

// A move is a transition: its target state, above the index of its rate.
type move uint32

const rateBits = 6 // enough for two rates for each of maxParts

func newMove(target, rate int) move { return move(target<<rateBits | rate) }
func (m move) target() uint32       { return uint32(m >> rateBits) }
func (m move) rate() uint32         { return uint32(m & (1<<rateBits - 1)) }

// A generator is a chain's sparse matrix. State 0 has every part up.
//
// The states in which the same unrepaired parts have failed form a block,
// which is contiguous and starts with the state that has nothing to repair.
// A move that leaves its block goes to a later one.
type generator struct {
	rates [1 << rateBits]float64
	// The moves of state s are moves[first[s]:first[s+1]]. Those to earlier
	// states (repairs) come before split[s], and failures from there on.
	moves        []move
	first, split []uint32
	// kill is each state's rate of leaving the chain altogether, and exit its
	// whole rate of change, kill included.
	kill, exit []float64
	// blocks holds each block's first state, and then the number of states.
	blocks []int
	budget Budget
}

func (g *generator) states() int { return len(g.exit) }

// addState appends a state with the given moves.
func (g *generator) addState(repairs, failures []move, kill float64, startsBlock bool) {
	if startsBlock {
		g.blocks = append(g.blocks, g.states())
	}
	begin := len(g.moves)
	g.first = append(g.first, uint32(begin))
	g.split = append(g.split, uint32(begin+len(repairs)))
	g.moves = append(append(g.moves, repairs...), failures...)
	exit := kill
	for _, m := range g.moves[begin:] {
		exit += g.rates[m.rate()]
	}
	g.kill, g.exit = append(g.kill, kill), append(g.exit, exit)
}

// finish closes the lists after the last state.
func (g *generator) finish() {
	g.first = append(g.first, uint32(len(g.moves)))
	g.blocks = append(g.blocks, g.states())
}

// flow returns Σ rate·x[target] over moves[from:to].
func (g *generator) flow(from, to uint32, x []float64) float64 {
	sum := 0.0
	for _, m := range g.moves[from:to] {
		sum += g.rates[m.rate()] * x[m.target()]
	}
	return sum
}

// A workCounter counts the work spent on one question.
type workCounter struct {
	ctx       context.Context
	left      int64
	unchecked int64
}

func (g *generator) newWorkCounter(ctx context.Context) *workCounter {
	return &workCounter{ctx: ctx, left: g.budget.Work}
}

// spend charges for a pass over the states from lo up to hi.
func (m *workCounter) spend(g *generator, lo, hi int) error {
	work := int64(g.first[hi]-g.first[lo]) + 4*int64(hi-lo)
	m.left -= work
	if m.left < 0 {
		return fmt.Errorf("%w: it did not converge within the budget of work", ErrTooLarge)
	}
	m.unchecked += work
	if m.unchecked < 1<<20 {
		return nil
	}
	m.unchecked = 0
	return m.ctx.Err()
}

func filled(n int, value float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = value
	}
	return x
}
