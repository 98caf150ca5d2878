package laws

import (
	"fmt"
	"slices"

	"dessim.example/dessim.git/validate/internal/frontier"
)

func (m *Maintained) everyOutage() []int {
	all := make([]int, len(m.Outages))
	for i := range all {
		all[i] = i
	}
	return all
}

// UnderWayAt returns the outages at a time from all-up. One is under way at the
// instant when it begins, and not when it ends.
func (m *Maintained) UnderWayAt(t float64) []int { return m.stretchFrom(t).underWay }

func (m *Maintained) stretchFrom(t float64) *stretch {
	return new(stretchAt(m.Outages, m.everyOutage(), t, slack(t), slack(t)))
}

// At returns the moment at a time from all-up.
func (m *Maintained) At(t float64) Moment {
	return m.moment(At(m.Plain, t), position{m.stretchFrom(t), 0})
}

// Stretches visits those from one time since all-up to a later one, in each of
// which the same outages are under way.
func (m *Maintained) Stretches(from, to float64, visit func(from, to float64, underWay []int)) error {
	stretches, err := stretchesOf(m.Outages, m.everyOutage(), from, to)
	for _, s := range stretches {
		visit(s.from, s.from+s.length, s.underWay)
	}
	return err
}

// Over integrates a reading from one time since all-up to a later one.
func (m *Maintained) Over(from, to float64, read Reading) (sum []float64, err error) {
	stretches, err := stretchesOf(m.Outages, m.everyOutage(), from, to)
	if err != nil {
		return nil, err
	}
	ownCorners := map[float64]bool{}
	for _, p := range Failing(m.Plain) {
		if p.Law.Life != nil {
			ownCorners[p.Holdup] = true
			for _, x := range corners(p.Law.Life) {
				ownCorners[x-p.Law.Age+p.Holdup] = true
			}
		}
	}
	// Once the parts have settled, the same moments come again and again.
	var settled frontier.Parts
	known := map[string][]float64{}
	counted := func(at Moment) ([]float64, error) {
		if err := m.spend(); err != nil {
			return nil, err
		}
		return read(at)
	}
	for i := range stretches {
		s := &stretches[i]
		offsets := m.corners(s)
		for t := range ownCorners {
			offsets = append(offsets, t-s.from)
		}
		values, err := piecewise(s, offsets, func(from, to float64, inside func(float64) float64) (_ []float64, err error) {
			moment := func(x float64) Moment { return m.moment(At(m.Plain, s.from+inside(x)), position{s, inside(x)}) }
			// Each part's chances only rise or only fall, so they are constant if their ends agree.
			first := moment(from)
			if !sameParts(first.Own, moment(to).Own) {
				return tanhSinh(func(x float64) ([]float64, error) { return counted(moment(x)) }, from, to, nil)
			}
			if !sameParts(first.Own, settled) {
				settled, known = first.Own, map[string][]float64{}
			}
			key := fmt.Sprint(first.UnderWay)
			if known[key] == nil {
				known[key], err = counted(first)
			}
			return addScaled(nil, to-from, known[key]), err
		})
		if err != nil {
			return nil, err
		}
		sum = addScaled(sum, 1, values)
	}
	return sum, nil
}

func sameParts(a, b frontier.Parts) bool {
	return slices.Equal(a.Links, b.Links) && slices.Equal(a.Nodes, b.Nodes) && slices.Equal(a.Groups, b.Groups)
}
