package mobility

import (
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A Fleet is the process that places and moves all the nodes of a world.
type Fleet struct {
	w        *world.World
	model    *Model
	walkers  []walker
	watchers []func(node int, ended *Leg)
	ended    Leg
	legEnds  sim.Handler
}

// New returns the process that follows m, and makes it w's mover. Add it before
// any process that depends on positions. It panics if m fails [Model.Check] or
// has not one role for each of w's nodes.
func New(w *world.World, m *Model) *Fleet {
	if err := m.Check(); err != nil {
		panic("mobility: " + err.Error())
	}
	if len(m.Nodes) != len(w.Network().Nodes) {
		panic("mobility: the model needs one role for each node")
	}
	f := &Fleet{w: w, model: m, walkers: make([]walker, len(m.Nodes))}
	f.legEnds = sim.HandlerFunc(f.endLeg)
	w.SetMover(f)
	return f
}

// FleetOf returns the fleet that moves w's nodes, or nil.
func FleetOf(w *world.World) *Fleet {
	f, _ := w.Mover().(*Fleet)
	return f
}

// Start implements [world.Process].
func (f *Fleet) Start(w *world.World) {
	steady := w.Steady() && !f.model.KeepStart
	for node := range f.walkers {
		walker := &f.walkers[node]
		if role := &f.model.Nodes[node]; !role.Loose() {
			walker.Leg = still(role.X, role.Y)
			continue
		}
		f.model.start(walker, node, w.Stream(purpose, uint64(node)), steady)
		w.Calendar().At(walker.Until, 0, f.legEnds, node)
		if !walker.role.Present(0) {
			w.Hold(world.Node(node))
		}
	}
}

func (f *Fleet) endLeg(node int) {
	walker := &f.walkers[node]
	f.ended = walker.Leg
	walker.turn()
	f.w.Calendar().At(walker.Until, 0, f.legEnds, node)
	// A node is not held while its links come and go.
	was, is := walker.role.Present(f.ended.From), walker.role.Present(walker.From)
	if is && !was {
		f.w.Note("enter", world.Node(node), "")
		f.w.Release(world.Node(node))
	}
	for _, watch := range f.watchers {
		watch(node, &f.ended)
	}
	if was && !is {
		f.w.Note("leave", world.Node(node), "")
		f.w.Hold(world.Node(node))
	}
}

// WatchTurns registers a function to be called when a node has begun a new leg.
func (f *Fleet) WatchTurns(watch func(node int, ended *Leg)) { f.watchers = append(f.watchers, watch) }

// Model returns what the fleet follows.
func (f *Fleet) Model() *Model { return f.model }

// Leg returns the leg that a node is on.
func (f *Fleet) Leg(node int) *Leg { return &f.walkers[node].Leg }

// Position implements [world.Mover], for a time within the node's present leg.
func (f *Fleet) Position(node int, t float64) (x, y float64) { return f.walkers[node].At(t) }
