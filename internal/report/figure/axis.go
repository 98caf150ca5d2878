package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/report"
)

// A scale is the range that an axis covers.
type scale struct {
	label     string
	low, high float64
	log       bool
	// whole says that only whole numbers occur.
	whole bool
	// names, if there are any, label the positions 0, 1, … in place of numbers.
	names []string
}

// newScale returns a scale that just holds the values that it can show.
func newScale(label string, log bool, values []float64) scale {
	s := scale{label: label, log: log, low: math.Inf(1), high: math.Inf(-1)}
	for _, v := range values {
		if s.shows(v) {
			s.low, s.high = min(s.low, v), max(s.high, v)
		}
	}
	switch {
	case s.low > s.high:
		s.low, s.high, s.log = 0, 1, false
	case s.high-s.low <= 1e-13*math.Abs(s.high):
		room := math.Abs(s.high) / 10
		if room == 0 {
			room = 1
		}
		s.low, s.high = s.low-room, s.high+room
	}
	return s
}

// shows reports whether v has a place on an axis of this kind.
func (s scale) shows(v float64) bool { return math.Abs(v) < 1e300 && (!s.log || v > 1e-300) }

// at returns the value at a share of the scale's length.
func (s scale) at(share float64) float64 {
	if s.log {
		return math.Exp(math.Log(s.low) + share*(math.Log(s.high)-math.Log(s.low)))
	}
	return s.low + share*(s.high-s.low)
}

// share is the inverse of at, held between 0 and 1.
func (s scale) share(v float64) float64 {
	v = min(max(v, s.low), s.high)
	if s.log {
		return (math.Log(v) - math.Log(s.low)) / (math.Log(s.high) - math.Log(s.low))
	}
	return (v - s.low) / (s.high - s.low)
}

// padded leaves a margin at both ends.
func (s scale) padded(share float64) scale {
	// A margin round hundreds of decades would overflow.
	s.low, s.high = s.at(-share), min(s.at(1+share), 1e305)
	if s.log {
		s.low = max(s.low, 1e-305)
	}
	return s
}

// A tick is a mark on an axis. A minor one has no label.
type tick struct {
	value float64
	label string
}

// ticks returns about n round values, with their labels.
func (s scale) ticks(n int) []tick {
	var ticks []tick
	switch {
	case s.names != nil:
		for i, name := range s.names {
			ticks = append(ticks, tick{value: float64(i), label: name})
		}
	case s.log && s.high > 5*s.low:
		ticks = s.logTicks(n)
	default:
		ticks = s.linearTicks(n)
	}
	slack := (s.high - s.low) * 1e-9
	if s.log {
		slack = 0
	}
	return slices.DeleteFunc(ticks, func(t tick) bool { return t.value < s.low-slack || t.value > s.high+slack })
}

func (s scale) linearTicks(n int) []tick {
	rough := (s.high - s.low) / float64(n)
	if s.whole {
		rough = max(rough, 1)
	}
	power := int(math.Floor(math.Log10(rough)))
	step := math.Pow10(power)
	switch ratio := rough / step; {
	case ratio > 7:
		step, power = 10*step, power+1
	case ratio > 3:
		step *= 5
	case ratio > 1.4:
		step *= 2
	}
	largest := max(math.Abs(s.low), math.Abs(s.high))
	var ticks []tick
	for i := range 3 * n {
		v := (math.Floor(s.low/step) + float64(i)) * step
		label := strconv.FormatFloat(v, 'f', max(-power, 0), 64)
		if v == 0 || largest < 1e-4 || largest >= 1e7 {
			label = report.Number(v)
		}
		ticks = append(ticks, tick{value: v, label: strings.Replace(label, "-", "−", 1)})
	}
	return ticks
}

func (s scale) logTicks(n int) []tick {
	first, last := int(math.Floor(math.Log10(s.low))), int(math.Ceil(math.Log10(s.high)))
	decades := math.Log10(s.high) - math.Log10(s.low)
	stride := 1 + int(decades)/(n+2)
	var ticks []tick
	for power := first; power <= last; power++ {
		if stride > 3 && power%stride != 0 {
			continue
		}
		for digit := 1; digit < 10 && (digit == 1 || stride == 1); digit++ {
			t := tick{value: float64(digit) * math.Pow10(power)}
			switch {
			case decades < 2 && (digit == 1 || digit == 2 || digit == 5), digit == 1 && first >= -3 && last <= 5:
				t.label = report.Number(t.value)
			case digit == 1 && power%stride == 0:
				t.label = "10^" + strings.Replace(strconv.Itoa(power), "-", "−", 1)
			}
			ticks = append(ticks, t)
		}
	}
	return ticks
}
