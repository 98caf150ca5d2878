package planning

import (
	"context"

	"dessim.example/dessim.git/scenarios/internal/plan"
)

// A pace shares the budget among the rounds of a placement. The order may spend the
// plan's budget, and the search for the best set as much again, unless the scenario
// says what to spend. It is a [plan.Pacer].
type pace struct {
	*adviser
	// scorers has the objective's, and then any for downtime.
	scorers []*scorer
	draws   int
	// order and search are the work that was last said to be left.
	order, search plan.Work
	// roundFrom and searchFrom are what had been spent when the last round began,
	// and the greedy search for the best set.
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

func (p *pace) Proceed(order, search plan.Work) bool {
	// The next round will take about as much as the last.
	after := 2*p.spent - p.roundFrom
	searchBegins := order.Rounds == 0 && p.searchFrom == 0
	if searchBegins {
		p.searchFrom = p.spent
	}
	p.beginRound(order, search)
	switch {
	case p.statesEffort(), searchBegins:
		return true
	case order.Rounds > 0:
		return p.steps != nil || after <= planBudget
	}
	return after-p.searchFrom <= planBudget
}

func (p *pace) Overspent() bool { return !p.statesEffort() && p.steps == nil && p.spent > planBudget }

// TryAll counts only the solving, since simulated designs share their budget.
func (p *pace) TryAll(sets plan.Work) bool {
	scores := p.scorers[0]
	if !p.statesEffort() && int64(scores.jobsFor(sets))*scores.meanSolving() > planBudget {
		return false
	}
	p.beginRound(plan.Work{}, sets)
	return true
}

func (p *pace) beginRound(order, search plan.Work) {
	for _, s := range p.scorers {
		s.budget = p.share()
	}
	p.roundFrom = p.spent
	p.expect(order, search)
}

func (a *adviser) statesEffort() bool { return a.p.Root.Get("run").Has("max_events", "replications") }

// expect tells the meter what is left.
func (p *pace) expect(order, search plan.Work) {
	p.order, p.search = order, search
	round, scores := plan.Work{Rounds: 1, Designs: len(p.choices) + 1}, p.scorers[0]
	jobs := scores.jobsFor(order) + scores.jobsFor(search) + p.draws*scores.jobsFor(round)
	for _, s := range p.scorers[1:] {
		jobs += order.Rounds
		if len(p.plan.Alone) == 0 {
			jobs += s.jobsFor(round)
		}
	}
	p.foresee(jobs, p.end())
}

// end returns the work at which the budget will end the plan, or 0 if it will not.
func (p *pace) end() int64 {
	switch {
	case p.statesEffort() || p.draws > 0:
		return 0
	case p.searchFrom > 0:
		return p.searchFrom + planBudget
	case p.order.Rounds == 0 || p.steps != nil:
		return 0
	case p.budget != nil:
		return 2 * planBudget
	}
	return planBudget
}
