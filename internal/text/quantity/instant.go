package quantity

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // so that a zone's name means the same on a machine with no database
	"unicode"
)

// A DateOrder says how to read a date such as 03/04/2026.
type DateOrder int

// The orders.
const (
	OrderUnknown DateOrder = iota
	DayFirst
	MonthFirst
)

// A Calendar reads the dates of one file. The zero Calendar takes them in UTC,
// and refuses those whose order is in doubt.
type Calendar struct {
	// Zone is that of the dates which name none.
	Zone  *time.Location
	Order DateOrder
	// Survey, if set, is asked for the Order at the first date that needs one.
	Survey func() DateOrder
}

var (
	notDate      = &Fault{"is not a date", "write it as in 2026-03-04 15:30:00, with the year"}
	noSuchDate   = &Fault{"is a date or time that does not exist", "write it as in 2026-03-04 15:30:00, and keep to one order of day and month"}
	dayOrMonth   = &Fault{"is ambiguous: the day or the month may come first", "write it as in 2026-03-04"}
	doubtfulZone = &Fault{"names a time zone that is unknown, or that several places use", "write its offset, as in +01:00"}
)

// OrderInDoubt reports whether a [DateOrder] would mend the fault.
func (f *Fault) OrderInDoubt() bool { return f == dayOrMonth }

// Unix returns the seconds that a bare number from 10⁹ stands for. From 10¹² it
// counts milliseconds, and so on to nanoseconds: each spans the years 2001 to 2286.
func Unix(number float64) (seconds float64, ok bool) {
	for _, unit := range []float64{1, 1e3, 1e6, 1e9} {
		if seconds = number / unit; seconds >= 1e9 && seconds < 1e10 {
			return seconds, true
		}
	}
	return 0, false
}

// Zone returns the time zone with a name such as "Europe/Berlin", "UTC" or "+05:30", or nil.
func Zone(name string) *time.Location {
	if d, ok := scanDate("2000-01-01 00:00 " + name); ok && d.zoned && d.abbreviation == "" {
		return time.FixedZone(name, d.offset)
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "" || name == "Local" { // which differs between machines
		return nil
	}
	return zone
}

// Date returns the Unix seconds of a date with or without a time of day: as in
// ISO 8601, with slashes or points, or with the month's name.
func (c *Calendar) Date(s string) (float64, *Fault) {
	s = Narrow(s)
	if IsError(s) {
		return 0, errorCell
	}
	d, ok := scanDate(s)
	if !ok {
		return 0, notDate
	}
	year, month, day, fault := c.arrange(&d)
	if fault != nil {
		return 0, fault
	}
	midnight := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	endOfDay := d.hour == 24 && d.minute+d.second == 0
	if month < 1 || month > 12 || midnight.Day() != day || d.hour > 23 && !endOfDay || d.minute > 59 || d.second > 60 {
		return 0, noSuchDate
	}
	seconds := midnight.Unix() + int64(3600*d.hour+60*d.minute+d.second)
	offset, known := d.offset, true
	switch {
	case d.zoned:
	case d.abbreviation != "":
		offset, known = c.offsetOf(d.abbreviation, seconds)
	case c.Zone != nil:
		offset = int(seconds - time.Date(year, time.Month(month), day, d.hour, d.minute, d.second, 0, c.Zone).Unix())
	}
	if !known {
		return 0, doubtfulZone
	}
	return float64(seconds-int64(offset)) + d.fraction, nil
}

// zoneHours has the abbreviations that mean one thing wherever monitors write them.
var zoneHours = map[string]int{
	"WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3, "JST": 9, "AEST": 10, "AEDT": 11,
	"NZST": 12, "NZDT": 13, "EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}

func (c *Calendar) offsetOf(abbreviation string, near int64) (offset int, known bool) {
	const day = 86400 // further than any offset, so both sides of a change are tried
	for _, shift := range []int64{-day, day} {
		if c.Zone == nil {
			break
		}
		if name, offset := time.Unix(near+shift, 0).In(c.Zone).Zone(); name == abbreviation {
			return offset, true
		}
	}
	hours, known := zoneHours[abbreviation]
	return 3600 * hours, known
}

// OrderOf returns the order that a date proves, by a day above 12.
func OrderOf(s string) DateOrder {
	d, ok := scanDate(Narrow(s))
	switch {
	case !ok || d.month != 0 || d.digits[0] > 2:
		return OrderUnknown
	case d.numbers[0] > 12 && d.numbers[1] <= 12:
		return DayFirst
	case d.numbers[1] > 12 && d.numbers[0] <= 12:
		return MonthFirst
	}
	return OrderUnknown
}

// IsDate reports whether s has the form of a date, even one in doubt.
func IsDate(s string) bool {
	_, ok := scanDate(Narrow(s))
	return ok
}

// arrange tells a date's numbers apart.
func (c *Calendar) arrange(d *date) (year, month, day int, fault *Fault) {
	n, last := d.numbers, d.count-1
	switch {
	case d.digits[0] == 4 && d.month != 0:
		return n[0], d.month, n[1], nil
	case d.digits[0] == 4:
		return n[0], n[1], n[2], nil
	case d.digits[last] == 2 && d.month == 0 && d.separator == '-', d.digits[last] != 2 && d.digits[last] != 4:
		return 0, 0, 0, notDate // 26-03-04 may start with its year
	}
	year = n[last]
	if d.digits[last] == 2 {
		year = 1969 + (year+31)%100 // as in POSIX
	}
	if d.month != 0 {
		return year, d.month, n[0], nil
	}
	if c.Order == OrderUnknown && c.Survey != nil {
		c.Order, c.Survey = c.Survey(), nil
	}
	switch {
	case c.Order == MonthFirst, c.Order == OrderUnknown && n[1] > 12:
		return year, n[0], n[1], nil
	case c.Order == DayFirst, n[0] > 12, n[0] == n[1], d.separator == '.': // with points, the day comes first everywhere
		return year, n[1], n[0], nil
	}
	return 0, 0, 0, dayOrMonth
}

// A date is the pieces of one, as written.
type date struct {
	// The first count numbers are those outside the time of day, with their lengths.
	numbers, digits [3]int
	count           int
	// separator follows the first number, and month is set if it is named.
	separator byte
	month     int

	timed                bool
	hour, minute, second int
	fraction             float64

	zoned        bool
	offset       int
	abbreviation string
}

func scanDate(s string) (d date, ok bool) {
	const longest = 100
	s, _, _ = strings.Cut(s, " (") // JavaScript spells the zone out
	for ok = len(s) <= longest; ok && s != ""; {
		switch c := s[0]; {
		case isDigit(c):
			s, ok = d.takeNumber(s)
		case (c == '+' || c == '-') && d.timed && len(s) > 1 && isDigit(s[1]):
			s, ok = d.takeOffset(s)
		case strings.IndexByte(" ,./-_", c) >= 0:
			s = s[1:]
		default:
			s, ok = d.takeWord(s)
		}
	}
	return d, ok && d.complete()
}

func (d *date) complete() bool {
	return d.count == 3 && d.month == 0 || d.count == 2 && d.month != 0
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// leadingNumber returns the digits at the start of s, their value and the rest.
func leadingNumber(s string) (digits, value int, rest string) {
	for ; digits < len(s) && isDigit(s[digits]); digits++ {
		value = 10*value + int(s[digits]-'0')
	}
	return digits, value, s[digits:]
}

func (d *date) takeNumber(s string) (rest string, ok bool) {
	digits, value, rest := leadingNumber(s)
	switch {
	case d.count == 0 && d.month == 0 && (digits == 8 || digits == 12 || digits == 14) && (s[:2] == "19" || s[:2] == "20"):
		_, value, _ = leadingNumber(s[:8])
		d.numbers, d.digits, d.count = [3]int{value / 10000, value / 100 % 100, value % 100}, [3]int{4, 2, 2}, 3
		return s[8:], true
	case strings.HasPrefix(rest, ":") && digits <= 2 && !d.timed:
		return d.takeClock(value, rest)
	case d.complete() && !d.timed && (digits == 4 || digits == 6):
		return d.takeClock(value/int(math.Pow10(digits-2)), fmt.Sprintf(":%s:%s%s", s[2:4], (s[4:digits] + "00")[:2], rest))
	case d.count == 3 || digits > 4 || digits == 3:
		return "", false
	}
	if d.count == 0 && rest != "" {
		d.separator = rest[0]
	}
	d.numbers[d.count], d.digits[d.count] = value, digits
	d.count++
	return rest, true
}

// takeClock reads what follows the hour: ":30", ":30:15" or ":30:15.250".
func (d *date) takeClock(hour int, s string) (rest string, ok bool) {
	var digits int
	d.timed, d.hour = true, hour
	digits, d.minute, rest = leadingNumber(s[1:])
	if digits != 2 || !strings.HasPrefix(rest, ":") {
		return rest, digits == 2
	}
	digits, d.second, rest = leadingNumber(rest[1:])
	if len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') && isDigit(rest[1]) {
		places, _, after := leadingNumber(rest[1:])
		d.fraction, _ = strconv.ParseFloat("."+rest[1:1+places], 64) // digits always parse
		rest = after
	}
	return rest, digits == 2
}

func (d *date) takeOffset(s string) (rest string, ok bool) {
	digits, hours, rest := leadingNumber(s[1:])
	minutes := 0
	switch {
	case digits == 4:
		hours, minutes = hours/100, hours%100
	case digits > 2:
		return "", false
	case strings.HasPrefix(rest, ":"):
		digits, minutes, rest = leadingNumber(rest[1:])
		if digits != 2 {
			return "", false
		}
	}
	d.zoned, d.offset = true, 3600*hours+60*minutes
	if s[0] == '-' {
		d.offset = -d.offset
	}
	return rest, hours <= 14 && minutes < 60
}

// calendarWords gives each month's names its number, and 0 to words that say nothing new.
var calendarWords = func() map[string]int {
	words := map[string]int{}
	for month, names := range []string{
		"t at st nd rd th uhr 年 月 日 mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday",
		"jan january januar", "feb february februar", "mar march mär mrz märz", "apr april", "may mai", "jun june juni",
		"jul july juli", "aug august", "sep sept september", "oct october okt oktober", "nov november", "dec december dez dezember",
	} {
		for name := range strings.FieldsSeq(names) {
			words[name] = month
		}
	}
	return words
}()

func (d *date) takeWord(s string) (rest string, ok bool) {
	rest = strings.TrimLeftFunc(s, unicode.IsLetter)
	written := s[:len(s)-len(rest)]
	if written == "T" { // as below, but the commonest by far
		return rest, true
	}
	word := strings.ToLower(written)
	if (word == "a" || word == "p") && strings.HasPrefix(strings.ToLower(rest), ".m") {
		word, rest = word+"m", rest[2:]
	}
	month, known := calendarWords[word]
	switch {
	case known && month == 0:
	case known && d.month == 0:
		d.month = month
	case word == "z" || word == "utc" || word == "gmt":
		d.zoned = true
	case (word == "am" || word == "pm") && d.timed && d.hour <= 12:
		d.hour %= 12
		if word == "pm" {
			d.hour += 12
		}
	case d.timed && len(written) >= 3 && len(written) <= 5 && written == strings.ToUpper(written):
		d.abbreviation = written
	default:
		return "", false
	}
	return rest, true
}
