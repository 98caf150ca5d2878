package study

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// A run is one experiment at one point.
type run struct {
	*evaluation
	experiment experiment
	observed   []*curve
	rows       []*Row
	reads      []any
	budget     int64
	report     func(done float64)

	evidence evidence
	unseen   *unseen
	total    work
	decision decision
	// merged is the total's replications, for workers to read, and span is about
	// the length of one. They serve only to report progress.
	merged atomic.Int64
	span   float64
}

func (r *run) add(c *curve, o Observer) {
	r.observed = append(r.observed, c)
	r.rows = append(r.rows, c.rows...)
	r.reads = append(r.reads, slices.Repeat([]any{o.read}, len(c.rows))...)
}

func (r *run) mark(status string) {
	for _, row := range r.rows {
		if row.fixed == nil {
			row.status = status
		}
	}
}

func (r *run) run(ctx context.Context) error {
	// A design's pilots and searches have at most a quarter of the budget.
	designing := progress.Next(ctx, 0.25)
	setup, makeWorker, err := r.design(progress.With(ctx, func(done float64) {
		if r.report == nil { // its risks may search later on, which is no step back
			progress.Report(designing, done)
		}
	}))
	if err != nil || setup.Skip != "" || !slices.ContainsFunc(r.rows, func(row *Row) bool { return row.fixed == nil }) {
		return err
	}
	sampling := progress.Next(ctx, 1)
	r.report, r.span = func(done float64) { progress.Report(sampling, done) }, r.spanOf(setup)
	ctx = progress.With(ctx, nil)
	r.evidence = evidence{
		effort: r.p.Run, end: cmp.Or(setup.Replications, r.p.Run.Replications), budget: r.budget,
		observed: r.observed, judged: r.judged(), judge: r.judge,
	}
	if setup.Once {
		r.evidence.end = 1
	} else if setup.Risks != nil || setup.Seldom != nil {
		r.unseen = &unseen{risks: setup.Risks, seldom: setup.Seldom}
	}
	for _, c := range r.observed {
		c.unseen = r.unseen
	}
	err = r.replicate(ctx, newCheckpoints(r.Options, r.experiment.name(), setup, len(r.rows), r.evidence.end, r.budget), makeWorker, setup.Batched)
	for _, c := range r.observed {
		if r.decision.stop {
			c.stoppedBy = r.decision.rule
		}
	}
	if r.Share == nil {
		r.reportUnseen()
	}
	if r.decision.rule == byBudget {
		r.mark(result.Budget)
	}
	return err
}

// design prepares the experiment, and says on the rows how it will be run.
func (r *run) design(ctx context.Context) (Setup, newWorker, error) {
	before := make([]Row, len(r.rows))
	for i, row := range r.rows {
		before[i] = *row
	}
	setup, makeWorker := r.experiment.prepare(ctx, r.p, r.rows, r.reads)
	if ctx.Err() != nil {
		// What a pilot concludes from a part of its work is not to be trusted.
		for i, row := range r.rows {
			*row = before[i]
		}
		return setup, nil, ctx.Err()
	}
	for _, row := range r.rows {
		row.method = setup.Method
		if setup.Skip != "" {
			row.Note("not simulated: %s", setup.Skip)
		} else if setup.Once && row.fixed == nil {
			row.Note("nothing is random, so one run tells all")
		}
	}
	for _, c := range r.observed {
		c.once = setup.Once
	}
	return setup, makeWorker, nil
}

// judged returns the curves whose verdicts rest on this run.
func (r *run) judged() []*curve {
	return slices.DeleteFunc(slices.Clone(r.curves), func(c *curve) bool {
		if c.measure.Observe == nil {
			c = c.from
		}
		return !slices.Contains(r.observed, c)
	})
}

// replicate merges blocks, after any that are stored, until a rule stops it.
func (r *run) replicate(ctx context.Context, store *checkpoints, makeWorker newWorker, batched *Batching) error {
	r.resume(store.loadTotal())
	if r.decision.stop {
		return nil
	}
	var storeErr error
	r.merged.Store(r.total.Replications)
	err := sim.Replicate(ctx, r.total.Replications, cmp.Or(r.evidence.end, unlimited), r.workers(),
		func() blockWorker { return store.wrap(r.newBlockWorker(makeWorker, batched)) },
		func(b sim.Block, w work) bool {
			if w.Cut && ctx.Err() != nil {
				// Short replications finish first, so only those of the first
				// block, which has one, are a fair sample.
				if b.First == 0 {
					r.absorb(w)
				}
				r.decision = decision{}
				return false
			}
			storeErr = store.beforeMerge(r.total, b, w)
			if storeErr == nil {
				r.absorb(w)
			}
			more := storeErr == nil && !r.decision.stop
			if more {
				r.merged.Store(r.total.Replications)
			}
			return more
		})
	err = cmp.Or(err, storeErr, store.saveTotal(r.total))
	if err == nil && !r.decision.stop {
		return ctx.Err()
	}
	return err
}

// workers leaves each of a huge network's worlds enough memory.
func (r *run) workers() int {
	const partsAtOnce = 4 << 20
	parts := 1 + len(r.p.Network.Nodes) + len(r.p.Network.Links)
	return min(r.Workers, max(1, partsAtOnce/parts, int(r.p.Run.Memory/64)/parts))
}

// resume starts from a stored total, which may be empty.
func (r *run) resume(stored work) {
	for _, total := range []*work{stored.Earlier, &stored} {
		if total != nil && total.Replications > 0 {
			r.total = *total
			r.decide()
		}
	}
	r.total = stored
}

// absorb merges the next work.
func (r *run) absorb(w work) {
	r.total.merge(w)
	for _, s := range w.Raw {
		if r.Raw != nil && r.Share == nil {
			r.Raw(s.Replication, r.rows[s.Row], s.Sample)
		}
	}
	r.decide()
}

// decide shows the total on the rows, and asks the stopping rules. A shard may
// stop on the budget too, since the whole run has spent at least what it has.
func (r *run) decide() {
	for i, row := range r.rows {
		row.Tally = r.total.Tallies[i]
	}
	if r.unseen != nil {
		r.unseen.replications = float64(r.total.Replications)
	}
	r.evidence.replications, r.evidence.events, r.evidence.cut = r.total.Replications, r.total.Events, r.total.Cut
	r.decision = decide(r.evidence, r.decision)
	r.report(r.decision.progress)
}
