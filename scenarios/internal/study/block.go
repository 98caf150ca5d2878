package study

import (
	"context"

	"dessim.example/dessim.git/sim"
	"dessim.example/dessim.git/sim/stats"
)

// work is what consecutive replications gave.
type work struct {
	Replications, Events int64
	Tallies              []stats.Tally
	Raw                  []rawSample
	// Cut says that the budget or an interruption ended the last one early.
	Cut bool
	// Earlier, in a stored total, is the total before its last block. From it
	// a resumed run learns which rule was the last to be met.
	Earlier *work
}

type rawSample struct {
	Replication int64
	Row         int
	Sample
}

// merge adds the work that follows. It keeps no raw samples.
func (w *work) merge(next work) {
	w.Replications += next.Replications
	w.Events += next.Events
	w.Cut = next.Cut
	for i := range next.Tallies {
		w.Tallies[i].Merge(&next.Tallies[i])
	}
}

// A blockWorker runs blocks of replications on one goroutine.
type blockWorker = func(context.Context, sim.Block) (work, error)

func (r *run) newBlockWorker(makeWorker newWorker, batched *Batching) blockWorker {
	var (
		w         work
		t         Trial
		replicate func(*Trial)
		batches   *batchWorker
	)
	record := func(row int, s Sample) {
		r.rows[row].tally(&w.Tallies[row], s)
		if r.Raw != nil {
			w.Raw = append(w.Raw, rawSample{t.Seeds.Replication, row, s})
		}
	}
	seeds := sim.Seeds{Seed: uint64(r.p.Seed)}.Derive(r.experiment.name())
	return func(ctx context.Context, b sim.Block) (work, error) {
		switch { // not before a block has to be run: it may be stored
		case replicate != nil || batches != nil:
		case batched != nil:
			batches = batched.newWorker(r)
		default:
			replicate = makeWorker(record)
		}
		w = work{Tallies: make([]stats.Tally, len(r.rows))}
		t = Trial{Seeds: seeds, ctx: ctx, limit: r.budget, report: r.liveProgress(b)}
		if batches != nil {
			batches.fill(&w, &t, b)
		}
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
