// Package trace follows one replication of a world: in full as CSV, or its
// start as data for a replay.
package trace

import (
	"context"
	"math"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// A Replication says what to follow.
type Replication struct {
	// World has its processes. Following it adds watchers that stay.
	World *world.World
	Seeds sim.Seeds
	// Until is the time at which to stop, or +Inf.
	Until float64
	// TimeUnit names the unit of the world's clock.
	TimeUnit string
	// Clockless says that something is drawn at each observation.
	Clockless bool
	// PerFrame says that traffic draws it for each frame instead.
	PerFrame bool
	// Absent lists the parts that a plan has not added.
	Absent []world.Part
	// Varies says that processes place the nodes or decide the links.
	Varies bool
	// Strikes says that disasters come in time, so that a replay needs one.
	Strikes bool
}

// begin starts the replication, with one draw of whatever has no clock.
func (r Replication) begin() {
	r.World.Begin(r.Seeds, false)
	if !r.PerFrame {
		r.World.Observe()
	}
}

// run advances the world to until, unless maxEvents events since the start,
// done or ctx stop it sooner. It reports whether it got there.
func (r Replication) run(ctx context.Context, until float64, maxEvents int64, done func() bool) bool {
	const slice = 4096 // events between looks at ctx
	for w := r.World; ctx.Err() == nil && !done() && w.Events() < maxEvents; {
		if w.Run(until, min(slice, maxEvents-w.Events())) {
			return true
		}
	}
	return false
}

// Layout describes a network for drawing, or returns nil if it is too large.
func Layout(net *network.Network) *result.Layout {
	if len(net.Nodes) > result.MaxDrawnNodes || len(net.Links) > result.MaxDrawnLinks {
		return nil
	}
	l := &result.Layout{Geographic: net.Geographic, Width: net.Width, Height: net.Height, Torus: net.Torus}
	for _, n := range net.Nodes {
		l.Nodes = append(l.Nodes, result.Site{ID: n.ID, Label: n.Tags["label"], X: n.X, Y: n.Y, Placed: n.Placed})
	}
	for _, v := range net.Terminals {
		l.Nodes[v].Terminal = true
	}
	for _, v := range net.Gateways {
		l.Nodes[v].Gateway = true
	}
	for i, id := range net.LinkIDs() {
		l.Links = append(l.Links, result.Span{ID: id, From: int(net.Links[i].From), To: int(net.Links[i].To), OneWay: net.Links[i].OneWay})
	}
	return l
}

// MarkCandidates marks in a layout, which may be nil, the absent parts and the links of absent nodes.
func MarkCandidates(l *result.Layout, absent []world.Part) *result.Layout {
	if l == nil {
		return nil
	}
	for _, part := range absent {
		if part.IsLink() {
			l.Links[part.Index()].Candidate = true
		} else {
			l.Nodes[part.Index()].Candidate = true
		}
	}
	for i, link := range l.Links {
		l.Links[i].Candidate = link.Candidate || l.Nodes[link.From].Candidate || l.Nodes[link.To].Candidate
	}
	return l
}

// addedLinkID names a link that a process added by its ends, in node order.
func addedLinkID(w *world.World, link int) string {
	a, b := w.Ends(link)
	nodes := w.Network().Nodes
	return nodes[min(a, b)].ID + "-" + nodes[max(a, b)].ID
}

func endless(t float64) bool { return math.IsInf(t, 1) }
