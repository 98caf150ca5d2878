package rare

import (
	"math"
	"sort"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// leads is the distribution of how long before an instant a part failed, given
// that its repair goes on for a further time. Its density is a staircase under
// the repair's survival function. Any error in that costs variance and no bias.
type leads struct {
	// Step k is from edges[k] to the next. Areas holds the integral up to each edge.
	edges, heights, areas []float64
	// lasting is the chance that a repair takes that further time, and rest the
	// mean of what then remains.
	lasting, rest float64
}

// newLeads returns nil if no repair takes so long.
func newLeads(repair *network.Dist, further, horizon float64) *leads {
	l := &leads{edges: []float64{0}, areas: []float64{0}, lasting: survival(repair, further)}
	l.rest = duration.Excess(repair, further) / l.lasting
	if !(l.lasting > 1e-280 && l.rest > 0) {
		return nil
	}
	for from, to, area := 0.0, l.rest/8, 0.0; from <= horizon; from, to = to, to*math.Sqrt2 {
		height := max(survival(repair, further+(from+to)/2), survival(repair, further+from)/4)
		if height*to < 1e-10*area {
			break
		}
		area += height * (to - from)
		l.edges, l.heights, l.areas = append(l.edges, to), append(l.heights, height), append(l.areas, area)
	}
	return l
}

// at returns the height at a lead and the area up to it. A negative lead is a
// failure after the instant.
func (l *leads) at(lead float64) (height, area float64) {
	if lead < 0 {
		return l.lasting, lead * l.lasting
	}
	last := len(l.heights)
	if lead >= l.edges[last] {
		return 0, l.areas[last]
	}
	k := 0
	for lead >= l.edges[k+1] {
		k++
	}
	return l.heights[k], l.areas[k] + l.heights[k]*(lead-l.edges[k])
}

// density returns that of a lead, given that it lies between least and most.
func (l *leads) density(lead, least, most float64) float64 {
	height, _ := l.at(lead)
	_, low := l.at(least)
	_, high := l.at(most)
	if !(high > low) {
		return 0
	}
	return height / (high - low)
}

// draw returns such a lead. It reports false if there is none.
func (l *leads) draw(least, most float64, r *sim.Stream) (lead float64, ok bool) {
	_, low := l.at(least)
	_, high := l.at(most)
	area := low + r.Float64()*(high-low)
	if area <= 0 {
		return area / l.lasting, high > low
	}
	k := min(sort.SearchFloat64s(l.areas, area), len(l.heights)) - 1
	return l.edges[k] + (area-l.areas[k])/l.heights[k], high > low
}
