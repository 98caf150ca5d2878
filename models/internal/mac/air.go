package mac

import (
	"fmt"

	"dessim.example/dessim.git/models/world"
)

// A kind is a type of 802.11 frame.
type kind uint8

const (
	data kind = iota
	rts
	cts
	ack
)

func (k kind) String() string { return [...]string{"data", "RTS", "CTS", "ACK"}[k] }

// A signal is a frame as it goes on the air.
type signal struct {
	kind kind
	to   int
	// reserves is how long the exchange goes on after this frame.
	reserves Tick
}

const (
	nobody  = -2
	severed = -1
)

// A radio is what a station is sending and hearing.
type radio struct {
	// signals counts what keeps the medium busy here: the station's own
	// frame, each path by which another's arrives, and the power that it senses.
	signals int
	// from is the sender of the frame being received, so far intact, over
	// so many parallel links and since that time.
	from, links int
	since       Tick
	// garbled says that a frame was lost after its preamble had been heard.
	garbled bool
	// corrupted says that the frame has a bit in error, up to the time checked.
	// extended is when the EIFS after the last such frame ends.
	corrupted         bool
	checked, extended Tick

	sending bool
	signal  signal
	// paths lists who hears the signal. Link is severed once it has broken.
	paths []world.Neighbour
}

// spoil loses the frame being received. A station notices that only if it had
// locked on to the frame, which those that start together never allow.
func (r *radio) spoil(now Tick) {
	if r.from != nobody {
		r.from, r.garbled = nobody, r.garbled || now-r.since >= Preamble
	}
}

// transmit puts a signal on the air. A link that fails this frame's draw is no
// path for it.
func (m *Medium) transmit(node int, sig signal, length Tick) {
	s, now := &m.stations[node], m.clock.Now()
	s.sending, s.signal = true, sig
	s.from, s.garbled = nobody, false
	m.occupy(s, now)
	neighbours := m.w.Neighbours(node)
	m.Visits += int64(len(neighbours))
	paths := s.paths[:0]
	for _, n := range neighbours {
		if m.Carries(int(n.Link), node) && m.w.Delivers(int(n.Link), node) {
			paths = append(paths, n)
		}
	}
	s.paths = paths
	if m.channel != nil {
		m.interfere(node, now)
	}
	for _, n := range s.paths {
		hearer := &m.stations[n.Node]
		switch {
		case hearer.from == node:
			hearer.links++
		case m.locksOn(int(n.Node), node):
			hearer.from, hearer.links, hearer.since, hearer.corrupted = node, 1, now, false
		case m.channel == nil:
			hearer.spoil(now)
		}
		m.occupy(hearer, now)
		if int(n.Node) == sig.to && hearer.awaits(node, sig) {
			// The end of the answer now settles the attempt.
			m.clock.Cancel(hearer.timer)
			hearer.phase = listening
		}
	}
	s.endTimer = m.clock.at(now+length, endings, m.onEnd, node)
	if m.w.Tracing() {
		m.w.Note("transmit", world.Node(node), fmt.Sprintf("%s to %s for %d us", sig.kind, m.name(sig.to), length))
	}
}

// Carries reports whether a link is usable for a frame from one of its ends.
func (m *Medium) Carries(link, from int) bool {
	backwards := link < len(m.arcs) && m.arcs[link].OneWay && int(m.arcs[link].From) != from
	return !backwards && m.w.Usable(world.Link(link))
}

// locksOn reports whether a station begins to receive a frame that has a path to it.
func (m *Medium) locksOn(station, sender int) bool {
	if m.channel == nil {
		return m.stations[station].signals == 0
	}
	s := &m.stations[station]
	return !s.sending && s.from == nobody && m.channel.captures(sender, station)
}

// sever stops a link that has broken from carrying the frames now on it.
func (m *Medium) sever(link int) {
	a, b := m.w.Ends(link)
	for _, sender := range [...]int{a, b} {
		s := &m.stations[sender]
		for i := 0; s.sending && i < len(s.paths); i++ {
			if int(s.paths[i].Link) != link {
				continue
			}
			s.paths[i].Link = severed
			if hearer := &m.stations[s.paths[i].Node]; hearer.from == sender {
				hearer.links--
				if hearer.links == 0 {
					hearer.spoil(m.clock.Now())
				}
			}
		}
	}
}

// end takes a node's signal off the air. Every station learns the state of the
// medium before any acts on the frame.
func (m *Medium) end(node int) {
	s, now := &m.stations[node], m.clock.Now()
	sig := s.signal
	s.sending = false
	m.receivers = m.receivers[:0]
	if m.channel != nil && m.channel.BitErrors {
		m.corrupt(now)
	}
	var reached, unbroken bool
	for _, path := range s.paths {
		v := int(path.Node)
		hearer := &m.stations[v]
		if v == sig.to {
			reached, unbroken = true, unbroken || path.Link != severed
		}
		if hearer.corrupted && hearer.from == node {
			// This receiver counts its EIFS from here, though the medium may stay busy.
			hearer.from, hearer.extended = nobody, now+m.eifs
		}
		if hearer.from == node {
			hearer.from, hearer.garbled = nobody, false
			if v == sig.to || sig.to == Broadcast {
				m.receivers = append(m.receivers, v)
			} else {
				m.overhear(hearer, sig, now)
			}
		}
		m.vacate(v, now)
	}
	m.vacate(node, now)
	if m.channel != nil {
		m.subside(node, now)
	}

	intact := len(m.receivers) > 0
	collided := unbroken && !intact
	if collided && m.w.Tracing() {
		m.w.Note("collision", world.Node(sig.to), fmt.Sprintf("%s from %s", sig.kind, m.name(node)))
	}
	switch {
	case sig.kind == cts || sig.kind == ack:
		if asker := &m.stations[sig.to]; reached && asker.phase == listening && asker.frame.To == node {
			asker.collided = collided
			m.answered(sig.to, sig.kind, intact)
		}
	case s.phase != asking: // the node has gone down
	case sig.to == Broadcast:
		for _, v := range m.receivers {
			m.client.Receive(v, node, s.frame)
		}
		m.finish(node, Sent)
	default:
		s.collided = collided
		m.asked(node, sig, intact)
	}
}

func (m *Medium) name(node int) string {
	if node == Broadcast {
		return "all"
	}
	return m.w.Network().Nodes[node].ID
}
