package gateway

import (
	"context"

	"dessim.example/dessim.git/internal/solve/frontier"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/service"
)

// served holds each node's answer.
type served []frontier.Answer

// fromServed makes a Solve that reads each row off the nodes' answers.
func fromServed(read func(*study.Point, served, *study.Row) frontier.Answer) func(context.Context, *study.Point, []*study.Row) error {
	return service.Solved(func(ctx context.Context, p *study.Point, solver *frontier.Solver, parts frontier.Parts, rows []*study.Row) error {
		nodes, err := study.Memo(p, func() (served, error) {
			return solver.Served(ctx, parts)
		})
		if err != nil {
			return err
		}
		for _, r := range rows {
			service.Answer(r, read(p, nodes, r))
		}
		return nil
	})
}

var solveNodes = fromServed(func(_ *study.Point, nodes served, r *study.Row) frontier.Answer { return nodes[r.Index] })

var solveShare = fromServed(func(p *study.Point, nodes served, _ *study.Row) frontier.Answer {
	people := PopulationOf(p)
	gap := people.mean(func(v int) float64 { return nodes[v].Gap })
	return frontier.Answer{
		Up:   people.mean(func(v int) float64 { return nodes[v].Up }),
		Down: people.mean(func(v int) float64 { return nodes[v].Down }),
		Gap:  gap, Exact: gap == 0,
	}
})
