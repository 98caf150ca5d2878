package service

import (
	"context"

	"dessim.example/dessim.git/internal/solve/frontier"
	"dessim.example/dessim.git/internal/solve/laws"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// Solved makes another model's Solve from a question about the long-run
// probabilities of the point's parts. It shares the point's solver, and notes
// any error on the rows as the reason why they have no analytic value.
func Solved(ask func(context.Context, *study.Point, *frontier.Solver, frontier.Parts, []*study.Row) error) func(context.Context, *study.Point, []*study.Row) error {
	return analytic(func(q problem, rows []*study.Row) error {
		parts, err := laws.LongRun(q.net)
		if err != nil {
			return err
		}
		for _, part := range q.p.Absent {
			if !part.IsLink() { // a gateway needs no link to serve itself
				parts.Nodes[part.Index()] = frontier.Part{Down: 1}
			}
		}
		solver, err := q.solver(1)
		if err != nil {
			return err
		}
		return ask(q.ctx, q.p, solver, parts, rows)
	})
}

// Answer gives a row the chance of being up, exact or as bounds.
func Answer(r *study.Row, a frontier.Answer) { frontierChance(a).answer(r) }
