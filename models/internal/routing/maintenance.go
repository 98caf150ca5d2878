package routing

import "dessim.example/dessim.git/models/internal/mac"

// A HelloMode says which nodes send hellos.
type HelloMode int

// The modes.
const (
	// HelloActive is the RFC's advice: only nodes on an active route, taken to
	// be those that have handled data within the active route timeout.
	HelloActive HelloMode = iota
	HelloAlways
	HelloNever
)

// activate marks a node as part of an active route, and starts its hellos.
func (a *aodv) activate(node int, now mac.Tick) {
	r := &a.routers[node]
	r.activeUntil = now + activeRouteTimeout
	if !r.greeting && a.config.Hello == HelloActive {
		a.startGreeting(node, now)
	}
}

// startGreeting picks a random phase, so that nodes do not all greet at once.
func (a *aodv) startGreeting(node int, now mac.Tick) {
	r := &a.routers[node]
	r.greeting, r.helloTimer = true, a.clock.At(now+mac.Tick(r.random.IntN(int(helloInterval))), a.onHello, node)
}

// greet sends a hello, unless another broadcast has done its work (section 6.9).
func (a *aodv) greet(node int) {
	r, now := &a.routers[node], a.clock.Now()
	if a.config.Hello == HelloActive && now >= r.activeUntil {
		r.greeting = false
		return
	}
	// Coming early by the jitter keeps one lost hello within the allowed silence.
	if now >= r.lastBroadcast+helloInterval-maxJitter {
		r.lastBroadcast = now
		a.post(node, mac.Broadcast, &message{kind: Hello, targetSequence: r.sequence})
	}
	r.helloTimer = a.clock.At(r.lastBroadcast+helloInterval-r.jitter(), a.onHello, node)
}

func (a *aodv) receiveHello(node int, neighbour *entry, m *message) {
	r, now := &a.routers[node], a.clock.Now()
	neighbour.offer(m.targetSequence, neighbour.destination, 1)
	neighbour.adjoin(now + allowedSilence)
	neighbour.expected = now + deletePeriod
	if neighbour.watched {
		return
	}
	neighbour.watched, r.watched = true, append(r.watched, neighbour)
	if len(r.watched) == 1 {
		r.watchTimer = a.clock.At(now+allowedSilence+1, a.onWatch, node)
	}
}

// checkNeighbours breaks the link to each neighbour that has fallen silent. One
// timer serves them all: it is set for whichever was heard longest ago.
func (a *aodv) checkNeighbours(node int) {
	r, now := &a.routers[node], a.clock.Now()
	a.Visits += int64(len(r.watched) / 4)
	kept, oldest := r.watched[:0], now
	for _, neighbour := range r.watched {
		switch {
		case now >= neighbour.expected:
			neighbour.watched = false
		case now-neighbour.heard > allowedSilence:
			neighbour.watched = false
			a.breakLink(node, neighbour.destination)
		default:
			kept, oldest = append(kept, neighbour), min(oldest, neighbour.heard)
		}
	}
	r.watched = kept
	if len(kept) > 0 {
		r.watchTimer = a.clock.At(oldest+allowedSilence+1, a.onWatch, node)
	}
}

// A report gathers lost routes that others may be using, and whom to tell:
// their one precursor, or else everyone.
type report struct {
	lost []loss
	to   int
}

// lose invalidates a route, with a sequence number of at least that given.
func (r *report) lose(e *entry, sequence int64, now mac.Tick) {
	for i, precursor := range e.precursors {
		if i == 0 && len(r.lost) == 0 {
			r.to = precursor
		} else if precursor != r.to {
			r.to = mac.Broadcast
		}
	}
	used := len(e.precursors) > 0
	e.invalidate(now)
	e.sequence = max(e.sequence, sequence)
	if used {
		r.lost = append(r.lost, loss{e.destination, e.sequence})
	}
}

// breakLink gives up every route through a neighbour (section 6.11). Of the
// packets queued for it, the node's own wait for a new route, and the rest
// are dropped.
func (a *aodv) breakLink(node, neighbour int) {
	r, now := &a.routers[node], a.clock.Now()
	if a.w.Tracing() {
		a.note("break", node, "no word from %s", a.id(neighbour))
	}
	a.Visits += int64(len(r.entries) / 4)
	var report report
	for _, e := range r.entries {
		e.age(now)
		if e.valid && e.next == neighbour {
			report.lose(e, 0, now)
		}
	}
	stranded := a.Medium.Recall(node, neighbour)
	a.sendError(node, report)
	for _, f := range stranded {
		if p, ok := f.Payload.(*Packet); ok && p.From == node {
			a.send(p)
		} else if ok {
			a.ledger.Dropped(node, p, NoRoute)
		}
	}
}

func (a *aodv) receiveError(node, from int, m *message) {
	r, now := &a.routers[node], a.clock.Now()
	var report report
	for _, l := range m.lost {
		if e := r.find(l.destination, now); e.valid && e.next == from {
			report.lose(e, l.sequence, now)
		}
	}
	a.sendError(node, report)
}

func (a *aodv) sendError(node int, r report) {
	if len(r.lost) == 0 || !a.routers[node].errors.allow(a.clock.Now()) {
		return
	}
	if m := (&message{kind: Error, lost: r.lost}); r.to == mac.Broadcast {
		a.broadcast(node, m)
	} else {
		a.post(node, r.to, m)
	}
}
