package renewal

import (
	"container/heap"
	"math"
	"slices"
	"sort"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/sim"
)

// A Moment is an instant of a [Stratum].
type Moment struct {
	timetable *Timetable
	// times holds the time on each rhythm's own clock.
	times []float64
	dated bool
	// At the beginning of a stretch, Before lists the slots that were under way
	// until then, and Ended those that have just ended.
	Before, Ended []int
	// ahead is how far the clock of that stretch's rhythm has been put on, so
	// that rounding cannot leave it before the change.
	ahead  float64
	rhythm int
}

// Time returns the clock's reading at a moment of a span.
func (m *Moment) Time() float64 { return m.times[0] }

// Anywhere draws an instant of the stratum.
func (s *Stratum) Anywhere(random *sim.Stream, m *Moment) {
	s.begin(m)
	for _, l := range s.layers {
		at := l.stretches[l.stretchAt(random.Float64())]
		m.times = append(m.times, at.from+random.Float64()*at.length)
	}
}

func (s *Stratum) begin(m *Moment) {
	*m = Moment{timetable: s.timetable, times: m.times[:0], dated: s.dated, Before: m.Before[:0]}
}

// NearEnds is [Stratum.Anywhere] with many of its instants very near the ends
// of their stretches, and returns the instant's weight. A part may be up only just
// after it was new, or down only just before the next look.
func (s *Stratum) NearEnds(random *sim.Stream, m *Moment) (weight float64) {
	if s.dated && s.layers[0].period == 0 {
		s.Anywhere(random, m)
		return 1
	}
	s.begin(m)
	weight = 1
	for _, l := range s.layers {
		at, density := l.pickStretch(random, s.dated)
		share := nearEnd(random)
		m.times, weight = append(m.times, at.from+share*at.length), weight/(density*nearEndDensity(share))
	}
	return weight
}

// pickStretch returns one, with the density of the pick over that of a pick by length.
// Half of the picks are even, since the briefest stretch may be the one that follows
// a renewal. In a span the others favour its start and its end.
func (l *layer) pickStretch(random *sim.Stream, dated bool) (_ stretch, density float64) {
	if len(l.stretches) == 1 {
		return l.stretches[0], 1
	}
	var k int
	var share float64
	total := l.ends[len(l.ends)-1]
	switch {
	case random.IntN(2) == 0:
		k = random.IntN(len(l.stretches))
		share = (l.ends[k] - random.Float64()*l.stretches[k].length) / total
	case dated:
		share = nearEnd(random)
		k = l.stretchAt(share)
	default:
		k = l.stretchAt(random.Float64())
	}
	even, other := total/l.stretches[k].length/float64(len(l.stretches)), 1.0
	if dated {
		other = nearEndDensity(share)
	}
	return l.stretches[k], (even + other) / 2
}

// stretchAt returns the place of the one that lies at a share of the layer's time.
func (l *layer) stretchAt(share float64) int {
	return sort.SearchFloat64s(l.ends, share*l.ends[len(l.ends)-1])
}

// nearest is a share of a stretch that the rounding of its period leaves several digits of.
const nearest = 1e-9

// Resolves reports whether [Stratum.NearEnds] often meets the first moments of a
// span, if they last so long: in over one draw in 1,000.
func Resolves(moments, span float64) bool { return moments >= nearest/10*span }

// nearEnd draws a share. Half are uniform. Half are so in the logarithm of their distance
// from a point just beyond an end, and so spread evenly over what is nearer than that.
func nearEnd(random *sim.Stream) float64 {
	share := random.Float64()
	distance := min(1, nearest*math.Expm1(share*math.Log1p(1/nearest)))
	switch random.IntN(4) {
	case 0:
		return distance
	case 1:
		return 1 - distance
	}
	return share
}

func nearEndDensity(share float64) float64 {
	return 0.5 + 0.25*(1/(share+nearest)+1/(1-share+nearest))/math.Log1p(1/nearest)
}

// Beginning draws the beginning of one of the stratum's stretches.
func (s *Stratum) Beginning(random *sim.Stream, m *Moment) {
	s.Anywhere(random, m)
	// Each rhythm begins them in proportion to its rate over its share.
	total := 0.0
	for k, l := range s.layers {
		own := l.rate() / l.share()
		total += own
		if random.Float64()*total <= own {
			m.rhythm = k
		}
	}
	for k, l := range s.layers {
		if k != m.rhythm {
			m.Before = append(m.Before, l.underWay...)
			continue
		}
		at := l.stretches[random.IntN(len(l.stretches))]
		m.ahead = at.length / 2
		m.times[k], m.Before, m.Ended = at.from+m.ahead, append(m.Before, at.before.underWay...), at.ended
	}
}

// StartBefore takes time 0 to be so long before a moment.
func (a *Agenda) StartBefore(m *Moment, lead float64) {
	a.queue = a.queue[:0]
	for i := range a.Slots {
		s := &a.Slots[i]
		time := m.times[s.rhythm] - lead
		if s.rhythm == m.rhythm {
			time -= m.ahead
		}
		a.enter(i, s.phase(time))
	}
	heap.Init(&a.queue)
}

// SinceEnd returns how long ago a slot's last outage ended. With before set,
// that is just before the change at this moment, if there is one. It is +Inf if none has.
func (m *Moment) SinceEnd(slot int, before bool) float64 {
	s := &m.timetable.Slots[slot]
	if m.dated {
		return s.sinceEndAt(m.Time())
	}
	ended := slices.Contains(m.Ended, slot)
	switch since := s.sinceEnd(s.phase(m.times[s.rhythm])); {
	case ended && before:
		return s.Every
	case ended:
		return 0
	case s.rhythm == m.rhythm:
		return max(0, since-m.ahead)
	default:
		return since
	}
}

// sinceEndAt is [Moment.SinceEnd] at a reading of the clock.
func (s *Slot) sinceEndAt(time float64) float64 {
	first := s.First + s.Duration
	earlier := math.Floor((time*(1+duration.Tie) - first) / s.Every)
	if earlier < 0 {
		return math.Inf(1)
	}
	return max(0, time-first-earlier*s.Every)
}

// SinceAnyEnd returns the least [Moment.SinceEnd] of some slots.
func (m *Moment) SinceAnyEnd(slots []int, before bool) float64 {
	since := math.Inf(1)
	for _, slot := range slots {
		since = min(since, m.SinceEnd(slot, before))
	}
	return since
}
