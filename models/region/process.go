package region

import (
	"fmt"
	"math"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// NewProcess returns the process of strikes in time, for a world of the hazard's
// network. Add it after any process that places or moves the nodes.
func (h *Hazard) NewProcess(w *world.World) world.Process { return &strikes{Hazard: h, w: w} }

func (h *Hazard) repaired() bool { return !math.IsInf(h.o.MTTR, 1) }

// strikes is a Poisson process of disasters, each of which holds its victims
// down for one exponential time. It needs no crew.
type strikes struct {
	*Hazard
	w      *world.World
	random sim.Stream
	// The slots in free hold no strike that is in force.
	slots []inForce
	free  []int
}

type inForce struct {
	Strike
	// judged counts the nodes whose fate is decided.
	judged  int
	victims []world.Part
}

// arrival is the event of a new strike. Any other event is a slot's number.
const arrival = -1

// Start begins with no strike in force or, in the long run, with a Poisson
// number of them. What remains of each one's time is exponential again.
func (s *strikes) Start(w *world.World) {
	s.random, s.slots, s.free = w.Stream("region", 0), s.slots[:0], s.free[:0]
	if w.Steady() && s.repaired() {
		for sum := s.random.Exp(); sum < s.o.Rate*s.o.MTTR; sum += s.random.Exp() {
			s.judge(s.open(), len(s.net.Nodes))
		}
	}
	w.Calendar().After(s.random.Exp()/s.o.Rate, s, arrival)
}

// Handle begins a strike, carries one on or ends one.
func (s *strikes) Handle(slot int) {
	if slot == arrival {
		s.w.Calendar().After(s.random.Exp()/s.o.Rate, s, arrival)
		slot = s.open()
	}
	strike := &s.slots[slot]
	if strike.judged < len(s.net.Nodes) {
		s.judge(slot, nodesPerEvent)
		return
	}
	for _, v := range strike.victims {
		s.w.Note("restored", v, "")
		s.w.Release(v)
	}
	s.free = append(s.free, slot)
}

// open draws a new strike, and returns its slot.
func (s *strikes) open() (slot int) {
	if last := len(s.free) - 1; last >= 0 {
		slot, s.free = s.free[last], s.free[:last]
	} else {
		slot, s.slots = len(s.slots), append(s.slots, inForce{})
	}
	d := s.Draw(&s.random)
	s.slots[slot] = inForce{Strike: d, victims: s.slots[slot].victims[:0]}
	if s.w.Tracing() {
		s.w.Note("strike", world.None, fmt.Sprintf("at (%.7g, %.7g), radius %.4g m", d.X, d.Y, d.Radius))
	}
	return slot
}

// judge decides the fate of a strike's next nodes. The rest follow in further
// events of the same instant, so that a budget of events bounds the work.
func (s *strikes) judge(slot, nodes int) {
	strike := &s.slots[slot]
	before, end := len(strike.victims), min(strike.judged+nodes, len(s.net.Nodes))
	strike.victims = s.appendAmong(strike.victims, strike.Strike, s.w, strike.judged, end, &s.random)
	for _, v := range strike.victims[before:] {
		s.w.Note("struck", v, "")
		s.w.Hold(v)
	}
	strike.judged = end
	switch {
	case end < len(s.net.Nodes):
		s.w.Calendar().After(0, s, slot)
	case len(strike.victims) > 0 && s.repaired():
		s.w.Calendar().At(duration.End(s.w.Now(), s.o.MTTR*s.random.Exp()), 0, s, slot)
	default:
		s.free = append(s.free, slot)
	}
}
