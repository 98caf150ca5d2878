package formats

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"dessim.example/dessim.git/internal/text/quantity"
)

// tidy spells a number the same whichever format it came from.
func tidy(s string) string {
	if v, err := strconv.ParseFloat(s, 64); err == nil {
		return quantity.Format(v)
	}
	return s
}

// isTidy recognises the usual value, such as 0.995 or 2000, which needs no reading:
// it is positive, in no doubt, and as [quantity.Format] would spell it.
func isTidy(s string) bool {
	const exactDigits = 15
	whole, decimals, pointed := strings.Cut(s, ".")
	switch {
	case len(s) > exactDigits || !allDigits(whole) || pointed && (!allDigits(decimals) || strings.HasSuffix(decimals, "0")):
		return false
	case whole == "0":
		return pointed && decimals[0] != '0'
	}
	return whole[0] != '0' && !quantity.InDoubt(s)
}

func allDigits(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}

func looksNumeric(s string) bool { return !strings.ContainsFunc(s, unicode.IsLetter) }

func (b *builder) refuse(line int, key, value string, fault *quantity.Fault) error {
	return b.errorf(line, fault.Remedy, "%s %s %s", key, quote(value), fault.Problem)
}

// noteThousands speaks up where the file's other numbers made s a thousand or more.
func (b *builder) noteThousands(line int, s string, v float64) {
	if math.Abs(v) >= 1000 && quantity.InDoubt(strings.TrimSpace(strings.TrimRightFunc(s, unicode.IsLetter))) {
		b.note(line, "numbers whose only mark is read as standing before thousands, since others use the other mark for decimals")
	}
}

// number reads a value of a numeric column, and checks its range.
func (b *builder) number(line int, c *column, s string) (float64, error) {
	s = strings.TrimSpace(s)
	digits, unit := s, c.unit
	if c.kind == kindProbability && strings.HasSuffix(s, "%") {
		digits, unit = s[:len(s)-1], "%"
	} else if c.kind == kindDegrees {
		digits = strings.TrimSuffix(s, "°")
	}
	v, fault := b.values.Number(digits, c.small())
	if fault != nil {
		return 0, b.refuse(line, c.key, s, fault)
	}
	b.noteThousands(line, digits, v)
	switch {
	case c.kind == kindProbability && (unit == "%" || unit == "pct" || unit == "percent"):
		v = quantity.Shift(v, -2)
	case c.kind == kindMetres && metresIn[unit] > 0:
		v = toMetres(v, unit)
	case unit == "", c.kind == kindLoose, c.kind == kindDegrees, c.kind == kindRate && period(unit).Unit != "":
	case c.kind == kindRate:
		return 0, b.errorf(line, "write it like (1/h), (per year) or (FIT)", "the name of %s has the unknown unit %s", c.key, quote(unit))
	default:
		return 0, b.errorf(line, "convert the values and remove it", "the name of %s has the unknown unit %s", c.key, quote(unit))
	}
	switch {
	case c.kind == kindProbability && v > 1 && v <= 100 && unit == "":
		return 0, b.errorf(line, "write "+s+"% or "+quantity.Format(quantity.Shift(v, -2)), "%s %s is not a probability", c.key, s)
	case c.kind == kindProbability && (v < 0 || v > 1):
		return 0, b.errorf(line, "write a number from 0 to 1, or a percentage", "%s %s is not a probability", c.key, s)
	case v < 0 && c.kind < kindMetres:
		return 0, b.errorf(line, "correct it, or leave it empty", "%s %s is negative", c.key, s)
	}
	return v, nil
}

// duration returns a time as a scenario would write it: "10", "10h" or "inf".
func (b *builder) duration(line int, c *column, s string) (string, error) {
	unit, known := quantity.TimeUnit(c.unit)
	d, fault := b.values.Duration(s, quantity.Context{Unit: unit, Long: c.key != "mttr"})
	switch {
	case fault != nil:
		return "", b.refuse(line, c.key, s, fault)
	case c.unit != "" && !known && d.Unit == "" && !math.IsInf(d.Amount, 0):
		return "", b.errorf(line, "use one of ns, us, ms, s, min, h, d, w and y", "the name of %s has the unknown unit %s", c.key, quote(c.unit))
	case d.Amount < 0:
		return "", b.errorf(line, "correct it, or leave it empty", "%s %s is negative", c.key, s)
	}
	b.noteThousands(line, s, d.Amount)
	return d.String(), nil
}

var perTime = regexp.MustCompile(`^(?:1?_?/|per_|pro_)_?(\pL+)$`)

// period returns the time that a rate's unit, such as 1/y, counts over. It is zero for any other unit.
func period(unit string) (d quantity.Duration) {
	if unit == "fit" { // failures in time
		return quantity.Duration{Amount: 1e9, Unit: "h"}
	}
	if m := perTime.FindStringSubmatch(unit); m != nil {
		d, _ = new(quantity.Reader).Duration("1"+m[1], quantity.Context{Long: true})
	}
	return d
}

// meanTime restates a rate that has a unit as a mean time, which can carry one.
func meanTime(c *column, rate float64) attr {
	d := period(c.unit)
	d.Amount /= math.Abs(rate)
	if c.key == "repair_rate" {
		return attr{"mttr", d.String()}
	}
	return attr{"mttf", d.String()}
}

var metresIn = map[string]float64{
	"m": 1, "meters": 1, "metres": 1, "km": 1000, "kilometers": 1000, "kilometres": 1000, "cm": 0.01, "centimeters": 0.01,
	"ft": 0.3048, "feet": 0.3048, "mi": 1609.344, "miles": 1609.344, "in": 0.0254, "inches": 0.0254,
}

func toMetres(v float64, unit string) float64 {
	if metresIn[unit] == 1000 {
		return quantity.Shift(v, 3)
	}
	return v * metresIn[unit]
}

// settleLength puts a link's length into metres, wherever its record gives the
// unit: after the number, in the attribute's name, or as NetBox's length_unit.
// What is no length stays text.
func (b *builder) settleLength(line int, attrs []attr) {
	exact := lookup(attrs, "length") != ""
	for _, a := range attrs {
		c := b.columns[a.key]
		if c == nil || !c.isLength || a.value == "" || exact && a.key != "length" {
			continue
		}
		digits := strings.TrimRightFunc(a.value, unicode.IsLetter)
		unit := strings.ToLower(cmp.Or(a.value[len(digits):], c.unit, lookup(attrs, "length_unit"), "m"))
		v, fault := b.values.Number(digits, false)
		if fault != nil || metresIn[unit] == 0 || math.IsInf(toMetres(v, unit), 0) {
			continue
		}
		if _, err := strconv.ParseFloat(a.value, 64); err == nil && c.key == "length" && metresIn[unit] == 1 {
			return
		}
		b.noteThousands(line, digits, v)
		b.scratch = append(b.scratch, attr{"length", quantity.Format(toMetres(v, unit))})
		if lookup(attrs, "length_unit") != "" {
			b.scratch = append(b.scratch, attr{"length_unit", "m"})
		}
		return
	}
}
