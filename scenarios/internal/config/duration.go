package config

import (
	"fmt"
	"math"
	"strings"
	"unicode"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/scenarios/internal/schema"
)

// TimeUnits is the shape of time_unit.
var TimeUnits = schema.Words("h", "ns", "us", "ms", "s", "min", "d", "y")

// A timeScale is the scenario's time unit, and how durations have been written.
type timeScale struct {
	unit           string
	stated         bool
	bare, withUnit *Value
}

// InSeconds returns the document with the second, not the hour, as its default
// time unit wherever it has one of these tables.
func (d *Document) InSeconds(tables ...string) *Document {
	declared := *d
	declared.inSeconds = tables
	return &declared
}

func readTimeScale(root Value) timeScale {
	v := root.Get("time_unit")
	if !v.Present() && root.Has(root.r.doc.inSeconds...) {
		return timeScale{unit: "s"}
	}
	return timeScale{unit: v.As(TimeUnits).Choice(), stated: v.Present()}
}

// parseDuration reads text that has a unit. A number alone belongs outside quotes.
func parseDuration(s string) (quantity.Duration, *quantity.Fault) {
	d, fault := new(quantity.Reader).Duration(s, quantity.Context{Long: true})
	if fault == nil && d.Unit == "" {
		fault = &quantity.Fault{Problem: "is not a duration", Remedy: `give it a unit, as in "90min", or remove the quotes`}
	}
	return d, fault
}

// parse converts the text of a value for which isDurationText holds.
func (t *timeScale) parse(s string) float64 {
	d, _ := parseDuration(s)
	return d.In(t.unit)
}

// TimeUnit returns the unit of all durations, rates and results.
func (v Value) TimeUnit() string { return v.r.time.unit }

// Seconds returns how many seconds the time unit is.
func (v Value) Seconds() float64 { return quantity.Duration{Amount: 1, Unit: v.r.time.unit}.In("s") }

// isDurationText recognises a duration where any value may stand. "3D" is more likely a name.
func (v Value) isDurationText() bool {
	if v.n == nil {
		return false
	}
	s, _ := v.n.scalar.(string)
	if s == "" || strings.ContainsFunc(s, unicode.IsUpper) && !strings.ContainsFunc(s, unicode.IsLower) {
		return false
	}
	_, fault := parseDuration(s)
	return fault == nil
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
	if s, isText := v.n.scalar.(string); isText && s != "inf" && !strings.HasPrefix(s, "=") {
		written, fault := parseDuration(s)
		if fault != nil {
			v.Invalid(fault.Problem, fault.Remedy)
		}
		d, style = written.In(t.unit), &t.withUnit
	} else {
		d = v.number()
	}
	d = v.amount(d)
	if d < 0 {
		v.outOfRange(d, "is negative", "use a duration of 0 or more")
	}
	if d > 0 && !math.IsInf(d, 0) && v.n.flag != defaultFlag && *style == nil {
		*style = new(v)
	}
	if !t.stated && t.bare != nil && t.withUnit != nil {
		t.bare.Invalid(fmt.Sprintf("has no unit, while %s has one", t.withUnit.Path()), fmt.Sprintf("give it a unit, or state time_unit = %q at the top", t.unit))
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
