package study

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"time"

	"dessim.example/dessim.git/sim"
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

// A keeper stores a run's work in two forms. Single blocks let shards share
// the run, and hold raw samples. The merged prefix lets it resume or extend.
type keeper struct {
	r      *run
	prefix string
	// frozen is set once the total holds work that a longer run would not
	// have: a block that was cut off, or shortened to end the run.
	frozen bool
	saved  int64
	last   time.Time
}

func (r *run) newKeeper() *keeper {
	return &keeper{r: r, prefix: fmt.Sprintf("%s/%s/%s/", r.experiment.name(), r.setup.Method, r.setup.Shape), last: time.Now()}
}

func (k *keeper) byBlock() bool { return k.r.Share != nil || k.r.Raw != nil }

func (k *keeper) load(key string) (w work, ok bool) {
	if k.r.Store == nil {
		return w, false
	}
	data, ok := k.r.Store.Get(k.prefix + key)
	return w, ok && gob.NewDecoder(bytes.NewReader(data)).Decode(&w) == nil && len(w.Tallies) == len(k.r.rows)
}

func (k *keeper) save(key string, w work) error {
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(&w); err != nil {
		return err
	}
	return k.r.Store.Put(k.prefix+key, data.Bytes())
}

// loadPrefix returns the merged work of an earlier run, if this run would
// have passed through it.
func (k *keeper) loadPrefix() (work, bool) {
	w, ok := k.load("prefix")
	if !ok || k.byBlock() || k.r.end > 0 && w.Replications > k.r.end {
		return w, false
	}
	k.saved = w.Replications
	return w, true
}

// wrap has a worker take blocks from the store, and put them there.
func (k *keeper) wrap(compute func(context.Context, sim.Block) (work, error)) func(context.Context, sim.Block) (work, error) {
	r := k.r
	if r.Store == nil {
		return compute
	}
	return func(ctx context.Context, b sim.Block) (work, error) {
		if r.Share != nil && !r.Share(b) {
			return work{Replications: b.Count}, nil
		}
		whole := fmt.Sprintf("block %d+%d", b.First, b.Count)
		cut := fmt.Sprintf("%s cut at %d", whole, r.budget)
		for _, key := range []string{cut, whole} {
			if w, ok := k.load(key); ok && (r.Raw == nil || len(w.Raw) > 0) {
				return w, nil
			}
		}
		if r.StoredOnly {
			return work{}, &NotStoredError{b}
		}
		w, err := compute(ctx, b)
		switch {
		case err != nil || !k.byBlock() || w.Cut && ctx.Err() != nil:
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
func (k *keeper) beforeMerge(b sim.Block, w work) (err error) {
	lastChance := w.Cut || b.First+b.Count == k.r.end
	if lastChance || time.Since(k.last) > checkpointEvery {
		err = k.finish()
	}
	k.frozen = k.frozen || lastChance
	return err
}

// finish stores the total so far.
func (k *keeper) finish() error {
	r := k.r
	if r.Store == nil || r.StoredOnly || k.byBlock() || k.frozen || r.total.Cut || r.total.Replications == k.saved {
		return nil
	}
	k.saved, k.last = r.total.Replications, time.Now()
	return k.save("prefix", r.total)
}
