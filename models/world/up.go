package world

// Up reports whether the network is up now. Without gateways that means that
// all terminals are up and connected; with gateways, that each terminal is up
// and reaches a working one. A network with no terminals is up.
//
// Connectivity costs nothing until it is first asked for in a replication.
// From then on it is kept up to date, change by change.
func (w *World) Up() bool {
	if w.predicate != nil && !w.judging {
		w.judging = true
		up := w.predicate(w)
		w.judging = false
		return up
	}
	if !w.forest.current {
		w.forest.build(w)
	}
	return w.forest.missing == 0
}

// Served reports whether a node is up and reaches a working gateway. In a
// network without gateways the first terminal stands in for one.
func (w *World) Served(node int) bool {
	if !w.forest.current {
		w.forest.build(w)
	}
	return w.forest.nodes[node].rank != unreached
}

// SetPredicate replaces the rule by which the network is up. The predicate is
// asked after each instant. Within it, Up still gives the usual rule's verdict.
func (w *World) SetPredicate(up func(*World) bool) { w.predicate = up }

// WatchUp registers f to be called when the network goes down or comes up.
// The network is judged after all the events of an instant, so a change that
// is undone at once goes unreported. The state at time 0 is not a change.
func (w *World) WatchUp(f func(up bool)) { w.upWatchers = append(w.upWatchers, f) }

// unsettled reports whether the watchers may be owed a verdict.
func (w *World) unsettled() bool {
	return len(w.upWatchers) > 0 && ((w.forest.missing == 0) != w.wasUp || !w.forest.current || w.predicate != nil)
}

// settle ends an instant. It judges again after the watchers have been
// called, because they may change the world.
func (w *World) settle() {
	for w.Up() != w.wasUp {
		w.wasUp = !w.wasUp
		for _, f := range w.upWatchers {
			f(w.wasUp)
		}
		if w.cal.Next() == w.cal.Now() {
			return
		}
	}
}
