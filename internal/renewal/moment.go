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
	s.draw(m, random.Float64, random.Float64)
}

// NearEnds is [Stratum.Anywhere] with many of its instants very near the ends
// of their stretches, and returns the instant's weight. A part may be up only just
// after it was new, or down only just before the next look.
func (s *Stratum) NearEnds(random *sim.Stream, m *Moment) (weight float64) {
	// Half of the shares are uniform, and half are so in the logarithm of their
	// distance from an end, down to what a period's rounding leaves of them.
	const nearest = 1e-9
	weight = 1
	nearEnd := func() float64 {
		share := random.Float64()
		switch random.IntN(4) {
		case 0:
			share = math.Pow(nearest, share)
		case 1:
			share = 1 - math.Pow(nearest, share)
		}
		density := 0.5
		for _, distance := range [...]float64{share, 1 - share} {
			if distance >= nearest {
				density += 0.25 / (distance * -math.Log(nearest))
			}
		}
		weight /= density
		return share
	}
	switch {
	case s.dated && s.layers[0].period == 0:
		s.Anywhere(random, m)
	case s.dated && len(s.layers[0].stretches) > 1:
		s.draw(m, nearEnd, nearEnd)
	default:
		s.draw(m, random.Float64, nearEnd)
	}
	return weight
}

// draw picks a stretch of each layer, and an instant of it, by shares of their time.
func (s *Stratum) draw(m *Moment, ofLayer, ofStretch func() float64) {
	*m = Moment{timetable: s.timetable, times: m.times[:0], dated: s.dated, Before: m.Before[:0]}
	for _, l := range s.layers {
		at := l.stretches[sort.SearchFloat64s(l.ends, ofLayer()*l.ends[len(l.ends)-1])]
		m.times = append(m.times, at.from+ofStretch()*at.length)
	}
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
