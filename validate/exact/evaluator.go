package exact

import (
	"context"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
)

// An evaluator says how the network fares at the moments of its schedules of maintenance.
type evaluator interface {
	// method names what the readings so far rest on.
	method() string
	// state gives the chances, and the frequency of outages that failures begin.
	state(at laws.Moment) (frontier.Answer, error)
	// falls gives the chance of being up before a change of the schedules and down after.
	falls(before, after laws.Moment) (float64, error)
	served(at laws.Moment) ([]frontier.Answer, error)
	// blame adds, for each node, link and group, the chance that it is down and
	// its repair would end an outage, and the frequency of the outages that it begins.
	blame(at laws.Moment, critical, begun Shares) error
}

// productEvaluator returns the evaluator of independent parts for about so many
// readings, and sets the budget for those.
func (s *Solver) productEvaluator(ctx context.Context, m *laws.Maintained, readings float64) (*productEvaluator, error) {
	// A reading costs in proportion to the network's size, at the least.
	m.Readings = max(2*integralSolves, 20_000_000/(20+len(s.net.Nodes)+len(s.net.Links)))
	if readings > float64(m.Readings) {
		return nil, ErrBudget
	}
	plain := s
	if s.maintained() || s.handled != nil {
		plain = &Solver{net: m.Plain, options: s.options}
	}
	engine, err := plain.frontier(ctx, int(readings))
	uncovered := slices.DeleteFunc(laws.Failing(s.net), func(p laws.Part) bool { return p.Law.Uncovered == 0 })
	return &productEvaluator{ctx: ctx, nextStep: progress.About(ctx, int(readings)), m: m, engine: engine, failing: laws.Failing(s.net), uncovered: uncovered}, err
}

type productEvaluator struct {
	ctx context.Context
	// nextStep gives the context of each call of the engine.
	nextStep func() context.Context
	m        *laws.Maintained
	engine   *frontier.Solver
	// Of the failing parts, the uncovered may have failures that are not handled.
	failing, uncovered []laws.Part
	// used is the greatest method of its readings so far.
	used frontier.Method
}

// handled returns the condition that no failure is unhandled at a moment, with
// the chances that the parts can be used given that.
func (e *productEvaluator) handled(at laws.Moment) laws.Condition {
	c := laws.NewCondition(e.uncovered, at.Own)
	e.m.Close(c.Parts, at.UnderWay)
	return c
}

func (e *productEvaluator) method() string { return e.used.String() }

func (e *productEvaluator) use(m frontier.Method) { e.used = max(e.used, m) }

func (e *productEvaluator) state(at laws.Moment) (frontier.Answer, error) {
	if err := e.ctx.Err(); err != nil {
		return frontier.Answer{}, err
	}
	c := e.handled(at)
	a, err := e.engine.Solve(e.nextStep(), c.Parts)
	e.use(a.Method)
	return c.Lift(a), err
}

func (e *productEvaluator) served(at laws.Moment) ([]frontier.Answer, error) {
	if err := e.ctx.Err(); err != nil {
		return nil, err
	}
	c := e.handled(at)
	nodes, err := e.engine.Served(e.nextStep(), c.Parts)
	for v := range nodes {
		e.use(nodes[v].Method)
		nodes[v] = c.Lift(nodes[v])
	}
	return nodes, err
}

// falls is a difference where no part gets better at the change, since the
// network is then up after it only if it was before.
func (e *productEvaluator) falls(before, after laws.Moment) (float64, error) {
	was, is := e.m.Usable(before), e.m.Usable(after)
	for _, o := range e.m.Outages {
		if o.In(is).Down == 0 && o.In(was).Down > 0 || o.In(was).Up == 0 && o.In(is).Up > 0 {
			c := laws.NewCondition(e.uncovered, before.Own)
			before.Own = c.Parts
			chance, err := e.m.Falls(before, after)
			return c.Lift(frontier.Answer{Up: chance}).Up, err
		}
	}
	return worsening(e, before, after)
}

// worsening returns how much likelier the network is to be down at the second
// moment, from whichever side has the digits.
func worsening(e evaluator, better, worse laws.Moment) (float64, error) {
	a, err := e.state(better)
	if err != nil {
		return 0, err
	}
	b, err := e.state(worse)
	if err == nil && (!a.Exact || !b.Exact) {
		err = ErrBudget
	}
	change, size := b.Down-a.Down, b.Down
	if a.Up < b.Down {
		change, size = a.Up-b.Up, a.Up
	}
	// What is left by rounding alone would keep an integral from settling.
	if change < 1e-13*size {
		change = 0
	}
	return change, err
}
