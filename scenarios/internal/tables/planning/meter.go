package planning

import (
	"context"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/scenarios/internal/plan"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// Work is counted in events, so that a plan is the same on every machine.
const (
	// planBudget is about twice a run's default, which would do for one design only.
	planBudget = 1_200_000_000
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
	// done and left count jobs, and shown is the progress that was last reported.
	done, left int
	shown      float64
	// events were simulated. spent adds the charges for solving, and may end the
	// work at limit, if that is set.
	events, spent, limit int64
}

// expect adds to the designs that will be scored.
func (m *meter) expect(designs int) { m.expected, m.left = m.expected+designs, m.left+designs }

// share returns one design's budget of events.
func (m *meter) share() int64 { return max(leastBudget, planBudget/int64(m.expected)) }

// record counts a design that was scored by itself.
func (a *adviser) record(r reading) {
	a.charge(1, r.events, r.work)
	a.advance()
}

func (a *adviser) charge(designs int, events, work int64) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.plan.Evaluations, a.events, a.spent = a.plan.Evaluations+designs, a.events+events, a.spent+events+work
}

// advance reports one more job.
func (a *adviser) advance() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.done, a.left = a.done+1, max(0, a.left-1)
	a.show(0)
}

// following returns the context of a job that runs alone, and so moves the bar as it goes.
func (a *adviser) following(ctx context.Context) context.Context {
	if a.Progress == nil {
		return ctx
	}
	return progress.With(ctx, func(done float64) {
		a.mu.Lock()
		defer a.mu.Unlock()
		a.show(done)
	})
}

// show reports the share that is done, with part of one more job: of the jobs
// or of the limit, whichever will end the work sooner.
func (a *adviser) show(part float64) {
	share := (float64(a.done) + part) / float64(a.done+max(1, a.left))
	if a.limit > 0 {
		share = max(share, float64(a.spent)/float64(a.limit))
	}
	a.shown = max(a.shown, min(0.99, share))
	if a.Progress != nil {
		a.Progress(a.shown)
	}
}

// A pace shares the budget among the rounds of a placement.
type pace struct {
	*adviser
	// scorers has the objective's, and then any for downtime.
	scorers []*scorer
	draws   int
	// order and search are the work that was last said to be left.
	order, search plan.Work
	// roundFrom and searchFrom are what had been spent when the last round began,
	// and the search for the best set.
	roundFrom, searchFrom int64
}

// begin scores the baseline, and so settles how the other designs are. The
// table of choices alone matters most, and has at least a third of the budget.
func (p *pace) begin(ctx context.Context, problem *plan.Placement) error {
	order, search := problem.Expected()
	p.expected = 1 + order.Designs + search.Designs
	p.expect(order, search)
	for _, s := range p.scorers {
		s.budget = max(p.share(), planBudget/3/int64(len(p.choices)+1))
		s.slowed = func() { p.expect(p.order, p.search) }
		if err := s.settle(ctx); err != nil {
			return err
		}
	}
	p.expect(order, search)
	p.roundFrom = p.spent
	return nil
}

// proceed is [plan.Placement.Proceed]. The order may spend the plan's budget, and
// the search for the best set as much again, unless the scenario says what to spend.
func (p *pace) proceed(order, search plan.Work) bool {
	for _, s := range p.scorers {
		s.budget = p.share()
	}
	p.expect(order, search)
	// The next round will take about as much as the last.
	after := 2*p.spent - p.roundFrom
	p.roundFrom = p.spent
	switch {
	case p.statesEffort():
		return true
	case order.Rounds > 0:
		return p.steps != nil || after <= planBudget
	case p.searchFrom == 0:
		p.searchFrom = p.spent
		return true
	}
	return after-p.searchFrom <= planBudget
}

func (a *adviser) statesEffort() bool { return a.p.Root.Get("run").Has("max_events", "replications") }

// expect tells the meter what is left.
func (p *pace) expect(order, search plan.Work) {
	p.order, p.search = order, search
	jobs := func(s *scorer, w plan.Work) int {
		if s.bySlopes {
			return min(w.Designs, w.Rounds*(1+len(p.options)))
		}
		return w.Designs
	}
	round, scores := plan.Work{Rounds: 1, Designs: len(p.choices) + 1}, p.scorers[0]
	p.left = jobs(scores, order) + jobs(scores, search) + p.draws*jobs(scores, round)
	for _, s := range p.scorers[1:] {
		p.left += order.Rounds
		if len(p.plan.Alone) == 0 {
			p.left += jobs(s, round)
		}
	}
	p.limit = 0
	if !p.statesEffort() && p.steps == nil && p.draws == 0 {
		p.limit = planBudget
		if p.budget != nil {
			p.limit *= 2
		}
	}
}
