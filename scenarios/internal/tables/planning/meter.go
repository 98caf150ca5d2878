package planning

import (
	"context"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// planBudget is about twice a run's default, which would do for one design only. Work
// is counted in events, so that a plan is the same on every machine. Only tests change it.
var planBudget int64 = 1_200_000_000

const (
	// leastBudget is one design's, however many there are.
	leastBudget = 1_000_000
	// fullSolve is the charge for a solver that spent its whole budget without saying how much that was.
	fullSolve = 200_000_000
)

// solveCost is the charge for preparing to solve a design, which the solvers do not count.
func solveCost(p *study.Point) int64 { return 200 * int64(len(p.Network.Nodes)+len(p.Network.Links)) }

// A meter follows a plan's work. A job is one design, or one derivative pass.
type meter struct {
	// expected is the number of designs that share the budget.
	expected int
	// events were simulated, and spent adds the charges for solving. lastJob is
	// what the last job was charged.
	events, spent, lastJob int64
	// shown is the progress that was last reported, and running the sum of the
	// shares that are done of the jobs under way.
	shown, running float64
	forecast
}

// A forecast says what was left of a plan at some point.
type forecast struct {
	// from is the progress at that point, and spentBefore the work.
	from        float64
	spentBefore int64
	// done counts the jobs since then, and left those that remain.
	done, left int
	// limit, if set, is the work at which the plan ends with jobs left.
	limit int64
}

// foresee spreads the rest of the progress over so many jobs, or over the work up to a limit.
func (m *meter) foresee(jobs int, limit int64) {
	m.forecast = forecast{from: m.shown, spentBefore: m.spent, left: jobs, limit: limit}
}

// share returns one design's budget of events.
func (m *meter) share() int64 { return max(leastBudget, planBudget/int64(m.expected)) }

// charge counts so many jobs, which scored so many designs.
func (a *adviser) charge(jobs, designs int, events, work int64) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.plan.Evaluations += designs
	a.events += events
	a.spent += events + work
	if jobs > 0 {
		a.lastJob = (events + work) / int64(jobs)
	}
}

// job does one, in a context that moves the bar as it goes.
func (a *adviser) job(ctx context.Context, do func(context.Context) error) error {
	if a.Progress == nil {
		return do(ctx)
	}
	own := 0.0
	err := do(progress.With(ctx, func(done float64) {
		a.mu.Lock()
		defer a.mu.Unlock()
		a.running += done - own
		own = done
		a.show()
	}))
	a.mu.Lock()
	defer a.mu.Unlock()
	a.running -= own
	if err == nil {
		a.done, a.left = a.done+1, max(0, a.left-1)
		a.show()
	}
	return err
}

// scoreAlone is the job of a design that is scored by itself.
func (a *adviser) scoreAlone(ctx context.Context, score func(context.Context) (reading, error)) (reading, error) {
	var scored reading
	err := a.job(ctx, func(ctx context.Context) error {
		r, err := score(ctx)
		if err == nil {
			scored = r
			a.charge(1, 1, r.events, r.work)
		}
		return err
	})
	return scored, err
}

// show reports the share that is done: of the jobs or of the limit, whichever will
// end the work sooner. A job under way is taken to cost what the last one did.
func (a *adviser) show() {
	share := (float64(a.done) + a.running) / float64(a.done+max(1, a.left))
	if a.limit > a.spentBefore {
		share = max(share, (float64(a.spent-a.spentBefore)+a.running*float64(a.lastJob))/float64(a.limit-a.spentBefore))
	}
	a.shown = max(a.shown, min(0.99, a.from+share*(1-a.from)))
	a.Progress(a.shown)
}
