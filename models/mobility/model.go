// Package mobility places nodes and moves them along straight legs: by random
// waypoint, by random direction, or as a trace says. There is one event for
// each leg, and positions are worked out only when asked for. A [Schedule]
// stands in for movement where only its contacts are known.
//
// Distances are metres. Times are in any one unit, and speeds are metres in
// that unit.
package mobility

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/parameter"
	"dessim.example/dessim.git/sim"
)

// A Kind is a rule for choosing the next leg, named as in a scenario.
type Kind string

// The kinds of movement.
const (
	Waypoint  Kind = "random-waypoint"
	Direction Kind = "random-direction"
	Trace     Kind = "trace"
)

// A Wall is what a node does at the edge under [Direction].
type Wall string

// The wall rules. All but Uniform keep the nodes spread evenly.
const (
	Reflect Wall = "reflect" // as a mirror does
	Cosine  Wall = "cosine"  // a new heading, weighted by its cosine to the normal
	Uniform Wall = "uniform" // a new heading, uniform over the inward half
	Wrap    Wall = "wrap"    // on from the opposite edge
)

// A Model says where every node starts and how it moves. It must not change
// once it is in use; several worlds may share it.
type Model struct {
	// Kind is empty if nothing moves.
	Kind Kind
	// Width and Height give the area, from the origin.
	Width, Height float64
	// Each leg has a speed uniform between MinSpeed, which is positive, and
	// MaxSpeed. Each ends with a Pause.
	MinSpeed, MaxSpeed, Pause float64
	Wall                      Wall
	// Nodes has a role for each of the network's nodes.
	Nodes []Role
	// KeepStart has nodes start as their roles say even in a steady start.
	KeepStart bool
}

// A Role is one node's part in a model.
type Role struct {
	// A node starts at (X, Y), or at a uniform position if it is Random. One
	// that Moves and is Stationary starts in its long-run state instead.
	X, Y                      float64
	Random, Moves, Stationary bool
	// Track holds the legs of a node that moves by a [Trace]. They follow one
	// another from time 0, each takes some time, and the last never ends.
	Track []Leg
	// Such a node is there from Enters until Leaves, or for ever if that is 0.
	// At other times it is held down, and comes within range of no other.
	Enters, Leaves float64
}

// Present reports whether the node has entered by time t, and not left.
func (r *Role) Present(t float64) bool { return t >= r.Enters && (r.Leaves == 0 || t < r.Leaves) }

// Loose reports whether the node's position can differ from (X, Y).
func (r *Role) Loose() bool { return r.Random || r.Moves }

// Check returns the first mistake in the model, or nil.
func (m *Model) Check() error {
	drawsLegs := m.Kind == Waypoint || m.Kind == Direction
	if !drawsLegs && m.Kind != Trace && m.Kind != "" {
		return parameter.Invalid("model", "is no kind of movement", "use Waypoint, Direction or Trace")
	}
	hasArea := m.Width > 0 && m.Height > 0 && !math.IsInf(m.Width+m.Height, 0)
	if !hasArea && (drawsLegs || slices.ContainsFunc(m.Nodes, func(r Role) bool { return r.Random })) {
		return parameter.Invalid("model", "needs an area to move in", "give the area a width and a height")
	}
	for node, r := range m.Nodes {
		endless := len(r.Track) > 0 && math.IsInf(r.Track[len(r.Track)-1].Until, 1)
		if r.Moves && !drawsLegs && (m.Kind != Trace || !endless) {
			return parameter.Invalid("model", fmt.Sprintf("does not say how node %d moves", node), "give a kind, and under a trace a track whose last leg never ends")
		}
		ordered := r.Enters >= 0 && (r.Leaves == 0 || r.Leaves >= r.Enters)
		if (r.Enters != 0 || r.Leaves != 0) && (!r.Moves || m.Kind != Trace || !ordered) {
			return parameter.Invalid("activity", fmt.Sprintf("cannot hold for node %d", node), "have only nodes that follow a trace enter, and leave no sooner")
		}
	}
	if !drawsLegs {
		return nil
	}
	return m.checkLegs()
}

func (m *Model) checkLegs() error {
	switch {
	case m.MinSpeed > m.MaxSpeed:
		return parameter.Invalid("speed", "has its minimum above its maximum", "write [min, max]")
	case !(m.MaxSpeed > 0) || math.IsInf(m.MaxSpeed, 0):
		return parameter.Invalid("speed", "never takes a node anywhere", "use a finite speed above 0, or leave the movement out")
	case !(m.MinSpeed > 0):
		return parameter.Invalid("speed", "has a minimum of 0: ever slower legs take up ever more of the time, so the mean speed decays for ever and there is no long run",
			"use a minimum above 0, such as 1")
	case m.Kind == Waypoint:
	case !slices.Contains([]Wall{Reflect, Cosine, Uniform, Wrap}, m.Wall):
		return parameter.Invalid("wall", "is no wall rule", "use Reflect, Cosine, Uniform or Wrap")
	case m.Wall == Wrap && m.Pause > 0:
		return parameter.Invalid("pause", `means nothing with wall = "wrap", which leaves no wall to pause at`, "remove it")
	case m.Wall == Uniform && max(m.Width, m.Height) > thinnest*min(m.Width, m.Height):
		return parameter.Invalid("wall", fmt.Sprintf("takes too long to reach its long run in an area over %d times as long as it is wide", thinnest), `use "cosine" or "reflect"`)
	}
	return parameter.Between("pause", m.Pause, 0, math.MaxFloat64)
}

// purpose names the random streams, one for each node, that a fleet moves by.
const purpose = "movement"

// Legs yields the legs that a node takes in the replication with these seeds,
// unless that has a steady start. It needs no world, and may never end.
func (m *Model) Legs(seeds sim.Seeds, node int) iter.Seq[Leg] {
	return func(yield func(Leg) bool) {
		var w walker
		m.start(&w, node, seeds.Stream(purpose, uint64(node)), false)
		for yield(w.Leg) && !math.IsInf(w.Until, 1) {
			w.turn()
		}
	}
}

// Origin returns where the first of a node's [Model.Legs] begins.
func (m *Model) Origin(seeds sim.Seeds, node int) (x, y float64) {
	var w walker
	m.start(&w, node, seeds.Stream(purpose, uint64(node)), false)
	return w.X, w.Y
}

// TypicalLeg returns the rough length of a leg, for planning work.
func (m *Model) TypicalLeg() float64 {
	if m.Kind == Direction {
		return math.Pi / 2 * m.Width * m.Height / (m.Width + m.Height)
	}
	return (m.Width + m.Height) / 4
}

// TypicalSpeed returns the rough mean speed of a moving node, for planning work.
func (m *Model) TypicalSpeed() float64 { return 1 / (m.meanPace() + m.Pause/m.TypicalLeg()) }
