package formula

import "math"

// A Distribution gives the Chance of each outcome, from 0. An outcome that is a
// set of parts has bit i for part i.
type Distribution struct {
	Chance []float64
	// Error is an estimated bound on the error in the chance of any event.
	Error float64
	// Rough says that a quadrature behind it did not converge.
	Rough bool
}

// With returns the distribution once an independent cause, with the given
// chances of being up and down, also sets a bit.
func (d Distribution) With(bit int, up, down float64) Distribution {
	out := Distribution{make([]float64, max(len(d.Chance), 2<<bit)), d.Error, d.Rough}
	for set, p := range d.Chance {
		out.Chance[set] += p * up
		out.Chance[set|1<<bit] += p * down
	}
	return out
}

// Union returns the distribution of the union of two independent sets.
func (d Distribution) Union(other Distribution) Distribution {
	out := Distribution{make([]float64, max(len(d.Chance), len(other.Chance))), d.Error + other.Error, d.Rough || other.Rough}
	for j, q := range other.Chance {
		if q == 0 {
			continue
		}
		for i, p := range d.Chance {
			out.Chance[i|j] += p * q
		}
	}
	return out
}

// Standing returns the long-run distribution of the parts that are down, if
// strikes whose victims follow d are a Poisson process and mean of them are in
// force at a time, as in an M/G/∞ queue.
//
// Those in force that reach outside a set S are Poisson in number, so
// P(all that is down lies in S) = exp(−mean · P(a strike reaches outside S)).
// Möbius inversion gives the chance of each set.
func (d Distribution) Standing(mean float64) Distribution {
	out := Distribution{make([]float64, len(d.Chance)), mean * d.Error, d.Rough}
	for set := range out.Chance {
		outside := 0.0
		for victims, p := range d.Chance {
			if victims&^set != 0 {
				outside += p
			}
		}
		// Leaving out the 1, which inverts to the empty set, keeps small chances.
		out.Chance[set] = math.Expm1(-mean * outside)
	}
	for bit := 1; bit < len(out.Chance); bit <<= 1 {
		for set := range out.Chance {
			if set&bit != 0 {
				out.Chance[set] -= out.Chance[set^bit]
			}
		}
	}
	out.Chance[0]++
	for set, p := range out.Chance {
		out.Chance[set] = max(0, p)
	}
	return out
}

// Percentages returns the distribution of a whole percentage that depends on
// the set. It asks percent only about sets that can occur.
func (d Distribution) Percentages(percent func(set int) int) Distribution {
	out := Distribution{make([]float64, 101), d.Error, d.Rough}
	for set, p := range d.Chance {
		if p > 0 {
			out.Chance[percent(set)] += p
		}
	}
	return out
}

// Split returns the chances of an outcome below k, and of k or more.
func (d Distribution) Split(k int) (below, rest float64) {
	for outcome, p := range d.Chance {
		if outcome < k {
			below += p
		} else {
			rest += p
		}
	}
	return below / (below + rest), rest / (below + rest)
}

// Mean returns the mean outcome.
func (d Distribution) Mean() (mean float64) {
	for outcome, p := range d.Chance {
		mean += float64(outcome) * p
	}
	return min(mean, float64(len(d.Chance)-1))
}

// Quantile returns the least k for which the chance of an outcome of at most k
// is p or more, with that chance raised by shift where it is not 0 or 1.
func (d Distribution) Quantile(p, shift float64) int {
	for k := range d.Chance {
		below, rest := d.Split(k + 1)
		if rest == 0 || below > 0 && p < 1 && below+shift >= p*(1-1e-12) {
			return k
		}
	}
	return len(d.Chance) - 1
}
