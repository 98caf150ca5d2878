package rare

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
)

// Relapses returns the breaches of a limit that the draws do not aim at, as
// visits that a sample may make, with sizes in the given unit. In them one member
// of a cut fails again and again while the others stay down. A draw forces the
// longest of those outages and leaves the rest to chance, so its weight is large.
//
// It is first-order, with a gamma law for a sum of repairs.
func (t *Transient) Relapses(a Ask, unit float64) *renewal.Spectrum {
	visits := &renewal.Spectrum{}
	if a.Limit == 0 {
		return visits
	}
	window := a.To - t.From
	// For each class: its failures in a unit of time, its chance of being down with
	// the limit still to go, and the rate at which that ends.
	n := len(t.classes)
	rates, downs, endings := make([]float64, n), make([]float64, n), make([]float64, n)
	for k, c := range t.classes {
		if c.once {
			downs[k] = c.fails(a.To - a.Limit - c.holdup)
			continue
		}
		rates[k] = c.rate(t.From, a.To)
		if excess := t.beyond(c, c.holdup+a.Limit); excess > 0 {
			downs[k], endings[k] = min(1, rates[k]*excess), survival(c.law.Repair, c.holdup+a.Limit)/excess
		}
		rates[k] *= survival(c.law.Repair, c.holdup)
	}
	tails := map[[2]int32]float64{}
	for _, cut := range t.cuts {
		for _, i := range cut {
			k, down, ending := t.classOf[i], 1.0, 0.0
			for _, other := range cut {
				if other != i {
					down, ending = down*downs[t.classOf[other]], ending+endings[t.classOf[other]]
				}
			}
			failures := distuv.Poisson{Lambda: rates[k] * min(window, a.Limit+1/ending)}
			if down == 0 || failures.Lambda == 0 {
				continue
			}
			// Outages of a part alone share no spell, so several are forced at once.
			first := 2.0
			if len(cut) == 1 && len(t.several) > 0 {
				first = mostForced + 1
			}
			step := math.Ceil(math.Sqrt(failures.Lambda) / 2)
			for m, last := max(first, math.Floor(failures.Lambda)), failures.Lambda+16*step+first; m <= last; m += step {
				key := [2]int32{k, int32(m)}
				if _, known := tails[key]; !known {
					tails[key] = t.classes[k].together(m, a.Limit)
				}
				size := t.weightAt(a.Limit / m)
				visits.Add(size/unit, down*(1+window*ending)*step*failures.Prob(m)*tails[key]/size)
			}
		}
	}
	return visits
}

// together returns roughly the chance that so many spells last longer than a limit.
func (c *class) together(spells, limit float64) float64 {
	repair := c.law.Repair
	mean, variance := duration.Excess(repair, c.holdup)/survival(repair, c.holdup), duration.Variance(repair)
	if variance < 1e-4*mean*mean {
		variance = 1e-4 * mean * mean
	}
	return mathext.GammaIncRegComp(spells*mean*mean/variance, limit*mean/variance)
}

// weightAt returns about what a draw adds to its sample if it forces an outage of some length.
func (t *Transient) weightAt(length float64) float64 {
	weight := 1 / plainShare
	for _, l := range t.levels {
		if l.hold <= length {
			weight = min(weight, l.outages/l.chances[1])
		}
	}
	return weight / float64(t.draws)
}
