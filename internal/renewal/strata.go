package renewal

import (
	"container/heap"
	"errors"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
)

// A Stratum is the times of a timetable's long run, or of a span after time 0,
// at which just the same outages are under way.
type Stratum struct {
	// UnderWay lists their slots.
	UnderWay []int
	// Share is its share of the time, and Rate how often a stretch of it begins.
	Share, Rate float64

	timetable *Timetable
	layers    []*layer // one for each rhythm
	// dated says that it is of a span, and has one layer for all the rhythms.
	dated bool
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

// CheckSpans returns an error if [Timetable.StrataBetween] would take too long, or
// keep too much, over spans whose ends add up to a time. Each is stepped through from 0.
func (t *Timetable) CheckSpans(ends float64) error {
	const mostInAll = 5 * mostChanges
	if ends*t.EventRate() > mostInAll {
		return errIntricate
	}
	return nil
}

// StrataBetween is [Timetable.Strata] for the time between two readings of the
// clock, which may be the same. They have no Rate.
func (t *Timetable) StrataBetween(from, to float64, most int) (strata []Stratum, _ error) {
	if to*t.EventRate() > mostChanges {
		return nil, errIntricate
	}
	a, known := t.NewAgenda(), map[string]*layer{}
	a.Start()
	for at := from; at < to || strata == nil; at = a.Next() {
		for a.Next() <= at*(1+duration.Tie) {
			a.Step(func(int, bool) {})
		}
		var underWay []int
		for slot := range t.Slots {
			if a.UnderWay(slot) {
				underWay = append(underWay, slot)
			}
		}
		key := fmt.Sprint(underWay)
		if known[key] == nil {
			known[key] = &layer{underWay: underWay, period: to - from}
			strata = append(strata, Stratum{UnderWay: underWay, Share: 1, timetable: t, layers: []*layer{known[key]}, dated: true})
		}
		if len(strata) > most {
			return nil, errIntricate
		}
		known[key].add(stretch{from: at, length: min(a.Next(), to) - at})
	}
	for k := 0; k < len(strata) && from < to; k++ {
		strata[k].Share = strata[k].layers[0].share()
	}
	return strata, nil
}

// Stretches returns the number of ways to pick a stretch of each of its rhythms.
func (s *Stratum) Stretches() float64 {
	ways := 1.0
	for _, l := range s.layers {
		ways *= float64(len(l.stretches))
	}
	return ways
}

func (l *layer) add(s stretch) {
	end := s.length
	if len(l.ends) > 0 {
		end += l.ends[len(l.ends)-1]
	}
	l.stretches, l.ends = append(l.stretches, s), append(l.ends, end)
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
		l.add(stretch{from, a.Next() - from, before, ended})
		before = l
	}
	if len(layers) > most {
		return nil
	}
	return layers
}
