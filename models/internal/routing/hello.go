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
	if !r.sendsHellos && a.config.Hello == HelloActive {
		a.startHellos(node, now)
	}
}

// startHellos picks a random phase, so that nodes do not all send at once.
func (a *aodv) startHellos(node int, now mac.Tick) {
	r := &a.routers[node]
	r.sendsHellos, r.helloTimer = true, a.clock.At(now+mac.Tick(r.random.IntN(int(a.firstHelloWithin))), a.onHello, node)
}

// sendHello does so unless another broadcast has done its work (section 6.9).
func (a *aodv) sendHello(node int) {
	r, now := &a.routers[node], a.clock.Now()
	if a.config.Hello == HelloActive && now >= r.activeUntil {
		r.sendsHellos = false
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
