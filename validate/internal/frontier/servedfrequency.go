package frontier

import (
	"context"
	"slices"

	"dessim.example/dessim.git/validate/internal/tree"
)

// ServedFrequency is [Solver.Served] with each node's Frequency of losing its
// service. Past the budget the error is [ErrBudget].
//
// A frequency is a difference. It loses about 1e-15 of the smaller of the node's
// probabilities, times the sum of all the flows.
func (s *Solver) ServedFrequency(ctx context.Context, parts Parts) ([]Answer, error) {
	if s.net != nil {
		served, err := s.servedUnderCriterion(ctx, parts, (*Solver).ServedFrequency)
		if err == nil && slices.ContainsFunc(served, func(a Answer) bool { return !a.Exact }) {
			return nil, ErrBudget
		}
		return served, err
	}
	return s.servedBy(ctx, parts, district.reachFrequency)
}

// reachFrequency is [district.reach] with frequencies, and no bounds.
func (d district) reachFrequency(ctx context.Context, values []Part, left *Budget) ([]Answer, error) {
	byTree := func(t *treePlan, ctx context.Context, parts []tree.Part, b *tree.Budget) ([]Answer, error) {
		stations, err := t.ReachFrequency(ctx, parts, b)
		reach := make([]Answer, len(stations))
		for i, s := range stations {
			reach[i] = Part(s).answer()
			reach[i].Method = ByTree
		}
		return reach, err
	}
	return either(ctx, d.piece, values, left, byTree, func(ctx context.Context) ([]Answer, bool, error) {
		reach, err := d.sweepReachFrequency(ctx, values, left)
		return reach, true, err
	})
}

// sweepReachFrequency carries each mass and prospect with the rate at which it would
// change if no part were repaired.
func (d district) sweepReachFrequency(ctx context.Context, values []Part, left *Budget) ([]Answer, error) {
	w := d.slots
	t, err := d.trail(ctx, values, left, options{exactOnly: true, keptBytes: 8, layerBytes: int64(36 * w)})
	if err != nil {
		return nil, err
	}
	rates, c := make([][]float64, len(t.moves)), newDistribution(true)
	for i, m := range t.moves {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		rates[i] = slices.Clone(c.rate)
		c.follow(m.arcs, values[d.steps[m.step].part], m.next)
	}
	reach := make([]Answer, len(d.stations))
	var nowRate, own []prospect
	laterRate := make([]prospect, w*t.last)
	return reach, d.retrace(ctx, t, values, func(i int, later, now []prospect) {
		m, st := &t.moves[i], &d.steps[t.moves[i].step]
		p := values[st.part]
		nowRate, own = resize(nowRate, len(now)), resize(own, len(now)-w*sinks)
		clear(nowRate[:w*sinks])
		m.prospects(st, p, t.fates[i], w, prospect{}, laterRate, nowRate[w*sinks:])
		m.prospects(st, Part{Up: -p.Flow, Down: p.Flow}, t.fates[i], w, doomed, later, own)
		for k, x := range own {
			nowRate[w*sinks+k] = nowRate[w*sinks+k].plus(1, x)
		}
		for _, x := range st.ends {
			if !x.leaves {
				continue
			}
			var sum, rate prospect
			for state, mass := range m.mass {
				at := state*w + int(x.slot)
				sum, rate = sum.plus(mass, now[at]), rate.plus(mass, nowRate[at]).plus(rates[i][state], now[at])
			}
			// The smaller side has the smaller rounding error.
			frequency := rate.down
			if sum.up < sum.down {
				frequency = -rate.up
			}
			reach[x.station] = Answer{Up: min(1, sum.up), Down: min(1, sum.down), Frequency: max(0, frequency), Exact: true}
		}
		nowRate, laterRate = laterRate, nowRate
	})
}
