package mission

import (
	"math"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// An ending is how a mission ends.
type ending int

const (
	outOfRange ending = iota
	deadline
	linkFailure
	nodeFailure
	success
	// running is also the ending of a mission that the budget cut off.
	running
)

func (e ending) String() string {
	return [...]string{"out_of_range", "deadline", "link_failure", "node_failure", "success", "running"}[e]
}

// At one instant a slot ends first, then the world changes, then the reservation ends.
const slotPriority, deadlinePriority = -1, 1

// A transfer sends a mission's packets over a path, as events on the calendar.
type transfer struct {
	*settings
	w *world.World
	// passes decides the slot that begins now, in which a packet crosses the
	// given link of the path, from 0.
	passes func(hop int) bool
	// alone has the transfer stop the world when it ends.
	alone bool

	hops, hop int
	// slot is the count of slots at the transfer's next event, and delivered
	// that of the packets which will have arrived by then.
	slot, delivered int64
	ending          ending
	over            bool
	next, expiry    sim.Event
	// abort handles an event whose argument is an ending.
	abort sim.Handler
}

func newTransfer(s *settings, w *world.World, passes func(hop int) bool) *transfer {
	t := &transfer{settings: s, w: w, passes: passes}
	t.abort = sim.HandlerFunc(func(cause int) { t.fail(ending(cause)) })
	w.OnReset(func() { t.over = true })
	return t
}

// begin starts the mission at time 0, over a path of some hops.
func (t *transfer) begin(hops int) {
	t.hops, t.hop, t.slot, t.delivered, t.ending, t.over = hops, 0, 0, 0, running, false
	t.next = t.w.Calendar().At(0, slotPriority, t, 0)
	t.expiry = t.w.Calendar().At(t.reservation, deadlinePriority, t.abort, int(deadline))
}

// Handle begins a slot, or ends the mission if that was the last. The source
// learns of a loss only when the acknowledgement is due, so a lost packet
// wastes the rest of its attempt.
func (t *transfer) Handle(int) {
	for t.delivered < t.packets {
		if !t.passes(t.hop) {
			t.slot, t.hop = t.slot+int64(t.hops-t.hop), 0
		} else {
			t.slot, t.hop = t.slot+1, t.hop+1
			if t.hop == t.hops {
				t.delivered, t.hop = t.delivered+1, 0
			}
		}
		if at := t.time(t.slot); !t.w.Leap(at) {
			t.next = t.w.Calendar().At(at, slotPriority, t, 0)
			return
		}
	}
	t.end(success)
}

// fail ends the mission, unless it finishes at this instant but for rounding.
func (t *transfer) fail(cause ending) {
	if !t.over && (t.delivered < t.packets || t.slotsBy(t.w.Now()) < t.slot) {
		t.end(cause)
	}
}

func (t *transfer) end(e ending) {
	t.ending, t.over = e, true
	t.w.Calendar().Cancel(t.next)
	t.w.Calendar().Cancel(t.expiry)
	t.w.Note("mission ends", world.None, e.String())
	if t.alone {
		t.w.Stop()
	}
}

// attenuation returns an interferer's power over the signal's, given the
// square of the sender's distance over the interferer's.
func (s *settings) attenuation(squaredRatio float64) float64 {
	switch s.exponent {
	case 2:
		return squaredRatio
	case 3:
		return squaredRatio * math.Sqrt(squaredRatio)
	case 4:
		return squaredRatio * squaredRatio
	}
	return math.Pow(squaredRatio, s.exponent/2)
}
