package packet

import (
	"fmt"

	"dessim.example/dessim.git/models/internal/mac"
	"dessim.example/dessim.git/models/internal/routing"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// Traffic is the process that generates a model's flows and keeps their books.
type Traffic struct {
	model Model
	w     *world.World
	clock mac.Clock
	layer *routing.Layer
	// Counting starts at warmup, and no packet is made from end on.
	warmup, end mac.Tick
	timetables  []timetable
	seen        Outcome
	dropped     [routing.Causes]int64

	// sent counts each constant-rate flow's turns to send.
	sent []int64
	// stalled lists the saturated flows that wait for the world to change.
	stalled []int

	onTurn, onWarm sim.HandlerFunc
}

// driftCheck is how often a stalled flow looks for a route that may come
// about with no event, as when a fading link drifts into range.
const driftCheck = 10 * mac.Millisecond

// New returns the model's traffic in w, or the error of [Model.Check]. Add it
// after the processes that change the world.
func New(w *world.World, m Model) (*Traffic, error) {
	if err := m.Check(w.Network()); err != nil {
		return nil, err
	}
	t := &Traffic{model: m, w: w, clock: mac.NewClock(w, m.UnitSeconds), sent: make([]int64, len(m.Flows))}
	t.warmup, t.end = m.span()
	for _, f := range m.Flows {
		t.timetables = append(t.timetables, m.timetable(f))
	}
	t.seen.Flows = make([]Counts, len(m.Flows))
	t.layer = routing.New(w, t.clock, m.config(), ledger{t})
	if m.CountLinks {
		links := newLinkCounter(w.Network())
		t.seen.Links, t.layer.Medium.OnAttempt = links.counts, links.count
	}
	t.onTurn, t.onWarm = t.turn, t.warm
	w.OnReset(func() { t.stalled = t.stalled[:0] })
	w.WatchLinks(func(int, bool) { t.resume() })
	w.WatchParts(func(world.Part, bool) { t.resume() })
	return t, nil
}

// Start implements [world.Process].
func (t *Traffic) Start(w *world.World) {
	clear(t.sent)
	clear(t.seen.Flows)
	clear(t.seen.Links)
	clear(t.dropped[:])
	t.seen = Outcome{Flows: t.seen.Flows, Links: t.seen.Links}
	t.clock.At(t.warmup, t.onWarm, 0)
	t.layer.Start(w)
	for i := range t.timetables {
		t.schedule(i, t.timetables[i].start)
	}
}

func (t *Traffic) warm(int) {
	clear(t.layer.Control[:])
	clear(t.seen.Links)
	t.layer.Medium.Counts = mac.Counts{}
}

func (t *Traffic) schedule(flow int, at mac.Tick) {
	if at < t.end {
		t.clock.At(at, t.onTurn, flow)
	}
}

// turn makes a flow's next packet. A source that is down makes none.
func (t *Traffic) turn(i int) {
	f, now := &t.model.Flows[i], t.clock.Now()
	down := t.w.Held(world.Node(f.From))
	switch {
	case !f.Saturated:
		t.sent[i]++
		if t.sent[i] < t.timetables[i].turns {
			t.schedule(i, t.timetables[i].due(t.sent[i]))
		}
	case down || t.layer.Refuses(f.From, f.To):
		if t.model.Drifts && !down {
			t.schedule(i, now+driftCheck)
		} else {
			t.stalled = append(t.stalled, i)
		}
		return
	}
	if down {
		return
	}
	p := &routing.Packet{Flow: i, From: f.From, To: f.To, Bytes: f.Bytes, Born: now, Standing: f.Saturated}
	if t.counts(p) {
		t.seen.Flows[i].Generated++
	}
	t.note("generate", f.From, p, "")
	t.layer.Send(p)
}

func (t *Traffic) resume() {
	for _, i := range t.stalled {
		t.schedule(i, t.clock.Now())
	}
	t.stalled = t.stalled[:0]
}

func (t *Traffic) counts(p *routing.Packet) bool { return p.Born >= t.warmup }

// A ledger is the traffic as the routing layer sees it.
type ledger struct{ *Traffic }

func (t ledger) Delivered(p *routing.Packet) {
	now, f := t.clock.Now(), &t.seen.Flows[p.Flow]
	if now > t.warmup {
		f.Bits += 8 * int64(p.Bytes)
	}
	if t.counts(p) {
		f.Delivered++
		t.seen.Delay += t.clock.Time(now - p.Born)
		t.seen.Hops += float64(p.Hops)
	}
	t.note("deliver", p.To, p, "")
}

func (t ledger) Dropped(node int, p *routing.Packet, why routing.Cause) {
	if t.counts(p) {
		t.dropped[why]++
	}
	t.note("drop", node, p, why.String())
	t.Passed(p)
}

// Passed gives a saturated flow its next turn once its packet has left the source.
func (t ledger) Passed(p *routing.Packet) {
	if p.Standing {
		t.schedule(p.Flow, t.clock.Now())
	}
}

func (t *Traffic) note(event string, node int, p *routing.Packet, remark string) {
	if !t.w.Tracing() {
		return
	}
	detail := fmt.Sprintf("packet of %s from time %g", t.model.Flows[p.Flow].Name, t.clock.Time(p.Born))
	if remark != "" {
		detail += ": " + remark
	}
	t.w.Note(event, world.Node(node), detail)
}

// Outcome closes the books at the present time. What it returns is valid until
// the world runs again. It counts the packets in flight where they lie, so that
// a packet mislaid would leave the books unbalanced.
func (t *Traffic) Outcome() *Outcome {
	o, control := &t.seen, &t.layer.Control
	o.Seconds = float64(t.clock.Now()-t.warmup) / float64(mac.Second)
	o.Control = Messages{control[routing.Request], control[routing.Reply], control[routing.Error], control[routing.Hello]}
	o.Attempts, o.Collisions = t.layer.Medium.Attempts, t.layer.Medium.Collisions
	o.Total = Counts{}
	for _, f := range o.Flows {
		o.Total = Counts{o.Total.Generated + f.Generated, o.Total.Delivered + f.Delivered, o.Total.Bits + f.Bits}
	}
	o.Undelivered = Fates{
		QueueFull: t.dropped[routing.QueueFull], RetryLimit: t.dropped[routing.RetryLimit], NoRoute: t.dropped[routing.NoRoute],
		NodeDown: t.dropped[routing.NodeDown], HopLimit: t.dropped[routing.HopLimit],
	}
	for p := range t.layer.InFlight() {
		if t.counts(p) {
			o.Undelivered.InFlight++
		}
	}
	return o
}

// eventCost is how many units of work one of the calendar's events is worth here.
const eventCost = 2

// Work returns the effort of the replication so far, in units that each take
// about as long as a simple event. It does not depend on the machine.
func (t *Traffic) Work() int64 {
	return eventCost*t.w.Events() + t.layer.Visits + t.layer.Medium.Visits
}
