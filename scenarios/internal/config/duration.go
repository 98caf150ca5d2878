package config

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	unitNames = []string{"h", "ns", "us", "ms", "s", "min", "d", "y"}
	// Nanoseconds keep every unit a whole number, so that conversions round once.
	nanoseconds     = map[string]float64{"ns": 1, "us": 1e3, "µs": 1e3, "ms": 1e6, "s": 1e9, "min": 60e9, "h": 3600e9, "d": 24 * 3600e9, "y": 8760 * 3600e9}
	durationPattern = regexp.MustCompile(`^\s*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*(ns|us|µs|ms|s|min|h|d|y)\s*$`)
)

// A timeScale is the scenario's time unit, and how durations have been written.
type timeScale struct {
	unit           string
	stated         bool
	bare, withUnit *Value
}

func readTimeScale(root Value) timeScale {
	v := root.Get("time_unit")
	if !v.Present() && root.Has("mobility", "mission", "traffic") {
		return timeScale{unit: "s"}
	}
	return timeScale{unit: v.Choice(unitNames...), stated: v.Present()}
}

// parse converts text that matches durationPattern.
func (t *timeScale) parse(s string) float64 {
	m := durationPattern.FindStringSubmatch(s)
	amount, _ := strconv.ParseFloat(m[1], 64) // an overflow gives ±Inf, which is checked for
	from, to := nanoseconds[m[2]], nanoseconds[t.unit]
	if from >= to {
		return amount * (from / to)
	}
	return amount / (to / from)
}

// TimeUnit returns the unit of all durations, rates and results.
func (v Value) TimeUnit() string { return v.r.time.unit }

// Seconds returns how many seconds the time unit is.
func (v Value) Seconds() float64 { return nanoseconds[v.r.time.unit] / 1e9 }

func (v Value) isDurationText() bool {
	if v.n == nil {
		return false
	}
	s, _ := v.n.scalar.(string)
	return s != "" && durationPattern.MatchString(s)
}

// DurationOrInf returns a duration of 0 or more, which may be infinite, in
// the scenario's time unit.
func (v Value) DurationOrInf() float64 {
	if v.n == nil {
		return 0
	}
	v.In(Time)
	var d float64
	t, style := &v.r.time, &v.r.time.bare
	switch s, isText := v.n.scalar.(string); {
	case v.isDurationText():
		d, style = t.parse(s), &t.withUnit
	case isText && s != "inf" && !strings.HasPrefix(s, "="):
		v.Invalid("is not a duration", `write a number and one of ns, us, ms, s, min, h, d, y, as in "90min"`)
	default:
		d = v.number()
	}
	if d < 0 {
		v.outOfRange(d, "is negative", "use a duration of 0 or more")
	}
	if d > 0 && !math.IsInf(d, 0) && v.n.flag != defaultFlag && *style == nil {
		*style = &v
	}
	if !t.stated && t.bare != nil && t.withUnit != nil {
		t.bare.Invalid(fmt.Sprintf("has no unit, while %s has one", t.withUnit.path), fmt.Sprintf("give it a unit, or state time_unit = %q at the top", t.unit))
	}
	return d
}

// Duration returns a finite duration of 0 or more.
func (v Value) Duration() float64 {
	d := v.DurationOrInf()
	if math.IsInf(d, 0) {
		v.Invalid("is not finite", "give an ordinary duration")
		return 0
	}
	return d
}

// PositiveDuration returns a finite duration above 0.
func (v Value) PositiveDuration() float64 {
	d := v.Duration()
	if v.n != nil && d == 0 {
		v.Invalid("is not positive", "use a duration above 0")
	}
	return d
}

// LawUnit checks a time or rate of a failure law. Those are thought of in
// hours, so a bare one is refused where the time unit is seconds by default.
func (v Value) LawUnit() Value {
	if t := &v.r.time; v.n != nil && !t.stated && t.unit == "s" && !v.isDurationText() {
		if s, isText := v.n.scalar.(string); isText && !strings.HasPrefix(s, "=") {
			return v
		}
		if x := v.number(); x > 0 && !math.IsInf(x, 0) {
			v.Invalid("has no unit, and this scenario counts in seconds", `state time_unit = "s" at the top if that is meant, or give times with units, as in mttf = "1000h"`)
		}
	}
	return v
}
