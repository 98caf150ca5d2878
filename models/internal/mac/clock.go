package mac

import (
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A Tick is a time or a duration in microseconds. Sums of ticks are exact, so
// stations that reach one instant by different sums act together.
type Tick int64

// Durations in ticks.
const (
	Millisecond Tick = 1000
	Second           = 1000 * Millisecond
	// MaxTick, about 35 years, is the last tick that is sure to survive the
	// trip to the calendar's floating-point time and back.
	MaxTick Tick = 1 << 50
)

// The order of events within one tick, after the world's own changes. A frame
// that ends as another starts does not collide with it, and stations that get
// a frame at one instant all find the medium as it was.
const (
	endings = iota + 1
	timers
	starts
)

// A Clock reads and sets a world's calendar in ticks.
type Clock struct {
	cal     *sim.Calendar
	perUnit float64
}

// NewClock returns the clock of a world whose time unit is so many seconds.
func NewClock(w *world.World, unitSeconds float64) Clock {
	return Clock{w.Calendar(), unitSeconds * float64(Second)}
}

// Now returns the nearest tick to the present.
func (c Clock) Now() Tick { return Tick(c.cal.Now()*c.perUnit + 0.5) }

// Time converts ticks to the world's unit.
func (c Clock) Time(t Tick) float64 { return float64(t) / c.perUnit }

// At sets a timer for tick t, or for now if that has passed.
func (c Clock) At(t Tick, h sim.Handler, arg int) sim.Event { return c.at(t, timers, h, arg) }

// Cancel withdraws a timer, if it is still to fire.
func (c Clock) Cancel(e sim.Event) { c.cal.Cancel(e) }

func (c Clock) at(t Tick, priority int, h sim.Handler, arg int) sim.Event {
	return c.cal.At(max(c.Time(t), c.cal.Now()), priority, h, arg)
}
