// Package markov solves the continuous-time Markov chain of a network whose
// parts fail and are repaired after exponential times, or a whole number of
// exponential stages. It answers what the
// product form cannot: the time to first failure when parts are repaired, and
// every measure when repairs queue for a crew or parts are in standby.
//
// Small probabilities are computed directly and no method subtracts a rate
// from a much larger one, so the answers keep their relative precision however
// much faster repair is than failure.
package markov

import (
	"context"
	"errors"
	"fmt"

	"dessim.example/dessim.git/internal/progress"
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
	// slowWork is for stages and standby, whose slow modes may keep an iteration
	// from converging at all. It takes a few seconds.
	slowWork = 6e9

	// buildShare is the most of a question's progress that building its chain takes.
	buildShare = 0.15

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

// A workCounter counts the work spent on one question.
type workCounter struct {
	ctx       context.Context
	left      int64
	unchecked int64
}

func (g *generator) newWorkCounter(ctx context.Context) *workCounter {
	// Even a question that spends its whole budget may be followed by another method.
	return &workCounter{ctx: progress.Next(ctx, 0.9), left: g.budget.Work}
}

// spend charges for a pass over the states from lo up to hi.
func (w *workCounter) spend(g *generator, lo, hi int) error {
	work := int64(g.first[hi]-g.first[lo]) + 4*int64(hi-lo)
	w.left -= work
	if w.left < 0 {
		return fmt.Errorf("%w: it did not converge within the budget of work", ErrTooLarge)
	}
	w.unchecked += work
	if w.unchecked < 1<<20 {
		return nil
	}
	progress.Spend(w.ctx, w.unchecked/32)
	w.unchecked = 0
	progress.Report(w.ctx, 1-float64(w.left)/float64(g.budget.Work))
	return w.ctx.Err()
}
