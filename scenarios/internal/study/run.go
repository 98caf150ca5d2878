package study

import (
	"cmp"
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
	"dessim.example/dessim.git/sim/stats"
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

	setup  Setup
	spells []spell
	// end is the number of replications if the effort is fixed, and else 0.
	end   int64
	total work
	done  bool
}

// work is what consecutive replications gave.
type work struct {
	Replications, Events int64
	Tallies              []stats.Tally
	Raw                  []rawSample
	// Cut says that the budget or an interruption ended the last one early.
	Cut bool
}

type rawSample struct {
	Replication int64
	Row         int
	Sample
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
	var makeWorker newWorker
	before := make([]Row, len(r.rows))
	for i, row := range r.rows {
		before[i] = *row
	}
	r.setup, makeWorker = r.experiment.prepare(ctx, r.p, r.rows, r.reads)
	if ctx.Err() != nil {
		// What a pilot concludes from a part of its work is not to be trusted.
		for i, row := range r.rows {
			*row = before[i]
		}
		return ctx.Err()
	}
	r.end = cmp.Or(r.setup.Replications, r.p.Run.Replications)
	for _, row := range r.rows {
		row.method = r.setup.Method
		if r.setup.Skip != "" {
			row.Note("not simulated: %s", r.setup.Skip)
		} else if r.setup.Once && row.fixed == nil {
			r.end = 1
			row.Note("nothing is random, so one run tells all")
		}
	}
	for _, c := range r.observed {
		c.once = r.setup.Once
	}
	if r.setup.Skip != "" || !slices.ContainsFunc(r.rows, func(row *Row) bool { return row.fixed == nil }) {
		return nil
	}

	if !r.setup.Once {
		r.spells = r.setup.spells(r.p)
		defer r.allowForUnseen()
	}
	keeper := r.newKeeper()
	r.total.Tallies = make([]stats.Tally, len(r.rows))
	if kept, ok := keeper.loadPrefix(); ok && r.absorb(kept) {
		return nil
	}
	var storeErr error
	err := sim.Replicate(ctx, r.total.Replications, cmp.Or(r.end, unlimited), r.workers(),
		func() func(context.Context, sim.Block) (work, error) {
			return keeper.wrap(r.newBlockWorker(makeWorker))
		},
		func(b sim.Block, w work) bool {
			if w.Cut && ctx.Err() != nil {
				// Short replications finish first, so only those of the first
				// block, which has one, are a fair sample.
				if b.First == 0 {
					r.absorb(w)
				}
				r.done = false
				return false
			}
			storeErr = keeper.beforeMerge(b, w)
			return storeErr == nil && !r.absorb(w)
		})
	if err = cmp.Or(err, storeErr, keeper.finish()); err == nil && !r.done {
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

func (r *run) newBlockWorker(makeWorker newWorker) func(context.Context, sim.Block) (work, error) {
	var (
		w         work
		t         Trial
		replicate func(*Trial)
	)
	record := func(row int, s Sample) {
		if s.Censored {
			w.Tallies[row].AddCensored(s.Y)
		} else {
			w.Tallies[row].AddRatio(s.Y, s.X)
		}
		if r.Raw != nil {
			w.Raw = append(w.Raw, rawSample{t.Seeds.Replication, row, s})
		}
	}
	seeds := sim.Seeds{Seed: uint64(r.p.Seed)}.Derive(r.experiment.name())
	return func(ctx context.Context, b sim.Block) (work, error) {
		if replicate == nil { // not before a block has to be run: it may be stored
			replicate = makeWorker(record)
		}
		w = work{Tallies: make([]stats.Tally, len(r.rows))}
		t = Trial{Seeds: seeds, ctx: ctx, limit: r.budget}
		for ; w.Replications < b.Count && !t.cut; w.Replications++ {
			t.Seeds.Replication = b.First + w.Replications
			before := t.spent
			replicate(&t)
			if t.spent == before {
				t.Spend(1)
			}
		}
		w.Events, w.Cut = t.spent, t.cut
		return w, t.err
	}
}

// absorb merges the next work, and reports whether the run is over.
func (r *run) absorb(w work) (over bool) {
	r.total.Replications += w.Replications
	r.total.Events += w.Events
	r.total.Cut = w.Cut
	if r.Share != nil {
		// The whole run has spent at least what its shard has.
		r.done = r.total.Replications == r.end || w.Cut || r.total.Events >= r.budget
		r.report(float64(r.total.Replications) / float64(r.end))
		return r.done
	}
	for i := range w.Tallies {
		r.total.Tallies[i].Merge(&w.Tallies[i])
		r.rows[i].Tally = r.total.Tallies[i]
	}
	for _, s := range w.Raw {
		if r.Raw != nil {
			r.Raw(s.Replication, r.rows[s.Row], s.Sample)
		}
	}
	progress, spent := r.progress(), float64(r.total.Events)/float64(r.budget)
	if w.Cut || progress < 1 && spent >= 1 {
		r.mark(result.Budget)
		progress = 1
	}
	r.report(min(1, max(progress, spent)))
	r.done = progress >= 1
	return r.done
}

// leastReplications are run even for a value that the exact side calls
// certain, to see that the simulation bears it out.
const leastReplications = 100

// floor returns the share done of an effort that is always made. Samples that
// hardly vary meet any precision at once, though a rare outcome among them may
// be far off; so where replications are cheap, many are run regardless.
func (r *run) floor() float64 {
	replications, events := leastReplications/r.p.Run.Precision, min(1e4/r.p.Run.Precision, float64(r.budget)/4)
	return max(float64(r.total.Replications)/replications, float64(r.total.Events)/events)
}

// progress is the stopping rule: it returns 1 when enough has been seen.
func (r *run) progress() float64 {
	if r.end > 0 {
		return float64(r.total.Replications) / float64(r.end)
	}
	goal := stats.Goal{Precision: r.p.Run.Precision, Confidence: r.p.Run.Confidence}
	progress := min(1, float64(r.total.Replications)/leastReplications, r.floor())
	var open []*stats.Tally
	for _, c := range r.observed {
		open = open[:0]
		for _, row := range c.rows {
			if row.fixed == nil && !row.certain() {
				open = append(open, &row.Tally)
			}
		}
		progress = min(progress, goal.Progress(c.measure.Scale, open...))
	}
	waiting := func(c *curve) bool {
		return (slices.Contains(r.observed, c) || c.measure.Observe == nil && slices.Contains(r.observed, c.from)) && r.awaitsVerdict(c)
	}
	if progress == 1 && (r.awaitsSpells() || slices.ContainsFunc(r.curves, waiting)) {
		return math.Nextafter(1, 0)
	}
	return progress
}
