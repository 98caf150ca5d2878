// Package sim is a discrete-event kernel: a calendar of events, and random
// streams that make a replication repeatable. It knows nothing of networks.
//
// Time is a float64 in whatever unit the model chooses. It resolves about one
// part in 10¹⁶ of the clock's reading.
package sim

import (
	"fmt"
	"math"
)

// A Handler is what an event calls when it fires. One handler can serve many
// events, told apart by arg, so that scheduling allocates nothing.
type Handler interface {
	Handle(arg int)
}

// HandlerFunc makes a function a [Handler].
type HandlerFunc func(arg int)

// Handle calls f.
func (f HandlerFunc) Handle(arg int) { f(arg) }

// An Event names a scheduled event, for [Calendar.Cancel]. The zero Event
// names none.
type Event struct {
	sequence uint64
	slot     int32
}

// A Calendar is a clock and the events still to come. They fire in order of
// time, then of priority (lowest first), then of scheduling. Scheduling,
// cancelling and firing take constant time on average.
//
// A Calendar belongs to one goroutine at a time.
type Calendar struct {
	queue   queue
	stopped bool
}

// NewCalendar returns an empty calendar at time 0.
func NewCalendar() *Calendar {
	c := new(Calendar)
	c.queue.init()
	return c
}

// Now returns the time on the clock.
func (c *Calendar) Now() float64 { return c.queue.now }

// Len returns the number of events still to fire.
func (c *Calendar) Len() int { return c.queue.live }

// Fired returns the number of events fired since the last Reset.
func (c *Calendar) Fired() int64 { return c.queue.fired }

// At schedules h.Handle(arg) for time t. An event at +Inf never fires and is
// not kept. Priorities beyond the range of an int32 count as its ends.
// At panics if t is in the past or NaN, or h is nil.
func (c *Calendar) At(t float64, priority int, h Handler, arg int) Event {
	return c.queue.push(t, int32(max(math.MinInt32, min(priority, math.MaxInt32))), h, arg)
}

// After schedules h.Handle(arg) for d from now, with priority 0.
func (c *Calendar) After(d float64, h Handler, arg int) Event {
	return c.queue.push(c.queue.now+d, 0, h, arg)
}

// Cancel withdraws e and reports whether it was still to fire. It is harmless
// on the zero Event and on one that has fired, was cancelled, or predates a Reset.
func (c *Calendar) Cancel(e Event) bool { return c.queue.cancel(e) }

// Next returns the time of the next event, or +Inf if there is none.
func (c *Calendar) Next() float64 {
	if q := &c.queue; q.next == q.next { // not NaN, so known
		return q.next
	}
	return c.queue.peek()
}

// Step fires the next event and reports whether there was one.
func (c *Calendar) Step() bool { return c.queue.fire(math.MaxFloat64) }

// RunUntil fires the events up to and including time t and then moves the
// clock to t, unless t is +Inf or already past. After a call of Stop it
// returns early, with the clock at the last event.
func (c *Calendar) RunUntil(t float64) {
	c.stopped = false
	for c.queue.fire(t) {
		if c.stopped {
			return
		}
	}
	if t > c.queue.now && t <= math.MaxFloat64 {
		c.queue.now = t
	}
}

// Advance moves the clock forward to t if that is before the next event, and
// reports whether it did. A handler whose own next event is the earliest can
// thus carry on without scheduling it.
func (c *Calendar) Advance(t float64) bool {
	q := &c.queue
	if t >= q.now && (t < q.next || t < q.peek()) {
		q.now = t
		return true
	}
	return false
}

// Stop makes RunUntil return once the current event's handler has.
func (c *Calendar) Stop() { c.stopped = true }

// Reset drops every event and returns the clock to 0. It keeps the memory, so
// that many short replications can share one calendar.
func (c *Calendar) Reset() { c.queue.reset() }

// misuse describes a call that cannot be scheduled.
func misuse(t, now float64, h Handler) string {
	if h == nil {
		return "sim: event with a nil handler"
	}
	return fmt.Sprintf("sim: event scheduled for time %v when the clock reads %v", t, now)
}
