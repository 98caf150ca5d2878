package quantity

import (
	"time"
	_ "time/tzdata" // so that a zone's name means the same on a machine with no database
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
		seconds = number / unit
		if seconds >= 1e9 && seconds < 1e10 {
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
