// Package quantity reads numbers and durations as people type them and as
// spreadsheets and monitors export them. It takes time in proportion to the text.
package quantity

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// A Fault says why a value cannot be read. Problem completes a sentence that
// starts with the value.
type Fault struct{ Problem, Remedy string }

// A Style is what is known of the way a file writes its numbers. It decides
// "1,500" and "1.500", and nothing else.
type Style int

// The styles.
const (
	PointAssumed Style = iota // "1.500" is 1.5, and "1,500" is in doubt
	PointSeen
	CommaSeen
	EitherMark // both are in doubt
)

// A Reader reads the values of one file. The zero Reader assumes decimal points.
type Reader struct {
	Style Style
	// Survey, if set, is asked for a better Style at the first value in doubt.
	Survey func() Style
}

var (
	oneGroup = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:(?:,\d{3})+(?:\.\d*)?|(?:\.\d{3})+(?:,\d*)?|(?:[\pZ'’_]\d{3})+(?:[.,]\d*)?)$`)
	decimal  = regexp.MustCompile(`^[-+]?[\d.,]*([.,])\d+`)

	notNumber = &Fault{"is not a number", "write a plain number"}
	notFinite = &Fault{"is not finite", "give an ordinary number"}
	errorCell = &Fault{"is a spreadsheet's error", "mend the formula and export the sheet again, or remove the value"}
)

// Narrow trims s, and spells a minus and East Asian keyboards' wide digits and brackets as ASCII.
func Narrow(s string) string {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			s = strings.ReplaceAll(width.Fold.String(s), "−", "-")
			break
		}
	}
	return strings.TrimSpace(s)
}

// InDoubt reports whether a number's only mark may stand before thousands or before decimals.
func InDoubt(s string) bool {
	n := len(s)
	return n > 4 && n <= len("-123,456") && (s[n-4] == ',' || s[n-4] == '.') && oneGroup.MatchString(s)
}

// DecimalMark returns the point or comma that can only stand before the
// decimals of the number with which s starts, or "". See [Reader.Number] for small.
func DecimalMark(s string, small bool) string {
	m := decimal.FindStringSubmatch(s)
	if m == nil || strings.Count(m[0], m[1]) > 1 || !small && InDoubt(m[0]) {
		return ""
	}
	return m[1]
}

// Number reads a finite decimal number with either decimal mark, and with or
// without marks between thousands. If small is set, the number is known to be
// below a thousand.
func (r *Reader) Number(s string, small bool) (float64, *Fault) {
	s = Narrow(s)
	if !small && InDoubt(s) {
		var fault *Fault
		s, fault = r.decide(s)
		if fault != nil {
			return 0, fault
		}
	}
	v, err := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	if err != nil && grouped.MatchString(s) {
		mark, _ := utf8.DecodeRuneInString(strings.TrimLeft(s, "+-0123456789"))
		v, err = strconv.ParseFloat(strings.Replace(strings.ReplaceAll(s, string(mark), ""), ",", ".", 1), 64)
	}
	switch {
	case math.IsInf(v, 0):
		return 0, notFinite
	case err != nil && IsError(s):
		return 0, errorCell
	case err != nil || math.IsNaN(v) || strings.ContainsAny(s, "xX"):
		return 0, notNumber
	}
	return v, nil
}

// decide removes the mark of a number in doubt if it stands before thousands.
func (r *Reader) decide(s string) (string, *Fault) {
	if r.Survey != nil {
		r.Style, r.Survey = r.Survey(), nil
	}
	whole, mark, part := s[:len(s)-4], s[len(s)-4], s[len(s)-3:]
	switch {
	case r.Style == EitherMark, r.Style == PointAssumed && mark == ',':
		return "", &Fault{"is ambiguous: the mark may stand before thousands or before decimals", "write " + whole + part + " or " + whole + "." + part + "0"}
	case r.Style == PointSeen && mark == ',', r.Style == CommaSeen && mark == '.':
		return whole + part, nil
	}
	return s, nil
}

// IsNumber reports whether s is a number or a percentage in some style.
func IsNumber(s string) bool {
	r := Reader{Style: PointSeen}
	_, fault := r.Number(strings.TrimSuffix(s, "%"), false)
	return fault == nil
}

// Format returns the shortest text that reads back as v, with an exponent
// only where digits would be unreadable.
func Format(v float64) string {
	if size := math.Abs(v); size != 0 && (size < 1e-6 || size >= 1e15) {
		return strconv.FormatFloat(v, 'e', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// Shift multiplies by a power of ten without the rounding error of 99.9/100.
func Shift(v float64, places int) float64 {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
	e, _ := strconv.Atoi(exponent)
	v, _ = strconv.ParseFloat(digits+"e"+strconv.Itoa(e+places), 64)
	return v
}

// IsMissing recognises what people and programs write for no value.
func IsMissing(s string) bool {
	if s != "" && s[0] >= '0' && s[0] <= '9' {
		return false
	}
	switch strings.ToLower(strings.TrimSpace(s)) {
	case "", "-", "–", "—", "na", "n/a", "nan", "null", "none", `\n`:
		return true
	}
	return false
}

// Spreadsheets translate their errors, but keep the capitals and the punctuation.
var errorText = regexp.MustCompile(`^(?:#[\p{Lu}¡¿][\p{Lu}/0_.]*[!?]|(?i:#(?:N/[ABDV]|NV|Н/Д|GETTING_DATA|(?:div/0|value|ref|name|num|null)[!?]))|(?:Err|Fehler):\d{3})$`)

// IsError recognises what a spreadsheet shows for a formula that failed, such as #N/A or #DIV/0!.
func IsError(s string) bool {
	return len(s) > 2 && (s[0] == '#' || s[0] == 'E' || s[0] == 'F') && errorText.MatchString(s)
}
