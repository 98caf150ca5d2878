package sim

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/google/btree"
)

// A slot stores one event. Slot 0 is unused, so that 0 ends a list.
type slot struct {
	time     float64
	sequence uint64
	handler  Handler // nil once fired or cancelled
	arg      int
	priority int32
	link     int32 // the next slot in the same bucket, or in the free list
}

// An entry stands for a slot in the front and in the tree.
type entry struct {
	time float64
	slot int32
}

// A queue keeps each event in one of three places:
//
//   - the front, a short sorted list of the events up to bucket number current;
//   - the ring, unsorted buckets of equal width for the times after that;
//   - the tree, for whatever is beyond the ring or would make the front long.
//
// The next event is the earlier of the front's and the tree's first. The
// buckets' width (see tune.go) therefore affects speed and never order.
// A cancelled event stays in place until it is reached or the queue is retuned.
type queue struct {
	now      float64
	next     float64 // time of the next event; NaN if it has to be looked up
	fired    int64
	sequence uint64 // of the last event; never reset, so that handles go stale

	slots      []slot
	free       int32
	live, dead int

	front []entry // latest first

	origin, perTime float64 // time t is in bucket number (t − origin)·perTime
	current         int64
	heads           []int32  // by bucket number modulo their count, a power of two
	occupied        []uint64 // a bit for each head in use
	inRing          int
	// staged holds the latest arrivals in the ring. They are linked in
	// together, so that the processor waits for their heads in parallel.
	staged     []arrival
	prefetched uint64 // keeps the compiler from dropping the reads

	tree     *btree.BTreeG[entry]
	treeTime float64 // of the tree's first entry; +Inf if it has none

	tuning
}

type arrival struct{ slot, head int32 }

// frontReach is how far into the front an event is inserted before the tree
// becomes the cheaper place.
const frontReach = 64

func (q *queue) init() {
	q.slots = make([]slot, 1, 16)
	q.heads, q.occupied = make([]int32, 64), make([]uint64, 1)
	q.tree = btree.NewWithFreeListG(16, q.before, btree.NewFreeListG[entry](256))
	q.staged = make([]arrival, 0, 2*maxBatch)
	q.batch, q.tunedFor = 1, smallQueue
	q.reset()
}

func (q *queue) reset() {
	q.since -= q.now
	q.firedAtTune -= q.fired
	q.firedAtReview -= q.fired
	q.now, q.next, q.fired = 0, math.Inf(1), 0
	q.slots, q.free, q.live = q.slots[:1], 0, 0
	q.empty()
}

// empty clears the three places and starts the buckets at the present.
func (q *queue) empty() {
	q.front, q.staged, q.dead = q.front[:0], q.staged[:0], 0
	q.origin, q.current = q.now, 0
	for i := 0; q.inRing > 0 && i < len(q.occupied); i++ {
		for word := q.occupied[i]; word != 0; word &= word - 1 {
			q.heads[i<<6+bits.TrailingZeros64(word)] = 0
		}
		q.occupied[i] = 0
	}
	q.inRing = 0
	if q.tree.Len() > 0 {
		q.tree.Clear(true)
	}
	q.treeTime = math.Inf(1)
}

// before is the order of firing.
func (q *queue) before(a, b entry) bool {
	if a.time != b.time {
		return a.time < b.time
	}
	x, y := &q.slots[a.slot], &q.slots[b.slot]
	return x.priority < y.priority || x.priority == y.priority && x.sequence < y.sequence
}

func (q *queue) push(t float64, priority int32, h Handler, arg int) Event {
	if !(t >= q.now) || h == nil {
		panic(misuse(t, q.now, h))
	}
	if t > math.MaxFloat64 {
		return Event{}
	}
	i := q.free
	if i == 0 {
		i = q.grow()
	}
	s := &q.slots[i]
	q.free = s.link
	q.sequence++
	s.time, s.sequence, s.handler, s.arg, s.priority = t, q.sequence, h, arg, priority
	q.live++
	if t < q.next {
		q.next = t
	}
	if len(q.staged) == cap(q.staged) {
		q.linkStaged()
	}
	if !q.toRing(t, i) {
		q.toFrontOrTree(entry{t, i})
		q.review()
	}
	return Event{q.sequence, i}
}

// grow adds a slot when none is free.
func (q *queue) grow() int32 {
	if q.live > 2*q.tunedFor {
		q.retune()
		if q.free != 0 {
			return q.free
		}
	}
	if n := len(q.slots); n == cap(q.slots) {
		q.slots = slices.Grow(q.slots, n/2)
	}
	q.slots = append(q.slots, slot{})
	return int32(len(q.slots) - 1)
}

// bucket returns the number of t's bucket, with a fraction. It is a float so
// that distant times cannot overflow.
func (q *queue) bucket(t float64) float64 { return (t - q.origin) * q.perTime }

// toRing stages slot i for time t's bucket, if the ring has that bucket.
func (q *queue) toRing(t float64, i int32) bool {
	x := q.bucket(t)
	if !(x >= float64(q.current+1) && x < float64(q.current+int64(len(q.heads)))) {
		return false
	}
	q.staged = append(q.staged, arrival{i, int32(int(x) & (len(q.heads) - 1))})
	q.inRing++
	return true
}

func (q *queue) linkStaged() {
	slots, heads, occupied := q.slots, q.heads, q.occupied
	for _, a := range q.staged {
		slots[a.slot].link, heads[a.head] = heads[a.head], a.slot
		occupied[a.head>>6] |= 1 << (a.head & 63)
	}
	q.staged = q.staged[:0]
}

func (q *queue) toFrontOrTree(e entry) {
	n := len(q.front)
	if q.bucket(e.time) >= float64(q.current+1) || n >= frontReach && q.before(q.front[n-frontReach], e) {
		q.tree.ReplaceOrInsert(e)
		q.treeTime = min(q.treeTime, e.time)
		q.waste += treeCost
		return
	}
	q.front = append(q.front, e)
	q.waste += q.sink(q.front)
}

// sink moves the last entry of list to its place, and returns how far.
func (q *queue) sink(list []entry) int {
	last := len(list) - 1
	e, i := list[last], last
	for ; i > 0 && list[i-1].time < e.time; i-- {
		list[i] = list[i-1]
	}
	for ; i > 0 && list[i-1].time == e.time && q.before(list[i-1], e); i-- {
		list[i] = list[i-1]
	}
	list[i] = e
	return last - i
}

func (q *queue) cancel(e Event) bool {
	if int(e.slot) >= len(q.slots) {
		return false
	}
	s := &q.slots[e.slot]
	if s.sequence != e.sequence || s.handler == nil {
		return false
	}
	s.handler = nil
	q.live--
	q.dead++
	if s.time == q.next {
		q.next = math.NaN()
	}
	if q.dead > len(q.slots)/2+256 {
		q.retune()
	}
	return true
}

// fire fires the next event unless it is after limit.
func (q *queue) fire(limit float64) bool {
	if !q.surfaced() {
		if q.live == 0 {
			return false
		}
		q.surface()
	}
	n := len(q.front) - 1
	e := q.front[n]
	if !(e.time <= limit) {
		return false
	}
	s := &q.slots[e.slot]
	h := s.handler
	s.handler, s.link, q.free = nil, q.free, e.slot
	q.front = q.front[:n]
	q.now, q.next = e.time, math.NaN()
	q.live--
	q.fired++
	h.Handle(s.arg)
	return true
}

// peek looks up the time of the next event.
func (q *queue) peek() float64 {
	if !q.surfaced() {
		q.next = math.Inf(1)
		if q.live == 0 {
			return q.next
		}
		q.surface()
	}
	q.next = q.front[len(q.front)-1].time
	return q.next
}

// surfaced reports whether the next event is surely at the end of the front.
func (q *queue) surfaced() bool {
	n := len(q.front) - 1
	return n >= 0 && q.front[n].time < q.treeTime && (q.dead == 0 || q.slots[q.front[n].slot].handler != nil)
}

// surface brings the next event, which must exist, to the end of the front.
func (q *queue) surface() {
	for {
		if len(q.front) == 0 && q.inRing > 0 {
			q.refill()
			q.review()
			continue
		}
		n := len(q.front) - 1
		if n < 0 || q.front[n].time >= q.treeTime {
			q.fromTree()
			n = len(q.front) - 1
		}
		i := q.front[n].slot
		if q.slots[i].handler != nil {
			return
		}
		q.slots[i].link, q.free = q.free, i
		q.front = q.front[:n]
		q.dead--
	}
}

// fromTree moves the tree's first entry to the front if it is the earliest.
func (q *queue) fromTree() {
	first, _ := q.tree.Min()
	if n := len(q.front); n == 0 {
		q.origin, q.current = first.time, 0 // the ring is empty too
	} else if q.before(q.front[n-1], first) {
		return
	}
	q.tree.DeleteMin()
	q.front = append(q.front, first)
	q.treeTime = math.Inf(1)
	if second, ok := q.tree.Min(); ok {
		q.treeTime = second.time
	}
}

// refill moves the next buckets from the ring to the empty front. Taking
// several at once lets the processor wait for their memory in parallel.
func (q *queue) refill() {
	q.linkStaged()
	mask := len(q.heads) - 1
	b := int(q.current+1) & mask
	word := q.occupied[b>>6] >> (b & 63) << (b & 63)
	w := b >> 6
	for word == 0 {
		w = (w + 1) & (mask >> 6)
		word = q.occupied[w]
		q.waste++
	}
	var firsts [maxBatch]int32
	taken, rest := 0, word
	for ; rest != 0 && taken < q.batch; rest &= rest - 1 {
		b = w<<6 + bits.TrailingZeros64(rest)
		firsts[taken], q.heads[b] = q.heads[b], 0
		taken++
	}
	q.occupied[w] &^= word &^ rest
	q.current += int64((b - int(q.current)) & mask)

	front, slots := q.front, q.slots
	if len(slots) > cachedSlots {
		q.prefetch(firsts[:taken])
	}
	for taken--; taken >= 0; taken-- {
		for i := firsts[taken]; i != 0; i = slots[i].link {
			front = append(front, entry{slots[i].time, i})
		}
	}
	q.front = front
	q.inRing -= len(front)
	q.sortFront()
}

// prefetch reads the starts of some lists side by side, which brings them
// into the cache sooner than reading one list after another. A list that has
// ended stays at slot 0.
func (q *queue) prefetch(firsts []int32) {
	var room [maxBatch]int32
	lists, slots, sum := room[:copy(room[:], firsts)], q.slots, uint64(0)
	for depth, more := 0, int32(1); more != 0 && depth < 6; depth++ {
		more = 0
		for k, i := range lists {
			s := &slots[i]
			lists[k], more, sum = s.link, more|s.link, sum+math.Float64bits(s.time)
		}
	}
	q.prefetched = sum
}

func (q *queue) sortFront() {
	front := q.front
	if n := len(front); n > 4*maxBatch {
		slices.SortFunc(front, func(a, b entry) int {
			x, y := &q.slots[a.slot], &q.slots[b.slot]
			return cmp.Or(cmp.Compare(b.time, a.time), cmp.Compare(y.priority, x.priority), cmp.Compare(y.sequence, x.sequence))
		})
		q.waste += n * bits.Len(uint(n)) * 2
		return
	}
	for i := 1; i < len(front); i++ {
		if front[i-1].time <= front[i].time {
			q.waste += q.sink(front[:i+1])
		}
	}
}
