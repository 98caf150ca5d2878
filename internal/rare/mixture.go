package rare

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A way is a component of the mixture: one outage in a target, or a number of
// them, which may be 0.
type way struct {
	target  *target
	outages int
}

const (
	// mostForced is the most outages that one draw forces.
	mostForced = 8
	// mostEntries bounds the table of cuts by targets to some 50 MB.
	mostEntries = 3_000_000
	// mostUneven is the greatest [class.unevenness] of a cut that matters. A pilot
	// then meets its large weights a hundred times.
	mostUneven = 300
)

// mix sets the chances of the mixture.
func (t *Transient) mix(ctx context.Context) error {
	t.listQueues()
	var limits []float64
	for _, a := range t.Asks {
		if a.Kind == Breach {
			limits = append(limits, a.Limit)
		}
	}
	slices.Sort(limits)
	limits = thinned(slices.Compact(limits), 6)
	if err := t.addLevels(ctx, append([]float64{0}, limits...)); err != nil {
		return err
	}
	if len(t.levels) == 0 {
		return errTooRare
	}
	if err := t.addLevels(ctx, t.steps(limits)); err != nil {
		return err
	}
	t.shareLevels(limits)
	chances := []float64{plainShare}
	t.ways = []way{{}}
	for _, l := range t.levels {
		for _, g := range l.targets {
			t.ways, chances = append(t.ways, way{g, 1}), append(chances, l.chances[1]*g.chance)
		}
	}
	for k, chance := range t.several {
		t.ways, chances = append(t.ways, way{nil, k + 2}), append(chances, chance)
	}
	t.wayPicks = newDiscrete(chances)
	return nil
}

// thinned returns at most so many of some sorted numbers, with the first and the last.
func thinned(all []float64, most int) (kept []float64) {
	if len(all) <= most {
		return all
	}
	for k := range most {
		kept = append(kept, all[k*(len(all)-1)/(most-1)])
	}
	return kept
}

// steps returns holds below the greatest limit, if one outage seldom passes it.
// Each is about e² times as rare as the last.
func (t *Transient) steps(limits []float64) (holds []float64) {
	const mostSteps = 12
	if len(limits) == 0 {
		return nil
	}
	limit, steps := limits[len(limits)-1], float64(mostSteps)
	if last := t.levels[len(t.levels)-1]; last.hold == limit {
		steps = min(steps, math.Ceil(math.Log(t.levels[0].outages/last.outages)/2))
	}
	for k := 1.0; k < steps; k++ {
		holds = append(holds, limit*k/steps)
	}
	return holds
}

// shareLevels divides the forced draws among the levels and the numbers of outages.
func (t *Transient) shareLevels(limits []float64) {
	one, limit := 1-plainShare, 0.0
	if len(limits) > 0 {
		limit = limits[len(limits)-1]
	}
	// Where one outage seldom breaks a limit, several together may do so more often.
	if last := t.levels[len(t.levels)-1]; last.hold < limit || last.outages < t.levels[0].outages/10 {
		for outages := 2; outages <= mostForced; outages++ {
			t.several = append(t.several, 1/float64(outages))
		}
		one /= 2
		floats.Scale(one/floats.Sum(t.several), t.several)
	}
	for outages := 1; outages <= 1+len(t.several); outages++ {
		shares := make([]float64, len(t.levels))
		for k, l := range t.levels {
			switch {
			case outages > 1: // as one of so many that share the limit at random
				shares[k] = math.Pow(1-0.9*l.hold/limit, float64(outages-1))
			case k == 0 || slices.Contains(limits, l.hold):
				shares[k] = 1
			default:
				shares[k] = 1 / float64(len(t.levels))
			}
		}
		for k, l := range t.levels {
			l.chances[outages] = shares[k] / floats.Sum(shares)
		}
	}
	for _, l := range t.levels {
		l.chances[1] *= one
	}
}
