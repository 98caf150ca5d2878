package mission

import (
	"math"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// At one instant a slot ends first, then the world changes, then a reservation
// begins or ends.
const slotPriority, deadlinePriority = -1, 1

// A Mission is the process that sends the packets, once in each replication,
// from its Start. It leaves the world as it is.
type Mission struct {
	o Options
	w *world.World
	// start finds a path and begins. passes decides the slot that begins now, in
	// which a packet crosses the given link of the path, from 0.
	start  func()
	passes func(hop int) bool
	out    Outcome
	// work is in quarters of an event.
	work int64

	hop int
	// slot is the count of slots at the mission's next event, and delivered
	// that of the packets which will have arrived by then.
	slot, delivered int64
	over            bool
	next, expiry    sim.Event
	// launch handles a late start, step the start of a slot, and abort an event
	// whose argument is an Ending.
	launch, step, abort sim.Handler
}

func newMission(w *world.World, o Options, start func(), passes func(hop int) bool) *Mission {
	m := &Mission{o: o, w: w, start: start, passes: passes, out: Outcome{Ending: Unfinished}, over: true}
	m.launch = sim.HandlerFunc(func(int) { start() })
	m.step = sim.HandlerFunc(m.advance)
	m.abort = sim.HandlerFunc(func(cause int) { m.fail(Ending(cause)) })
	w.OnReset(func() { m.over = true })
	return m
}

// Start implements [world.Process].
func (m *Mission) Start(*world.World) {
	m.out, m.slot, m.work = Outcome{Ending: Unfinished}, 0, 0
	if m.o.Start == 0 {
		m.start()
	} else {
		m.w.Calendar().At(m.o.Start, deadlinePriority, m.launch, 0)
	}
}

// Outcome returns what has become of this replication's mission.
func (m *Mission) Outcome() Outcome {
	out := m.out
	out.Slots, out.Work = m.slot, m.work/4
	return out
}

// begin starts the mission now, over a path of some hops.
func (m *Mission) begin(hops int) {
	m.out.Hops, m.hop, m.delivered, m.over = hops, 0, 0, false
	m.next = m.w.Calendar().At(m.o.Start, slotPriority, m.step, 0)
	m.expiry = m.w.Calendar().At(m.o.Start+m.o.Reservation, deadlinePriority, m.abort, int(Deadline))
}

// advance begins a slot, or ends the mission if that was the last. The source
// learns of a loss only when the acknowledgement is due, so a lost packet
// wastes the rest of its attempt.
func (m *Mission) advance(int) {
	for m.delivered < m.o.Packets {
		if !m.passes(m.hop) {
			m.out.Losses++
			m.slot, m.hop = m.slot+int64(m.out.Hops-m.hop), 0
		} else {
			m.slot, m.hop = m.slot+1, m.hop+1
			if m.hop == m.out.Hops {
				m.delivered, m.hop = m.delivered+1, 0
			}
		}
		if at := m.due(); !m.w.Leap(at) {
			m.next = m.w.Calendar().At(at, slotPriority, m.step, 0)
			return
		}
	}
	m.end(Success)
}

// due returns the time of the mission's next event.
func (m *Mission) due() float64 { return m.o.Start + float64(m.slot)*m.o.HopTime }

// fail ends the mission, unless it finishes at this instant but for rounding.
func (m *Mission) fail(cause Ending) {
	if !m.over && (m.delivered < m.o.Packets || m.w.Now()*(1+rounding) < m.due()) {
		m.end(cause)
	}
}

func (m *Mission) end(e Ending) {
	m.out.Ending, m.over = e, true
	m.w.Calendar().Cancel(m.next)
	m.w.Calendar().Cancel(m.expiry)
	m.w.Note("mission ends", world.None, e.String())
	if m.o.OnEnd != nil {
		m.o.OnEnd()
	}
}

// attenuation returns an interferer's power over the signal's, given the
// square of the sender's distance over the interferer's.
func (o *Options) attenuation(squaredRatio float64) float64 {
	switch o.PathLossExponent {
	case 2:
		return squaredRatio
	case 3:
		return squaredRatio * math.Sqrt(squaredRatio)
	case 4:
		return squaredRatio * squaredRatio
	}
	return math.Pow(squaredRatio, o.PathLossExponent/2)
}
