package exact

import (
	"context"

	"dessim.example/dessim.git/validate/internal/laws"
)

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
	return timeWithin(integralOf(e.method()), sums[0], sums[1]), nil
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
