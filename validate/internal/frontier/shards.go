package frontier

import (
	"math/bits"
	"sync"
	"sync/atomic"
)

const (
	sharedStates = 1 << 16 // the narrowest layer that workers share
	chunkArcs    = 1 << 13 // arcs handled as one task
	maxShards    = 128
)

// A sharding is the memory with which several workers make one move.
//
// Each chunk of arcs sorts its children into shards by hash. Each shard then
// finds the first child with each key, in an index that no other worker
// touches. Last, each chunk numbers its first children and looks up the rest.
// The numbers are those that one worker would give.
type sharding[K comparable] struct {
	count int
	kids  []K // by chunk, then by shard; sinks form a last shard
	// links holds for each kid its hash, then the position of the first kid
	// with its key; and for that one, or a sink, the complement of its number.
	links  []int32
	bounds []int32 // for each chunk, where each shard begins
	fresh  []int32 // parallel to bounds: how many first children each part has
}

func (t *table[K]) advanceShared(m *move, arcs []int32) {
	sh := &t.shards
	chunks := (len(arcs) + chunkArcs - 1) / chunkArcs
	sh.count = min(maxShards, 1<<bits.Len(uint(chunks/2)))
	sh.kids, sh.links = resize(sh.kids, len(arcs)), resize(sh.links, len(arcs))
	sh.bounds, sh.fresh = resize(sh.bounds, chunks*(sh.count+1)), resize(sh.fresh, chunks*(sh.count+1))
	chunk := func(i int) []int32 { return arcs[i*chunkArcs : min(len(arcs), (i+1)*chunkArcs)] }

	inParallel(t.workers, chunks, func(s *scratch[K], i int) {
		t.expand(s, m, i*chunkArcs, chunk(i))
		sh.scatter(s, i, chunk(i))
	})
	inParallel(t.workers, sh.count, sh.link)
	first := make([]int32, chunks+1)
	for i := range chunks {
		first[i+1] = first[i]
		for _, n := range sh.fresh[i*(sh.count+1):][:sh.count] {
			first[i+1] += n
		}
	}
	t.keys = resize(t.keys, int(first[chunks]))
	inParallel(t.workers, chunks, func(_ *scratch[K], i int) { sh.number(chunk(i), t.keys, first[i]) })
	inParallel(t.workers, chunks, func(_ *scratch[K], i int) { sh.gather(chunk(i)) })
}

// scatter sorts a chunk's children by shard, and leaves each arc as its
// child's position. It selects with masks, as a branch would be mispredicted.
func (sh *sharding[K]) scatter(s *scratch[K], chunk int, arcs []int32) {
	kids, tags := s.kids[:len(arcs)], s.hashes[:len(arcs)]
	var next [256]int32
	count := uint32(sh.count)
	for i, arc := range arcs {
		// A tag has the shard in its low byte, and above it the first link.
		open := uint32(arc >> 31)
		tags[i] = tags[i]&(^uint32(255)|(count-1))&open | (uint32(^arc)<<8|count)&^open
		next[uint8(tags[i])]++
	}
	at := int32(chunk * chunkArcs)
	for shard := range sh.count + 1 {
		sh.bounds[chunk*(sh.count+1)+shard] = at
		next[shard], at = at, at+next[shard]
	}
	sorted, links := sh.kids, sh.links
	for i, tag := range tags {
		at := next[uint8(tag)]
		next[uint8(tag)] = at + 1
		sorted[at], links[at], arcs[i] = kids[i], int32(tag)>>8, at
	}
}

// link points each child of a shard to the first with the same key.
func (sh *sharding[K]) link(s *scratch[K], shard int) {
	total := 0
	for i := shard; i < len(sh.bounds); i += sh.count + 1 {
		total += int(sh.bounds[i+1] - sh.bounds[i])
	}
	index, kids, links := s.emptyIndex(2*total), sh.kids, sh.links
	mask := int32(len(index) - 1)
	for i := shard; i < len(sh.bounds); i += sh.count + 1 {
		fresh := int32(0)
		for at, end := sh.bounds[i], sh.bounds[i+1]; at < end; at++ {
			for h := links[at] & mask; ; h = (h + 1) & mask {
				taken := index[h] >> 31
				if first := ^index[h]&taken | at&^taken; kids[first] == kids[at] {
					index[h], links[at] = ^first, first
					fresh += 1 + taken
					break
				}
			}
		}
		sh.fresh[i] = fresh
	}
}

// number stores the keys of a chunk's first children, from place n on.
func (sh *sharding[K]) number(arcs []int32, keys []K, n int32) {
	kids, links := sh.kids, sh.links
	for _, at := range arcs {
		if links[at] == at {
			keys[n], links[at] = kids[at], ^(sinks + n)
			n++
		}
	}
}

// gather turns a chunk's arcs from children's positions into states' numbers.
func (sh *sharding[K]) gather(arcs []int32) {
	links := sh.links
	for i, at := range arcs {
		numbered := links[at] >> 31
		arcs[i] = ^links[at&numbered|links[at]&^numbered]
	}
}

// inParallel runs tasks on as many goroutines as there are workers.
func inParallel[W any](workers []W, tasks int, do func(w *W, task int)) {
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
