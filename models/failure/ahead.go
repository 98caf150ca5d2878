package failure

import (
	"cmp"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/world"
)

// ahead runs many plain clocks a stretch of time at once: it draws each part's
// changes from its own stream, and then sorts them all. They are the changes that
// the calendar would have had, for less work.
type ahead struct {
	script
	*clocks
	// due is when each listed part next changes, and never unless it is plain.
	due []float64
	// rate is their events in a unit of time, in the long run.
	rate float64
	// stretch is about how many changes were last planned, up to the horizon.
	stretch, horizon float64

	unsorted []world.Change
	buckets  []int32
}

// newAhead returns nil unless there are enough plain clocks for sorting to pay.
func newAhead(c *clocks) *ahead {
	a, count := &ahead{clocks: c}, 0
	for i := range c.parts {
		if plain := c.parts[i].plain; plain != 0 {
			a.rate, count = a.rate+2/(c.means[plain][0]+c.means[plain][1]), count+1
		}
	}
	if count <= max(fewClocks, len(c.parts)/2) {
		return nil
	}
	a.due = slices.Repeat([]float64{never}, len(c.parts))
	return a
}

// start comes after each plain clock has been given its first change.
func (a *ahead) start() {
	a.horizon, a.stretch = 0, float64(len(a.due))/128
	a.open(a.w, a)
}

// Handle implements [sim.Handler].
func (a *ahead) Handle(int) { a.perform(a.w, a) }

// plan looks further ahead each time, since a replication may be short, until
// the pass over the parts is a small share of the work.
func (a *ahead) plan() {
	a.stretch = min(2*a.stretch, max(maxPlanned, float64(len(a.due))/4))
	from := a.horizon
	for {
		a.draw(duration.End(from, a.stretch/a.rate))
		if len(a.unsorted) > 0 {
			break
		}
		from = slices.Min(a.due)
	}
	a.sort(from)
}

// draw gathers every change before a time, part by part.
func (a *ahead) draw(horizon float64) {
	changes := a.unsorted[:0]
	for i, at := range a.due {
		if at >= horizon {
			continue
		}
		k := &a.parts[i]
		for means := &a.means[k.plain]; at < horizon; {
			k.state ^= underRepair
			changes = append(changes, world.Change{Time: at, Part: k.part, Holds: 2*int32(k.state>>1) - 1})
			at = duration.End(at, means[k.state>>1&1]*k.random.Exp())
		}
		a.due[i] = at
	}
	a.unsorted, a.horizon = changes, horizon
}

// sort deals the changes into as many buckets of time, and then orders each by insertion.
func (a *ahead) sort(from float64) {
	const crowded = 16
	n := len(a.unsorted)
	a.planned, a.next = slices.Grow(a.planned[:0], n)[:n], 0
	a.buckets = append(a.buckets[:0], make([]int32, n+2)...)
	planned, buckets, scale, fullest := a.planned, a.buckets, float64(n)/(a.horizon-from), int32(0)
	for _, c := range a.unsorted {
		b := &buckets[1+min(uint((c.Time-from)*scale), uint(n))]
		*b++
		fullest = max(fullest, *b)
	}
	if fullest > crowded {
		copy(planned, a.unsorted)
		slices.SortStableFunc(planned, func(c, d world.Change) int { return cmp.Compare(c.Time, d.Time) })
		return
	}
	for b := 1; b <= n; b++ {
		buckets[b] += buckets[b-1]
	}
	for _, c := range a.unsorted {
		b := &buckets[min(uint((c.Time-from)*scale), uint(n))]
		planned[*b] = c
		*b++
	}
	for i := 1; i < n; i++ {
		c, j := planned[i], i
		for ; j > 0 && planned[j-1].Time > c.Time; j-- {
			planned[j] = planned[j-1]
		}
		planned[j] = c
	}
}
