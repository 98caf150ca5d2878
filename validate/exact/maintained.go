package exact

import (
	"context"
	"errors"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
)

// overStretches follows the name of the method that is used in each.
const overStretches = ", over the schedule"

// An evaluator says how the network fares at the moments of its schedules of maintenance.
type evaluator interface {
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

// newMaintained is [New] for a network with maintenance, which the short ways
// with coverage and standby know nothing of.
func newMaintained(net *network.Network, options Options) (*Solver, error) {
	if err := laws.CheckSchedules(net); err != nil {
		return nil, err
	}
	s := &Solver{net: net, given: net, options: options}
	if !laws.NewStructure(net).Survives(nil) {
		s.constant = &probability{method: byStructure, down: 1}
	} else if laws.NeedsNoNode(net) {
		s.constant = &probability{method: byStructure, up: 1}
	}
	return s, nil
}

func (s *Solver) maintained() bool { return len(s.net.Maintenance) > 0 }

// longRunMoments returns the moments of the long run, with their evaluator. Without
// maintenance there is just one.
func (s *Solver) longRunMoments(ctx context.Context) (*laws.Maintained, evaluator, error) {
	if s.coupled() {
		return s.chainMoments(ctx)
	}
	m, err := laws.MaintainedLongRun(laws.Handled(s.net))
	if err != nil {
		return nil, nil, err
	}
	e, err := s.productEvaluator(ctx, m, m.Effort())
	return m, e, err
}

// productEvaluator returns the evaluator of independent parts for about so many
// readings, and sets the budget for those.
func (s *Solver) productEvaluator(ctx context.Context, m *laws.Maintained, readings float64) (productEvaluator, error) {
	// A reading costs in proportion to the network's size, at the least.
	m.Readings = max(2*integralSolves, 20_000_000/(20+len(s.net.Nodes)+len(s.net.Links)))
	if readings > float64(m.Readings) {
		return productEvaluator{}, ErrBudget
	}
	plain := s
	if s.maintained() || s.handled != nil {
		plain = &Solver{net: m.Plain, options: s.options}
	}
	engine, err := plain.frontier(ctx, int(readings))
	uncovered := slices.DeleteFunc(laws.Failing(s.net), func(p laws.Part) bool { return p.Law.Uncovered == 0 })
	return productEvaluator{ctx, m, engine, laws.Failing(s.net), uncovered}, err
}

type productEvaluator struct {
	ctx    context.Context
	m      *laws.Maintained
	engine *frontier.Solver
	// Of the failing parts, the uncovered may have failures that are not handled.
	failing, uncovered []laws.Part
}

// handled returns the condition that no failure is unhandled at a moment, with
// the chances that the parts can be used given that.
func (e productEvaluator) handled(at laws.Moment) laws.Condition {
	c := laws.NewCondition(e.uncovered, at.Own)
	e.m.Close(c.Parts, at.UnderWay)
	return c
}

func (productEvaluator) method() string { return byFrontier }

func (e productEvaluator) state(at laws.Moment) (frontier.Answer, error) {
	if err := e.ctx.Err(); err != nil {
		return frontier.Answer{}, err
	}
	c := e.handled(at)
	a, err := e.engine.Solve(e.ctx, c.Parts)
	return c.Lift(a), err
}

func (e productEvaluator) served(at laws.Moment) ([]frontier.Answer, error) {
	if err := e.ctx.Err(); err != nil {
		return nil, err
	}
	c := e.handled(at)
	nodes, err := e.engine.Served(e.ctx, c.Parts)
	for v := range nodes {
		nodes[v] = c.Lift(nodes[v])
	}
	return nodes, err
}

// falls is a difference where no part gets better at the change, since the
// network is then up after it only if it was before.
func (e productEvaluator) falls(before, after laws.Moment) (float64, error) {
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

// chances lists an answer's for an average. Bounds are not smooth enough to
// integrate, so with those an average of many readings runs into its budget.
func chances(a frontier.Answer) []float64 {
	if a.Exact {
		return []float64{a.Up, a.Down, 0}
	}
	return []float64{a.Up, a.Down, max(a.Gap, 1e-300)}
}

// meanChance is the converse, for the integral over a time.
func meanChance(method string, sums []float64, time float64) probability {
	p := probability{method, sums[0] / time, sums[1] / time, sums[2] / time}
	if p.gap == 0 && p.down < p.up {
		p.up = 1 - p.down
	} else if p.gap == 0 {
		p.down = 1 - p.up
	}
	return p
}

func (s *Solver) steadyMaintained(ctx context.Context) (steadyState, error) {
	m, e, err := s.longRunMoments(ctx)
	if err != nil {
		return steadyState{}, err
	}
	state := steadyState{noFrequency: m.ChangesApart()}
	mean, err := m.Mean(func(at laws.Moment) ([]float64, error) {
		a, err := e.state(at)
		if !a.Exact {
			state.noFrequency = ErrBudget
		}
		if state.noFrequency != nil {
			a.Frequency = 0
		}
		return append(chances(a), a.Frequency), err
	})
	if err != nil {
		return steadyState{}, err
	}
	state.probability, state.frequency = meanChance(e.method()+overStretches, mean, 1), mean[3]
	if state.noFrequency == nil {
		state.frequency, state.noFrequency = withPlannedOutages(state.frequency, m, e)
		err = ctx.Err()
	}
	return state, err
}

// withPlannedOutages adds, to the frequency of the outages that failures begin,
// that of those which the schedules begin.
func withPlannedOutages(frequency float64, m *laws.Maintained, e evaluator) (float64, error) {
	planned, err := m.Changes(func(before, after laws.Moment) ([]float64, error) {
		chance, err := e.falls(before, after)
		return []float64{chance}, err
	})
	if planned != nil {
		frequency += planned[0]
	}
	if err == nil && frequency == 0 {
		err = errors.New("the failure frequency is 0 or too small to hold in a number")
	}
	return frequency, err
}

// meanChances averages a list of answers over the long run.
func meanChances(m *laws.Maintained, method string, read func(laws.Moment) ([]frontier.Answer, error)) (means []probability, err error) {
	sums, err := m.Mean(func(at laws.Moment) (all []float64, err error) {
		answers, err := read(at)
		for _, a := range answers {
			all = append(all, chances(a)...)
		}
		return all, err
	})
	for one := range slices.Chunk(sums, 3) {
		means = append(means, meanChance(method+overStretches, one, 1))
	}
	return means, err
}

func (s *Solver) maintainedService(ctx context.Context) ([]probability, error) {
	m, e, err := s.longRunMoments(ctx)
	if err != nil {
		return nil, err
	}
	return meanChances(m, e.method(), e.served)
}

func (s *Solver) maintainedSizes(ctx context.Context) ([]Answer, error) {
	m, err := laws.MaintainedLongRun(s.net) // which declines imperfect coverage
	if err != nil {
		return nil, err
	}
	// Each reading prepares its own sweep.
	m.Readings = max(100, 200_000/(len(s.net.Nodes)+len(s.net.Links)))
	if m.Effort() > float64(m.Readings) {
		return nil, ErrBudget
	}
	budget := frontier.Budget{Memory: s.options.Memory, Workers: s.options.Workers, Work: int64(1e9 / m.Effort())}
	sizes, err := meanChances(m, byFrontier, func(at laws.Moment) ([]frontier.Answer, error) {
		return frontier.UnservedAtLeast(ctx, m.Plain, m.Usable(at), budget)
	})
	if err != nil {
		return nil, err
	}
	return each(sizes, func(p probability) (Answer, error) { return p.ofDown(), nil })
}

// maintainedImportance averages [Solver.Importance]. A part's own state decides
// nothing while it is in maintenance.
func (s *Solver) maintainedImportance(ctx context.Context, outages []int) (Importance, error) {
	m, err := laws.MaintainedLongRun(s.net) // which declines imperfect coverage
	if err != nil {
		return Importance{}, err
	}
	e, err := s.productEvaluator(ctx, m, m.Effort())
	if err != nil {
		return Importance{}, err
	}
	mean, err := m.Mean(func(at laws.Moment) ([]float64, error) {
		i, err := s.importanceAt(ctx, e.engine, m.Usable(at), outages)
		if err != nil {
			return nil, err
		}
		for _, p := range m.Closed(at.UnderWay) {
			*Shares{Nodes: i.Nodes, Links: i.Links}.of(p) = 0
		}
		return slices.Concat(i.Nodes, i.RemovalLoss, i.Links), nil
	})
	if err != nil {
		return Importance{}, err
	}
	nodes := len(s.net.Nodes)
	return Importance{Method: byFrontier + overStretches, Nodes: mean[:nodes:nodes], RemovalLoss: mean[nodes : 2*nodes : 2*nodes], Links: mean[2*nodes:]}, nil
}

// fromAllUp returns the moments of independent parts over time, with their evaluator.
func (s *Solver) fromAllUp(ctx context.Context, readings int) (*laws.Maintained, evaluator, error) {
	m, err := laws.MaintainedFromAllUp(laws.Handled(s.net))
	if err != nil {
		return nil, nil, err
	}
	e, err := s.productEvaluator(ctx, m, float64(min(readings, 2*integralSolves)))
	return m, e, err
}

// needsChain reports whether the chain may answer where independent parts gave an error.
func (s *Solver) needsChain(err error) bool {
	return err != nil && (s.coupled() || slices.ContainsFunc(laws.Failing(s.net), s.staged) && s.net.Features()&network.PlannedRenewal == 0)
}

func (s *Solver) maintainedCurve(ctx context.Context, times []float64) ([]Answer, error) {
	m, e, err := s.fromAllUp(ctx, len(times))
	if s.needsChain(err) {
		return s.maintainedChainCurve(ctx, times)
	} else if err != nil {
		return nil, err
	}
	return each(times, func(t float64) (Answer, error) {
		a, err := e.state(m.At(t))
		return fromFrontier(a).ofUp(), err
	})
}

func (s *Solver) maintainedShares(ctx context.Context, times []float64) ([]Answer, error) {
	m, e, err := s.fromAllUp(ctx, integralSolves*(1+len(times)))
	if s.needsChain(err) {
		return s.maintainedChainShares(ctx, times)
	} else if err != nil {
		return nil, err
	}
	read := func(at laws.Moment) ([]float64, error) {
		a, err := e.state(at)
		return chances(a), err
	}
	reached, sums := 0.0, make([]float64, 3)
	return each(times, func(t float64) (Answer, error) {
		if t == 0 {
			a, err := e.state(m.At(0))
			return fromFrontier(a).ofUp(), err
		}
		if t <= reached {
			reached, sums = 0, make([]float64, 3)
		}
		more, err := m.Over(reached, t, read)
		for i := range more {
			sums[i] += more[i]
		}
		reached = t
		return meanChance(byIntegral, sums, t).ofUp(), err
	})
}

// A Window is a stretch of time.
type Window struct {
	Start, Length float64
	// ExcludeMaintenance leaves out the time for which maintenance alone brings
	// the network down, unless failures alone do too.
	ExcludeMaintenance bool
}

// WindowDowntime returns the mean time for which the network is down in a window.
func (s *Solver) WindowDowntime(ctx context.Context, w Window) (Answer, error) {
	if err := checkTimes(w.Start, w.Length); err != nil || w.Length == 0 {
		return exactly(byStructure, 0), err
	}
	if s.constant != nil {
		return exactly(byStructure, s.constant.down*w.Length), nil
	}
	if s.options.Stationary {
		return s.steadyDowntime(ctx, w)
	}
	m, e, err := s.fromAllUp(ctx, 2*integralSolves)
	if s.needsChain(err) {
		down, doubt, err := s.chainDowntime(ctx, w)
		return roughTime(down, doubt, w.Length), err
	} else if err != nil {
		return Answer{}, err
	}
	sums, err := m.Over(w.Start, w.Start+w.Length, w.counted(m, e))
	if err != nil {
		return Answer{}, err
	}
	return timeWithin(byIntegral, sums[0], sums[1]), nil
}

// counts returns those of the outages under way that the window counts.
func (w Window) counts(m *laws.Maintained, structure *laws.Structure, underWay []int) []int {
	if w.ExcludeMaintenance && !structure.Survives(m.Closed(underWay)) {
		return nil
	}
	return underWay
}

// counted reads the chance of downtime that the window counts, and its gap.
func (w Window) counted(m *laws.Maintained, e evaluator) laws.Reading {
	structure := laws.NewStructure(m.Plain)
	return func(at laws.Moment) ([]float64, error) {
		at.UnderWay = w.counts(m, structure, at.UnderWay)
		a, err := e.state(at)
		return chances(a)[1:], err
	}
}

func timeWithin(method string, least, gap float64) Answer {
	if gap > 0 {
		return between(method, least, least+gap)
	}
	return exactly(method, least)
}

func (s *Solver) steadyDowntime(ctx context.Context, w Window) (Answer, error) {
	if !w.ExcludeMaintenance {
		state, err := s.steadyState(ctx)
		return timeWithin(state.method, state.down*w.Length, state.gap*w.Length), err
	}
	m, e, err := s.longRunMoments(ctx)
	if err != nil {
		return Answer{}, err
	}
	mean, err := m.Mean(w.counted(m, e))
	if err != nil {
		return Answer{}, err
	}
	return timeWithin(e.method()+overStretches, mean[0]*w.Length, mean[1]*w.Length), nil
}
