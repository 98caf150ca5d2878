package renewal

import (
	"container/heap"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"dessim.example/dessim.git/sim"
)

// A Stratum is the times of a timetable's long run at which just the same
// outages are under way.
type Stratum struct {
	// UnderWay lists their slots.
	UnderWay []int
	// Share is its share of the time, and Rate how often a stretch of it begins.
	Share, Rate float64

	timetable *Timetable
	layers    []*layer // one for each rhythm
}

// A layer is a stratum of one rhythm's slots.
type layer struct {
	underWay  []int
	stretches []stretch
	// ends holds the running sum of the stretches' lengths, in one period.
	ends   []float64
	period float64
}

// A stretch is the time from one change to the next.
type stretch struct {
	from, length float64
	// It follows a stretch of this layer, and begins with the end of these slots' outages.
	before *layer
	ended  []int
}

const mostChanges = 200_000

var errIntricate = errors.New("the schedules of maintenance are too intricate to take apart")

// Strata returns the timetable's strata, unless they are more than so many.
func (t *Timetable) Strata(most int) ([]Stratum, error) {
	strata := []Stratum{{Share: 1, timetable: t}}
	for k := range t.rhythms {
		layers := t.layers(k, most)
		if layers == nil || len(strata)*len(layers) > most {
			return nil, errIntricate
		}
		var finer []Stratum
		for _, s := range strata {
			for _, l := range layers {
				finer = append(finer, Stratum{
					UnderWay: slices.Concat(s.UnderWay, l.underWay), Share: s.Share * l.share(), Rate: s.Rate*l.share() + s.Share*l.rate(),
					timetable: t, layers: append(slices.Clip(s.layers), l),
				})
			}
		}
		strata = finer
	}
	return strata, nil
}

func (l *layer) share() float64 { return l.ends[len(l.ends)-1] / l.period }
func (l *layer) rate() float64  { return float64(len(l.stretches)) / l.period }

// layers steps through one period of a rhythm. It returns nil if that takes too
// long, or meets more than so many layers.
func (t *Timetable) layers(rhythm, most int) (layers []*layer) {
	a, period, changes := t.NewAgenda(), t.rhythms[rhythm].period(), 0.0
	var underWay, ended []int
	for i := range t.Slots {
		if s := &t.Slots[i]; s.rhythm == rhythm {
			a.enter(i, s.phase(0))
			changes += 2 * math.Round(period/s.Every)
			if a.UnderWay(i) {
				underWay = append(underWay, i)
			}
		}
	}
	if changes > mostChanges {
		return nil
	}
	heap.Init(&a.queue)
	known := map[string]*layer{}
	step := func() *layer {
		ended = nil
		a.Step(func(slot int, begins bool) {
			changes--
			if at, _ := slices.BinarySearch(underWay, slot); begins {
				underWay = slices.Insert(underWay, at, slot)
			} else {
				underWay, ended = slices.Delete(underWay, at, at+1), append(ended, slot)
			}
		})
		key := fmt.Sprint(underWay)
		if known[key] == nil {
			known[key] = &layer{underWay: slices.Clone(underWay), period: period}
			layers = append(layers, known[key])
		}
		return known[key]
	}
	// The first step may be a part of a change that rounding spreads around time 0.
	inPeriod := changes
	before := step()
	for changes = inPeriod; changes > 0 && len(layers) <= most; {
		from := a.Next()
		l := step()
		sum := 0.0
		if len(l.ends) > 0 {
			sum = l.ends[len(l.ends)-1]
		}
		l.stretches, l.ends = append(l.stretches, stretch{from, a.Next() - from, before, ended}), append(l.ends, sum+a.Next()-from)
		before = l
	}
	if len(layers) > most {
		return nil
	}
	return layers
}

// A Moment is an instant of a timetable's long run.
type Moment struct {
	timetable *Timetable
	// times holds the time on each rhythm's own clock.
	times []float64
	// At the beginning of a stretch, Before lists the slots that were under way
	// until then, and Ended those that have just ended.
	Before, Ended []int
	// ahead is how far the clock of that stretch's rhythm has been put on, so
	// that rounding cannot leave it before the change.
	ahead  float64
	rhythm int
}

// Anywhere draws an instant of the stratum.
func (s *Stratum) Anywhere(random *sim.Stream, m *Moment) {
	*m = Moment{timetable: s.timetable, times: m.times[:0], Before: m.Before[:0]}
	for _, l := range s.layers {
		at := l.stretches[sort.SearchFloat64s(l.ends, random.Float64()*l.ends[len(l.ends)-1])]
		m.times = append(m.times, at.from+random.Float64()*at.length)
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
// that is just before the change at this moment, if there is one.
func (m *Moment) SinceEnd(slot int, before bool) float64 {
	s := &m.timetable.Slots[slot]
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
