package tree

import (
	"context"

	"dessim.example/dessim.git/internal/progress"
)

// A pace reports the progress of some work, and stops it when its context ends.
type pace struct {
	ctx         context.Context
	done, total float64
	// unseen is how many pairs may yet pass before it looks at the context.
	unseen int
}

// paced returns the pace of so many passes over a program.
func (p *program) paced(ctx context.Context, passes int) *pace {
	return &pace{ctx: ctx, total: float64(passes) * float64(p.pairs)}
}

// pass counts a block of a pass.
func (p *pace) pass(b *block) error { return p.advance(b.pairs(), float64(b.pairs())) }

// advance counts some pairs, which are so much of the total.
func (p *pace) advance(pairs int, work float64) error {
	p.done += work
	p.unseen -= pairs
	if p.unseen > 0 {
		return nil
	}
	p.unseen = 1 << 15
	progress.Report(p.ctx, p.done/p.total)
	return p.ctx.Err()
}
