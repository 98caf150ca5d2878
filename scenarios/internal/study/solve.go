package study

import (
	"context"
	"slices"

	"dessim.example/dessim.git/internal/interrupt"
)

// solveCurve calls a measure's Solve. In a huge network even the passes that set a
// solver up take seconds and look at no context, so it then works on copies of the
// rows, and an interruption leaves it behind.
func (e *evaluation) solveCurve(ctx context.Context, c *curve) error {
	const quickParts = 100_000
	if len(e.p.Network.Nodes)+len(e.p.Network.Links) < quickParts {
		return c.measure.Solve(ctx, e.p, c.rows)
	}
	copies := make([]*Row, len(c.rows))
	for i, r := range c.rows {
		copies[i] = new(*r)
		copies[i].notes, copies[i].warnings = slices.Clip(r.notes), slices.Clip(r.warnings)
	}
	solved, err := interrupt.Unless(ctx, func() (*[]*Row, error) { return &copies, c.measure.Solve(ctx, e.p, copies) })
	for i := 0; solved != nil && i < len(c.rows); i++ {
		*c.rows[i] = *copies[i]
	}
	return err
}
