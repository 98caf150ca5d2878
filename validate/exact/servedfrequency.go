package exact

import (
	"cmp"
	"context"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
)

// ServedFrequency returns, for each node, how often it loses its service in the long
// run. The parts must be independent, and have clocks. It takes up to about four times
// as long as [Solver.Served]; where that gives bounds, the error is [ErrBudget].
func (s *Solver) ServedFrequency(ctx context.Context) ([]Answer, error) {
	engine, parts, err := s.productForm(ctx)
	if err := cmp.Or(err, laws.FailuresApart(s.net)); err != nil {
		return nil, err
	}
	served, err := s.service(progress.Next(ctx, 0.25))
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(served, func(p probability) bool { return p.gap != 0 }) {
		return nil, ErrBudget
	}
	nodes, err := engine.ServedFrequency(ctx, parts)
	if err != nil {
		return nil, err
	}
	flows := 0.0
	for _, p := range slices.Concat(parts.Nodes, parts.Links, parts.Groups) {
		flows += p.Flow
	}
	return each(nodes, func(node frontier.Answer) (Answer, error) {
		// A frequency is a difference of sums that exceed it by at most this much.
		excess, method := min(node.Up, node.Down)*flows, fromFrontier(node).method
		if node.Frequency >= 1e-5*excess {
			return exactly(method, node.Frequency), nil
		}
		const rounding = 1e-13
		a := between(method, max(0, node.Frequency-rounding*excess), node.Frequency+rounding*excess)
		a.OverBudget, a.Note = false, "other parts fail so much more often that rounding blurs this, so these are bounds"
		return a, nil
	})
}
