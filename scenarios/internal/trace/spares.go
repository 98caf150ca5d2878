package trace

import (
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/world"
)

// spares tells a part that waits in standby from one that has failed. The
// world holds both alike.
type spares struct {
	w *world.World
	// members lists the parts of all sets, and setOf gives each one's.
	members []world.Part
	setOf   map[world.Part]standbySet
	// out counts a part's own reasons to be down: a failure, and maintenance.
	out map[world.Part]int
}

type standbySet struct {
	members []world.Part
	active  int
}

func watchSpares(w *world.World) *spares {
	s := &spares{w: w, setOf: map[world.Part]standbySet{}, out: map[world.Part]int{}}
	for _, standby := range w.Network().Standby {
		set := standbySet{renewal.InStandby(standby), standby.Active}
		for _, p := range set.members {
			s.members, s.setOf[p] = append(s.members, p), set
		}
	}
	if len(s.members) > 0 {
		w.Trace(func(event string, p world.Part, _ string) {
			switch event {
			case "fail", "maintenance":
				s.out[p]++
			case "repair", "maintenance ends":
				s.out[p] = max(s.out[p]-1, 0)
			}
		})
	}
	return s
}

// waits reports whether a part that is held is sound, and not needed.
func (s *spares) waits(p world.Part) bool {
	set, member := s.setOf[p]
	inUse := 0
	for _, other := range set.members {
		if !s.w.Held(other) {
			inUse++
		}
	}
	return member && s.out[p] == 0 && inUse >= set.active
}
