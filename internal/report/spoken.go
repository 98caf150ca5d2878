package report

import (
	"math"
	"strconv"
	"strings"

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

// say writes the value times a factor, with a suffix. Its interval is rounded
// outwards, and a percentage never reaches 100 by rounding.
func (k known) say(factor float64, suffix string) string {
	v, low, high := k.value*factor, k.low*factor, k.high*factor
	place := func(x float64) int {
		if suffix == "%" && x > 90 && x < 100 {
			return magnitude(100-x) - 1
		}
		return magnitude(x) - 2
	}
	end := func(x float64, round func(float64) float64) string {
		if x == 0 || !finite(x) {
			return Number(x) + suffix
		}
		return grouped(trimmed(roundTo(x, place(x), round))) + suffix
	}
	switch {
	case math.IsInf(v, 0):
		return Number(v) + suffix
	case math.IsNaN(v) && !finite(high):
		return "at least " + end(low, math.Floor)
	case math.IsNaN(v) && !finite(low):
		return "at most " + end(high, math.Ceil)
	case k.rough || !finite(low) && !finite(high):
		return "roughly " + end(v, math.Round)
	case low >= high && suffix == "" && v == math.Trunc(v):
		return grouped(Number(v))
	case low >= high:
		return end(v, math.Round)
	case !finite(high):
		return end(v, math.Round) + " (at least " + end(low, math.Floor) + ")"
	case !finite(low):
		return end(v, math.Round) + " (at most " + end(high, math.Ceil) + ")"
	}
	last := magnitude((high - low) / 3)
	if v > 0 && finite(v) {
		last = min(last, place(v)+1)
	}
	if suffix == "%" && high < 100 {
		last = min(last, magnitude(100-high))
	}
	if low > 0 {
		last = min(last, magnitude(low))
	}
	if low == math.Trunc(low) && high == math.Trunc(high) && v == math.Trunc(v) {
		last = max(last, 0)
	}
	from, to := grouped(roundTo(low, last, math.Floor)), grouped(roundTo(high, last, math.Ceil))
	if math.IsNaN(v) {
		return "between " + from + " and " + to + suffix
	}
	return grouped(toPlace(v, last)) + suffix + " (" + from + " to " + to + ")"
}

// trimmed drops the zeros that end a decimal fraction.
func trimmed(digits string) string {
	if strings.Contains(digits, ".") && !strings.Contains(digits, "e") {
		return strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	}
	return digits
}

// grouped puts commas into a whole number.
func grouped(digits string) string {
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return strings.TrimSuffix(strings.TrimSuffix(Count(n, ""), "s"), " ")
	}
	return digits
}

// A period is a unit of time.
type period struct {
	unit, suffix, each string
	// seconds is its length, and from the least number of it that reads well.
	seconds, from float64
}

var periods = []period{
	{"y", " years", "a year", 3600 * hoursPerYear, 2}, {"d", " days", "a day", 3600 * hoursPerDay, 10}, {"h", " h", "an hour", 3600, 2},
	{"min", " min", "a minute", 60, 2}, {"s", " s", "a second", 1, 1}, {"ms", " ms", "", 1e-3, 1}, {"us", " µs", "", 1e-6, 1}, {"ns", " ns", "", 1e-9, 0},
}

func periodOf(unit string) (period, bool) {
	for _, p := range periods {
		if p.unit == unit {
			return p, true
		}
	}
	return period{}, false
}

// lasting says a time that is given in a number of seconds, in the unit that suits it.
func (k known) lasting(seconds float64) string {
	suits := period{suffix: " h", seconds: 3600}
	for _, p := range periods {
		if size := k.size() * seconds; size > 0 && size >= p.from*p.seconds {
			suits = p
			break
		}
	}
	return k.say(seconds/suits.seconds, suits.suffix)
}

// often says a rate that is given for a number of seconds, over the shortest period that sees it once.
func (k known) often(seconds float64) string {
	suits := periods[0]
	if k.value > 0 && k.value/seconds*suits.seconds < 0.5 {
		k.value, k.low, k.high = 1/k.value, 1/k.high, 1/max(k.low, 0)
		return "once in " + k.lasting(seconds) + " on average"
	}
	for _, p := range periods {
		if p.each != "" && k.size()/seconds*p.seconds >= 1 {
			suits = p
		}
	}
	return k.say(suits.seconds/seconds, " times") + " " + suits.each
}

// in says a value of a measure in a unit that people use.
func (k known) in(m result.Measure, unit string) string {
	if p, ok := periodOf(unit); ok {
		if math.IsInf(k.value, 1) {
			return "an infinite time"
		}
		if size := k.size(); size >= 0.1 && size < 1000 {
			return k.upTo(math.Inf(1)).say(1, p.suffix) // the scenario's own unit reads well
		}
		return k.upTo(math.Inf(1)).lasting(p.seconds)
	}
	if p, ok := periodOf(strings.TrimPrefix(unit, "1/")); ok {
		return k.often(p.seconds)
	}
	switch {
	case m.Probability && k.size() > 0 && k.size() < 1e-7:
		return k.say(1, "")
	case m.Probability && k.low >= 0:
		return k.upTo(1).say(100, "%")
	case m.Probability:
		return k.say(100, "%")
	case unit == "%" || unit == "":
		return k.say(1, unit)
	case unit == "b/s" && k.size() >= 1e6:
		return k.say(1e-6, " Mb/s")
	case unit == "b/s" && k.size() >= 1e3:
		return k.say(1e-3, " kb/s")
	}
	return k.say(1, " "+unit)
}

// Stated says a setting with all its digits, and a time in years or days if they are whole.
func Stated(v float64, unit string) string {
	if p, ok := periodOf(unit); ok && v > 0 && v < 1e12 {
		if years := v * p.seconds / periods[0].seconds; years == math.Trunc(years) {
			return Count(int64(years), "year")
		} else if days := v * p.seconds / periods[1].seconds; days == math.Trunc(days) && days > 6 && unit != "y" {
			return Count(int64(days), "day")
		}
	}
	if unit == "%" {
		return Number(v) + unit
	}
	return strings.TrimSpace(Number(v) + " " + unit)
}
