package routing

import "dessim.example/dessim.git/models/internal/mac"

// A report gathers lost routes that others may be using, and whom to tell:
// their one precursor, or else everyone.
type report struct {
	lost []loss
	to   int
	// repaired says that the routes are not lost after all, but longer.
	repaired bool
}

// add reports a route to its precursors, if it has any.
func (r *report) add(e *entry, precursors []int) {
	if len(precursors) == 0 {
		return
	}
	if len(r.lost) == 0 {
		r.to = precursors[0]
	}
	if len(precursors) > 1 || precursors[0] != r.to {
		r.to = mac.Broadcast
	}
	r.lost = append(r.lost, loss{e.destination, e.sequence})
}

// lose invalidates a route, with a sequence number of at least that given.
func (r *report) lose(e *entry, sequence int64, now mac.Tick) {
	precursors := e.precursors
	e.invalidate(now)
	e.sequence = max(e.sequence, sequence)
	r.add(e, precursors)
}

// breakLink gives up every route through a neighbour (section 6.11), or sets
// about repairing it. The packets queued for the neighbour join those stranded.
func (a *aodv) breakLink(node, neighbour int, stranded ...*Packet) {
	r, now := &a.routers[node], a.clock.Now()
	if a.w.Tracing() {
		a.note("break", node, "no word from %s", a.id(neighbour))
	}
	if !a.oneQueue {
		for _, f := range a.Medium.Recall(node, neighbour) {
			if p, ok := f.Payload.(*Packet); ok {
				stranded = append(stranded, p)
			}
		}
	}
	if a.config.LocalRepair {
		for _, p := range stranded {
			a.startRepair(node, neighbour, p)
		}
	}
	a.Visits += int64(len(r.entries) / 4)
	var report report
	for _, e := range r.entries {
		e.age(now)
		if a.dependsOn(e, neighbour, now) {
			report.lose(e, 0, now)
		}
	}
	a.sendError(node, report)
	for _, p := range stranded {
		a.route(node, p)
	}
}

func (a *aodv) receiveError(node, from int, m *message) {
	r, now := &a.routers[node], a.clock.Now()
	report := report{repaired: m.repaired}
	for _, l := range m.lost {
		e := r.find(l.destination, now)
		switch {
		case !a.dependsOn(e, from, now):
		case m.repaired:
			report.add(e, e.precursors)
		default:
			report.lose(e, l.sequence, now)
		}
	}
	a.sendError(node, report)
}

func (a *aodv) sendError(node int, r report) {
	if len(r.lost) == 0 || !a.routers[node].errors.allow(a.clock.Now()) {
		return
	}
	m := &message{kind: Error, lost: r.lost, repaired: r.repaired}
	if r.to == mac.Broadcast {
		a.broadcast(node, m)
	} else {
		a.post(node, r.to, m)
	}
}
