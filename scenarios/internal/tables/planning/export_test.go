package planning

import "testing"

// LowerBudget sets the budget of work for the rest of a test, which must not be parallel.
func LowerBudget(t *testing.T, work int64) {
	usual := planBudget
	planBudget = work
	t.Cleanup(func() { planBudget = usual })
}
