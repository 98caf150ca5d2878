package sim

import (
	"math"
	"math/bits"
	"slices"
)

// tuning is what a queue knows about how well its buckets fit the events.
// It outlives a Reset, because the next replication will be much like the last.
type tuning struct {
	batch    int // buckets taken at a time
	tunedFor int // events pending at the last tuning

	waste         int // work that better buckets might have saved, in moves of an entry
	firedAtReview int64

	firedAtTune int64
	since       float64 // time of the last tuning

	sample []float64
}

const (
	smallQueue  = 8       // up to this many events, the front alone is fastest
	cachedSlots = 1 << 15 // this many stay in the processor's cache
	maxBatch    = 32      // buckets
	treeCost    = 64      // of a passage through the tree, in moves
	fairWaste   = 3       // moves for each event fired
)

// review retunes if too much work is being wasted. It waits until the waste
// exceeds the cost of tuning, so events that no width suits lose little.
func (q *queue) review() {
	if q.waste > 64*q.live+4096 {
		q.judge()
	}
}

func (q *queue) judge() {
	if int64(q.waste) > fairWaste*(q.fired-q.firedAtReview) {
		q.retune()
	}
	q.waste, q.firedAtReview = 0, q.fired
}

// retune fits the buckets to the pending events, files them all afresh, and
// frees the cancelled ones.
func (q *queue) retune() {
	q.empty()
	width, count := q.fit()
	q.perTime = 1 / width
	if q.perTime > math.MaxFloat64 {
		q.perTime = 0
	}
	if count > cap(q.heads) {
		q.heads, q.occupied = make([]int32, count), make([]uint64, count/64)
	}
	q.heads, q.occupied = q.heads[:count], q.occupied[:count/64]
	q.batch = max(1, min(q.live/8, maxBatch))
	q.tunedFor = max(q.live, smallQueue)
	q.firedAtTune, q.since = q.fired, q.now

	q.free = 0
	for i := int32(len(q.slots) - 1); i > 0; i-- {
		switch s := &q.slots[i]; {
		case s.handler == nil:
			s.link, q.free = q.free, i
		case q.toRing(s.time, i):
			if len(q.staged) == cap(q.staged) {
				q.linkStaged()
			}
		case q.bucket(s.time) < 1:
			q.front = append(q.front, entry{s.time, i})
		default:
			q.toFrontOrTree(entry{s.time, i})
		}
	}
	q.sortFront()
	q.waste, q.firedAtReview = 0, q.fired
}

// fit returns a width at which few buckets hold two events when their turn
// comes, and a number of buckets that leaves few events to the tree.
func (q *queue) fit() (width float64, count int) {
	const samples = 128
	q.sample = q.sample[:0]
	for i, stride := 1, 1+len(q.slots)/samples; i < len(q.slots); i += stride {
		if s := &q.slots[i]; s.handler != nil && s.time > q.now {
			q.sample = append(q.sample, s.time-q.now)
		}
	}
	if q.live <= smallQueue || len(q.sample) == 0 {
		return math.Inf(1), 64
	}
	slices.Sort(q.sample)
	gap := q.sample[len(q.sample)/4] / (float64(q.live) / 4)
	if fired := q.fired - q.firedAtTune; fired > 64 && q.now > q.since {
		gap = min(gap, (q.now-q.since)/float64(fired))
	}
	span := 2 * q.sample[len(q.sample)*15/16]
	count = 1 << bits.Len(uint(min(max(8*q.live, 4096), 4*q.live+1<<16)-1))
	width = max(gap/8, min(span/float64(count), 4*gap))
	for count > 64 && float64(count/4)*width > span {
		count /= 2
	}
	return width, count
}
