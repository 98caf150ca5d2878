package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// Number formats v for people, to six significant digits. A value just below
// 1 keeps four digits of its distance from 1, so that it never reads as
// certainty, and a whole number below 10¹⁵ is spelt out. NaN is a dash.
func Number(v float64) string {
	switch {
	case math.IsNaN(v):
		return "-"
	case math.IsInf(v, 0):
		return strings.TrimPrefix(strings.ToLower(fmt.Sprint(v)), "+")
	case v == math.Trunc(v) && math.Abs(v) < 1e15:
		return strconv.FormatInt(int64(v), 10)
	}
	mantissa, exponent, scientific := strings.Cut(toPlace(v, text.LastPlace(v)), "e")
	if scientific {
		return trimmed(mantissa) + "e" + exponent
	}
	return trimmed(mantissa)
}

// plusMinus formats a value with the half-width of its interval. The
// half-width has two significant digits and the value ends at the same place.
func plusMinus(v, halfWidth float64) string {
	if !finite(v) || !finite(halfWidth) || halfWidth <= 0 {
		return Number(v)
	}
	place := magnitude(halfWidth) - 1
	return toPlace(v, place) + " ± " + toPlace(halfWidth, place)
}

// Interval formats an estimate: "0.52 ± 0.01" if its interval is about
// symmetric, "0.02 (0.01 to 0.05)" if not, and "≥ 0.9997" if it is a bound.
func Interval(s *result.Simulated) string {
	v, low, high := float64(s.Value), float64(s.Low), float64(s.High)
	inside := v > low && v < high
	switch {
	case math.IsNaN(low) || math.IsNaN(high) || low == high:
		return Number(v)
	case !finite(low) && !finite(high):
		return Number(v) + " (no interval)"
	case inside && !finite(high):
		return Number(v) + " (≥ " + bound(low, math.Floor) + ")"
	case inside && !finite(low):
		return Number(v) + " (≤ " + bound(high, math.Ceil) + ")"
	case inside && math.Abs((high-v)-(v-low)) <= 0.1*(high-low):
		return plusMinus(v, max(high-v, v-low))
	case inside:
		place := magnitude((high-low)/2) - 1
		if size := max(math.Abs(low), math.Abs(high)); size < 0.5 || size > 1 {
			place = max(place, magnitude(size)-7) // but near 1, the last digits are the nines
		}
		return toPlace(v, place) + " (" + formatRange(low, high) + ")"
	case s.Stderr > 0 && finite(v+low+high): // a quantile may sit on an end of its interval
		return Number(v) + " (" + formatRange(low, high) + ")"
	case !finite(high) || v >= high:
		return "≥ " + bound(low, math.Floor)
	case !finite(low) || v <= low || low == 0:
		return "≤ " + bound(high, math.Ceil)
	}
	return formatRange(low, high)
}

// formatRange formats an interval, rounded outwards to two digits of its half-width.
func formatRange(low, high float64) string {
	if !finite(low) || !finite(high) || high <= low {
		return Number(low) + " to " + Number(high)
	}
	place := magnitude((high-low)/2) - 1
	if low == math.Trunc(low) && high == math.Trunc(high) {
		place = max(place, 0)
	}
	return roundTo(low, place, math.Floor) + " to " + roundTo(high, place, math.Ceil)
}

// Calculated formats an analytic value, with its error or bounds if it has any.
func Calculated(a *result.Analytic) string {
	switch {
	case a.Digits != "":
		return a.Digits
	case settled(a):
	case a.Kind == result.Bounds && a.Low != nil && a.High != nil:
		return formatRange(float64(*a.Low), float64(*a.High))
	case a.Low != nil && a.High != nil:
		return Number(float64(a.Value)) + " (" + formatRange(float64(*a.Low), float64(*a.High)) + ")"
	case a.Kind == result.Sampled && a.Stderr != nil && *a.Stderr > 0:
		return plusMinus(float64(a.Value), float64(*a.Stderr)) + " s.e."
	}
	return Number(float64(a.Value))
}

// settled reports whether every digit that is shown of an analytic value is right:
// it is exact, or has bounds that agree that far.
func settled(a *result.Analytic) bool {
	if a == nil || a.Kind != result.Bounds {
		return a != nil && a.Kind == result.Exact
	}
	return a.Low != nil && a.High != nil && text.SameDigits(float64(*a.Low), float64(*a.High))
}

// nines formats a small probability of failure as "3.2 nines", rounded down.
// It returns "" unless there are at least two.
func nines(failure float64) string {
	if !(failure > 0) {
		return ""
	}
	// The allowance keeps 1 − 0.999 from reading as 2.9 nines.
	count := math.Floor(-10*math.Log10(failure)+1e-6) / 10
	if count < 2 {
		return ""
	}
	return strconv.FormatFloat(count, 'f', 1, 64) + " nines"
}

// percent formats a signed relative error, such as "-29%" or "+0.42%".
func percent(share float64) string {
	p := 100 * share
	switch {
	case !finite(p):
		return Number(p)
	case math.Abs(p) < 0.001:
		return "0%"
	case p >= 1e7:
		return "+" + toPlace(p, magnitude(p)-1) + "%"
	case p <= -1e7:
		return toPlace(p, magnitude(p)-1) + "%"
	case p > 0:
		return "+" + toPlace(p, min(magnitude(p)-1, 0)) + "%"
	}
	return toPlace(p, min(magnitude(p)-1, 0)) + "%"
}

// bound formats one end of an interval to three digits, rounded outwards.
func bound(v float64, round func(float64) float64) string {
	if v == 0 || !finite(v) {
		return Number(v)
	}
	if v > 0.9 && v < 1 {
		return roundTo(v, magnitude(1-v)-1, round)
	}
	return roundTo(v, magnitude(v)-2, round)
}

func roundTo(v float64, place int, round func(float64) float64) string {
	units := v / math.Pow10(place)
	if !finite(units) || math.Abs(units-math.Round(units)) < 1e-9 {
		return toPlace(v, place)
	}
	return toPlace(round(units)*math.Pow10(place), place)
}

// toPlace formats v so that its last digit is worth 10^place, within what a
// float64 holds. Very large and very small values get an exponent.
func toPlace(v float64, place int) string {
	if v == 0 {
		return "0"
	}
	lead := magnitude(v)
	place = max(place, lead-15)
	if lead < -5 || lead > 6 {
		s := strconv.FormatFloat(v, 'e', max(lead-place, 0), 64)
		return exponents.Replace(s)
	}
	if place > 0 {
		v = math.Round(v/math.Pow10(place)) * math.Pow10(place)
	}
	return strconv.FormatFloat(v, 'f', max(-place, 0), 64)
}

var exponents = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")

// magnitude returns the power of ten of v's leading digit.
func magnitude(v float64) int { return text.Magnitude(v) }

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// trimmed drops the zeros that end a decimal fraction.
func trimmed(digits string) string {
	if strings.Contains(digits, ".") && !strings.Contains(digits, "e") {
		return strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	}
	return digits
}

// brief formats a difference, of which three digits are enough.
func brief(v result.Number) string {
	if !finite(float64(v)) || v == 0 {
		return ifKnown(v)
	}
	return toPlace(float64(v), min(0, magnitude(float64(v))-2))
}

// amount formats a saving or a cost, to three digits or in whole units.
func amount(v float64) string {
	if math.Abs(v) >= 999.5 && math.Abs(v) < 1e15 {
		return withCommas(int64(math.Round(v)))
	}
	return brief(result.Number(v))
}

// share formats a share as a whole percentage, which is 0 or 100 only if it is so.
func share(s result.Number) string {
	switch {
	case s > 0 && s < 0.005:
		return "<1%"
	case s >= 0.995 && s < 1-1e-9:
		return ">99%"
	}
	return strconv.Itoa(int(math.Round(100*float64(s)))) + "%"
}

// ifKnown leaves a cell empty for NaN, so that a column of them is left out.
func ifKnown(v result.Number) string {
	if math.IsNaN(float64(v)) {
		return ""
	}
	return Number(float64(v))
}

// Count formats n with its noun, as in "1 link" and "12,000 links".
func Count[T int | int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return withCommas(int64(n)) + " " + noun
}

func withCommas(n int64) string {
	digits := strconv.FormatInt(n, 10)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// grouped puts commas into digits, if they are a whole number.
func grouped(digits string) string {
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		return digits
	}
	return withCommas(n)
}

// significant is [Number] with no more than some digits.
func significant(v result.Number, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(float64(v), 'g', digits, 64), 64)
	return Number(rounded)
}
