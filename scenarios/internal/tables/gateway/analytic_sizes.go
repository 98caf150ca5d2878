package gateway

import (
	"context"

	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/service"
	"dessim.example/dessim.git/validate/exact"
)

var solveSizes = service.SolvedForService(func(ctx context.Context, p *study.Point, s *exact.Solver, rows []*study.Row) error {
	noteSource(p, rows)
	sizes, err := s.UnservedAtLeast(ctx)
	for i := 0; err == nil && i < len(rows); i++ {
		service.Answer(rows[i:], sizes[rows[i].Index])
	}
	return err
})
