package mac

import "dessim.example/dessim.git/sim"

// A phase is how far a station has got with its frame.
type phase uint8

const (
	idle       phase = iota
	contending       // counting down its back-off
	asking           // sending its RTS or data
	waiting          // for an answer to begin
	listening        // to the answer
)

const noBackoff = -1

// A station is one node's share of the protocol.
type station struct {
	radio

	// slots is what is left of the back-off. While the medium is idle they
	// pass from the time resume on, whether or not there is a frame to send.
	slots  int
	resume Tick
	// nav is the end of the last overheard reservation. An RTS only claims
	// one, which holds if the exchange is heard to go on.
	nav, claimed Tick

	phase    phase
	collided bool
	window   int
	failures retries
	// long says that the present attempt has had its CTS.
	long             bool
	frame            Frame
	urgent, ordinary queue
	random           sim.Stream

	// owed is the CTS or ACK that answerTimer will send.
	owed                         signal
	timer, answerTimer, endTimer sim.Event
}

// retries are the short and the long retry counts of 802.11.
type retries struct{ short, long int }

func (m *Medium) due(s *station) Tick { return s.resume + Tick(s.slots)*m.config.Slot }

// contend sets the timer for the end of the back-off, if the medium is idle.
func (m *Medium) contend(node int) {
	s := &m.stations[node]
	s.phase = contending
	if s.signals == 0 {
		s.timer = m.clock.at(m.due(s), starts, m.onAccess, node)
	}
}

// occupy adds a signal at a station, and freezes its back-off. One that ends
// in this very tick is past stopping, and so collides.
func (m *Medium) occupy(s *station, now Tick) {
	if now < s.nav {
		s.nav = max(s.nav, s.claimed)
	}
	s.claimed = 0
	s.signals++
	if s.signals > 1 || s.slots == noBackoff {
		return
	}
	if m.due(s) <= now {
		if s.phase != contending {
			s.slots = noBackoff
		}
		return
	}
	if s.phase == contending {
		m.clock.Cancel(s.timer)
	}
	if now > s.resume {
		s.slots -= int((now - s.resume) / m.config.Slot)
	}
}

// vacate takes a signal away, and lets the back-off go on after the last.
func (m *Medium) vacate(node int, now Tick) {
	s := &m.stations[node]
	s.signals--
	if s.signals > 0 {
		return
	}
	s.resume = max(max(now, s.nav)+m.difs, s.extended)
	if s.garbled {
		s.resume, s.garbled = max(s.resume, now+m.eifs), false
	}
	if s.phase == contending {
		// A sender that fails in the tick in which it began leaves the timer set.
		m.clock.Cancel(s.timer)
		m.contend(node)
	}
}

// overhear is virtual carrier sense: the station keeps out of others' exchange.
func (m *Medium) overhear(s *station, sig signal, now Tick) {
	until := now + sig.reserves
	if sig.kind == rts {
		s.claimed, until = until, min(until, now+2*m.config.SIFS+m.cts+Preamble+2*m.config.Slot)
	}
	s.nav = max(s.nav, until)
}

// access opens an attempt when the back-off is over.
func (m *Medium) access(node int) {
	s := &m.stations[node]
	s.phase, s.slots, s.long = asking, noBackoff, false
	if m.config.RTS && s.frame.To != Broadcast {
		m.transmit(node, signal{rts, s.frame.To, 3*m.config.SIFS + m.cts + m.config.Airtime(s.frame) + m.ack}, m.rts)
	} else {
		m.sendData(node)
	}
}

func (m *Medium) sendData(node int) {
	f := m.stations[node].frame
	m.transmit(node, signal{data, f.To, m.config.SIFS + m.ack}, m.config.Airtime(f))
}

// asked follows the end of an RTS or of unicast data.
func (m *Medium) asked(node int, sig signal, intact bool) {
	s, peer, now := &m.stations[node], &m.stations[sig.to], m.clock.Now()
	s.phase, s.timer = waiting, m.clock.At(now+m.answerTimeout, m.onTimeout, node)
	if !intact || sig.kind == rts && now < peer.nav {
		return
	}
	peer.owed = signal{ack, node, 0}
	if sig.kind == rts {
		peer.owed = signal{cts, node, sig.reserves - m.config.SIFS - m.cts}
	}
	m.clock.Cancel(peer.answerTimer)
	peer.answerTimer = m.clock.at(now+m.config.SIFS, starts, m.onAnswer, sig.to)
	if sig.kind == data && !s.frame.Arrived {
		s.frame.Arrived = true
		m.client.Receive(sig.to, node, s.frame)
	}
}

// answer sends a CTS or an ACK, without sensing the medium.
func (m *Medium) answer(node int) {
	switch s := &m.stations[node]; {
	case s.sending: // possible only if a SIFS is longer than a whole frame
	case s.owed.kind == cts:
		m.transmit(node, s.owed, m.cts)
	default:
		m.transmit(node, s.owed, m.ack)
	}
}

// awaits reports whether a signal is the answer to the station's last.
func (s *station) awaits(from int, sig signal) bool {
	return s.phase == waiting && s.frame.To == from && (sig.kind == cts || sig.kind == ack)
}

// answered follows the end of the answer that a node was listening to.
func (m *Medium) answered(node int, answer kind, intact bool) {
	switch s := &m.stations[node]; {
	case !intact:
		m.fail(node)
	case answer == cts:
		s.failures.short, s.long = 0, true
		s.phase, s.timer = asking, m.clock.at(m.clock.Now()+m.config.SIFS, starts, m.onCleared, node)
	default:
		m.count(node, false)
		m.finish(node, Sent)
	}
}

// cleared sends the data that a CTS has made way for.
func (m *Medium) cleared(node int) {
	if m.stations[node].sending {
		m.fail(node)
	} else {
		m.sendData(node)
	}
}

// fail ends an attempt that got no answer.
func (m *Medium) fail(node int) {
	s := &m.stations[node]
	m.count(node, true)
	if s.long {
		s.failures.long++
	} else {
		s.failures.short++
	}
	if s.failures.short == m.config.RetryLimit || s.long && s.failures.long == m.config.LongRetryLimit {
		m.finish(node, Unanswered)
		return
	}
	s.window = min(2*s.window+1, m.config.CWMax)
	m.backOff(s)
	m.contend(node)
}

// count books the end of an attempt.
func (m *Medium) count(node int, failed bool) {
	s := &m.stations[node]
	m.Attempts++
	if failed && s.collided {
		m.Collisions++
	}
	if m.OnAttempt != nil {
		m.OnAttempt(node, s.frame.To, failed)
	}
}

// firstBackOff draws the back-off of a frame that finds none under way. There
// is none if the medium has been idle for long enough.
func (m *Medium) firstBackOff(s *station) {
	now, idleFrom := m.clock.Now(), s.resume
	if m.config.Eager {
		s.resume, idleFrom = max(s.resume, now+m.difs), s.nav
	}
	s.slots = 0
	if s.signals > 0 || now < idleFrom {
		s.slots = s.random.IntN(s.window + 1)
	}
}

// backOff draws a back-off. It starts at the next boundary between slots, so
// that a station stays in step with those that heard the same frame end.
func (m *Medium) backOff(s *station) {
	s.slots = s.random.IntN(s.window + 1)
	if late, slot := m.clock.Now()-s.resume, m.config.Slot; late > 0 {
		s.resume += (late + slot - 1) / slot * slot
	}
}

// finish is done with a frame. A back-off follows even a success, so that no
// station can keep the medium to itself.
func (m *Medium) finish(node int, outcome Outcome) {
	s := &m.stations[node]
	f := s.frame
	s.failures, s.window = retries{}, m.config.CWMin
	m.backOff(s)
	m.next(node)
	m.client.Finish(node, f, outcome)
}

// next moves on to the first frame that is queued, if any.
func (m *Medium) next(node int) {
	s := &m.stations[node]
	var ok bool
	s.frame, ok = s.urgent.pop()
	if !ok {
		s.frame, ok = s.ordinary.pop()
	}
	s.phase = idle
	if ok {
		m.contend(node)
	}
}
