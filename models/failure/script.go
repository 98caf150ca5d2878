package failure

import (
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A script holds the next changes of parts that nothing else affects. Planning
// many at once keeps them off the calendar, and out of each other's way in the processor.
type script struct {
	planned []world.Change
	next    int // the first that has not been made
}

// A planner refills its script with at least one change, and handles the events for it.
type planner interface {
	sim.Handler
	plan()
}

// open plans the first changes, and schedules the first of them.
func (s *script) open(w *world.World, p planner) {
	p.plan()
	w.Calendar().At(s.planned[0].Time, 0, p, 0)
}

// perform makes the change that is due, and more for as long as nothing else is.
func (s *script) perform(w *world.World, p planner) {
	due := s.planned[s.next]
	setFailed(w, due.Part, due.Holds > 0)
	s.next++
	for {
		if s.next == len(s.planned) {
			p.plan()
		}
		if !w.Tracing() {
			s.next += w.Play(s.planned[s.next:])
		}
		if s.next < len(s.planned) {
			w.Calendar().At(s.planned[s.next].Time, 0, p, 0)
			return
		}
	}
}
