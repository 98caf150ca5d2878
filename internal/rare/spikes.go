package rare

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
)

// spikes holds the shares of some failures that come at 2^k times their mean rate.
type spikes [24]float64

// Spikes returns the draws of an ask that owe a large weight to a hazard rate, as
// visits that a sample may make, in units of the ask's value. It is nil if there
// are none.
//
// A failure is added at a time that takes no account of the part's age, so its
// weight goes with the hazard rate then. That has no bound at the end of a uniform
// life, nor at the start of one whose shape is under 1, and a run that has met too
// few such ages shows both a short value and a short standard error.
func (t *Transient) Spikes(ask int) *renewal.Spectrum {
	if t.spikes == nil || t.Trial[ask].Value == 0 {
		return nil
	}
	// An even weight is at most twice the mean of the draws that count.
	visits, even := &renewal.Spectrum{}, 2/(t.Trial[ask].hitShare*float64(t.draws))
	for k, share := range t.spikes[1:] {
		size := math.Ldexp(even, k+1)
		visits.Add(size, share/size)
	}
	return visits
}

// findSpikes averages those of the likeliest cuts, by their shares.
func (t *Transient) findSpikes(shares []float64) {
	const likeliest = 50
	order := make([]int, len(shares))
	for n := range order {
		order[n] = n
	}
	slices.SortStableFunc(order, func(m, n int) int { return cmp.Compare(shares[n], shares[m]) })
	order = order[:min(len(order), likeliest)]
	var mean spikes
	known, total := map[*class]*spikes{}, 0.0
	for _, n := range order {
		total += shares[n]
	}
	for _, n := range order {
		product := spikes{shares[n] / total}
		for _, i := range t.cuts[n] {
			if c := t.class(i); known[c] == nil {
				known[c] = c.spikes(t.horizon)
			}
			product = product.times(known[t.class(i)])
		}
		for k, share := range product {
			mean[k] += share
		}
	}
	if slices.Max(mean[1:]) > 0 {
		t.spikes = &mean
	}
}

func (s *spikes) times(other *spikes) (product spikes) {
	for j, a := range s {
		for k, b := range other {
			product[min(j+k, len(product)-1)] += a * b
		}
	}
	return product
}

// spikes goes through the ages of failure by their quantiles, ever more finely
// towards both ends. A part that is unlikely to have failed before has the age
// that its time gives it, which the targets allow for.
func (c *class) spikes(horizon float64) *spikes {
	s := &spikes{1}
	if c.once || c.discrete || c.law.Life.Family == network.Exponential {
		return s
	}
	life, oldest, rate := c.law.Life, c.law.Age+horizon, c.rate(0, horizon)
	reached := duration.Ending(life, 0, oldest)
	for tail := 0.5; tail > 1e-6; tail /= 2 {
		for _, chance := range []float64{0.75 * tail, 1 - 0.75*tail} {
			age := duration.RestAt(life, 0, oldest, chance*reached)
			if k := math.Round(math.Log2(duration.Rate(life, age) / rate)); k >= 1 {
				share := c.early * tail / 2
				s[int(min(k, float64(len(s)-1)))] += share
				s[0] -= share
			}
		}
	}
	return s
}
