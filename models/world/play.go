package world

import "math"

// A Change is a [World.Hold] or a [World.Release] that is planned for a time.
type Change struct {
	Time float64
	Part Part
	// Holds is +1 for a hold and −1 for a release.
	Holds int32
}

// Play is [World.Leap] for a handler that has planned its next changes, in
// order of time. It makes each happen as an event of its own, for as long as
// Leap would allow, and returns how many it played. The handler must schedule
// the next on the calendar.
func (w *World) Play(changes []Change) (played int) {
	for played < len(changes) && w.Leap(changes[played].Time) {
		if c := changes[played]; c.Holds > 0 {
			w.Hold(c.Part)
		} else {
			w.Release(c.Part)
		}
		played++
		played += w.skim(changes[played:])
	}
	return played
}

// skim plays changes of links in a tight loop, until one changes the verdict.
// It plays none if a watcher must be called first, or must hear of each.
func (w *World) skim(changes []Change) (played int) {
	if len(w.partWatchers) > 0 || w.stopped || w.unsettled() {
		return 0
	}
	changes = changes[:max(0, min(int64(len(changes)), w.budget-w.Events()))]
	before := min(w.cal.Next(), math.Nextafter(w.until, math.Inf(1)))
	switch {
	case w.forest.current:
		played = w.forest.skim(changes, before)
	case w.masks.known && !w.masks.parallel && !w.changed:
		played = w.masks.skim(changes, before)
	}
	if played > 0 {
		w.leaps += int64(played)
		w.cal.Advance(changes[played-1].Time)
	}
	return played
}

// apply changes the holds on a link without branching on which way.
func (l *edge) apply(c *Change) {
	l.state += uint32(c.Holds * oneHold)
	if int32(l.state) < 0 {
		panic(notHeld)
	}
}

func (f *forest) skim(changes []Change, before float64) int {
	nodes, links, up := f.nodes, f.links, f.missing == 0
	for k := range changes {
		c := &changes[k]
		if c.Time >= before || !c.Part.IsLink() {
			return k
		}
		i := int32(c.Part.Index())
		l := &links[i]
		l.apply(c)
		// A link to a parent was usable, so its change is a failure.
		switch a, b := &nodes[l.a], &nodes[l.b]; {
		case min(uint32(a.parent^i), uint32(b.parent^i)) == 0:
			f.linkDown(i, l)
		case (a.rank == unreached) != (b.rank == unreached) && l.state == 0:
			f.join(i, l.a, l.b)
		default:
			continue
		}
		if !f.current || up != (f.missing == 0) {
			return k + 1
		}
	}
	return len(changes)
}

func (m *masks) skim(changes []Change, before float64) int {
	links, up := m.links, m.isUp
	for k := range changes {
		c := &changes[k]
		if c.Time >= before || !c.Part.IsLink() {
			return k
		}
		l := &links[c.Part.Index()]
		flips := l.usable()
		l.apply(c)
		flips ^= l.usable()
		a, b := m.place(l.a), m.place(l.b)
		m.next[a] ^= flips << b
		m.next[b] ^= flips << a
		if flips&(m.leaves(a, b)|m.needs(a, b)) != 0 {
			m.search()
			if m.isUp != up {
				return k + 1
			}
		}
	}
	return len(changes)
}
