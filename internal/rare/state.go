package rare

import (
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A state is a set of failed parts, with a world to say whether the network is up.
type state struct {
	*system
	w    *world.World
	down []bool
	// work counts steps, each of a fraction of an event.
	work int64
}

// A long history pays for its work every pollEvery steps.
const stepsPerEvent, pollEvery = 2, 1 << 14

// pay tells spend of the work so far, and returns its answer.
func (s *state) pay(spend func(events int64) bool) bool {
	events := 1 + s.work/stepsPerEvent
	s.work = 0
	return spend(events)
}

func (s *system) newState() *state {
	return &state{system: s, w: world.New(s.net), down: make([]bool, len(s.parts))}
}

// reset puts every part up.
func (s *state) reset() { s.resetWith(sim.Seeds{}) }

// resetWith is reset for a world from which others will draw.
func (s *state) resetWith(seeds sim.Seeds) {
	s.w.Begin(seeds, false)
	clear(s.down)
	for _, p := range s.dead {
		s.w.Hold(p)
	}
	s.work += 2 + int64(s.w.Links()+len(s.net.Nodes))/8
}

func (s *state) set(i int32, down bool) {
	if s.down[i] == down {
		return
	}
	s.down[i] = down
	for _, p := range s.parts[i].members {
		s.hold(p, down)
	}
}

func (s *state) hold(p world.Part, held bool) {
	s.work++
	if held {
		s.w.Hold(p)
	} else {
		s.w.Release(p)
	}
}

// critical reports whether repairing part i would bring the network up. If it
// would not, the part is left repaired.
func (s *state) critical(i int32) bool {
	s.set(i, false)
	if !s.criterion.Connectivity { // each verdict may take a walk over the network
		s.work += int64(len(s.net.Nodes)+len(s.net.Links)) / 4
	}
	if !s.w.Up() {
		return false
	}
	s.set(i, true)
	s.work += int64(len(s.net.Nodes)) / 4
	return true
}

// blames reports whether the present outage is put down to a minimal cut whose
// parts are all down. Every outage is blamed on exactly one: what is left
// after repairing, in order, each failed part that is not critical.
func (s *state) blames(cut []int32, repaired *[]int32) bool {
	blamed, next := true, 0
	*repaired = (*repaired)[:0]
	for i := int32(0); blamed && int(i) < len(s.down); i++ {
		if !s.down[i] {
			continue
		}
		inCut := next < len(cut) && cut[next] == i
		if inCut {
			next++
		}
		critical := s.critical(i)
		blamed = critical == inCut
		if !critical {
			*repaired = append(*repaired, i)
		}
	}
	for _, i := range *repaired {
		s.set(i, true)
	}
	return blamed
}
