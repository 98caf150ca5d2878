package region

import (
	"context"
	"errors"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/validate/formula"
)

// maxFlowWork keeps the maximum flows of all states to a few seconds.
const maxFlowWork = 1 << 27

func solveOffered(_ context.Context, p *study.Point, rows []*study.Row) error {
	rows[0].Answer = study.Exact("sum", offered(study.Get[traffic](p)))
	return nil
}

func offered(tr *traffic) float64 {
	total := float64(tr.Random)
	for _, d := range tr.List {
		total += d.Amount
	}
	return total
}

// affordFlows says why so many states cannot each be bounded, or returns nil.
// A state takes about two searches of the network for each demand.
func affordFlows(p *study.Point, states int) error {
	tr, net := study.Get[traffic](p), p.Network
	switch {
	case tr.random():
		return errRandomDemands
	case 2*len(tr.List)*(len(net.Nodes)+len(net.Links)) > maxFlowWork/states:
		return errors.New("the maximum flows would take too long")
	}
	return nil
}

// flowBounds bounds what is carried while some parts are down. It uses no router.
func flowBounds(p *study.Point, down []world.Part) (low, high float64) {
	tr := study.Get[traffic](p)
	var usable []network.Link
	for i, l := range p.Network.Links {
		needed := []world.Part{world.Link(i), world.Node(int(l.From)), world.Node(int(l.To))}
		if slices.ContainsFunc(needed, func(part world.Part) bool { return slices.Contains(down, part) }) {
			continue
		}
		if l.Capacity == 0 {
			l.Capacity = tr.Capacity
		}
		usable = append(usable, l)
	}
	return formula.CarriedBounds(len(p.Network.Nodes), usable, tr.List)
}

const flowMethod = "max-flow bounds"

// meet allows for the rounding of sums that are taken in different orders.
func meet(low, high float64) bool { return high-low <= 1e-12*high }

func looseBounds(r *study.Row, low, high float64) *study.Answer {
	r.Note("no routing can carry more than the upper bound, and Rak's cannot carry less than the lower")
	return study.Bounds(flowMethod, low, high)
}

func solveIntact(_ context.Context, p *study.Point, rows []*study.Row) error {
	if err := affordFlows(p, 1); err != nil {
		study.Unsolved(rows, err.Error())
		return nil
	}
	low, high := flowBounds(p, nil)
	if meet(low, high) {
		rows[0].Answer = study.Exact(flowMethod, high)
	} else {
		rows[0].Answer = looseBounds(rows[0], low, high)
	}
	return nil
}

func solveCarriedShare(ctx context.Context, p *study.Point, rows []*study.Row) error {
	var d formula.Distribution
	space, err := statesOf(ctx, p)
	if err == nil {
		err = affordFlows(p, 1<<len(space.causes))
	}
	if err == nil {
		d, err = space.chances(ctx, overall.strata(space.hazard)[0])
	}
	// The shares that are lost keep their digits.
	total := offered(study.Get[traffic](p))
	var leastLost, mostLost float64
	for state, chance := range d.Chance {
		if chance == 0 || ctx.Err() != nil {
			continue
		}
		progress.Report(ctx, float64(state)/float64(len(d.Chance)))
		low, high := flowBounds(p, space.down(state))
		if meet(high, total) {
			high = total
		}
		if meet(low, high) {
			low = high
		}
		leastLost, mostLost = leastLost+chance*(1-high/total), mostLost+chance*(1-low/total)
	}
	switch r := rows[0]; {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		study.Unsolved(rows, err.Error())
	case leastLost == mostLost:
		r.Answer = numerical(r, flowMethod+" and "+space.method(), d, 1-leastLost, d.Error)
		r.Answer.Rest = leastLost
	case d.Rough:
		study.Unsolved(rows, "the quadrature did not converge")
	default:
		r.Answer = looseBounds(r, max(0, 1-mostLost-d.Error), min(1, 1-leastLost+d.Error))
	}
	return nil
}
