package report

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/scenarios/result"
)

// A known is a value as far as it is known. With no value it is only its ends,
// either of which may be infinite; an exact value is both its ends.
type known struct {
	value, low, high float64
	// basis says how it was found.
	basis string
	// rough says that it is an approximation, whose error has no bound.
	rough bool
}

func exactly(v float64) known { return known{value: v, low: v, high: v, basis: "exact"} }

// around returns a value with the normal interval of its standard error.
func around(v, stderr, confidence float64, basis string) known {
	half := stderr * distuv.UnitNormal.Quantile(0.5+confidence/2)
	return known{value: v, low: v - half, high: v + half, basis: basis + ", with its " + Number(100*confidence) + "% interval"}
}

// knownOf returns what is best known of a row, or false if nothing is.
func knownOf(row *result.Row, confidence float64) (known, bool) {
	a, s, level := row.Analytic, row.Simulated, Number(100*confidence)+"%"
	switch {
	case settled(a):
		k := exactly(float64(a.Value))
		if a.Kind == result.Bounds {
			k.basis = "calculated, within bounds that agree"
		}
		return k, !math.IsNaN(k.value)
	case s != nil && !s.Bound && !math.IsNaN(float64(s.Value+s.Low)) && !math.IsNaN(float64(s.High)):
		k := known{value: float64(s.Value), low: float64(s.Low), high: float64(s.High), basis: "simulated, with its " + level + " interval"}
		if k.low == k.high {
			k.basis = "simulated; its " + level + " interval holds just this value"
		}
		return k, true
	case a != nil && a.Kind == result.Bounds && a.Low != nil && a.High != nil:
		return known{value: math.NaN(), low: float64(*a.Low), high: float64(*a.High), basis: "calculated bounds"}, true
	case a != nil && a.Kind == result.Sampled && a.Stderr != nil && finite(float64(*a.Stderr)):
		return around(float64(a.Value), float64(*a.Stderr), confidence, "from a formula with a sampled input"), true
	case s != nil && s.Bound && !math.IsNaN(float64(s.Low)) && !math.IsNaN(float64(s.High)):
		k := known{value: math.NaN(), low: float64(s.Low), high: float64(s.High), basis: "simulated; the run saw too little for more than a bound, at " + level + " confidence"}
		if s.Value >= s.High {
			k.high = math.Inf(1)
		} else if s.Value <= s.Low || s.Low == 0 {
			k.low = math.Inf(-1)
		}
		return k, finite(k.low) || finite(k.high)
	case math.IsNaN(Best(row)):
		return known{}, false
	}
	k := exactly(Best(row))
	k.basis, k.rough = "an approximation, with no interval", true
	return k, true
}

// rest returns 1 minus a probability. Within a thousand roundings of 1, its
// digits are those of the arithmetic, and only a bound is left.
func (k known) rest() known {
	const noise = 1000 * 0x1p-53
	k.value, k.low, k.high = 1-k.value, 1-k.high, 1-k.low
	if k.value != 0 && math.Abs(k.high) < noise {
		k.value, k.low, k.high = math.NaN(), math.Inf(-1), 2*noise
	}
	return k
}

// upTo narrows an interval to what is possible, from 0 to high, and leaves an open end open.
func (k known) upTo(high float64) known {
	if finite(k.low) && finite(k.high) {
		k.low, k.high = max(k.low, 0), min(k.high, high)
	}
	return k
}

// apart reports whether two values were told from each other.
func (k known) apart(other known) bool {
	slack := 1e-12 * min(math.Abs(k.low), math.Abs(other.low), 1e290)
	return k.low > other.high+slack || other.low > k.high+slack
}

// size is the number by which to choose a unit.
func (k known) size() float64 {
	for _, v := range []float64{k.value, k.high, k.low} {
		if finite(v) {
			return math.Abs(v)
		}
	}
	return 0
}
