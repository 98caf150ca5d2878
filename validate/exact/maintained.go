package exact

import (
	"context"
	"errors"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
)

// overStretches follows the name of the method that is used in each.
const overStretches = ", over the schedule"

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

// meanChances averages a list of answers over the long run. It asks for
// their method once they have been read.
func meanChances(m *laws.Maintained, method func() string, read func(laws.Moment) ([]frontier.Answer, error)) (means []probability, err error) {
	sums, err := m.Mean(func(at laws.Moment) (all []float64, err error) {
		answers, err := read(at)
		for _, a := range answers {
			all = append(all, chances(a)...)
		}
		return all, err
	})
	for one := range slices.Chunk(sums, 3) {
		means = append(means, meanChance(method()+overStretches, one, 1))
	}
	return means, err
}

func (s *Solver) maintainedService(ctx context.Context) ([]probability, error) {
	m, e, err := s.longRunMoments(ctx)
	if err != nil {
		return nil, err
	}
	return meanChances(m, e.method, e.served)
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
	budget, used, nextStep := s.budget(1), frontier.BySweep, progress.About(ctx, int(m.Effort()))
	budget.Work = int64(1e9 / m.Effort())
	sizes, err := meanChances(m, func() string { return used.String() }, func(at laws.Moment) ([]frontier.Answer, error) {
		answers, err := frontier.UnservedAtLeast(nextStep(), m.Plain, m.Usable(at), budget)
		for _, a := range answers {
			used = max(used, a.Method)
		}
		return answers, err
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
		birnbaum, loss, err := s.importanceAt(e.nextStep(), e.engine, m.Usable(at), outages)
		if err != nil {
			return nil, err
		}
		e.use(birnbaum.Method)
		for _, p := range m.Closed(at.UnderWay) {
			*p.Of(birnbaum) = 0
		}
		return slices.Concat(birnbaum.Nodes, loss, birnbaum.Links), nil
	})
	if err != nil {
		return Importance{}, err
	}
	nodes := len(s.net.Nodes)
	return Importance{Method: e.method() + overStretches, Nodes: mean[:nodes:nodes], RemovalLoss: mean[nodes : 2*nodes : 2*nodes], Links: mean[2*nodes:]}, nil
}
