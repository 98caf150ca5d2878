package packet

import (
	"fmt"

	"dessim.example/dessim.git/internal/mac"
	"dessim.example/dessim.git/internal/routing"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// An outcome is what one replication counted after its warm-up.
type outcome struct {
	seconds float64
	all     flowCounts
	flows   []flowCounts
	// Of the packets generated, those not delivered are dropped or in flight.
	dropped  [routing.Causes]int64
	inFlight int64
	// delay and hops are sums over the delivered packets.
	delay, hops float64
	control     [routing.MessageTypes]int64
	mac.Counts
}

// flowCounts follows the packets generated after the warm-up, but bits counts
// all that arrived after it, whenever they were generated.
type flowCounts struct{ generated, delivered, bits int64 }

// traffic is the process that generates the flows and keeps their books.
type traffic struct {
	*settings
	w     *world.World
	clock mac.Clock
	layer *routing.Layer
	// Counting starts at warmup, and no packet is made from end on.
	warmup, end mac.Tick
	seen        outcome

	// sent counts each constant-rate flow's turns to send.
	sent []int64
	// stalled lists the saturated flows that wait for the world to change.
	stalled []int

	onTurn, onWarm sim.HandlerFunc
}

// driftCheck is how often a stalled flow looks for a route that may come
// about with no event, as when a fading link drifts into range.
const driftCheck = 10 * mac.Millisecond

func newTraffic(w *world.World, s *settings, warmup, end mac.Tick) *traffic {
	t := &traffic{settings: s, w: w, clock: mac.NewClock(w, s.unitSeconds), warmup: warmup, end: end, sent: make([]int64, len(s.flows))}
	t.seen.flows = make([]flowCounts, len(s.flows))
	t.layer = routing.New(w, t.clock, s.Config, t)
	t.onTurn, t.onWarm = t.turn, t.warm
	w.OnReset(func() { t.stalled = t.stalled[:0] })
	w.WatchLinks(func(int, bool) { t.resume() })
	w.WatchParts(func(world.Part, bool) { t.resume() })
	return t
}

func (t *traffic) Start(w *world.World) {
	clear(t.sent)
	clear(t.seen.flows)
	t.seen = outcome{flows: t.seen.flows}
	t.clock.At(t.warmup, t.onWarm, 0)
	t.layer.Start(w)
	for i := range t.flows {
		t.schedule(i, t.flows[i].start)
	}
}

func (t *traffic) warm(int) {
	clear(t.layer.Control[:])
	t.layer.Medium.Counts = mac.Counts{}
}

func (t *traffic) schedule(flow int, at mac.Tick) {
	if at < t.end {
		t.clock.At(at, t.onTurn, flow)
	}
}

// turn makes a flow's next packet. A source that is down makes none.
func (t *traffic) turn(i int) {
	f, now := &t.flows[i], t.clock.Now()
	down := t.w.Held(world.Node(f.from))
	switch {
	case !f.saturated:
		t.sent[i]++
		if t.sent[i] < f.packets {
			t.schedule(i, f.due(t.sent[i]))
		}
	case down || t.layer.Refuses(f.from, f.to):
		if t.Drifts && !down {
			t.schedule(i, now+driftCheck)
		} else {
			t.stalled = append(t.stalled, i)
		}
		return
	}
	if down {
		return
	}
	p := &routing.Packet{Flow: i, From: f.from, To: f.to, Bytes: f.bytes, Born: now, Standing: f.saturated}
	if t.counts(p) {
		t.seen.flows[i].generated++
	}
	t.note("generate", f.from, p, "")
	t.layer.Send(p)
}

func (t *traffic) resume() {
	for _, i := range t.stalled {
		t.schedule(i, t.clock.Now())
	}
	t.stalled = t.stalled[:0]
}

func (t *traffic) counts(p *routing.Packet) bool { return p.Born >= t.warmup }

func (t *traffic) Delivered(p *routing.Packet) {
	now, f := t.clock.Now(), &t.seen.flows[p.Flow]
	if now > t.warmup {
		f.bits += 8 * int64(p.Bytes)
	}
	if t.counts(p) {
		f.delivered++
		t.seen.delay += t.clock.Time(now - p.Born)
		t.seen.hops += float64(p.Hops)
	}
	t.note("deliver", p.To, p, "")
}

func (t *traffic) Dropped(node int, p *routing.Packet, why routing.Cause) {
	if t.counts(p) {
		t.seen.dropped[why]++
	}
	t.note("drop", node, p, why.String())
	t.Passed(p)
}

// Passed gives a saturated flow its next turn once its packet has left the source.
func (t *traffic) Passed(p *routing.Packet) {
	if p.Standing {
		t.schedule(p.Flow, t.clock.Now())
	}
}

func (t *traffic) note(event string, node int, p *routing.Packet, remark string) {
	if !t.w.Tracing() {
		return
	}
	detail := fmt.Sprintf("packet of %s from time %g", t.flows[p.Flow].name, t.clock.Time(p.Born))
	if remark != "" {
		detail += ": " + remark
	}
	t.w.Note(event, world.Node(node), detail)
}

// outcome closes the books at the present time. It counts the packets in
// flight where they lie, so that a packet mislaid would leave them unbalanced.
func (t *traffic) outcome() *outcome {
	o := &t.seen
	o.seconds = float64(t.clock.Now()-t.warmup) / float64(mac.Second)
	o.control, o.Counts = t.layer.Control, t.layer.Medium.Counts
	o.all, o.inFlight = flowCounts{}, 0
	for _, f := range o.flows {
		o.all = flowCounts{o.all.generated + f.generated, o.all.delivered + f.delivered, o.all.bits + f.bits}
	}
	for p := range t.layer.InFlight() {
		if t.counts(p) {
			o.inFlight++
		}
	}
	return o
}

// eventCost is how many of the budget's events one of the calendar's is worth here.
const eventCost = 2

// work returns the effort so far, in the budget's events.
func (t *traffic) work() int64 {
	return eventCost*t.w.Events() + t.layer.Visits + t.layer.Medium.Visits
}
