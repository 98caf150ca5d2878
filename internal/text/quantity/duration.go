package quantity

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// A Duration is an amount of one of the units ns, us, ms, s, min, h, d and y,
// or a bare number, whose Unit is "".
type Duration struct {
	Amount float64
	Unit   string
}

// HoursPerYear is the length of the unit y, and of the year in every yearly figure.
const HoursPerYear = 8760

// Nanoseconds keep every unit a whole number, so that conversions round once.
var nanoseconds = map[string]float64{
	"ns": 1, "us": 1e3, "ms": 1e6, "s": 1e9, "min": 60e9, "h": 3600e9, "d": 24 * 3600e9, "w": 7 * 24 * 3600e9, "y": HoursPerYear * 3600e9,
}

// In converts to a unit. A bare number is taken to be in it.
func (d Duration) In(unit string) float64 {
	from, to := nanoseconds[d.Unit], nanoseconds[unit]
	switch {
	case d.Unit == "":
		return d.Amount
	case from >= to:
		return d.Amount * (from / to)
	}
	return d.Amount / (to / from)
}

// String spells the duration as a scenario would: "10", "10h" or "inf".
func (d Duration) String() string {
	if math.IsInf(d.Amount, 1) {
		return "inf"
	}
	return Format(d.Amount) + d.Unit
}

// A Context is what is known of a duration before it is read.
type Context struct {
	// Unit is that of a bare number, as [SplitUnit] finds it in a heading.
	Unit string
	// Long says that the time may well be months, so that "6m" is ambiguous.
	Long bool
}

var (
	notDuration   = &Fault{"is not a duration", "write a number and one of ns, us, ms, s, min, h, d, w and y, as in 90min or 1h 30min"}
	months        = &Fault{"is in months, which have no fixed length", "write it in days or years, as in 30d"}
	monthOrMinute = &Fault{"is ambiguous: m may be minutes or months", "write min for minutes, and give months in days"}
	bareOnClock   = &Fault{"is a bare number under a heading that promises a clock's time", "give it a unit, as in 90min"}
)

// Duration reads "90", "1.5h", "3 days", "1h 30m", "01:30:00", "2 days, 3:04:05",
// ISO 8601's "PT1H30M" and "inf". Several terms add up in the last one's unit.
// The result may be negative.
func (r *Reader) Duration(s string, c Context) (Duration, *Fault) {
	s = Narrow(s)
	switch strings.ToLower(s) {
	case "inf", "infinity", "∞":
		return Duration{Amount: math.Inf(1)}, nil
	}
	if IsError(s) {
		return Duration{}, errorCell
	}
	rest, negative := strings.CutPrefix(s, "-")
	if strings.HasPrefix(rest, "P") {
		rest = fromISO(rest)
	}
	var sum Duration
	for first := true; first || rest != ""; first = false {
		var number, word string
		number, word, rest = cutTerm(rest)
		term, fault := r.term(number, word, sum.Unit, rest == "", c)
		if fault != nil {
			return Duration{}, fault
		}
		if !first && nanoseconds[term.Unit] >= nanoseconds[sum.Unit] {
			return Duration{}, notDuration
		}
		sum = Duration{sum.In(term.Unit) + term.Amount, term.Unit}
	}
	if sum.Unit == "w" {
		sum = Duration{sum.In("d"), "d"}
	}
	if math.IsInf(sum.Amount, 0) {
		return Duration{}, notFinite
	}
	if negative && sum.Amount != 0 {
		sum.Amount = -sum.Amount
	}
	return sum, nil
}

// cutTerm splits off a number and the word after it.
func cutTerm(s string) (number, word, rest string) {
	end := len(s)
	for i, c := range s {
		exponent := (c == 'e' || c == 'E') && i+1 < len(s) && strings.Contains("+-0123456789", s[i+1:i+2])
		if unicode.IsLetter(c) && !exponent {
			end = i
			break
		}
	}
	rest = strings.TrimLeftFunc(s[end:], unicode.IsLetter)
	number, word = strings.TrimSpace(s[:end]), s[end:len(s)-len(rest)]
	if rest == "." || strings.HasPrefix(rest, ". ") || strings.HasPrefix(rest, ", ") {
		rest = rest[1:]
	}
	return number, word, strings.TrimPrefix(strings.TrimSpace(rest), "and ")
}

// term reads one number and its unit. before is the unit of the term before it, or "".
func (r *Reader) term(number, word, before string, last bool, c Context) (Duration, *Fault) {
	unit, known := timeUnits[strings.ToLower(word)]
	switch {
	case word != "" && !known, strings.HasPrefix(number, "-"):
		return Duration{}, notDuration
	case strings.Contains(number, ":"):
		return clock(number, unit, before, c)
	case word == "" && before == "h" && len(number) == 2: // 1h30
		unit = "min"
	case word == "" && before != "":
		return Duration{}, notDuration
	case word == "":
		unit = c.Unit
	}
	amount, fault := r.Number(number, false)
	switch {
	case fault == notNumber:
		return Duration{}, notDuration
	case fault != nil:
		return Duration{}, fault
	case unit == "month":
		return Duration{}, months
	case strings.Contains(unit, ":"):
		return Duration{}, bareOnClock
	case unit == "m" && before != "h" && (before == "y" || word == "M" || c.Long && before == "" && last):
		return Duration{}, monthOrMinute
	case unit == "m":
		unit = "min"
	}
	return Duration{amount, unit}, nil
}

// Days may lead, as Slurm and .NET write them.
var clockText = regexp.MustCompile(`^(?:(\d{1,9})[-.])?(\d{1,9}):([0-5]?\d)(?::([0-5]?\d))?([.,]\d{1,12})?$`)

// clock reads h:mm:ss, and h:mm or m:ss where something says which it is.
func clock(text, unit, before string, c Context) (Duration, *Fault) {
	m := clockText.FindStringSubmatch(text)
	if m == nil || m[1] != "" && m[4] == "" || unit != "" && unit != "h" && (unit != "min" || m[4] != "") {
		return Duration{}, notDuration
	}
	field := func(i int) float64 {
		v, _ := strconv.ParseFloat("0"+strings.Replace(m[i], ",", ".", 1), 64) // matched above
		return v
	}
	two := 60*field(2) + field(3)
	switch {
	case m[4] != "":
		return Duration{86400*field(1) + 60*two + field(4) + field(5), "s"}, nil
	case unit == "min", unit == "" && (c.Unit == "m:ss" || m[5] != ""):
		return Duration{two + field(5), "s"}, nil
	case unit == "h", before == "d", c.Unit == "h", c.Unit == "h:mm":
		return Duration{two + field(5), "min"}, nil
	}
	return Duration{}, &Fault{"is ambiguous: it may be hours and minutes, or minutes and seconds", "write " + text + ":00 or 0:" + text + ", or put (h:mm) or (mm:ss) in the heading"}
}

var (
	isoDuration = regexp.MustCompile(`^P((?:[\d.,]+[YMWD])*)(?:T((?:[\d.,]+[HMS])+))?$`)
	isoDate     = strings.NewReplacer("M", "month", ",", ".")
	isoTime     = strings.NewReplacer("M", "min", ",", ".")
	isoZero     = regexp.MustCompile(`(^|Y)0+M`)
)

// fromISO respells a duration of ISO 8601 as terms, and leaves other text alone.
func fromISO(s string) string {
	m := isoDuration.FindStringSubmatch(s)
	if m == nil {
		return s
	}
	return isoDate.Replace(isoZero.ReplaceAllString(m[1], "$1")) + isoTime.Replace(m[2])
}
