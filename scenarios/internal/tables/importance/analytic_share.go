package importance

import (
	"cmp"
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/solve/frontier"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/gateway"
	"dessim.example/dessim.git/scenarios/internal/tables/service"
)

var solveShareLoss = service.Solved(func(ctx context.Context, p *study.Point, solver *frontier.Solver, parts frontier.Parts, rows []*study.Row) error {
	weights := make([]float64, len(parts.Nodes))
	for _, m := range gateway.PopulationOf(p) {
		weights[m.Node] = m.Weight
	}
	floats.Scale(1/floats.Sum(weights), weights)
	nodes, links, err := solver.ServedImportance(ctx, parts, weights)
	if errors.Is(err, frontier.ErrBudget) && len(rows) <= mostBounded {
		return boundShareLoss(ctx, p, solver, parts, weights, rows)
	}
	for i := 0; err == nil && i < len(rows); i++ {
		loss := ofRow(p, rows[i], parts.Nodes, parts.Links).Up * *ofRow(p, rows[i], nodes, links)
		rows[i].Answer = study.Exact("frontier", min(1, loss))
	}
	return err
})

// mostBounded is the most parts for which the network is solved again without each.
const mostBounded = 3000

// boundShareLoss solves the network without each part in turn, keeping only the
// few likeliest states.
func boundShareLoss(ctx context.Context, p *study.Point, whole *frontier.Solver, parts frontier.Parts, weights []float64, rows []*study.Row) error {
	unserved := func(solver *frontier.Solver) (low, high float64, err error) {
		nodes, err := solver.Served(ctx, parts)
		for v, a := range nodes {
			low, high = low+weights[v]*a.Down, high+weights[v]*(a.Down+a.Gap)
		}
		const rounding = 1e-12
		return low * (1 - rounding), high * (1 + rounding), err
	}
	lowWith, highWith, err := unserved(whole)
	if err != nil {
		return err
	}
	// A sweep's work is limited by the states that it may keep.
	memory := cmp.Or(p.Run.Memory, study.DefaultMemory) / int64(len(rows))
	rough, err := frontier.Prepare(ctx, p.Described().Network, frontier.Budget{Memory: max(1, memory), Workers: 1})
	if err != nil {
		return err
	}
	for _, r := range rows {
		part := ofRow(p, r, parts.Nodes, parts.Links)
		own := *part
		*part = frontier.Part{Down: 1}
		low, high, err := unserved(rough)
		*part = own
		if err != nil {
			return err
		}
		low, high = max(0, low-highWith), min(1, high-lowWith)
		service.Answer(r, frontier.Answer{Up: low, Down: 1 - high, Gap: high - low})
	}
	return nil
}
