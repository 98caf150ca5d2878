package quantity

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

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
