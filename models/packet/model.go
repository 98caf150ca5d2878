// Package packet sends flows of packets through a world, over a routing
// protocol and the distributed coordination function of IEEE 802.11, and
// counts what becomes of them.
//
// Traffic changes nothing in the world, and feels all that other processes do:
// failures, movement and fades. It counts time in whole microseconds.
package packet

import (
	"cmp"
	"math"
	"time"

	"dessim.example/dessim.git/models/internal/mac"
	"dessim.example/dessim.git/models/internal/routing"
	"dessim.example/dessim.git/models/world"
)

// A Model is some flows and the protocols that carry them. Times that are
// plain numbers are in the world's unit.
type Model struct {
	// UnitSeconds is the world's unit of time, in seconds.
	UnitSeconds float64
	Flows       []Flow
	// Counting starts at Warmup, and no packet is made from Horizon on. See
	// [Model.End] for a Horizon of 0.
	Warmup, Horizon float64

	// Routing is AODV if it is empty. Only AODV sends hellos.
	Routing Routing
	Hellos  Hellos
	// LocalRepair lets the node upstream of a break seek a way round it, under AODV.
	LocalRepair bool
	// Eligible, if set, picks the links that a shortest path may use. Drifts
	// says that its answers change with time, and not only with the world's events.
	Eligible func(w *world.World, link int) bool
	Drifts   bool

	MAC MAC
	// Variant is Standard if it is empty.
	Variant Variant

	// CountLinks asks for [Outcome.Links].
	CountLinks bool
}

// A Flow is one source's packets for one destination.
type Flow struct {
	// Name is for traces.
	Name string
	// From and To are nodes, and Bytes is the payload of each packet.
	From, To, Bytes int
	// The source has a turn at Start and then at each Interval: Packets turns,
	// or without end if that is 0. A source that is down misses its turn.
	Start, Interval float64
	Packets         int64
	// A Saturated flow has no interval: it makes a packet as the last leaves the source.
	Saturated bool
}

// Routing names a routing protocol.
type Routing string

// The protocols.
const (
	// AODV is the Ad hoc On-Demand Distance Vector routing of RFC 3561.
	AODV Routing = routing.AODV
	// ShortestPath is an ideal: it knows every usable link at once, for free.
	ShortestPath Routing = routing.ShortestPath
	// Direct sends in one hop, with no IP header.
	Direct Routing = routing.Direct
)

// A Variant says whose account of the protocols is followed.
type Variant string

// The variants.
const (
	// Standard follows RFC 3561 and IEEE 802.11.
	Standard Variant = "standard"
	// NS3 follows ns-3 3.37 in its AODV, its access to the medium and, under
	// [SINR], its receiver. Its routes can form loops.
	NS3 Variant = "ns-3"
)

// NetDiameter is the most hops that AODV searches.
const NetDiameter = routing.NetDiameter

// Hellos says which nodes send AODV's hello messages.
type Hellos int

// The choices.
const (
	// HelloActive is the RFC's advice: only nodes on an active route.
	HelloActive = Hellos(routing.HelloActive)
	HelloAlways = Hellos(routing.HelloAlways)
	HelloNever  = Hellos(routing.HelloNever)
)

// MAC holds the parameters of 802.11 that all stations share. Start from [DefaultMAC].
type MAC struct {
	// Bitrate is that of unicast data and its ACKs, in bits per second.
	Bitrate float64
	// Slot and SIFS are whole microseconds.
	Slot, SIFS time.Duration
	// A back-off is uniform from 0 to the contention window, in slots. The
	// window starts at CWMin, and each failure makes it 2w + 1, up to CWMax.
	CWMin, CWMax int
	// RetryLimit is the number of attempts at a frame, the first included. With
	// RTS it limits the unanswered RTSs in a row, and LongRetryLimit the
	// attempts at the data that follow a CTS.
	RetryLimit, LongRetryLimit int
	// RTS puts an RTS and a CTS before each unicast frame.
	RTS bool
	// Queue is how many packets may wait at a node for the medium, and at a
	// source for each route.
	Queue int
	// SINR, if set, decides reception by power. Otherwise a station senses just
	// those to which it has a link, and frames that overlap there are all lost.
	SINR *SINR
}

// SINR is the physical interference model. Every frame reaches every station,
// with a power that falls with distance, and survives while it exceeds the sum
// of all others by CaptureDB. To be decoded it still needs a usable link, and
// must pass that link's draws. Distances are metres.
type SINR struct {
	// Range is the radio's, at which the median power is the receiver's
	// sensitivity. It is 0 if there is no radio.
	Range float64
	// SenseRange is the distance at which one sender just keeps the medium busy.
	SenseRange       float64
	PathLossExponent float64
	CaptureDB        float64
	// ShadowingDB is the deviation of the radio's log-normal shadowing. A
	// frame's power is drawn to agree with whether the radio let it through.
	ShadowingDB float64
	// Rayleigh gives each frame an independent Rayleigh fade at each station.
	Rayleigh bool
	// Positioned says that a process gives a position to the nodes that the
	// network neither places nor scatters.
	Positioned bool
}

// DefaultMAC returns 802.11b at 2 Mb/s.
func DefaultMAC() MAC {
	c := mac.Default
	return MAC{
		Bitrate: c.Bitrate, Slot: time.Duration(c.Slot) * time.Microsecond, SIFS: time.Duration(c.SIFS) * time.Microsecond,
		CWMin: c.CWMin, CWMax: c.CWMax, RetryLimit: c.RetryLimit, LongRetryLimit: c.LongRetryLimit, Queue: c.Queue,
	}
}

func (c MAC) config(variant Variant) mac.Config {
	config := mac.Config{
		Bitrate: c.Bitrate, Slot: mac.Tick(c.Slot.Microseconds()), SIFS: mac.Tick(c.SIFS.Microseconds()), CWMin: c.CWMin, CWMax: c.CWMax,
		RetryLimit: c.RetryLimit, LongRetryLimit: c.LongRetryLimit, RTS: c.RTS, Queue: c.Queue, Eager: variant == NS3,
	}
	if s := c.SINR; s != nil {
		config.SINR = &mac.SINR{
			Range: s.Range, SenseRange: s.SenseRange, Exponent: s.PathLossExponent, CaptureDB: s.CaptureDB,
			ShadowingDB: s.ShadowingDB, Rayleigh: s.Rayleigh, BitErrors: variant == NS3,
		}
	}
	return config
}

func (m *Model) config() routing.Config {
	return routing.Config{
		Protocol: string(cmp.Or(m.Routing, AODV)), Hello: routing.HelloMode(m.Hellos), MAC: m.MAC.config(m.Variant),
		LocalRepair: m.LocalRepair, NS3: m.Variant == NS3, Eligible: m.Eligible, Drifts: m.Drifts,
	}
}

// drainTime follows the last packet when no horizon is stated. It is longer
// than a route discovery that fails.
const drainTime = 30 * mac.Second

// End returns when a replication ends: at the Horizon, or if that is 0, 30 s
// after the last packet. It is +Inf if there is no last packet, or if that is
// beyond the 35 years for which microseconds can be counted.
func (m *Model) End() float64 {
	_, end := m.span()
	if end == mac.MaxTick {
		return math.Inf(1)
	}
	return float64(end) / m.ticks(1)
}

func (m *Model) span() (warmup, end mac.Tick) {
	warmup = nearest(m.ticks(m.Warmup))
	if m.Horizon > 0 {
		return warmup, max(1, nearest(m.ticks(m.Horizon)))
	}
	for _, f := range m.Flows {
		if f.Saturated || f.Packets == 0 {
			return warmup, mac.MaxTick
		}
		end = max(end, m.timetable(f).due(f.Packets-1)+drainTime)
	}
	return warmup, min(end, mac.MaxTick)
}

// Sends reports whether a flow has a turn between the warm-up and the end.
func (m *Model) Sends(flow int) bool {
	warmup, end := m.span()
	t := m.timetable(m.Flows[flow])
	if m.Flows[flow].Saturated {
		return max(t.start, warmup) < end
	}
	first := max(0, math.Ceil((float64(warmup-t.start)-0.5)/t.interval))
	return first < float64(t.turns) && t.due(int64(first)) < end
}

// LeastWork returns a low estimate of [Traffic.Work] for one replication among
// so many nodes.
func (m *Model) LeastWork(nodes int) float64 {
	const perPacket, perHello, perExchange = eventCost, 3 * eventCost, 5 * eventCost
	_, end := m.span()
	c := m.MAC.config(m.Variant)
	var offered, saturated float64
	if m.Hellos == HelloAlways {
		offered = perHello * float64(nodes) * float64(end/mac.Second)
	}
	for _, f := range m.Flows {
		t := m.timetable(f)
		length := float64(max(0, end-t.start))
		if f.Saturated {
			// Saturated flows may all share one channel, so only the busiest counts.
			cycle := c.Airtime(mac.Frame{Bytes: f.Bytes}) + mac.Preamble + c.Slot*mac.Tick(2+c.CWMin/2)
			saturated = max(saturated, perExchange*length/float64(cycle))
		} else {
			offered += perPacket * min(float64(t.turns), length/t.interval)
		}
	}
	return offered + saturated
}

// A timetable is a flow's turns, in ticks. The interval keeps its fraction, so
// that rounding does not add up.
type timetable struct {
	start    mac.Tick
	interval float64
	turns    int64
}

func (m *Model) timetable(f Flow) timetable {
	return timetable{nearest(m.ticks(f.Start)), min(m.ticks(f.Interval), float64(mac.MaxTick)), cmp.Or(f.Packets, math.MaxInt64)}
}

// due returns the time of turn i, counted from 0.
func (t timetable) due(i int64) mac.Tick { return nearest(float64(t.start) + float64(i)*t.interval) }

func (m *Model) ticks(duration float64) float64 {
	return duration * (m.UnitSeconds * float64(mac.Second))
}

// nearest rounds to a tick. Whatever lies beyond the clock's reach is MaxTick.
func nearest(ticks float64) mac.Tick { return mac.Tick(min(ticks+0.5, float64(mac.MaxTick))) }
