package duration

import "math"

// End returns when a spell ends that begins now and lasts for d. However brief
// it is, that is at a later reading of the clock, so that the spell is seen.
func End(now, d float64) float64 {
	if end := now + d; end != now {
		return end
	}
	return math.Nextafter(now, math.Inf(1))
}
