package routing

import (
	"dessim.example/dessim.git/models/internal/mac"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// aodv is Ad hoc On-Demand Distance Vector routing, at all the nodes.
type aodv struct {
	*Layer
	rules
	routers  []router
	delayed  slab[delayed]
	searches slab[*search]

	onJitter, onSearch, onHello, onWatch sim.HandlerFunc
}

// A router is one node's share of the protocol.
type router struct {
	table
	sequence         int64
	searches         []*search
	requests, errors limiter
	random           sim.Stream
	restarts         int

	// activeUntil is how long the node counts as part of an active route.
	activeUntil, lastBroadcast mac.Tick
	sendsHellos                bool
	// hello is the last one sent, which serves again until the number changes.
	hello *message
	// watched lists the neighbours whose silence would mean a broken link.
	watched                []*entry
	helloTimer, watchTimer sim.Event
}

func (r *router) jitter() mac.Tick { return mac.Tick(r.random.IntN(int(maxJitter))) }

func newAODV(l *Layer) *aodv {
	a := &aodv{Layer: l, rules: rulesOf(l.config), routers: make([]router, len(l.w.Network().Nodes))}
	a.onJitter, a.onSearch, a.onHello, a.onWatch = a.afterJitter, a.searchOn, a.sendHello, a.checkNeighbours
	return a
}

func (a *aodv) start() {
	a.delayed.clear()
	a.searches.clear()
	for v := range a.routers {
		r := &a.routers[v]
		*r = router{
			table: r.emptied(), sequence: 1, random: a.w.Stream("aodv", uint64(v)),
			lastBroadcast: -helloInterval, watched: r.watched[:0],
		}
		r.keepsLost = a.keepsLost
		if !a.w.Held(world.Node(v)) {
			a.Switch(v, true)
		}
	}
}

func (a *aodv) send(p *Packet) { a.route(p.From, p) }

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

// use forwards a packet along a valid route, which keeps that alive.
func (a *aodv) use(node int, e *entry, p *Packet) {
	now := a.clock.Now()
	e.extend(now + a.activeRouteTimeout)
	a.routers[node].find(e.next, now).extend(now + a.activeRouteTimeout)
	a.activate(node, now)
	a.forward(node, e.next, p)
}

func (a *aodv) Receive(node, from int, f mac.Frame) {
	r, now := &a.routers[node], a.clock.Now()
	a.Visits += 2
	neighbour := r.find(from, now)
	neighbour.heard = now
	m, ok := f.Payload.(*message)
	if !ok {
		neighbour.extend(now + a.activeRouteTimeout)
		a.receiveData(node, from, f.Payload.(*Packet))
		return
	}
	switch m.kind {
	case Request:
		if now >= neighbour.blacklisted {
			neighbour.adjoin(now + a.activeRouteTimeout)
			a.receiveRequest(node, from, m)
		}
	case Reply:
		neighbour.adjoin(now + a.activeRouteTimeout)
		a.receiveReply(node, from, m)
	case Error:
		a.receiveError(node, from, m)
	default:
		a.receiveHello(node, neighbour, m)
	}
	if len(r.searches) > 0 {
		a.release(node)
	}
}

func (a *aodv) receiveData(node, from int, theirs *Packet) {
	r, now := &a.routers[node], a.clock.Now()
	if theirs.From != node {
		r.find(theirs.From, now).extend(now + a.activeRouteTimeout)
	}
	p := a.admit(node, theirs)
	if p == nil {
		a.activate(node, now)
		return
	}
	// A route learnt from a request or a hello has users that no reply named.
	e := r.find(p.To, now)
	e.addPrecursor(from)
	if e.valid {
		a.use(node, e, p)
		return
	}
	if a.relayLater(node, e, p) {
		return
	}
	a.ledger.Dropped(node, p, NoRoute)
	var report report
	report.lose(e, 0, now)
	if !a.reportsEachDrop {
		a.sendError(node, report)
		return
	}
	to := mac.Broadcast
	if back := r.find(p.From, now); back.valid {
		to = back.next
	}
	a.post(node, to, &message{kind: Error, lost: report.lost})
}

func (a *aodv) Finish(node int, f mac.Frame, outcome mac.Outcome) {
	if p, ok := f.Payload.(*Packet); ok && outcome == mac.Unanswered && !f.Arrived && a.salvages(node, p) {
		p.salvaged = true
		a.breakLink(node, f.To, p)
		return
	}
	a.settle(node, f, outcome)
	if f.To == mac.Broadcast || outcome == mac.Wiped {
		return
	}
	now := a.clock.Now()
	neighbour := a.routers[node].find(f.To, now)
	if outcome == mac.Sent {
		neighbour.heard = now
		return
	}
	if m, ok := f.Payload.(*message); ok && m.kind == Reply {
		neighbour.blacklisted = now + a.blacklistTimeout // section 6.8
	}
	a.breakLink(node, f.To)
}

// Switch makes a failed node forget all but its sequence numbers. Keeping
// those spares it the quiet period of section 6.13 when it is back.
func (a *aodv) Switch(node int, up bool) {
	r, now := &a.routers[node], a.clock.Now()
	if up {
		if a.config.Hello == HelloAlways {
			a.startHellos(node, now)
		}
		return
	}
	for len(r.searches) > 0 {
		a.abandon(r.searches[0], NodeDown)
	}
	for _, e := range r.entries {
		e.invalidate(now)
		*e = entry{destination: e.destination, next: none, sequence: e.sequence, keepsLost: e.keepsLost}
	}
	a.clock.Cancel(r.helloTimer)
	a.clock.Cancel(r.watchTimer)
	r.restarts++
	r.sendsHellos, r.activeUntil, r.watched = false, 0, r.watched[:0]
}
