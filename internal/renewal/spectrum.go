package renewal

import "math"

const (
	// A spectrum holds the sizes from 2^topOctave down.
	topOctave, octaves = 64, 192

	// manyVisits is Cochran's rule for a normal interval, n ≥ 25 × skewness²,
	// applied to a Poisson count, whose skewness² is 1 over its mean.
	manyVisits = 25
)

// A Spectrum says how many visits to some states one replication expects, by
// the size of what a visit adds to a total. Over a run that total is a compound
// Poisson sum. Sizes are rounded to powers of two in a way that keeps their mean.
type Spectrum struct {
	rates [octaves]float64
	// shares holds the greatest share that each size has in the mean of any one state.
	shares [octaves]float64
}

// A Jump is a size, with the number of visits of that size that a run expects.
type Jump struct{ Size, Count float64 }

func sizeAt(octave int) float64 { return math.Ldexp(1, topOctave-octave) }

// Add adds a state whose visits all have one size.
func (s *Spectrum) Add(size, rate float64) { s.add(size, rate, 1) }

func (s *Spectrum) add(size, rate, share float64) {
	if !(size > 0 && rate > 0) {
		return
	}
	fraction, exponent := math.Frexp(min(size, sizeAt(1)))
	upper := topOctave - exponent
	for k, part := range [2]float64{2*fraction - 1, 2 - 2*fraction} {
		if i := upper + k; i < octaves {
			s.rates[i] += part * rate
			s.shares[i] = max(s.shares[i], part*share)
		}
	}
}

// AddSpells adds a state whose visits add harm times their length.
func (s *Spectrum) AddSpells(state Lasting, harm float64) {
	for length, rate := range state.Spells() {
		s.add(harm*length, rate, rate*length/state.Share())
	}
}

// Jumps returns all the visits of so many replications.
func (s *Spectrum) Jumps(replications float64) (jumps []Jump) {
	for i, rate := range &s.rates {
		if rate > 0 {
			jumps = append(jumps, Jump{sizeAt(i), replications * rate})
		}
	}
	return jumps
}

// Seldom returns what the samples cannot be trusted to show: the excess of
// visits over the largest size that is reached many times. Often reports
// whether there is such a size; if not, all the visits are returned.
func (s *Spectrum) Seldom(replications float64) (jumps []Jump, often bool) {
	count := 0.0
	for i, rate := range &s.rates {
		count += replications * rate
		if count >= manyVisits {
			for k := range jumps {
				jumps[k].Size -= sizeAt(i)
			}
			return jumps, true
		}
		if rate > 0 {
			jumps = append(jumps, Jump{sizeAt(i), replications * rate})
		}
	}
	return jumps, false
}

// Unmet is [Spectrum.Seldom] for states of which an unknown share of the visits
// do harm, as when a part may or may not complete a cut.
//
// However many do, those that a run can have missed, with a chance of tail or
// more, number at most −ln(tail): the rule of three. At worst they are visits
// to the slowest state, and favour its long spells, in which another part has
// more time to fail. A heavy tail adds its excess, which is greatest if all do harm.
func (s *Spectrum) Unmet(replications, tail float64) []Jump {
	jumps, often := s.Seldom(replications)
	if !often {
		jumps = nil
	}
	missed := -math.Log(tail)
	for i, rate := range &s.rates {
		if rate > 0 {
			jumps = append(jumps, Jump{sizeAt(i), min(replications*rate, missed*s.shares[i])})
		}
	}
	return jumps
}

// Shortfall returns how far a total may fall below its mean, but for a chance
// of tail. It is the sum of the jumps and of a normal error that alone may fall
// short by halfWidth.
//
// This is Chernoff's bound. With the cumulant function
//
//	ψ(θ) = θ²σ²/2 + Σ count · (exp(−θ·size) − 1 + θ·size)
//
// it is ψ′(θ) where θψ′(θ) − ψ(θ) = −ln(tail), and σ is such that no jumps give
// halfWidth. Jumps that will not come at all so add their mean to halfWidth, and
// those that come often add their variance to σ².
func Shortfall(jumps []Jump, halfWidth, tail float64) float64 {
	level := -math.Log(tail)
	// The unit keeps the squares of tiny probabilities within range.
	unit := halfWidth
	for _, j := range jumps {
		unit = max(unit, j.Size*math.Sqrt(j.Count))
	}
	if len(jumps) == 0 || unit == 0 {
		return halfWidth
	}
	variance := (halfWidth / unit) * (halfWidth / unit) / (2 * level)
	at := func(theta float64) (exponent, shortfall float64) {
		exponent, shortfall = theta*theta*variance/2, theta*variance
		for _, j := range jumps {
			t := theta * j.Size / unit
			met := -math.Expm1(-t)
			exponent += j.Count * max(0, met-t*(1-met))
			shortfall += j.Count * j.Size / unit * met
		}
		return exponent, shortfall
	}
	low, high := -8.0, 120.0 // the logarithm of θ
	for range 20 {
		middle := (low + high) / 2
		exponent, _ := at(math.Exp(middle))
		if exponent < level {
			low = middle
		} else {
			high = middle
		}
	}
	_, shortfall := at(math.Exp(high))
	return unit * shortfall
}
