package sim

import (
	"context"
	"sync"
)

// A Block is a run of consecutive replications: the unit of parallel work.
type Block struct {
	// Index counts blocks from 0.
	Index int
	// The block holds Count replications, numbered from First.
	First, Count int64
}

// blockGrowth makes each block this fraction of all before it. A stopping
// rule then overshoots by under 2%, whatever a replication costs.
const blockGrowth = 64

// Replicate runs replications from number first up to, but not including,
// number end, on the given number of goroutines.
//
// Each goroutine calls newWorker once and passes it one block at a time.
// Outcomes go to merge one at a time and in the order of their blocks, until
// it returns false. The blocks' bounds do not depend on workers, so neither
// does anything that merge computes, provided that a replication draws only
// on the [Seeds] of its own number.
//
// A worker's context ends when its outcome is no longer wanted. Replicate
// returns the error of the earliest block that failed, or else that of ctx if
// it ended before the work did.
func Replicate[T any](ctx context.Context, first, end int64, workers int,
	newWorker func() func(context.Context, Block) (T, error), merge func(Block, T) (more bool),
) error {
	inner, cancel := context.WithCancel(ctx)
	defer cancel()
	workers = max(workers, 1)
	q := &blockQueue[T]{end: end, window: 8 * workers, merge: merge, cancel: cancel, waiting: map[int]outcome[T]{}}
	q.room.L = &q.mu
	for q.next.First+blockSize(q.next.First) <= first {
		q.advance()
	}
	q.merged, q.first = q.next.Index, first

	work := func() {
		var run func(context.Context, Block) (T, error)
		for b, ok := q.take(inner); ok; b, ok = q.take(inner) {
			if run == nil {
				run = newWorker()
			}
			value, err := run(inner, b)
			q.put(outcome[T]{b, value, err})
		}
	}
	var group sync.WaitGroup
	for range workers - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
	if !q.stopped && q.next.First < end {
		return ctx.Err()
	}
	return q.err
}

func blockSize(first int64) int64 { return max(1, first/blockGrowth) }

type outcome[T any] struct {
	block Block
	value T
	err   error
}

// A blockQueue hands blocks out and puts their outcomes back in order.
type blockQueue[T any] struct {
	first, end int64
	window     int // how far the workers may run ahead of the merge
	merge      func(Block, T) bool
	cancel     func()

	mu      sync.Mutex
	room    sync.Cond
	next    Block
	merged  int
	waiting map[int]outcome[T]
	stopped bool
	err     error
}

func (q *blockQueue[T]) advance() {
	q.next = Block{Index: q.next.Index + 1, First: q.next.First + blockSize(q.next.First)}
}

func (q *blockQueue[T]) take(ctx context.Context) (Block, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for !q.stopped && q.next.Index >= q.merged+q.window {
		q.room.Wait()
	}
	b := q.next
	b.First = max(b.First, q.first)
	if ctx.Err() != nil || b.First >= q.end {
		return b, false
	}
	q.advance()
	b.Count = min(q.next.First, q.end) - b.First
	return b, true
}

func (q *blockQueue[T]) put(o outcome[T]) {
	q.mu.Lock()
	defer q.mu.Unlock()
	defer q.room.Broadcast()
	q.waiting[o.block.Index] = o
	for o, ok := q.waiting[q.merged]; ok && !q.stopped; o, ok = q.waiting[q.merged] {
		delete(q.waiting, q.merged)
		q.merged++
		q.err = o.err
		if q.err != nil || !q.merge(o.block, o.value) {
			q.stopped = true
			q.cancel()
		}
	}
}
