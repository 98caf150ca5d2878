package duration

import "math"

// End returns when a state ends that begins now and lasts for d. However brief
// it is, that is at a later reading of the clock, so that the state is seen.
func End(now, d float64) float64 {
	if end := now + d; end != now || end > math.MaxFloat64 {
		return end
	}
	// This is math.Nextafter for a time from 0 up, in a form that is inlined.
	return math.Float64frombits(math.Float64bits(now) + 1)
}
