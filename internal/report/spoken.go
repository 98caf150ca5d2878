package report

import (
	"math"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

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
