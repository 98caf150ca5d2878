package routing

import (
	"fmt"

	"dessim.example/dessim.git/models/internal/mac"
)

// A MessageType is a type of AODV message.
type MessageType int

// The types, and their number.
const (
	Request MessageType = iota
	Reply
	Error
	Hello
	MessageTypes
)

func (t MessageType) String() string { return [...]string{"request", "reply", "error", "hello"}[t] }

// A message is an AODV message. It does not change once sent.
type message struct {
	kind MessageType
	// A request seeks a route from origin to target, and a reply brings one
	// back. hops is the sender's distance from where the message began.
	origin, target                 int
	originSequence, targetSequence int64
	hops, ttl                      int
	lifetime                       mac.Tick
	// seen is shared by all the copies of one request. It stands for each
	// node's memory of the request's ID.
	seen nodeSet
	// lost lists an error's unreachable destinations.
	lost []loss
	// repaired is the N flag of an error: the routes are longer, and not lost.
	repaired bool
}

type loss struct {
	destination int
	sequence    int64
}

// bytes returns the message's size, from section 5.
func (m *message) bytes() int {
	switch m.kind {
	case Request:
		return 24
	case Error:
		return 4 + 8*len(m.lost)
	}
	return 20
}

type nodeSet []uint64

// add reports whether the node is new to the set.
func (s nodeSet) add(node int) bool {
	word, bit := &s[node/64], uint64(1)<<(node%64)
	fresh := *word&bit == 0
	*word |= bit
	return fresh
}

// post hands a message to the MAC. If the queue is full it is lost.
func (a *aodv) post(node, to int, m *message) {
	if !a.Medium.Send(node, mac.Frame{To: to, Bytes: m.bytes() + ipAndUDP, Payload: m, Urgent: !a.oneQueue}) {
		return
	}
	a.Control[m.kind]++
	if a.w.Tracing() {
		a.note(m.kind.String(), node, "%s", a.describe(m))
	}
}

// broadcast sends a message after a random delay, since neighbours that act on
// the same frame would otherwise collide.
func (a *aodv) broadcast(node int, m *message) {
	r, now := &a.routers[node], a.clock.Now()
	r.lastBroadcast = now
	id := a.delayed.put(delayed{node, r.restarts, m})
	a.clock.At(now+r.jitter(), a.onJitter, id)
}

// A delayed message is a broadcast that is waiting out its jitter.
type delayed struct {
	node, restarts int
	message        *message
}

func (a *aodv) afterJitter(id int) {
	if d := a.delayed.take(id); d.restarts == a.routers[d.node].restarts {
		a.post(d.node, mac.Broadcast, d.message)
	}
}

func (a *aodv) describe(m *message) string {
	switch m.kind {
	case Request:
		return fmt.Sprintf("%s seeks %s, TTL %d", a.id(m.origin), a.id(m.target), m.ttl)
	case Reply:
		return fmt.Sprintf("tells %s of %s, hop count %d, number %d", a.id(m.origin), a.id(m.target), m.hops, m.targetSequence)
	case Error:
		text := "cannot reach"
		if m.repaired {
			text = "has a longer way to"
		}
		for _, l := range m.lost {
			text += " " + a.id(l.destination)
		}
		return text
	}
	return ""
}
