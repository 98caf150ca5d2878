package gateway

import (
	"context"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/service"
	"dessim.example/dessim.git/validate/exact"
)

var solveNodes = service.OrDrawnService(fixedNodes, func(_ *study.Point, r *study.Row, nodes []exact.Answer) float64 {
	return nodes[r.Index].Complement
})

var solveShare = service.OrDrawnService(fixedShare, func(p *study.Point, _ *study.Row, nodes []exact.Answer) float64 {
	return PopulationOf(p).mean(func(v int) float64 { return nodes[v].Complement })
})

var fixedNodes = service.SolvedForService(func(ctx context.Context, p *study.Point, s *exact.Solver, rows []*study.Row) error {
	yearly, share := study.Get[Yearly](p), 1.0
	withOutages := yearly != nil && nodeFrequency.Check(p) == nil
	if withOutages {
		share = 0.25
	}
	nodes, err := s.Served(progress.Next(ctx, share))
	if err != nil {
		return err
	}
	answerByIndex(rows, nodes)
	if !withOutages {
		return nil
	}
	return yearly.solveOutages(progress.Next(ctx, 1), p)
})

var solveFrequencies = service.SolvedForService(func(ctx context.Context, _ *study.Point, s *exact.Solver, rows []*study.Row) error {
	nodes, err := s.ServedFrequency(ctx)
	if err == nil {
		answerByIndex(rows, nodes)
	}
	return err
})

var solveSizes = service.SolvedForService(func(ctx context.Context, p *study.Point, s *exact.Solver, rows []*study.Row) error {
	noteSource(p, rows)
	sizes, err := s.UnservedAtLeast(ctx)
	if err == nil {
		answerByIndex(rows, sizes)
	}
	return err
})

// answerByIndex gives each row the answer at its Index.
func answerByIndex(rows []*study.Row, answers []exact.Answer) {
	for i, r := range rows {
		service.Answer(rows[i:], answers[r.Index])
	}
}

var fixedShare = service.SolvedForService(func(ctx context.Context, p *study.Point, s *exact.Solver, rows []*study.Row) error {
	share, err := s.ServedShare(ctx, Weights(p))
	if err == nil {
		service.Answer(rows, share)
	}
	return err
})

// Weights returns each node's weight in the point's [Population], or 0.
func Weights(p *study.Point) []float64 {
	weights := make([]float64, len(p.Network.Nodes))
	for _, m := range PopulationOf(p) {
		weights[m.Node] = m.Weight
	}
	return weights
}
