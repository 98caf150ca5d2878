package planning

import (
	"cmp"
	"context"
	"sort"
	"sync/atomic"

	"dessim.example/dessim.git/scenarios/internal/plan"
)

// solvingBudget is what a table of choices, a map or a search over keys may spend on solving.
func solvingBudget() int64 { return 4 * planBudget }

// A tuner scores the designs of plan.vary within a budget for solving, which
// their shares of the events do not limit.
type tuner struct {
	*adviser
	// left is what remains of that budget.
	left int64
}

// A trial scores design i of a batch. Without solve it may only simulate.
type trial func(ctx context.Context, i, workers int, solve bool) (reading, error)

// begin starts a stage of about so many designs, with a budget of its own. The
// given number of stages will follow it.
func (t *tuner) begin(designs, later int) {
	t.left = solvingBudget()
	limit := t.spent + int64(1+later)*t.left
	switch {
	case t.statesEffort():
		limit = 0
	case t.canSimulate(t.p):
		limit += planBudget
	}
	t.foresee(designs, limit)
}

// scoreAll solves designs while the budget lasts, and simulates the rest. If they
// cannot be simulated, it returns the first ones with [plan.ErrBudget].
func (t *tuner) scoreAll(ctx context.Context, designs int, score trial) ([]reading, error) {
	readings, err := t.whileAffordable(ctx, designs, score)
	if err != nil {
		return nil, err
	}
	solved := len(readings)
	if solved < designs && !t.canSimulate(t.p) {
		t.review(readings)
		return readings, plan.ErrBudget
	}
	readings = append(readings, make([]reading, designs-solved)...)
	err = sideBySide(ctx, designs-solved, t.Workers, func(i, workers int) (err error) {
		readings[solved+i], err = t.scoreAlone(ctx, func(ctx context.Context) (reading, error) { return score(ctx, solved+i, workers, false) })
		return err
	})
	if err != nil {
		return nil, err
	}
	if solved < designs {
		t.cutShort("Solving took all its budget of work, so the later settings were simulated; with run.max_events stated, each is solved.")
	}
	t.review(readings)
	return readings, nil
}

// whileAffordable returns the readings that one worker would get by scoring the
// designs in order until the budget is spent. Others may have begun later designs
// by then, which count for nothing, so that workers change no result.
func (t *tuner) whileAffordable(ctx context.Context, designs int, score trial) ([]reading, error) {
	readings, errs, work := make([]reading, designs), make([]error, designs), make([]atomic.Int64, designs)
	unlimited := t.statesEffort()
	affordable := func(i int) bool {
		left := t.left
		for k := range i {
			left -= work[k].Load()
		}
		return left > 0 || unlimited
	}
	interrupted := sideBySide(ctx, designs, t.Workers, func(i, workers int) error {
		if affordable(i) {
			readings[i], errs[i] = t.scoreAlone(ctx, func(ctx context.Context) (reading, error) { return score(ctx, i, workers, true) })
			work[i].Store(readings[i].work)
		}
		return nil
	})
	kept := sort.Search(designs, func(i int) bool { return !affordable(i) })
	for i, r := range readings {
		if i < kept {
			t.left -= r.work
		} else if r.Kind != "" || r.lacking != "" {
			t.charge(0, -1, -r.events, -r.work)
		}
	}
	return readings[:kept], cmp.Or(interrupted, cmp.Or(errs[:kept]...))
}
