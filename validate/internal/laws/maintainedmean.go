package laws

import (
	"fmt"
	"slices"
)

// nodesInStretch is about how many readings a smooth integral takes.
const nodesInStretch = 120

// Effort returns about how many readings a [Maintained.Mean] takes.
func (m *Maintained) Effort() float64 {
	effort := 1.0
	for _, stretches := range m.stretches {
		if stretches[0].since != nil {
			effort *= float64(nodesInStretch * len(stretches))
		} else {
			effort *= float64(len(merged(stretches)))
		}
	}
	return effort
}

// Mean returns the long-run mean of a reading over time.
func (m *Maintained) Mean(read Reading) ([]float64, error) {
	return m.mean(nil, -1, func(positions []position) ([]float64, error) { return read(m.moment(m.steady, positions...)) })
}

// mean averages over the cycles for which there is no position yet. The one that
// is skipped gets an empty position.
func (m *Maintained) mean(positions []position, skip int, read func([]position) ([]float64, error)) (sum []float64, err error) {
	k := len(positions)
	switch {
	case k == len(m.stretches):
		if err := m.spend(); err != nil {
			return nil, err
		}
		return read(positions)
	case k == skip:
		return m.mean(append(positions, position{}), skip, read)
	}
	stretches := m.stretches[k]
	if stretches[0].since == nil {
		stretches = merged(stretches)
	}
	for i := range stretches {
		s := &stretches[i]
		within := func(offset float64) ([]float64, error) {
			return m.mean(append(positions, position{s, offset}), skip, read)
		}
		var values []float64
		weight := 1 / m.periods[k]
		if s.since == nil {
			values, err = within(0)
			weight *= s.length
		} else {
			values, err = piecewise(s, m.corners(s), func(from, to float64, inside func(float64) float64) ([]float64, error) {
				return tanhSinh(func(x float64) ([]float64, error) { return within(inside(x)) }, from, to, nil)
			})
		}
		if err != nil {
			return nil, err
		}
		sum = addScaled(sum, weight, values)
	}
	return sum, nil
}

// merged returns one stretch for all those with the same outages under way.
func merged(stretches []stretch) (distinct []stretch) {
	places := map[string]int{}
	for _, s := range stretches {
		key := fmt.Sprint(s.underWay)
		if i, known := places[key]; known {
			distinct[i].length += s.length
		} else {
			places[key], distinct = len(distinct), append(distinct, s)
		}
	}
	return distinct
}

// Changes returns the sum, in a unit of the long run's time, of a reading at each
// instant at which some outage begins. It is nil if none does.
func (m *Maintained) Changes(read func(before, after Moment) ([]float64, error)) (sum []float64, err error) {
	for k, stretches := range m.stretches {
		known := map[string][]float64{}
		for i := range stretches {
			before, after := &stretches[(i+len(stretches)-1)%len(stretches)], &stretches[i]
			if !slices.ContainsFunc(after.underWay, func(o int) bool { return !slices.Contains(before.underWay, o) }) {
				continue
			}
			key := fmt.Sprint(before.underWay, after.underWay)
			if known[key] == nil || after.since != nil {
				known[key], err = m.mean(nil, k, func(positions []position) ([]float64, error) {
					positions[k] = position{before, before.length}
					earlier := m.moment(m.steady, positions...)
					positions[k] = position{after, 0}
					return read(earlier, m.moment(m.steady, positions...))
				})
			}
			if err != nil {
				return nil, err
			}
			sum = addScaled(sum, 1/m.periods[k], known[key])
		}
	}
	return sum, nil
}
