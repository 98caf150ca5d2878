package importance

import (
	"context"
	"slices"

	"dessim.example/dessim.git/internal/solve/frontier"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/service"
)

// importances holds the Birnbaum importance of the described network's parts.
type importances struct{ nodes, links []float64 }

// fromImportances makes a Solve that reads each row off the importances.
func fromImportances(read func(*study.Point, importances, frontier.Parts, *study.Row) float64) func(context.Context, *study.Point, []*study.Row) error {
	return service.Solved(func(ctx context.Context, p *study.Point, solver *frontier.Solver, parts frontier.Parts, rows []*study.Row) error {
		noteTerminals(p, rows)
		all, err := study.Memo(p, func() (all importances, err error) {
			all.nodes, all.links, _, err = solver.Birnbaum(ctx, withOwnOutages(p, parts))
			return all, err
		})
		if err != nil {
			return err
		}
		for _, r := range rows {
			r.Answer = study.Exact("frontier", min(1, read(p, all, parts, r)))
		}
		return nil
	})
}

// withOwnOutages counts a radio's outages among a link's own failures, so
// that "with the link up" means that it carries traffic.
func withOwnOutages(p *study.Point, parts frontier.Parts) frontier.Parts {
	parts.Links, parts.Groups = slices.Clone(parts.Links), slices.Clone(parts.Groups)
	for i, g := range addedGroups(p) {
		if isOutage(g) && len(g.Links) == 1 {
			link, outage := &parts.Links[g.Links[0]], &parts.Groups[len(p.Network.Groups)+i]
			*link = frontier.Part{Up: link.Up * outage.Up, Down: link.Down + link.Up*outage.Down}
			*outage = frontier.Part{Up: 1}
		}
	}
	return parts
}

var solveBirnbaum = fromImportances(func(p *study.Point, all importances, _ frontier.Parts, r *study.Row) float64 {
	return *ofRow(p, r, all.nodes, all.links)
})

// ofRow picks a row's entry among those of the described network's parts.
func ofRow[T any](p *study.Point, r *study.Row, nodes, links []T) *T {
	if link := r.Index - len(nodes); link >= 0 {
		return &links[p.Described().Link(link)]
	}
	return &nodes[r.Index]
}

// Removing a node is as good as its being down. With A₁ and A₀ for the node
// up and down, the loss is up·A₁ + down·A₀ − A₀ = up·(A₁ − A₀).
var solveRemovalLoss = fromImportances(func(_ *study.Point, all importances, parts frontier.Parts, r *study.Row) float64 {
	return parts.Nodes[r.Index].Up * all.nodes[r.Index]
})
