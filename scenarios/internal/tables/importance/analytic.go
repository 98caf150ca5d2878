package importance

import (
	"context"

	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/gateway"
	"dessim.example/dessim.git/scenarios/internal/tables/service"
	"dessim.example/dessim.git/validate/exact"
)

var solveBirnbaum = fromImportance(func(all exact.Importance, part exact.Part) float64 {
	if part.Kind == exact.Link {
		return all.Links[part.Index]
	}
	return all.Nodes[part.Index]
})

var solveRemovalLoss = fromImportance(func(all exact.Importance, node exact.Part) float64 { return all.RemovalLoss[node.Index] })

// fromImportance makes a Solve that reads each row off the parts' importance.
func fromImportance(read func(exact.Importance, exact.Part) float64) func(context.Context, *study.Point, []*study.Row) error {
	return service.Solved(func(ctx context.Context, p *study.Point, s *exact.Solver, rows []*study.Row) error {
		all, err := study.Memo(p, func() (exact.Importance, error) { return s.Importance(ctx, outages(p)...) })
		if err != nil {
			return err
		}
		noteTerminals(p, rows)
		for i, part := range partsOf(p, rows) {
			rows[i].Answer = study.Exact(all.Method, read(all, part))
		}
		return nil
	})
}

// outages lists the groups that stand for a radio's outages, so that "with the
// link up" means that it carries traffic.
func outages(p *study.Point) (groups []int) {
	for i, g := range addedGroups(p) {
		if isOutage(g) && len(g.Links) == 1 {
			groups = append(groups, len(p.Network.Groups)+i)
		}
	}
	return groups
}

var solveShareLoss = service.SolvedForService(func(ctx context.Context, p *study.Point, s *exact.Solver, rows []*study.Row) error {
	losses, err := s.ServedShareLoss(ctx, gateway.Weights(p), partsOf(p, rows))
	service.Answer(rows, losses...)
	return err
})

// partsOf returns each row's part in the described network.
func partsOf(p *study.Point, rows []*study.Row) []exact.Part {
	described, parts := p.Described(), make([]exact.Part, len(rows))
	for i, r := range rows {
		parts[i] = exact.Part{Kind: exact.Node, Index: r.Index}
		if link := r.Index - len(p.Network.Nodes); link >= 0 {
			parts[i] = exact.Part{Kind: exact.Link, Index: described.Link(link)}
		}
	}
	return parts
}
