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
	r.activeUntil = now + a.activeRouteTimeout
	if !r.greeting && a.config.Hello == HelloActive {
		a.startGreeting(node, now)
	}
}

// startGreeting picks a random phase, so that nodes do not all greet at once.
func (a *aodv) startGreeting(node int, now mac.Tick) {
	r := &a.routers[node]
	r.greeting, r.helloTimer = true, a.clock.At(now+mac.Tick(r.random.IntN(int(a.helloPhases))), a.onHello, node)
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
		if r.hello == nil || r.hello.targetSequence != r.sequence {
			r.hello = &message{kind: Hello, targetSequence: r.sequence}
		}
		a.post(node, mac.Broadcast, r.hello)
	}
	r.helloTimer = a.clock.At(r.lastBroadcast+helloInterval-r.jitter(), a.onHello, node)
}

func (a *aodv) receiveHello(node int, neighbour *entry, m *message) {
	r, now := &a.routers[node], a.clock.Now()
	neighbour.offer(m.targetSequence, neighbour.destination, 1)
	neighbour.adjoin(now + allowedSilence)
	neighbour.expected = now + a.deletePeriod()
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

// route takes a packet that is new, or has lost its next hop. With no valid
// route its source seeks one, and a relay drops it unless a repair is under way.
func (a *aodv) route(node int, p *Packet) {
	e := a.routers[node].find(p.To, a.clock.Now())
	switch {
	case e.valid:
		a.use(node, e, p)
	case p.From == node:
		a.await(p, e)
	case !a.relayLater(node, e, p):
		a.ledger.Dropped(node, p, NoRoute)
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
