package renewal

import (
	"container/heap"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A Slot is the planned outages of one member of a schedule of maintenance.
type Slot struct {
	Part world.Part
	// Schedule is the schedule's place in [network.Network.Maintenance].
	Schedule               int
	First, Every, Duration float64
	Renew                  bool

	// Every is so many ticks of this rhythm.
	rhythm int
	ticks  uint64
}

// A Timetable holds all of a network's planned outages. It is read-only.
type Timetable struct {
	Slots   []Slot
	rhythms []rhythm
	// reach is the greatest time that went into any slot's, for their rounding.
	reach float64
}

// A rhythm is the periods that are whole numbers of one tick. They keep their
// phases to each other for ever, while those of different rhythms drift apart
// and meet in every phase alike (Weyl's equidistribution).
type rhythm struct {
	// The tick is the first period over the divisor.
	first   float64
	divisor uint64
	periods []float64
}

// mostBeats limits the product of two whole numbers whose ratio counts as that of
// two periods. An irrational ratio is within rounding of such a one by a chance
// of under 1%, and the phases of such periods are then as good as unrelated too.
const mostBeats = 1e12

// NewTimetable returns the network's timetable, or nil if it has no maintenance.
func NewTimetable(net *network.Network) *Timetable {
	t := &Timetable{}
	for schedule, m := range net.Maintenance {
		rhythm := t.join(m.Every)
		members := Members(network.Group{Links: m.Links})
		for k, part := range append(members, Members(network.Group{Nodes: m.Nodes})...) {
			first := m.First + float64(k)*m.Stagger
			t.Slots = append(t.Slots, Slot{Part: part, Schedule: schedule, First: first, Every: m.Every, Duration: m.Duration, Renew: m.Renew, rhythm: rhythm})
			t.reach = max(t.reach, first+m.Every)
		}
	}
	if len(t.Slots) == 0 {
		return nil
	}
	for i := range t.Slots {
		s := &t.Slots[i]
		s.ticks = t.rhythms[s.rhythm].ticks(s.Every)
	}
	return t
}

// join returns the rhythm that a period belongs to, which may be a new one.
func (t *Timetable) join(period float64) int {
	for i := range t.rhythms {
		if t.rhythms[i].admit(period) {
			return i
		}
	}
	t.rhythms = append(t.rhythms, rhythm{period, 1, []float64{period}})
	return len(t.rhythms) - 1
}

// admit adds a period to the rhythm, if a tick can be found that divides it too.
func (r *rhythm) admit(period float64) bool {
	ratio := period / r.first
	// The denominators of the continued fraction's convergents, until one is exact.
	for rest, before, q := ratio, 0.0, 1.0; q*max(1, q*ratio) <= mostBeats; {
		if p := q * ratio; math.Abs(p-math.Round(p)) <= 0x1p-49*p {
			finer := float64(r.divisor/gcd(r.divisor, uint64(q))) * q
			if finer*max(period, slices.Max(r.periods))/r.first > 100*mostBeats {
				return false
			}
			r.divisor, r.periods = uint64(finer), append(r.periods, period)
			return true
		}
		rest = 1 / (rest - math.Floor(rest))
		before, q = q, math.Floor(rest)*q+before
	}
	return false
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (r *rhythm) ticks(period float64) uint64 {
	return uint64(math.Round(period / r.first * float64(r.divisor)))
}

// period returns the time after which the rhythm repeats, or +Inf if that is
// too long to count in ticks.
func (r *rhythm) period() float64 {
	all := uint64(1)
	for _, period := range r.periods {
		ticks := r.ticks(period)
		more := ticks / gcd(all, ticks)
		if float64(all)*float64(more) > 1<<53 {
			return math.Inf(1)
		}
		all *= more
	}
	return float64(all) / float64(r.divisor) * r.first
}

// Period returns the time after which the whole timetable repeats, which may be +Inf.
func (t *Timetable) Period() float64 {
	if len(t.rhythms) > 1 {
		return math.Inf(1)
	}
	return t.rhythms[0].period()
}

// EventRate returns the beginnings and ends of outages in a unit of time.
func (t *Timetable) EventRate() (rate float64) {
	for _, s := range t.Slots {
		rate += 2 / s.Every
	}
	return rate
}

// phase returns how long ago the slot's last outage began, at a time of the long run.
func (s *Slot) phase(time float64) float64 {
	phase := math.Mod(time-s.First, s.Every)
	if phase < 0 {
		phase += s.Every
	}
	return phase
}

// sinceEnd returns how long ago the slot's last outage ended, in a phase.
func (s *Slot) sinceEnd(phase float64) float64 {
	if phase < s.Duration {
		phase += s.Every
	}
	return phase - s.Duration
}

// An Agenda steps through a timetable. It belongs to one goroutine.
type Agenda struct {
	*Timetable
	entries []entry
	queue   entryHeap
}

// An entry is a slot's place in its outages, of which number 0 begins at origin.
type entry struct {
	slot                 int
	origin, number, next float64
	underWay             bool
}

// NewAgenda returns an agenda, which must be started.
func (t *Timetable) NewAgenda() *Agenda {
	return &Agenda{Timetable: t, entries: make([]entry, len(t.Slots))}
}

// Start goes to time 0, before any outage.
func (a *Agenda) Start() {
	a.queue = a.queue[:0]
	for i, s := range a.Slots {
		a.entries[i] = entry{slot: i, origin: s.First, next: s.First}
		a.queue = append(a.queue, &a.entries[i])
	}
	heap.Init(&a.queue)
}

// StartAnywhere takes time 0 to be a random instant of the long run. A random
// count of ticks, far beyond any period, gives a rhythm's slots their joint
// phases however long it takes to repeat.
func (a *Agenda) StartAnywhere(random *sim.Stream) {
	a.queue = a.queue[:0]
	for k := range a.rhythms {
		count, fraction := random.Uint64(), random.Float64()
		for i := range a.Slots {
			if s := &a.Slots[i]; s.rhythm == k {
				a.enter(i, s.phase((float64(count%s.ticks)+fraction)/float64(s.ticks)*s.Every))
			}
		}
	}
	heap.Init(&a.queue)
}

// enter puts a slot on the agenda, whose last outage began so long before time 0.
func (a *Agenda) enter(slot int, phase float64) {
	s, e := &a.Slots[slot], &a.entries[slot]
	*e = entry{slot: slot, origin: -phase, next: s.Duration - phase, underWay: true}
	if phase >= s.Duration {
		e.number, e.next, e.underWay = 1, s.Every-phase, false
	}
	a.queue = append(a.queue, e)
}

// UnderWay reports whether the slot's member is in maintenance.
func (a *Agenda) UnderWay(slot int) bool { return a.entries[slot].underWay }

// SinceEnd returns, just after [Agenda.StartAnywhere], how long ago the slot's last outage ended.
func (a *Agenda) SinceEnd(slot int) float64 { return a.Slots[slot].sinceEnd(-a.entries[slot].origin) }

// Next returns the time of the next change, which is +Inf for an empty timetable.
func (a *Agenda) Next() float64 {
	if len(a.queue) == 0 {
		return math.Inf(1)
	}
	return a.queue[0].next
}

// Step makes the next changes. Those that differ from the first only by rounding
// come with it, so that one member can hand over to the next with no overlap.
func (a *Agenda) Step(changed func(slot int, begins bool)) {
	for until := a.Next() + 0x1p-48*(a.Next()+a.reach); a.Next() <= until; {
		e := a.queue[0]
		s := &a.Slots[e.slot]
		e.underWay = !e.underWay
		if e.underWay {
			e.next += s.Duration
		} else {
			e.number++
			e.next = e.origin + e.number*s.Every
		}
		heap.Fix(&a.queue, 0)
		changed(e.slot, e.underWay)
	}
}

type entryHeap []*entry

func (h entryHeap) Len() int           { return len(h) }
func (h entryHeap) Less(i, j int) bool { return h[i].next < h[j].next }
func (h entryHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *entryHeap) Push(e any)        { *h = append(*h, e.(*entry)) }

func (h *entryHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
