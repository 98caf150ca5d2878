package packet

import (
	"math"

	"dessim.example/dessim.git/internal/mac"
)

// A flow is one source's packets for one destination.
type flow struct {
	name            string
	from, to, bytes int
	start           mac.Tick
	// A flow is saturated, or sends so many packets at this interval in ticks.
	// The interval keeps its fraction, so that rounding does not add up.
	saturated bool
	interval  float64
	packets   int64
}

// due returns when a constant-rate flow makes its packet number i, from 0.
func (f *flow) due(i int64) mac.Tick { return nearest(float64(f.start) + float64(i)*f.interval) }

// sends reports whether the flow has a turn from one time up to another.
func (f *flow) sends(from, until mac.Tick) bool {
	if f.saturated {
		return f.start < until
	}
	first := max(0, math.Ceil((float64(from-f.start)-0.5)/f.interval))
	return first < float64(f.packets) && f.due(int64(first)) < until
}

func toTicks(duration, unitSeconds float64) float64 {
	return duration * (unitSeconds * float64(mac.Second))
}

// nearest rounds to a tick. Whatever lies beyond the clock's reach is MaxTick.
func nearest(ticks float64) mac.Tick { return mac.Tick(min(ticks+0.5, float64(mac.MaxTick))) }
