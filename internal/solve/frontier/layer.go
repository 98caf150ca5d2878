package frontier

import (
	"math/bits"
	"sync"
	"sync/atomic"
)

// An arc is the number of the state that an outcome leads to. The first
// numbers of every layer are sinks, which no later step can change. The arcs
// of the i-th state after the sinks stand at 2i (down) and 2i+1 (up).
const (
	sinkDown = iota
	sinkUp
	sinkGap // an outcome that is not followed
	sinks

	pending = -1 // an arc that is yet to be found
)

// A layer holds the distinct states after some step.
type layer interface {
	// advance makes the move: it fills in the pending arcs and returns how
	// many states the new layer has, sinks aside.
	advance(m *move, arcs []int32) int
	// leaders is [codec.leaders] for the i-th state.
	leaders(m *move, i int) (a, b uint8, blocked bool)
}

// newLayer returns the first layer, with the smallest key that will do and
// its size in words, or nil if none will.
func newLayer(slots, switchBits, workers int) (layer, int) {
	switch words := labelWords(slots) + (switchBits+63)/64; {
	case slots <= packedSlots && 4*slots+switchBits <= 64:
		return newTable[uint64](packed{}, slots, workers), 1
	case words <= 4:
		return newTable[[4]uint64](wide[[4]uint64]{}, slots, workers), 4
	case words <= 8:
		return newTable[[8]uint64](wide[[8]uint64]{}, slots, workers), 8
	case words <= 16:
		return newTable[[16]uint64](wide[[16]uint64]{}, slots, workers), 16
	case words <= 40:
		return newTable[[40]uint64](wide[[40]uint64]{}, slots, workers), 40
	}
	return nil, 0
}

const (
	chunkStates  = 2048 // states expanded as one task
	shardStates  = 2048 // the least for which a further shard pays
	maxShardBits = 8
	// Below parallelStates, waking other workers costs more than it saves.
	parallelStates = 16384
)

// A table is a layer with keys of one type.
//
// It finds equal children by hashing, but never in one large table, where
// each probe would miss the cache. Each chunk of states sorts its children
// into shards by hash; each shard then numbers its distinct keys with a small
// index; each chunk finally collects the numbers. Chunks and shards depend on
// the layer's size alone, so the numbering is the same for any workers.
type table[K comparable] struct {
	codec codec[K]
	keys  []K

	kids    []K     // by chunk, then by shard
	numbers []int32 // for each kid: its hash, then its number in its shard, then in the layer
	bounds  []int32 // for each chunk: where its shards begin, and the last ends
	sizes   []int32 // for each shard: its distinct keys, then the first one's number
	shards  int
	scratch []scratch[K] // for each worker
}

type scratch[K comparable] struct {
	kids   []K
	hashes []uint32
	index  []int32
}

func newTable[K comparable](c codec[K], slots, workers int) *table[K] {
	return &table[K]{codec: c, keys: []K{c.start(slots)}, scratch: make([]scratch[K], min(workers, 64))}
}

func (t *table[K]) leaders(m *move, i int) (a, b uint8, blocked bool) {
	return t.codec.leaders(m, &t.keys[i])
}

func (t *table[K]) advance(m *move, arcs []int32) int {
	n := len(t.keys)
	chunks := (n + chunkStates - 1) / chunkStates
	t.shards = 1 << min(maxShardBits, bits.Len(uint(n/(2*shardStates))))
	t.kids, t.numbers = resize(t.kids, 2*n), resize(t.numbers, 2*n)
	t.bounds, t.sizes = resize(t.bounds, chunks*(t.shards+1)), resize(t.sizes, t.shards)
	workers := t.scratch
	if n < parallelStates {
		workers = workers[:1]
	}

	share(workers, chunks, func(s *scratch[K], chunk int) { t.scatter(s, m, chunk, arcs) })
	share(workers, t.shards, func(s *scratch[K], shard int) { t.number(s, shard) })
	next := int32(sinks)
	for shard, size := range t.sizes {
		t.sizes[shard], next = next, next+size
	}
	t.keys = resize(t.keys, int(next-sinks))
	share(workers, chunks, func(_ *scratch[K], chunk int) { t.gather(chunk, arcs) })
	return len(t.keys)
}

// span returns a chunk's arcs and the bounds of its shards.
func (t *table[K]) span(chunk int, arcs []int32) (own, bounds []int32) {
	first := 2 * chunk * chunkStates
	return arcs[first:min(len(arcs), first+2*chunkStates)], t.bounds[chunk*(t.shards+1):][:t.shards+1]
}

// scatter expands a chunk and sorts its children by shard. It leaves each
// pending arc as the complement of its child's position.
func (t *table[K]) scatter(s *scratch[K], m *move, chunk int, arcs []int32) {
	arcs, bounds := t.span(chunk, arcs)
	s.kids, s.hashes = resize(s.kids, len(arcs)), resize(s.hashes, len(arcs))
	kids, hashes := s.kids[:len(arcs)], s.hashes[:len(arcs)]
	t.codec.children(m, t.keys[chunk*chunkStates:][:len(arcs)/2], arcs, kids, hashes)

	var next [1 << maxShardBits]int32
	mask := uint8(t.shards - 1)
	for i, arc := range arcs {
		next[uint8(hashes[i])&mask] -= arc >> 31
	}
	bounds[0] = int32(2 * chunk * chunkStates)
	for shard := range t.shards {
		next[shard], bounds[shard+1] = bounds[shard], bounds[shard]+next[shard]
	}
	sorted, numbers := t.kids, t.numbers
	for i, arc := range arcs {
		if arc == pending {
			shard := uint8(hashes[i]) & mask
			at := next[shard]
			next[shard]++
			sorted[at], numbers[at], arcs[i] = kids[i], int32(hashes[i]>>maxShardBits), ^at
		}
	}
}

// number gives the distinct keys of a shard numbers from 0.
func (t *table[K]) number(s *scratch[K], shard int) {
	total := int32(0)
	for i := shard; i < len(t.bounds); i += t.shards + 1 {
		total += t.bounds[i+1] - t.bounds[i]
	}
	s.index = resize(s.index, 2<<bits.Len32(uint32(total)))
	clear(s.index)
	index, kids, numbers := s.index, t.kids, t.numbers
	mask, count := int32(len(index)-1), int32(0)
	for i := shard; i < len(t.bounds); i += t.shards + 1 {
		for at, end := t.bounds[i], t.bounds[i+1]; at < end; at++ {
			h := numbers[at] & mask
			for index[h] != 0 && kids[index[h]-1] != kids[at] {
				h = (h + 1) & mask
			}
			if first := index[h]; first != 0 {
				numbers[at] = ^numbers[first-1]
			} else {
				index[h], numbers[at] = at+1, count
				count++
			}
		}
	}
	t.sizes[shard] = count
}

// gather stores a chunk's new keys and completes its arcs. A repeated key has
// the complement of its number, so that only one chunk stores it.
func (t *table[K]) gather(chunk int, arcs []int32) {
	arcs, bounds := t.span(chunk, arcs)
	keys, kids, numbers := t.keys, t.kids, t.numbers
	for shard, first := range t.sizes {
		for at := bounds[shard]; at < bounds[shard+1]; at++ {
			if n := numbers[at]; n < 0 {
				numbers[at] = first + ^n
			} else {
				numbers[at], keys[first+n-sinks] = first+n, kids[at]
			}
		}
	}
	for i, arc := range arcs {
		if arc < 0 {
			arcs[i] = numbers[^arc]
		}
	}
}

// share runs tasks on as many goroutines as there are workers.
func share[W any](workers []W, tasks int, do func(w *W, task int)) {
	if len(workers) == 1 {
		for task := range tasks {
			do(&workers[0], task)
		}
		return
	}
	var taken atomic.Int64
	var group sync.WaitGroup
	for i := range min(len(workers), tasks) {
		group.Go(func() {
			for task := int(taken.Add(1)); task <= tasks; task = int(taken.Add(1)) {
				do(&workers[i], task-1)
			}
		})
	}
	group.Wait()
}

// resize returns a slice of length n with arbitrary contents, reusing s if it can.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+n/4+32)
	}
	return s[:n]
}
