package exact

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
)

// Shares holds a share for each of a network's nodes, links, groups and schedules of maintenance.
type Shares struct {
	// Method names the way they were found. The values are exact.
	Method                            string
	Nodes, Links, Groups, Maintenance []float64
}

// newShares returns zeros, with the one list that holds them all.
func (s *Solver) newShares() (Shares, []float64) {
	all := make([]float64, len(s.net.Nodes)+len(s.net.Links)+len(s.net.Groups)+len(s.net.Maintenance))
	return s.sharesIn(all), all
}

func (s *Solver) sharesIn(all []float64) (shares Shares) {
	shares.Nodes, all = all[:len(s.net.Nodes)], all[len(s.net.Nodes):]
	shares.Links, all = all[:len(s.net.Links)], all[len(s.net.Links):]
	shares.Groups, shares.Maintenance = all[:len(s.net.Groups)], all[len(s.net.Groups):]
	return shares
}

func (shares Shares) of(p laws.Part) *float64 {
	return &[...][]float64{laws.Link: shares.Links, laws.Node: shares.Nodes, laws.Group: shares.Groups}[p.Kind][p.Index]
}

// Criticality returns, for each part, the share of the network's long-run
// downtime in which repairing it alone would bring the network up. For a schedule
// of maintenance that is putting its members back in use.
//
// For independent parts it is the part's unavailability times its Birnbaum
// importance, over the network's unavailability.
func (s *Solver) Criticality(ctx context.Context) (Shares, error) {
	m, e, err := s.longRunMoments(ctx)
	if err != nil {
		return Shares{}, err
	}
	mean, err := m.Mean(func(at laws.Moment) (_ []float64, err error) {
		critical, all := s.newShares()
		unused, _ := s.newShares()
		if err := e.blame(at, critical, unused); err != nil {
			return nil, err
		}
		for _, schedule := range schedulesOf(m, at.UnderWay) {
			without := at
			without.UnderWay = slices.DeleteFunc(slices.Clone(at.UnderWay), func(o int) bool { return m.Outages[o].Schedule == schedule })
			critical.Maintenance[schedule], err = worsening(e, without, at)
			if err != nil {
				return nil, err
			}
		}
		a, err := e.state(at)
		if err == nil && !a.Exact {
			err = ErrBudget
		}
		return append(all, a.Down), err
	})
	if err != nil {
		return Shares{}, err
	}
	return s.sharesOf(e, mean[:len(mean)-1], mean[len(mean)-1])
}

// OutageShares returns, for each part, the share of the network's long-run
// outages that its failure begins. Schedules of maintenance that begin one
// together have equal shares in it.
func (s *Solver) OutageShares(ctx context.Context) (Shares, error) {
	m, e, err := s.longRunMoments(ctx)
	if err == nil {
		err = m.ChangesApart()
	}
	if err != nil {
		return Shares{}, err
	}
	unplanned, err := m.Mean(func(at laws.Moment) ([]float64, error) {
		begun, all := s.newShares()
		unused, _ := s.newShares()
		return all, e.blame(at, unused, begun)
	})
	if err != nil {
		return Shares{}, err
	}
	planned, err := m.Changes(func(before, after laws.Moment) ([]float64, error) {
		begun, all := s.newShares()
		chance, err := e.falls(before, after)
		schedules := schedulesOf(m, slices.DeleteFunc(slices.Clone(after.UnderWay), func(o int) bool { return slices.Contains(before.UnderWay, o) }))
		for _, schedule := range schedules {
			begun.Maintenance[schedule] = chance / float64(len(schedules))
		}
		return all, err
	})
	if err != nil {
		return Shares{}, err
	}
	if planned != nil {
		floats.Add(unplanned, planned)
	}
	return s.sharesOf(e, unplanned, floats.Sum(unplanned))
}

// schedulesOf lists the schedules that some outages belong to.
func schedulesOf(m *laws.Maintained, outages []int) (schedules []int) {
	for _, o := range outages {
		schedules = append(schedules, m.Outages[o].Schedule)
	}
	slices.Sort(schedules)
	return slices.Compact(schedules)
}

func (s *Solver) sharesOf(e evaluator, parts []float64, whole float64) (Shares, error) {
	if whole == 0 {
		return Shares{}, errors.New("the network has no outages, or too few to hold in a number")
	}
	for i := range parts {
		parts[i] /= whole
		// The two come by different ways, so a share of all may miss 1 by their rounding.
		if parts[i] > 1-1e-12 {
			parts[i] = 1
		}
	}
	shares := s.sharesIn(parts)
	shares.Method = e.method()
	if s.maintained() {
		shares.Method += overStretches
	}
	return shares, nil
}

// blame conditions on every failure being handled, but for the part's own. Its
// repair ends an unhandled failure if the network is then up, and a handled one
// if it is critical. Its failures begin outages in just those two ways.
func (e *productEvaluator) blame(at laws.Moment, critical, begun Shares) error {
	c := e.handled(at)
	importance, err := e.engine.Birnbaum(e.nextStep(), c.Parts)
	if err != nil {
		return err
	}
	e.use(importance.Method)
	for _, p := range e.m.Closed(at.UnderWay) {
		*p.Of(importance) = 0
	}
	var given frontier.Answer
	if len(e.uncovered) > 0 {
		given, err = e.engine.Solve(e.nextStep(), c.Parts)
		if err != nil || !given.Exact {
			return cmp.Or(err, ErrBudget)
		}
	}
	allHandled := c.Lift(frontier.Answer{Up: 1}).Up
	for _, p := range e.failing {
		own, u, decisive := p.In(at.Own), p.Law.Uncovered, *p.Of(importance)
		others := allHandled / max(own.Up+(1-u)*own.Down, math.SmallestNonzeroFloat64)
		if allHandled == 0 && u*own.Down == 1 {
			return errors.New("a part is sure to be down and unhandled")
		}
		upWithIt := given.Up + p.In(c.Parts).Down*decisive
		decides := others * (u*upWithIt + (1-u)*decisive)
		*critical.of(p) += own.Down * decides
		*begun.of(p) += own.Flow * decides
	}
	return e.ctx.Err()
}
