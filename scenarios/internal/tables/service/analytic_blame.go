package service

import (
	"context"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/validate/exact"
)

var (
	solveCriticality  = byCause((*exact.Solver).Criticality)
	solveOutageShares = byCause((*exact.Solver).OutageShares)
)

func byCause(ask func(*exact.Solver, context.Context) (exact.Shares, error)) solveFunc {
	return Solved(func(ctx context.Context, p *study.Point, s *exact.Solver, rows []*study.Row) error {
		own, err := ownCauses(p)
		if err != nil {
			return err
		}
		shares, err := ask(s, ctx)
		if err != nil {
			return err
		}
		ours := make([]float64, renewal.CausesOf(p.Network).Count())
		for cause, share := range slices.Concat(shares.Nodes, shares.Links, shares.Groups, shares.Maintenance) {
			if own[cause] >= 0 {
				ours[own[cause]] += share
			}
		}
		for _, r := range rows {
			r.Answer = study.Exact(shares.Method, min(1, ours[r.Index]))
		}
		return nil
	})
}

var solveWindowDowntime = Solved(func(ctx context.Context, p *study.Point, s *exact.Solver, rows []*study.Row) error {
	sla := study.Get[slaTerms](p)
	answer, err := s.WindowDowntime(ctx, exact.Window{Start: sla.start, Length: sla.window, ExcludeMaintenance: sla.excused})
	if err == nil {
		Answer(rows, answer)
	}
	return err
})
