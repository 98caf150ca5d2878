package formats

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A numberStyle is what is known of the way a file writes its numbers. It
// decides "1,500" and "1.500", and nothing else.
type numberStyle int

const (
	pointAssumed numberStyle = iota // "1.500" is 1.5, and "1,500" is in doubt
	pointSeen
	commaSeen
	eitherMark // both are in doubt
)

var (
	errNotNumber = errors.New("not a number")
	errAmbiguous = errors.New("ambiguous number")

	oneGroup = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:(?:,\d{3})+(?:\.\d*)?|(?:\.\d{3})+(?:,\d*)?|(?:[\pZ'’_]\d{3})+(?:[.,]\d*)?)$`)
)

// parseNumber reads a finite decimal number with either decimal mark, and
// with or without marks between thousands. If small is set, the number is
// known to be below a thousand.
func parseNumber(s string, style numberStyle, small bool) (float64, error) {
	s = strings.Replace(strings.TrimSpace(s), "−", "-", 1)
	if n := len(s); !small && n > 4 && (s[n-4] == ',' || s[n-4] == '.' && style > pointSeen) && oneGroup.MatchString(s) {
		switch mark := s[n-4]; {
		case style == pointAssumed, style == eitherMark:
			return 0, errAmbiguous
		case mark == '.', style == pointSeen:
			s = s[:n-4] + s[n-3:]
		}
	}
	v, err := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	if err != nil && grouped.MatchString(s) {
		mark, _ := utf8.DecodeRuneInString(strings.TrimLeft(s, "+-0123456789"))
		v, err = strconv.ParseFloat(strings.Replace(strings.ReplaceAll(s, string(mark), ""), ",", ".", 1), 64)
	}
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) || strings.ContainsAny(s, "xX") {
		return 0, errNotNumber
	}
	return v, nil
}

// formatNumber is the shortest text that reads back as v, with an exponent
// only where digits would be unreadable.
func formatNumber(v float64) string {
	if size := math.Abs(v); size != 0 && (size < 1e-6 || size >= 1e15) {
		return strconv.FormatFloat(v, 'e', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

func isNumber(cell string) bool {
	_, err := parseNumber(strings.TrimSuffix(cell, "%"), pointSeen, false)
	return err == nil
}

// tidy spells a number the same whichever format it came from.
func tidy(s string) string {
	if v, err := strconv.ParseFloat(s, 64); err == nil {
		return formatNumber(v)
	}
	return s
}

// plainFraction recognises the usual availability, such as 0.995, which is
// in range and as formatNumber would spell it.
func plainFraction(s string) bool {
	digits, ok := strings.CutPrefix(s, "0.")
	if !ok || digits == "" || len(digits) > 15 || digits[0] == '0' || digits[len(digits)-1] == '0' {
		return false
	}
	return !strings.ContainsFunc(digits, func(r rune) bool { return r < '0' || r > '9' })
}

// shift multiplies by a power of ten without the rounding error of 99.9/100.
func shift(v float64, places int) float64 {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
	e, _ := strconv.Atoi(exponent)
	v, _ = strconv.ParseFloat(digits+"e"+strconv.Itoa(e+places), 64)
	return v
}

// missing recognises what people and programs write for no value.
func missing(s string) bool {
	if s != "" && s[0] >= '0' && s[0] <= '9' {
		return false
	}
	switch strings.ToLower(strings.TrimSpace(s)) {
	case "", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", `\n`:
		return true
	}
	return false
}

func looksNumeric(s string) bool { return !strings.ContainsFunc(s, unicode.IsLetter) }

func (b *builder) number(line int, key, s string, small bool) (float64, error) {
	v, err := parseNumber(s, b.numbers, small)
	if errors.Is(err, errAmbiguous) && b.findNumbers != nil {
		b.numbers, b.findNumbers = b.findNumbers(), nil
		v, err = parseNumber(s, b.numbers, small)
	}
	if err == nil && math.Abs(v) >= 1000 && len(s) <= len("-123,456") && oneGroup.MatchString(s) {
		b.note(line, "numbers whose only mark is read as standing before thousands, since others use the other mark for decimals")
	}
	switch {
	case errors.Is(err, errAmbiguous):
		s = strings.TrimSpace(s)
		whole, part := s[:len(s)-4], s[len(s)-3:]
		return 0, b.errorf(line, "write "+whole+part+" or "+whole+"."+part+"0",
			"%s %s is ambiguous: the mark may stand before thousands or before decimals", key, quote(s))
	case err != nil:
		return 0, b.errorf(line, "write a plain number, or leave it empty", "%s %s is not a number", key, quote(s))
	}
	return v, nil
}

// quantity reads a value of a numeric column, and checks its range.
func (b *builder) quantity(line int, c *column, s string) (float64, error) {
	s = strings.TrimSpace(s)
	digits, unit := s, c.unit
	if c.kind == kindProbability && strings.HasSuffix(s, "%") {
		digits, unit = s[:len(s)-1], "%"
	} else if c.kind == kindDegrees {
		digits = strings.TrimSuffix(s, "°")
	}
	v, err := b.number(line, c.key, digits, c.kind == kindProbability || c.kind == kindDegrees)
	if err != nil {
		return 0, err
	}
	switch {
	case c.kind == kindProbability && (unit == "%" || unit == "pct" || unit == "percent"):
		v = shift(v, -2)
	case c.kind == kindMetres && unit == "km":
		v = shift(v, 3)
	case unit == "", c.kind == kindLoose, c.kind == kindDegrees, c.kind == kindMetres && unit == "m":
	case c.kind == kindRate:
		return 0, b.errorf(line, "remove it and give rates per the scenario's time_unit, or give mttf and mttr with units",
			"the name of %s has the unit %s", c.key, quote(unit))
	default:
		return 0, b.errorf(line, "convert the values and remove it", "the name of %s has the unknown unit %s", c.key, quote(unit))
	}
	switch {
	case c.kind == kindProbability && v > 1 && v <= 100 && unit == "":
		return 0, b.errorf(line, "write "+s+"% or "+formatNumber(shift(v, -2)), "%s %s is not a probability", c.key, s)
	case c.kind == kindProbability && (v < 0 || v > 1):
		return 0, b.errorf(line, "write a number from 0 to 1, or a percentage", "%s %s is not a probability", c.key, s)
	case v < 0 && c.kind < kindMetres:
		return 0, b.errorf(line, "correct it, or leave it empty", "%s %s is negative", c.key, s)
	}
	return v, nil
}

var timeUnits = func() map[string]string {
	units := map[string]string{"": ""}
	for _, names := range []string{
		"ns", "us µs μs", "ms", "s sec secs second seconds", "min mins minute minutes",
		"h hr hrs hour hours", "d day days", "y yr yrs year years",
	} {
		words := strings.Fields(names)
		for _, word := range words {
			units[word] = words[0]
		}
	}
	return units
}()

// duration returns a time as a scenario would write it: "10", "10h" or "inf".
func (b *builder) duration(line int, c *column, s string) (string, error) {
	plain := strings.ToLower(strings.TrimSpace(s))
	if plain == "inf" || plain == "infinity" || plain == "∞" {
		return "inf", nil
	}
	digits := strings.TrimRightFunc(plain, unicode.IsLetter)
	name := cmp.Or(plain[len(digits):], c.unit)
	unit, known := timeUnits[name]
	if digits == "" || !known {
		if digits == plain {
			s += " " + name
		}
		return "", b.errorf(line, "write a number, with or without one of the units ns, us, ms, s, min, h, d and y",
			"%s %s is not a duration", c.key, quote(s))
	}
	v, err := b.quantity(line, &column{key: c.key, kind: kindAmount}, digits)
	return formatNumber(v) + unit, err
}
