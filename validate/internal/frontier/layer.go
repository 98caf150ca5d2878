package frontier

import "math/bits"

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

// A table is a layer with keys of one type. It numbers the next layer's
// states in the order in which arcs first lead to them.
type table[K comparable] struct {
	codec   codec[K]
	keys    []K
	next    []K          // spare keys
	workers []scratch[K] // at least one
	shards  sharding[K]
}

// scratch is one worker's own memory.
type scratch[K comparable] struct {
	kids   []K
	hashes []uint32
	index  []int32
}

func newTable[K comparable](c codec[K], slots, workers int) *table[K] {
	return &table[K]{codec: c, keys: []K{c.start(slots)}, workers: make([]scratch[K], min(workers, maxShards))}
}

func (t *table[K]) leaders(m *move, i int) (a, b uint8, blocked bool) {
	return t.codec.leaders(m, &t.keys[i])
}

func (t *table[K]) advance(m *move, arcs []int32) int {
	// Sharing costs half as much again, so it needs a wide layer to pay.
	if len(t.workers) > 1 && len(t.keys) >= sharedStates {
		t.advanceShared(m, arcs)
	} else {
		t.advanceAlone(m, arcs)
	}
	return len(t.keys)
}

func (t *table[K]) advanceAlone(m *move, arcs []int32) {
	const batch = 512 // arcs; their children stay in the first cache
	s := &t.workers[0]
	index := s.emptyIndex(len(arcs))
	next := resize(t.next, len(arcs))[:0]
	for from := 0; from < len(arcs); from += batch {
		own := arcs[from:min(len(arcs), from+batch)]
		t.expand(s, m, from, own)
		next = s.insert(index, next, own)
	}
	t.keys, t.next = next, t.keys
}

// expand leaves in s the children for some arcs, which begin at `from`.
func (t *table[K]) expand(s *scratch[K], m *move, from int, arcs []int32) {
	s.kids, s.hashes = resize(s.kids, len(arcs)), resize(s.hashes, len(arcs))
	t.codec.children(m, t.keys[from/2:][:len(arcs)/2], arcs, s.kids, s.hashes)
}

// emptyIndex returns a hash table with room for n keys. An entry holds the
// complement of its key's place, or 0.
func (s *scratch[K]) emptyIndex(n int) []int32 {
	s.index = resize(s.index, 1<<bits.Len(uint(n+n/2)))
	clear(s.index)
	return s.index
}

// insert appends the children that are new to keys, and fills in their arcs.
func (s *scratch[K]) insert(index []int32, keys []K, arcs []int32) []K {
	kids, hashes := s.kids[:len(arcs)], s.hashes[:len(arcs)]
	mask := uint32(len(index) - 1)
	for i, arc := range arcs {
		if arc != pending {
			continue
		}
		h := hashes[i] & mask
		for index[h] != 0 && keys[^index[h]] != kids[i] {
			h = (h + 1) & mask
		}
		if index[h] == 0 {
			index[h], keys = ^int32(len(keys)), append(keys, kids[i])
		}
		arcs[i] = sinks + ^index[h]
	}
	return keys
}

// resize returns a slice of length n with arbitrary contents, reusing s if it can.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, 2*n+32)
	}
	return s[:n]
}
