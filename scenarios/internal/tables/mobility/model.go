// Package mobility places a scenario's random nodes, reads its [mobility]
// table, moves the nodes or replays their contacts, and measures how they move.
package mobility

import (
	"slices"

	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/scenarios/internal/movement"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// Model comes after the topology, and before whatever depends on positions.
var Model = study.Model{Tables: tables, InSeconds: true, Read: read, Review: review, Assumptions: assumptions, Words: words, Measures: measures, Defaults: defaults}

func assumptions(p *study.Point) []string {
	moving, traced := Of(p).Moving() > 0, Of(p).Kind == mobility.Trace
	return []string{
		study.When(moving && !traced, "Nodes move independently of each other."),
		study.When(moving && traced, "Nodes move as the trace says."),
		study.When(Of(p).Transient, "A node that has not entered, or has left, counts as down. Its failure law runs from time 0 all the same."),
		study.When(Of(p).Contacts != nil, "Links come and go as the trace says, and work both ways."),
	}
}

// Settings says where a point's nodes start and how they move. Its speeds are
// metres in the scenario's time unit.
type Settings struct {
	mobility.Model
	// Stated says that a [mobility] table gives positions, and StatesStart that it
	// chooses how nodes start or meet a wall.
	Stated, StatesStart bool
	// End is the time of a trace's last change.
	End float64
	// Transient says that some of a trace's nodes enter late or leave.
	Transient bool
	// Contacts is the process that replays a trace of contacts, or nil. The
	// model then has no kind, since no position changes.
	Contacts *study.Process
	// Process places and moves the nodes. Its New is nil if none is loose.
	Process study.Process

	// trace is what a movement file holds, and traced the node of each of its ids.
	trace  *movement.Trace
	traced map[string]int
}

// Of returns a point's settings. Every point has them.
func Of(p *study.Point) *Settings { return study.Get[Settings](p) }

// Traced reports whether positions or contacts follow a trace, which ends.
func (s *Settings) Traced() bool { return s.Kind == mobility.Trace || s.Contacts != nil && s.End > 0 }

// Deserted reports whether no node is there at time t.
func (s *Settings) Deserted(t float64) bool {
	return s.Transient && !slices.ContainsFunc(s.Nodes, func(r mobility.Role) bool { return r.Present(t) })
}

// Loose reports whether a node is placed at random or moves.
func (s *Settings) Loose(node int) bool { return s.Nodes != nil && s.Nodes[node].Loose() }

// Count returns how many nodes have a role that passes the test.
func (s *Settings) Count(test func(*mobility.Role) bool) (n int) {
	for i := range s.Nodes {
		if test(&s.Nodes[i]) {
			n++
		}
	}
	return n
}

// Moving returns how many nodes move.
func (s *Settings) Moving() int { return s.Count(func(r *mobility.Role) bool { return r.Moves }) }
