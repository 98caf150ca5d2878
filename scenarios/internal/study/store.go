package study

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"slices"
	"time"

	"dessim.example/dessim.git/sim"
	"dessim.example/dessim.git/sim/stats"
)

// A Store keeps one point's work between runs. It must be safe for
// concurrent use. Put replaces what a key held.
type Store interface {
	Get(key string) (data []byte, ok bool)
	Put(key string, data []byte) error
}

// checkpointEvery bounds how much merged work a kill can lose. When it is
// stored affects no result.
const checkpointEvery = time.Second

// checkpoints stores a run's work in two forms. Single blocks let shards share
// the run, and hold raw samples. The merged total lets it resume or extend.
type checkpoints struct {
	Options
	prefix      string
	rows        int
	end, budget int64

	// frozen is set once the total holds work that a longer run would not
	// have: a block that was cut off, or shortened to end the run.
	frozen  bool
	earlier *work
	saved   int64
	last    time.Time
}

func newCheckpoints(o Options, experiment string, s Setup, rows int, end, budget int64) *checkpoints {
	prefix := fmt.Sprintf("%s/%s/%s/", experiment, s.Method, s.Shape)
	return &checkpoints{Options: o, prefix: prefix, rows: rows, end: end, budget: budget, last: time.Now()}
}

func (k *checkpoints) byBlock() bool { return k.Share != nil || k.Raw != nil }

func (k *checkpoints) load(key string) (w work, ok bool) {
	if k.Store == nil {
		return w, false
	}
	data, ok := k.Store.Get(k.prefix + key)
	ok = ok && gob.NewDecoder(bytes.NewReader(data)).Decode(&w) == nil
	return w, ok && len(w.Tallies) == k.rows && (w.Earlier == nil || len(w.Earlier.Tallies) == k.rows)
}

func (k *checkpoints) save(key string, w work) error {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(&w); err != nil {
		return err
	}
	return k.Store.Put(k.prefix+key, data.Bytes())
}

// loadTotal returns the merged work of an earlier run, if this run would have
// passed through it, and else an empty total.
func (k *checkpoints) loadTotal() work {
	w, ok := k.load("prefix")
	if !ok || k.byBlock() || k.end > 0 && w.Replications > k.end {
		return work{Tallies: make([]stats.Tally, k.rows)}
	}
	k.saved = w.Replications
	return w
}

// wrap has a worker take blocks from the store, and put them there.
func (k *checkpoints) wrap(compute blockWorker) blockWorker {
	if k.Store == nil {
		return compute
	}
	return func(ctx context.Context, b sim.Block) (work, error) {
		if k.Share != nil && !k.Share(b) {
			return work{Replications: b.Count}, nil
		}
		whole := fmt.Sprintf("block %d+%d", b.First, b.Count)
		cut := fmt.Sprintf("%s cut at %d", whole, k.budget)
		for _, key := range []string{cut, whole} {
			if w, ok := k.load(key); ok && (k.Raw == nil || len(w.Raw) > 0) {
				return w, nil
			}
		}
		if k.StoredOnly {
			return work{}, &NotStoredError{b}
		}
		w, err := compute(ctx, b)
		// The total leaves out the block that ends the run, which may be most of it.
		last := w.Cut || b.First+b.Count == k.end
		switch {
		case err != nil || !k.byBlock() && !last || w.Cut && ctx.Err() != nil:
			return w, err
		case w.Cut:
			return w, k.save(cut, w)
		}
		return w, k.save(whole, w)
	}
}

// A NotStoredError names the first block that is missing.
type NotStoredError struct{ Block sim.Block }

func (e *NotStoredError) Error() string {
	return fmt.Sprintf("block %d is missing from the store", e.Block.Index)
}

// beforeMerge stores the total so far if it is time to, or the last chance.
func (k *checkpoints) beforeMerge(total work, b sim.Block, next work) (err error) {
	lastChance := next.Cut || b.First+b.Count == k.end
	if lastChance || time.Since(k.last) > checkpointEvery {
		err = k.saveTotal(total)
	}
	k.frozen = k.frozen || lastChance
	if k.Store != nil {
		k.earlier = &work{Replications: total.Replications, Events: total.Events, Tallies: slices.Clone(total.Tallies)}
	}
	return err
}

func (k *checkpoints) saveTotal(total work) error {
	if k.Store == nil || k.StoredOnly || k.byBlock() || k.frozen || total.Cut || total.Replications == k.saved {
		return nil
	}
	k.saved, k.last, total.Earlier = total.Replications, time.Now(), k.earlier
	return k.save("prefix", total)
}
