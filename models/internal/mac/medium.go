// Package mac is the distributed coordination function of IEEE 802.11, run
// over a world: a station hears those to which it has a usable link.
//
// There is one channel and no propagation delay. Frames that overlap at a
// station are all lost there, unless reception is by [SINR].
package mac

import (
	"iter"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Broadcast addresses a frame to all who hear it. It is sent once, and not
// acknowledged.
const Broadcast = -1

// A Frame is what one station sends to a neighbour.
type Frame struct {
	// To is a node, or Broadcast. Bytes leaves out the MAC's own headers.
	To, Bytes int
	Payload   any
	// An Urgent frame goes before the others. A Reserved one has a place even
	// in a full queue.
	Urgent, Reserved bool
	// Arrived is set once the addressee has the frame. If the ACK is lost
	// the sender does not know that, and tries again.
	Arrived bool
}

// An Outcome is how a station's work on a frame ended.
type Outcome int

// The outcomes.
const (
	// Sent means acknowledged, or broadcast.
	Sent Outcome = iota
	// Unanswered means that every attempt failed.
	Unanswered
	// Wiped means that the station went down.
	Wiped
)

// A Client is the layer above. Its methods may call the medium's.
type Client interface {
	// Receive hands over a frame, once however often it was repeated.
	Receive(node, from int, f Frame)
	// Finish returns a frame to its sender.
	Finish(node int, f Frame, outcome Outcome)
	// Switch tells that a node has gone down or come back.
	Switch(node int, up bool)
}

// Counts says how the attempts at unicast frames have gone. An attempt counts
// as a collision if any frame of its exchange was overlapped at its addressee.
type Counts struct{ Attempts, Collisions int64 }

// A Medium is the channel and all the stations on it.
type Medium struct {
	Counts
	// Visits counts the neighbours that frames have reached for, which is
	// work that the calendar's events do not show.
	Visits int64
	// OnAttempt, if set, hears how each attempt at a unicast frame ended.
	OnAttempt func(from, to int, failed bool)

	config Config
	timing
	w        *world.World
	clock    Clock
	client   Client
	stations []station
	channel  *channel // nil without SINR
	running  bool
	// arcs is the network's links if any is one-way, and otherwise nil.
	arcs []network.Link
	// receivers is scratch space for the end of a frame.
	receivers []int

	onAccess, onEnd, onAnswer, onCleared, onTimeout sim.HandlerFunc
}

// New returns the medium of a world. Start it after the processes that change
// the world.
func New(w *world.World, clock Clock, config Config, client Client) *Medium {
	m := &Medium{
		config: config, timing: config.timing(), w: w, clock: clock, client: client,
		stations: make([]station, len(w.Network().Nodes)),
	}
	if links := w.Network().Links; slices.ContainsFunc(links, func(l network.Link) bool { return l.OneWay }) {
		m.arcs = links
	}
	if config.SINR != nil {
		m.channel = newChannel(*config.SINR, len(m.stations))
	}
	m.onAccess, m.onEnd, m.onAnswer, m.onCleared, m.onTimeout = m.access, m.end, m.answer, m.cleared, m.fail
	w.OnReset(func() { m.running = false })
	w.WatchLinks(func(link int, present bool) {
		if m.running && !present {
			m.sever(link)
		}
	})
	w.WatchParts(m.partChanged)
	return m
}

// Start begins a replication with every station idle.
func (m *Medium) Start(w *world.World) {
	m.Counts, m.Visits, m.running = Counts{}, 0, true
	if m.channel != nil {
		m.channel.start(w)
	}
	for v := range m.stations {
		s := &m.stations[v]
		*s = station{
			random: w.Stream("back-off", uint64(v)),
			urgent: s.urgent.emptied(), ordinary: s.ordinary.emptied(),
			window: m.config.CWMin, slots: noBackoff, resume: m.difs,
			radio: radio{from: nobody, paths: s.paths[:0]},
		}
	}
}

// Send queues a frame at a node that is up. It reports false if the queue is full.
func (m *Medium) Send(node int, f Frame) bool {
	s := &m.stations[node]
	if s.phase == idle {
		s.frame = f
		if s.slots == noBackoff {
			m.firstBackOff(s)
		}
		m.contend(node)
		return true
	}
	q := &s.ordinary
	if f.Urgent {
		q = &s.urgent
	}
	if len(q.waiting()) >= m.config.Queue && !f.Reserved {
		return false
	}
	q.push(f)
	return true
}

// Recall takes back the frames that a node has for a neighbour and has not
// yet tried to send.
func (m *Medium) Recall(node, to int) []Frame {
	s := &m.stations[node]
	var frames []Frame
	untried := s.phase == contending && s.failures == (retries{}) && s.frame.To == to
	if untried {
		frames = append(frames, s.frame)
	}
	frames = s.take(frames, func(f Frame) bool { return f.To == to })
	if untried {
		m.clock.Cancel(s.timer)
		m.next(node)
	}
	return frames
}

// Frames yields every frame that a station is sending or has queued.
func (m *Medium) Frames() iter.Seq[Frame] {
	return func(yield func(Frame) bool) {
		for v := range m.stations {
			for _, f := range m.stations[v].frames() {
				if !yield(f) {
					return
				}
			}
		}
	}
}

func (s *station) frames() []Frame {
	if s.phase == idle {
		return nil
	}
	return slices.Concat([]Frame{s.frame}, s.urgent.waiting(), s.ordinary.waiting())
}

func (s *station) take(taken []Frame, match func(Frame) bool) []Frame {
	return s.ordinary.take(s.urgent.take(taken, match), match)
}

func (m *Medium) partChanged(p world.Part, held bool) {
	switch v := p.Index(); {
	case !m.running:
	case p.IsLink():
		if held {
			m.sever(v)
		}
	case held:
		m.wipe(v)
		m.client.Switch(v, false)
	default:
		s := &m.stations[v]
		s.resume = m.clock.Now() + m.difs
		m.client.Switch(v, true)
	}
}

// wipe cuts off whatever a failed node was sending or receiving, and empties it.
func (m *Medium) wipe(node int) {
	s := &m.stations[node]
	for _, n := range m.w.Neighbours(node) {
		m.sever(int(n.Link))
	}
	frames := s.frames()
	s.urgent, s.ordinary = s.urgent.emptied(), s.ordinary.emptied()
	s.phase, s.failures, s.window = idle, retries{}, m.config.CWMin
	m.clock.Cancel(s.timer)
	m.clock.Cancel(s.answerTimer)
	if s.sending {
		m.clock.Cancel(s.endTimer)
		m.end(node)
	}
	s.slots, s.nav, s.claimed, s.from, s.garbled = noBackoff, 0, 0, nobody, false
	for _, f := range frames {
		m.client.Finish(node, f, Wiped)
	}
}
