package routing

import (
	"slices"

	"dessim.example/dessim.git/models/internal/mac"
	"dessim.example/dessim.git/sim"
)

// A search is a node's route discovery, with the packets that wait for it.
type search struct {
	id, node int
	route    *entry
	packets  []*Packet
	// ttl is that of the next request; floods counts those sent at full reach.
	ttl, floods int
	timer       sim.Event
	// repair is nil for the search of a source.
	repair *repair
}

func (r *router) searchFor(e *entry) *search {
	for _, s := range r.searches {
		if s.route == e {
			return s
		}
	}
	return nil
}

// await buffers a packet at its source, and starts a search if none is on. The
// first request for a route that was lost goes a little further than it led,
// even beyond the threshold (section 6.4).
func (a *aodv) await(p *Packet, e *entry) {
	if s := a.routers[p.From].searchFor(e); s != nil {
		a.buffer(s, p)
		return
	}
	s := &search{node: p.From, route: e, packets: []*Packet{p}, ttl: a.ttlStart}
	if a.remembers(e, a.clock.Now()) {
		s.ttl = min(e.hops+ttlIncrement, NetDiameter)
	}
	a.open(s)
}

// buffer adds a packet to those that wait. If there is no room the oldest makes
// way, so that a long search does not end in a burst of stale packets.
func (a *aodv) buffer(s *search, p *Packet) {
	s.packets = append(s.packets, p)
	if len(s.packets) <= max(1, a.config.MAC.Queue) || p.Standing {
		return
	}
	i := slices.IndexFunc(s.packets, func(p *Packet) bool { return !p.Standing })
	oldest := s.packets[i]
	copy(s.packets[1:], s.packets[:i])
	s.packets = s.packets[1:]
	a.ledger.Dropped(s.node, oldest, NoRoute)
}

func (a *aodv) open(s *search) {
	r := &a.routers[s.node]
	s.id, r.searches = a.searches.put(s), append(r.searches, s)
	a.searchOn(s.id)
}

// searchOn sends a search's next request, in an expanding ring and then to the
// whole network, or gives up (sections 6.3 and 6.4).
func (a *aodv) searchOn(id int) {
	s, now := a.searches.items[id], a.clock.Now()
	r := &a.routers[s.node]
	if s.repair != nil && s.repair.asked {
		a.failRepair(s)
		return
	}
	if s.floods > requestRetries {
		a.abandon(s, NoRoute)
		return
	}
	if !r.requests.allow(now) {
		s.timer = a.clock.At(r.requests.next(), a.onSearch, id)
		return
	}
	wait := 2 * nodeTraversalTime * mac.Tick(s.ttl+timeoutBuffer)
	if s.ttl == NetDiameter {
		wait = netTraversalTime << s.floods
		s.floods++
	}
	if s.repair != nil {
		s.repair.asked = true
	}
	r.sequence++
	m := &message{
		kind: Request, origin: s.node, originSequence: r.sequence, ttl: s.ttl,
		target: s.route.destination, targetSequence: s.route.sequence,
		seen: make(nodeSet, len(a.routers)/64+1),
	}
	a.Visits += int64(len(m.seen) / 16)
	m.seen.add(s.node)
	a.broadcast(s.node, m)
	s.ttl += ttlIncrement
	if s.ttl > ttlThreshold {
		s.ttl = NetDiameter
	}
	s.timer = a.clock.At(now+wait, a.onSearch, id)
}

func (a *aodv) close(s *search) {
	r := &a.routers[s.node]
	a.clock.Cancel(s.timer)
	a.searches.take(s.id)
	r.searches = slices.DeleteFunc(r.searches, func(other *search) bool { return other == s })
}

func (a *aodv) abandon(s *search, why Cause) {
	a.close(s)
	for _, p := range s.packets {
		a.ledger.Dropped(s.node, p, why)
	}
}

// release sends on the packets of each search whose route is now known,
// whichever message brought it.
func (a *aodv) release(node int) {
	r := &a.routers[node]
	for i := len(r.searches) - 1; i >= 0; i-- {
		s := r.searches[i]
		if !s.route.valid {
			continue
		}
		a.close(s)
		if s.repair != nil {
			a.endRepair(s, a.clock.Now())
		}
		if a.w.Tracing() {
			a.note("route", node, "to %s through %s, hop count %d", a.id(s.route.destination), a.id(s.route.next), s.route.hops)
		}
		for _, p := range s.packets {
			a.use(node, s.route, p)
		}
	}
}

func (a *aodv) buffered(yield func(*Packet) bool) {
	for v := range a.routers {
		for _, s := range a.routers[v].searches {
			for _, p := range s.packets {
				if !yield(p) {
					return
				}
			}
		}
	}
}

// receiveRequest follows sections 6.5 and 6.6.
func (a *aodv) receiveRequest(node, from int, m *message) {
	if !m.seen.add(node) {
		return
	}
	r, now, hops := &a.routers[node], a.clock.Now(), m.hops+1
	back := r.find(m.origin, now)
	back.offer(m.originSequence, from, hops)
	if !back.valid {
		return // older than a route since lost, so no reply could get back
	}
	back.extend(now + pathDiscoveryTime - 2*mac.Tick(hops)*nodeTraversalTime)
	if a.unconfirmsSender {
		r.find(from, now).confirmed = false
	}
	reply := message{kind: Reply, origin: m.origin, target: m.target}
	if node == m.target {
		r.sequence = max(r.sequence, m.targetSequence)
		reply.targetSequence, reply.lifetime = r.sequence, a.myRouteTimeout()
		a.post(node, back.next, new(reply))
		return
	}
	ahead := r.find(m.target, now)
	switch {
	case a.splitHorizon && ahead.next == from && a.remembers(ahead, now):
	case ahead.confirmed && ahead.sequence >= m.targetSequence:
		reply.targetSequence, reply.hops, reply.lifetime = ahead.sequence, ahead.hops, ahead.expires-now
		back.addPrecursor(ahead.next)
		a.sendReply(node, ahead, back, new(reply))
	case m.ttl > 1:
		onward := *m
		onward.hops, onward.ttl, onward.targetSequence = hops, m.ttl-1, max(m.targetSequence, ahead.sequence)
		a.broadcast(node, &onward)
	}
}

// receiveReply follows section 6.7.
func (a *aodv) receiveReply(node, from int, m *message) {
	if node == m.target {
		return // a node keeps no route to itself
	}
	r, now := &a.routers[node], a.clock.Now()
	ahead := r.find(m.target, now)
	if ahead.offer(m.targetSequence, from, m.hops+1) {
		ahead.expires = now + m.lifetime
	} else if !a.passesReplies {
		return
	}
	if node == m.origin {
		return
	}
	if back := r.find(m.origin, now); back.valid {
		onward := *m
		onward.hops++
		back.extend(now + a.activeRouteTimeout)
		r.find(from, now).addPrecursor(back.next)
		a.sendReply(node, ahead, back, &onward)
	}
}

func (a *aodv) sendReply(node int, ahead, back *entry, m *message) {
	ahead.addPrecursor(back.next)
	a.post(node, back.next, m)
}
