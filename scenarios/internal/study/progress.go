package study

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// reporting returns the context in which the evaluation's steps report their
// progress. With no Progress they are silent, whatever ctx was a step of.
func (e *evaluation) reporting(ctx context.Context) context.Context {
	if e.Progress == nil {
		return progress.With(ctx, nil)
	}
	var mu sync.Mutex
	rows := func() []result.Row {
		if e.judge == (judge{}) {
			return nil // the solvers are still at the rows
		}
		return e.results()
	}
	return progress.With(ctx, func(done float64) {
		mu.Lock()
		defer mu.Unlock()
		if ctx.Err() == nil { // a step that is interrupted has not come to its end
			e.Progress(done, rows)
		}
	})
}

// evenShares returns a function that gives each of so many steps in turn an even
// share of what those before it have left.
func evenShares(ctx context.Context, steps int) (next func() context.Context) {
	return func() context.Context {
		steps--
		return progress.Next(ctx, 1/float64(steps+1))
	}
}

// liveProgress returns the function by which a trial reports from within a block,
// which may be one replication that takes all of the run.
//
// Only the block that is next to be merged reports. No merge can come before it
// ends, so it may read the total, and the rows stand still.
func (r *run) liveProgress(b sim.Block) func(*Trial) {
	if r.Progress == nil {
		return nil
	}
	return func(t *Trial) {
		if r.merged.Load() != b.First {
			return
		}
		done := max(r.decision.progress, float64(r.total.Events+t.spent)/float64(r.budget))
		if end := float64(r.evidence.end); end > 0 {
			replications := float64(max(b.First, t.Seeds.Replication))
			if r.span > 0 {
				replications += min(1, t.clock/r.span)
			}
			done = max(done, replications/end)
		}
		r.report(done)
	}
}

// spanOf returns about how long a replication runs, or 0 if that is not known.
func (r *run) spanOf(s Setup) float64 {
	last := 0.0
	if slices.ContainsFunc(r.rows, func(row *Row) bool { return row.Measure.Curve == "time" }) && len(r.p.Run.Times) > 0 {
		last = slices.Max(r.p.Run.Times)
	}
	return cmp.Or(s.Watched, last, r.p.Run.Horizon)
}
