package world

// A Part is a node or a link.
type Part int32

// None stands for no part, in a [World.Note] about something else.
const None Part = -2

// Node returns the part that is node i.
func Node(i int) Part { return Part(i << 1) }

// Link returns the part that is link i.
func Link(i int) Part { return Part(i<<1 | 1) }

// IsLink reports whether p is a link and not a node.
func (p Part) IsLink() bool { return p&1 != 0 }

// Index returns p's number among the nodes or among the links; −1 for None.
func (p Part) Index() int { return int(p >> 1) }

// Hold adds one cause for p to be down. Causes may overlap: the part is held
// until each has been released. The holds on a link end when it is removed.
func (w *World) Hold(p Part) {
	i := p.Index()
	if p.IsLink() {
		l := &w.links[i]
		was := l.state
		l.state += oneHold
		if was == 0 {
			w.linkDown(int32(i), l)
		}
		if was >= oneHold {
			return
		}
	} else if !w.holdNode(i) {
		return
	}
	for _, f := range w.partWatchers {
		f(p, true)
	}
}

const notHeld = "world: release of a part that is not held"

// Release takes away one cause for p to be down. It panics if there is none.
func (w *World) Release(p Part) {
	i := p.Index()
	if p.IsLink() {
		l := &w.links[i]
		if l.state < oneHold {
			panic(notHeld)
		}
		l.state -= oneHold
		if l.state == 0 {
			w.linkUp(int32(i), l)
		}
		if l.state >= oneHold {
			return
		}
	} else if !w.releaseNode(i) {
		return
	}
	for _, f := range w.partWatchers {
		f(p, false)
	}
}

// holdNode reports whether the hold is the node's first. The forest mends one
// break at a time, so the node's links go one by one.
func (w *World) holdNode(v int) bool {
	w.holds[v]++
	if w.holds[v] > 1 {
		return false
	}
	for _, n := range w.Neighbours(v) {
		l := &w.links[n.Link]
		l.state += oneEndHeld
		if l.state == oneEndHeld {
			w.linkDown(n.Link, l)
		}
	}
	w.nodeChanged(int32(v))
	return true
}

// releaseNode reports whether the hold was the node's last.
func (w *World) releaseNode(v int) bool {
	if w.holds[v] == 0 {
		panic(notHeld)
	}
	w.holds[v]--
	if w.holds[v] > 0 {
		return false
	}
	w.nodeChanged(int32(v))
	for _, n := range w.Neighbours(v) {
		l := &w.links[n.Link]
		l.state -= oneEndHeld
		if l.state == 0 {
			w.linkUp(n.Link, l)
		}
	}
	return true
}

// Held reports whether some cause holds p itself down.
func (w *World) Held(p Part) bool {
	if p.IsLink() {
		return w.links[p.Index()].state >= oneHold
	}
	return w.holds[p.Index()] > 0
}

// Holds returns how many causes hold p itself down, so that a process can tell
// whether there is any beside its own.
func (w *World) Holds(p Part) int {
	if p.IsLink() {
		return int(w.links[p.Index()].state / oneHold)
	}
	return int(w.holds[p.Index()])
}

// Usable reports whether p is not held and, if it is a link, is also present
// with neither end held.
func (w *World) Usable(p Part) bool {
	if p.IsLink() {
		return w.links[p.Index()].state == 0
	}
	return w.holds[p.Index()] == 0
}

// WatchParts registers f to be called when a part gets its first hold and
// when it loses its last.
func (w *World) WatchParts(f func(p Part, held bool)) {
	w.partWatchers = append(w.partWatchers, f)
}
