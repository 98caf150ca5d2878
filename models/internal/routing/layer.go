// Package routing carries packets from end to end over the MAC: by AODV, along
// ideal shortest paths, or in one direct hop.
package routing

import (
	"fmt"
	"iter"

	"dessim.example/dessim.git/models/internal/mac"
	"dessim.example/dessim.git/models/world"
)

// The protocols, by the names that scenarios give them.
const (
	AODV         = "aodv"
	ShortestPath = "shortest-path"
	Direct       = "direct"
)

// A Config chooses and tunes the protocol.
type Config struct {
	Protocol string
	Hello    HelloMode
	// LocalRepair lets the node upstream of a break seek a way round it.
	// NS3 makes AODV behave as ns-3's does, where that is not as RFC 3561 says.
	LocalRepair, NS3 bool
	MAC              mac.Config
	// Eligible, if set, picks the links that a shortest path may use. Drifts
	// says that its answers change with time, and not only with the world's events.
	Eligible func(w *world.World, link int) bool
	Drifts   bool
}

// ipAndUDP is the size of the headers on everything that is routed, in bytes.
const ipAndUDP = 28

// headerBytes returns what the protocol adds to a payload.
func (c Config) headerBytes() int {
	if c.Protocol == Direct {
		return 0
	}
	return ipAndUDP
}

// A Packet is one node's copy of a user's datagram.
type Packet struct {
	Flow, From, To, Bytes int
	Born                  mac.Tick
	Hops                  int
	// Standing marks the one packet that a saturated flow keeps at its
	// source. There is always room for it.
	Standing bool
	// salvaged says that this node has kept the packet after a break.
	salvaged bool
}

// A Cause is why a packet was dropped.
type Cause int

// The causes, and their number.
const (
	QueueFull Cause = iota
	RetryLimit
	NoRoute
	NodeDown
	HopLimit
	Causes
)

func (c Cause) String() string {
	return [...]string{"queue_full", "retry_limit", "no_route", "node_down", "hop_limit"}[c]
}

// A Ledger is told what becomes of each copy of a packet: exactly one of these.
// Its methods must not call the layer's.
type Ledger interface {
	Delivered(p *Packet)
	Dropped(node int, p *Packet, why Cause)
	// Passed means that the next hop has its own copy.
	Passed(p *Packet)
}

// A protocol decides where packets go. It is the MAC's client.
type protocol interface {
	mac.Client
	start()
	// send takes a packet at its source.
	send(p *Packet)
}

// A Layer is the network layer of all the nodes.
type Layer struct {
	Medium *mac.Medium
	// Control counts routing messages by type, once for each hop.
	Control [MessageTypes]int64
	// Visits counts the entries of tables and graphs that have been worked
	// through, which the calendar's events do not show.
	Visits int64

	config   Config
	w        *world.World
	clock    mac.Clock
	ledger   Ledger
	protocol protocol
	// hopLimit ends a packet that changing routes keep sending round.
	hopLimit int
}

// New returns the network layer of a world, with its MAC.
func New(w *world.World, clock mac.Clock, config Config, ledger Ledger) *Layer {
	l := &Layer{config: config, w: w, clock: clock, ledger: ledger, hopLimit: max(64, len(w.Network().Nodes))}
	if config.Protocol == AODV {
		l.protocol = newAODV(l)
	} else {
		l.protocol = newOracle(l)
	}
	l.Medium = mac.New(w, clock, config.MAC, l.protocol)
	return l
}

// Start begins a replication with no packets and no routes.
func (l *Layer) Start(w *world.World) {
	l.Control, l.Visits = [MessageTypes]int64{}, 0
	l.Medium.Start(w)
	l.protocol.start()
}

// Send takes a new packet at its source, which must be up.
func (l *Layer) Send(p *Packet) { l.protocol.send(p) }

// Refuses reports whether a packet would be dropped at once for want of a
// route. Unless eligibility drifts, that holds until the world changes.
func (l *Layer) Refuses(from, to int) bool {
	o, ok := l.protocol.(*oracle)
	return ok && o.nextHop(from, to) == none
}

// InFlight yields each packet that is in a queue, on the air or waiting for a route.
func (l *Layer) InFlight() iter.Seq[*Packet] {
	return func(yield func(*Packet) bool) {
		for f := range l.Medium.Frames() {
			if p, ok := f.Payload.(*Packet); ok && !f.Arrived && !yield(p) {
				return
			}
		}
		if a, ok := l.protocol.(*aodv); ok {
			a.buffered(yield)
		}
	}
}

// none stands for no node.
const none = -1

// forward queues a packet for a neighbour.
func (l *Layer) forward(node, next int, p *Packet) {
	if !l.Medium.Send(node, mac.Frame{To: next, Bytes: p.Bytes + l.config.headerBytes(), Payload: p, Reserved: p.Standing}) {
		l.ledger.Dropped(node, p, QueueFull)
	}
}

// admit takes in a packet from the air. It returns the node's own copy, or nil
// if the packet goes no further.
func (l *Layer) admit(node int, theirs *Packet) *Packet {
	p := *theirs
	p.Hops, p.Standing, p.salvaged = p.Hops+1, false, false
	switch {
	case node == p.To:
		l.ledger.Delivered(&p)
	case p.Hops >= l.hopLimit:
		l.ledger.Dropped(node, &p, HopLimit)
	default:
		return &p
	}
	return nil
}

// settle books the packet, if any, of a frame that the MAC is done with.
func (l *Layer) settle(node int, f mac.Frame, outcome mac.Outcome) {
	switch p, ok := f.Payload.(*Packet); {
	case !ok:
	case f.Arrived:
		l.ledger.Passed(p)
	case outcome == mac.Wiped:
		l.ledger.Dropped(node, p, NodeDown)
	default:
		l.ledger.Dropped(node, p, RetryLimit)
	}
}

func (l *Layer) id(node int) string { return l.w.Network().Nodes[node].ID }

// note writes to the trace. Call it only when the world is tracing.
func (l *Layer) note(event string, node int, format string, arguments ...any) {
	l.w.Note(event, world.Node(node), fmt.Sprintf(format, arguments...))
}
