package mobility

import (
	"fmt"
	"math"
	"sync"

	"dessim.example/dessim.git/internal/parameter"
	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/movement"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// readContacts adds the trace's nodes to the network, and the process that links them.
func (s *Settings) readContacts(p *study.Point, t config.Value) {
	file := t.Need("file")
	trace := config.ParseFile(file, "contacts", func(f config.File) (*movement.Contacts, error) { return movement.ReadContacts(f.Name, f.Data) })
	if t.Err() != nil || !topology.Of(p).Room(file, len(trace.IDs), 0) {
		return
	}
	if trace.Unitless > 0 && t.Seconds() != 1 {
		file.Report(&config.Error{
			File: file.Text(), Line: trace.Unitless,
			Problem: fmt.Sprintf("a time has no unit, and may be in seconds, as in other traces, or in the scenario's %s", t.TimeUnit()),
			Remedy:  "put the unit in the headings, as in start (s), end (s)",
		})
	}
	origin, nodes := readOrigin(t, trace), addNodes(p, trace.IDs)
	s.Stated, s.End = false, (trace.End-origin)/t.Seconds()
	s.castNodes(p)
	contacts := make([]mobility.Contact, 0, len(trace.List))
	for _, c := range trace.List {
		from, until := max(0, c.From-origin)/t.Seconds(), (c.Until-origin)/t.Seconds()
		if until > from {
			contacts = append(contacts, mobility.Contact{A: nodes[c.A], B: nodes[c.B], From: from, Until: until})
		}
	}
	schedule, err := mobility.NewSchedule(contacts)
	if err != nil {
		parameter.Report(err, t.Get)
		return
	}
	s.Contacts = &study.Process{
		Name: "[mobility]", Does: study.Links, Exposed: study.HoldsNothing, Why: "the links follow a trace",
		Traits: study.Traits{Rewires: true, Deterministic: true}, New: schedule.Process,
	}
	if q := s.Contacts; s.End > 0 {
		q.Clock, q.NoLongRun, q.EventRate = true, "the contacts are a finite trace", 2*float64(len(contacts))/s.End
	}
	p.Processes = append(p.Processes, *s.Contacts)
	s.remarkOnContacts(p, trace)
	topology.Of(p).WarnOfOneWayPairs("The trace", meetIn(contacts))
}

// meetIn returns a test of whether two nodes have any of the contacts.
func meetIn(contacts []mobility.Contact) func(a, b int) bool {
	pairs := sync.OnceValue(func() map[[2]int]bool {
		met := map[[2]int]bool{}
		for _, c := range contacts {
			met[[2]int{c.A, c.B}] = true
		}
		return met
	})
	return func(a, b int) bool { return pairs()[[2]int{a, b}] || pairs()[[2]int{b, a}] }
}

// readOrigin returns the time in the file, in seconds, that is the scenario's time 0.
func readOrigin(t config.Value, trace *movement.Contacts) float64 {
	const unixTime = 1e8 // 1973; no trace waits three years for its first contact
	v := t.Get("origin")
	if !v.Present() && trace.Start > unixTime {
		t.Get("file").Invalid(fmt.Sprintf("starts at %.0f s, which seems to be Unix time", trace.Start),
			fmt.Sprintf(`say which instant is time 0, as in mobility.origin = "%.0fs"`, math.Floor(trace.Start)))
	}
	// A nanosecond's rounding from another unit must not put the first contacts after time 0.
	origin := v.Duration() * t.Seconds()
	if math.Abs(origin-trace.Start) <= 1e-15*origin {
		origin = trace.Start
	}
	if origin > trace.End {
		v.Invalid(fmt.Sprintf("is after the trace's end, at %.12g s", trace.End), "give a time within it")
	}
	return origin
}

// addNodes returns the node of each id. It warns if the ids and the nodes that
// the scenario has without links seem to be different names for the same ones.
func addNodes(p *study.Point, ids []string) []int {
	source, listed := topology.Of(p), len(p.Network.Nodes)
	nodes, linked := make([]int, len(ids)), make([]bool, listed+len(ids))
	for i, id := range ids {
		nodes[i] = source.AddNode(id)
		linked[nodes[i]] = true
	}
	for _, l := range p.Network.Links {
		linked[l.From], linked[l.To] = true, true
	}
	var lone, added []world.Part
	for node := range p.Network.Nodes {
		if node >= listed {
			added = append(added, world.Node(node))
		} else if !linked[node] && !source.Record(world.Node(node)).Get("new").Bool() {
			lone = append(lone, world.Node(node))
		}
	}
	if lone != nil && added != nil {
		p.Warn(study.NewNode, "The trace has no contact for %s, and adds %s, which [network] lacks. Spell them alike or, for a node that meets none, set new = true.",
			source.Some(lone), source.Some(added))
	}
	return nodes
}

func (s *Settings) remarkOnContacts(p *study.Point, trace *movement.Contacts) {
	p.Notes = append(p.Notes, trace.Notes...)
	if trace.Doubt != "" {
		p.Warn(study.Unpaired, "%s", trace.Doubt)
	}
	if ids := trace.Alike; ids != nil {
		p.Warn(study.NewNode, `The trace's %s and %s are taken for two nodes. Spell them alike or, if they are two, set accept = ["new-node"].`, config.Quote(ids[0]), config.Quote(ids[1]))
	}
	if len(p.Network.Links) > 0 {
		p.Note("The listed links last throughout, whatever the trace says of their pairs.")
	}
	p.Note("The trace ends at %.6g %s, and its links then stay as they are.", s.End, p.Root.TimeUnit())
}
