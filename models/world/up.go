package world

// Up reports whether the network meets its [network.Criterion] now. It and
// [World.Served] are the simulation's only evaluator of that.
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
	switch {
	case w.forest.current:
	case w.service != nil:
		return w.service.up()
	case len(w.holds) <= maskNodes:
		return w.masks.up(w)
	default:
		w.forest.build(w)
	}
	return w.forest.missing == 0
}

// forget stops following connectivity until it is next asked for.
func (w *World) forget() {
	w.forest.current, w.masks.current, w.masks.known, w.serving = false, false, false, false
}

// linkUp, linkDown and nodeChanged pass a change to whichever of the masks, the
// forest and the service is following them. Only one ever is.
func (w *World) linkUp(i int32, l *edge) {
	if w.masks.current {
		w.masks.linkUp(l)
	} else if w.forest.current {
		w.forest.linkUp(i, l)
	} else if w.serving {
		w.service.linkChanged(i, l)
	}
}

func (w *World) linkDown(i int32, l *edge) {
	if w.masks.current {
		w.masks.linkDown(l)
	} else if w.forest.current {
		w.forest.linkDown(i, l)
	} else if w.serving {
		w.service.linkChanged(i, l)
	}
}

func (w *World) nodeChanged(v int32) {
	if w.masks.current {
		w.masks.nodeChanged(v)
	} else if w.forest.current {
		w.forest.nodeChanged(v)
	} else if w.serving {
		w.service.nodeChanged(v)
	}
}

// Served reports whether a node is up and reached from a working gateway, as
// the criterion requires. In a network without gateways the first terminal
// stands in for one.
func (w *World) Served(node int) bool {
	if w.service != nil {
		return w.service.served(node)
	}
	w.growForest()
	return w.forest.nodes[node].rank != unreached
}

// Unserved returns how many terminals are not served. Where any component may
// hold the quorum, they are those outside the one with the most working terminals.
func (w *World) Unserved() int {
	if w.service != nil {
		return w.service.unserved()
	}
	w.growForest()
	return w.forest.missing
}

func (w *World) growForest() {
	if !w.forest.current {
		w.forget()
		w.forest.build(w)
	}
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
	settled := w.masks.known && w.masks.isUp == w.wasUp || w.forest.current && (w.forest.missing == 0) == w.wasUp
	return (!settled || w.predicate != nil) && len(w.upWatchers) > 0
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
