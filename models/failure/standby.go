package failure

import (
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// standby decides which members of each set are in use, and holds the spares.
//
// A set is rearranged after all the other events of an instant, so the outcome
// does not depend on their order. Sets of nodes go first, because a link needs
// its ends.
type standby struct {
	w    *world.World
	sets []*standbySet
	// members finds a part's place, and concerned the sets that it bears on.
	members   map[world.Part]*standbyMember
	concerned map[world.Part][]*standbySet
}

type standbySet struct {
	network.Standby
	w       *world.World
	members []standbyMember
	// pending says that it is yet to be rearranged in this instant.
	pending bool
}

type standbyMember struct {
	set  *standbySet
	part world.Part
	// clocks is nil if the member never fails; otherwise it has the given clock.
	clocks *clocks
	clock  int

	inUse bool
	idle  bool // it is held for being a spare
	// At time since, so much of its life was left, which passes at speed.
	left, since, speed float64
}

func newStandby(w *world.World) *standby {
	net := w.Network()
	if len(net.Standby) == 0 {
		return nil
	}
	s := &standby{w: w, members: map[world.Part]*standbyMember{}, concerned: map[world.Part][]*standbySet{}}
	for _, ofLinks := range []bool{false, true} {
		for _, set := range net.Standby {
			if len(set.Links) > 0 == ofLinks {
				s.add(set)
			}
		}
	}
	w.OnReset(s.reset)
	w.WatchParts(func(p world.Part, _ bool) { s.changed(p) })
	w.WatchLinks(func(link int, _ bool) { s.changed(world.Link(link)) })
	return s
}

func (s *standby) add(described network.Standby) {
	parts := renewal.InStandby(described)
	set := &standbySet{Standby: described, w: s.w, members: make([]standbyMember, len(parts))}
	s.sets = append(s.sets, set)
	for k, p := range parts {
		set.members[k] = standbyMember{set: set, part: p}
		s.members[p] = &set.members[k]
		needs := []world.Part{p}
		if p.IsLink() {
			a, b := s.w.Ends(p.Index())
			needs = append(needs, world.Node(a), world.Node(b))
		}
		for _, need := range needs {
			s.concerned[need] = append(s.concerned[need], set)
		}
	}
}

// member returns a part's place in its set, or nil. So does a nil standby.
func (s *standby) member(p world.Part) *standbyMember {
	if s == nil {
		return nil
	}
	return s.members[p]
}

// reset puts the first members in use, ahead of the first rearrangement.
func (s *standby) reset() {
	for _, set := range s.sets {
		set.pending = true
		for k := range set.members {
			m := &set.members[k]
			m.inUse, m.idle = k < set.Active, false
			m.speed = m.dueSpeed()
		}
	}
}

// rearrange sees to every set at once.
func (s *standby) rearrange() {
	for _, set := range s.sets {
		set.Handle(0)
	}
}

func (s *standby) changed(p world.Part) {
	for _, set := range s.concerned[p] {
		set.changed()
	}
}

func (set *standbySet) changed() {
	if set.pending {
		return
	}
	set.pending = true
	priority := 1
	if len(set.Links) > 0 {
		priority = 2
	}
	set.w.Calendar().At(set.w.Now(), priority, set, 0)
}

// Handle rearranges the set.
func (set *standbySet) Handle(int) {
	set.pending = true // its own holds are no news
	set.arrange()
	for k := range set.members {
		set.members[k].setSpeed(set.members[k].dueSpeed())
	}
	set.pending = false
}

// arrange decides who is in use. Spares that can serve fill the places of failed
// members, and then of those that are held for another cause. Any working
// spare fills a place that is still empty.
func (set *standbySet) arrange() {
	vacant := set.Active
	for k := range set.members {
		m := &set.members[k]
		m.inUse = m.inUse && m.works()
		if m.inUse {
			vacant--
		}
	}
	for vacant > 0 && set.callUp((*standbyMember).canServe) {
		vacant--
	}
	short := vacant > 0
	for k := range set.members {
		if m := &set.members[k]; m.inUse && !m.canServe() {
			m.inUse = !set.callUp((*standbyMember).canServe)
			short = short || m.inUse
		}
	}
	for vacant > 0 && set.callUp((*standbyMember).works) {
		vacant--
	}
	// While the set is short no spare can serve. They are not held then, so
	// that the world tells when one can.
	for k := range set.members {
		m := &set.members[k]
		m.setIdle(!m.inUse && !short)
	}
}

// callUp puts the first fit spare in use, and reports whether there was one.
func (set *standbySet) callUp(fit func(*standbyMember) bool) bool {
	for k := range set.members {
		if m := &set.members[k]; !m.inUse && fit(m) {
			m.inUse = true
			set.w.Note("takes over", m.part, "")
			return true
		}
	}
	return false
}

func (m *standbyMember) works() bool {
	return m.clocks == nil || m.clocks.parts[m.clock].state == working
}

// canServe reports whether the member would be usable if it were in use.
func (m *standbyMember) canServe() bool {
	w, holds := m.set.w, 0
	if m.idle {
		holds = 1
	}
	if w.Holds(m.part) > holds {
		return false
	}
	if !m.part.IsLink() {
		return true
	}
	a, b := w.Ends(m.part.Index())
	return w.Present(m.part.Index()) && !w.Held(world.Node(a)) && !w.Held(world.Node(b))
}

func (m *standbyMember) setIdle(idle bool) {
	if idle != m.idle {
		setHeld(m.set.w, m.part, idle)
	}
	m.idle = idle
}

func (m *standbyMember) dueSpeed() float64 {
	if m.inUse {
		return 1
	}
	return m.set.Dormant
}

// setSpeed has the rest of the member's life pass at a new speed.
func (m *standbyMember) setSpeed(speed float64) {
	before := m.speed
	m.speed = speed
	if speed == before || m.clocks == nil || !m.works() {
		return
	}
	m.clocks.cancel(m.clock)
	m.live(max(0, m.left-before*(m.set.w.Now()-m.since)))
}

// live has the member fail once it has aged by so much more.
func (m *standbyMember) live(rest float64) {
	m.left, m.since = rest, m.set.w.Now()
	if m.speed > 0 {
		m.clocks.schedule(m.clock, rest/m.speed)
	}
}
