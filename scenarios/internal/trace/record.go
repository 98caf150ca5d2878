package trace

import (
	"context"
	"fmt"
	"math"

	"dessim.example/dessim.git/internal/cutoff"
	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/result"
)

// These keep a replay to well under a megabyte, and to a pace that the eye can follow.
const (
	minChanges, maxChanges = 160, 3000
	changesPerPart         = 8
	maxCutOffChanges       = 20_000
	maxRecordedEvents      = 300_000
	maxFrames              = 900
	maxPositions           = 24_000
	// draws is how many observations stand for a world in which no time passes.
	draws = 40
)

// A recorder notes the changes of a world in a trace.
type recorder struct {
	w     *world.World
	trace *result.Trace
	// spans finds an added link's place in the layout by its ends.
	spans  map[[2]int]int
	absent map[world.Part]bool
	spares *spares
	// shown is each part's last recorded state.
	shown map[world.Part]result.State
	// away says that a node is not there now; nil if nodes do not move.
	away func(node int) bool
	// listed is how many links the network describes.
	listed int
	// now gives the time of a change; nil while changes are not noted.
	now func() float64
	// room is how many more changes fit.
	room int
	// cutOff says which nodes are so now. They were last judged after this many
	// changes of parts, the last of which was at changedAt.
	cutOff    []bool
	judged    int
	changedAt float64
}

// Record returns the start of a replication. It returns nil if the network is
// too large to draw.
func Record(ctx context.Context, r Replication) (*result.Trace, error) {
	w, rec := r.World, startRecording(r)
	if rec == nil {
		return nil, nil
	}
	rec.noteCutOff()
	if r.Clockless && !r.PerFrame && endless(w.Calendar().Next()) {
		rec.observe()
		return rec.trace, ctx.Err()
	}
	whole, struck := false, math.Inf(1)
	if r.Strikes {
		w.Trace(func(event string, _ world.Part, _ string) {
			if event == "struck" {
				struck = min(struck, w.Now())
			}
		})
	}
	for !whole && rec.room > 0 && w.Events() < maxRecordedEvents && ctx.Err() == nil {
		whole = w.Run(r.Until, 1) // one instant
		rec.noteSpares()
		rec.noteCutOff()
	}
	rec.now = nil
	t := rec.trace
	t.Until = w.Now()
	switch {
	case whole && endless(r.Until) && t.Until > 0:
		t.Until *= 1.1
		t.Note = "Nothing changes after the last event shown."
	case t.Until == 0:
		t.Until, t.Note = 1, "Nothing changes in this run."
	}
	if r.Clockless && !r.PerFrame {
		t.Note += " What has no clock is drawn once, at the start."
	}
	if w.Network().Features()&network.ImperfectCoverage != 0 {
		t.Note += " While a failure is not handled, every node is shown as failed."
	}
	film(ctx, r, t)
	t.Beside = r.Strikes && struck > t.Until
	if r.Strikes && !t.Beside {
		t.Note += fmt.Sprintf(" The first strike that brings a node down comes at %.4g %s.", struck, t.Unit)
	}
	return t, ctx.Err()
}

// Start returns the network as it stands at the start of a replication, or
// nil if it is too large to draw.
func Start(r Replication) *result.Layout {
	if rec := startRecording(r); rec != nil {
		return rec.trace.Layout
	}
	return nil
}

// startRecording begins the replication, unless its network is too large to draw.
func startRecording(r Replication) *recorder {
	w := r.World
	layout := MarkCandidates(Layout(w.Network()), r.Absent)
	if layout == nil {
		return nil
	}
	layout.Varies = r.Varies
	rec := &recorder{w: w, trace: &result.Trace{Layout: layout, Unit: r.TimeUnit}, spans: map[[2]int]int{}, listed: len(layout.Links)}
	rec.absent, rec.spares, rec.shown = map[world.Part]bool{}, watchSpares(w), map[world.Part]result.State{}
	for _, p := range r.Absent {
		rec.absent[p] = true
	}
	for i, link := range layout.Links {
		if link.Candidate {
			rec.absent[world.Link(i)] = true
		}
	}
	w.WatchParts(func(p world.Part, _ bool) { rec.note(p) })
	w.WatchLinks(func(link int, _ bool) { rec.note(world.Link(link)) })
	if fleet := mobility.FleetOf(w); fleet != nil {
		rec.watchVisits(fleet)
	}
	w.WatchUp(func(bool) { rec.noteNetwork() })
	r.begin()
	if w.Links() > result.MaxDrawnLinks {
		return nil
	}
	rec.noteStart()
	return rec
}

// watchVisits has a node that has not entered, or has left, shown as absent and not as down.
func (rec *recorder) watchVisits(fleet *mobility.Fleet) {
	roles := fleet.Model().Nodes
	rec.away = func(node int) bool { return !roles[node].Present(rec.w.Now()) }
	fleet.WatchTurns(func(node int, ended *mobility.Leg) {
		// If the node has failed, no other change is seen.
		if p := world.Node(node); rec.away(node) == roles[node].Present(ended.From) && rec.w.Held(p) {
			rec.note(p)
		}
	})
}

// noteStart records where the nodes are at time 0, and what is not up.
func (rec *recorder) noteStart() {
	w, layout := rec.w, rec.trace.Layout
	rec.now = w.Now
	for v, node := range w.Network().Nodes {
		if site := &layout.Nodes[v]; node.Random || node.Placed || layout.Varies && isPlaced(w, v) {
			site.X, site.Y = w.Position(v)
			site.Placed = true
		}
		if w.Held(world.Node(v)) {
			rec.note(world.Node(v))
		}
	}
	for link := range w.Links() {
		p := world.Link(link)
		if present := w.Present(link); present && link >= rec.listed || link < rec.listed && (!present || w.Held(p) || rec.absent[p]) {
			rec.note(p)
		}
	}
	rec.noteNetwork()
	rec.room = min(max(changesPerPart*(len(layout.Nodes)+len(layout.Links)), minChanges), maxChanges)
}

// isPlaced reports whether a process has put a node anywhere but the origin.
func isPlaced(w *world.World, node int) bool {
	x, y := w.Position(node)
	return x != 0 || y != 0
}

// observe records independent observations, one to a unit of time.
func (rec *recorder) observe() {
	t := rec.trace
	t.Unit, t.Note = "", "Nothing here has a clock, so each step is an independent observation."
	rec.now, rec.room = func() float64 { return t.Until }, maxChanges
	for t.Until = 1; t.Until < draws && rec.room > 0; t.Until++ {
		rec.w.Observe()
		rec.noteNetwork()
		rec.noteCutOff()
	}
}

func (rec *recorder) stateOf(p world.Part) result.State {
	away := !p.IsLink() && rec.away != nil && rec.away(p.Index())
	switch {
	case away || rec.absent[p] || p.IsLink() && !rec.w.Present(p.Index()):
		return result.Absent
	case !rec.w.Held(p):
		return result.Up
	case rec.spares.waits(p):
		return result.Spare
	}
	return result.Down
}

// noteSpares records, at the end of an instant, the spares that failed and the
// failed parts that became spares. They stay held, so no watcher hears of it.
func (rec *recorder) noteSpares() {
	for _, p := range rec.spares.members {
		if rec.stateOf(p) != rec.shown[p] {
			rec.note(p)
		}
	}
}

// note records a part's present state.
func (rec *recorder) note(p world.Part) {
	// What befalls a part that is not built would look like its being lost again.
	if rec.now == nil || rec.absent[p] && rec.shown[p] == result.Absent {
		return
	}
	change := result.Change{Time: rec.now(), Index: p.Index(), State: rec.stateOf(p)}
	rec.shown[p] = change.State
	if t := rec.trace; p.IsLink() {
		change.Index = rec.span(p.Index())
		t.Links = append(t.Links, change)
	} else {
		t.Nodes = append(t.Nodes, change)
	}
	rec.changedAt = change.Time
	rec.room--
	if rec.room == 0 {
		rec.w.Stop()
	}
}

func (rec *recorder) noteNetwork() {
	if rec.now == nil {
		return
	}
	t, state := rec.trace, result.Down
	if rec.w.Up() {
		state = result.Up
	}
	if n := len(t.Network); n == 0 || t.Network[n-1].State != state {
		t.Network = append(t.Network, result.Change{Time: rec.now(), State: state})
	}
}

// noteCutOff records, at the end of an instant, whom its changes cut off or rejoined.
func (rec *recorder) noteCutOff() {
	t := rec.trace
	changes := len(t.Nodes) + len(t.Links)
	if rec.cutOff != nil && changes == rec.judged {
		return
	}
	now := cutoff.Terminals(rec.w)
	for v, cut := range now {
		if was := rec.cutOff != nil && rec.cutOff[v]; cut && !was {
			t.CutOff = append(t.CutOff, result.Change{Time: rec.changedAt, Index: v, State: result.Down})
		} else if was && !cut {
			t.CutOff = append(t.CutOff, result.Change{Time: rec.changedAt, Index: v, State: result.Up})
		}
	}
	rec.cutOff, rec.judged = now, changes
	if len(t.CutOff) > maxCutOffChanges {
		rec.room = 0
	}
}

// span returns a link's index in the layout. A pair that meets for the first
// time is added to it, as absent until now.
func (rec *recorder) span(link int) int {
	if link < rec.listed {
		return link
	}
	a, b := rec.w.Ends(link)
	pair, t := [2]int{min(a, b), max(a, b)}, rec.trace
	i, met := rec.spans[pair]
	if !met {
		i = len(t.Layout.Links)
		rec.spans[pair] = i
		t.Layout.Links = append(t.Layout.Links, result.Span{ID: addedLinkID(rec.w, link), From: pair[0], To: pair[1]})
		if rec.now() > 0 {
			t.Links = append([]result.Change{{Index: i, State: result.Absent}}, t.Links...)
		}
	}
	return i
}
