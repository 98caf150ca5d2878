package motion

import "dessim.example/dessim.git/models/world"

// Purpose names the random streams, one for each node, that a fleet moves by.
const Purpose = "movement"

// A Fleet is the process that places and moves all the nodes of a world. It
// has one event for each leg, and works out positions only when asked.
type Fleet struct {
	// KeepStart has nodes start as their roles say even in a steady start.
	KeepStart bool

	w        *world.World
	plan     *Plan
	walkers  []Walker
	watchers []func(node int, ended *Leg)
	ended    Leg
}

// NewFleet returns the process that follows plan, and makes it w's mover.
func NewFleet(w *world.World, plan *Plan) *Fleet {
	f := &Fleet{w: w, plan: plan, walkers: make([]Walker, len(plan.Nodes))}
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
	steady := w.Steady() && !f.KeepStart
	for node := range f.walkers {
		walker := &f.walkers[node]
		if role := &f.plan.Nodes[node]; !role.Loose() {
			walker.Leg = still(role.X, role.Y)
			continue
		}
		f.plan.Start(walker, node, w.Stream(Purpose, uint64(node)), steady)
		w.Calendar().At(walker.Until, 0, f, node)
	}
}

// Handle ends a node's leg.
func (f *Fleet) Handle(node int) {
	walker := &f.walkers[node]
	f.ended = walker.Leg
	walker.Turn()
	f.w.Calendar().At(walker.Until, 0, f, node)
	for _, watch := range f.watchers {
		watch(node, &f.ended)
	}
}

// WatchTurns registers a function to be called when a node has begun a new leg.
func (f *Fleet) WatchTurns(watch func(node int, ended *Leg)) { f.watchers = append(f.watchers, watch) }

// Leg returns the leg that a node is on.
func (f *Fleet) Leg(node int) *Leg { return &f.walkers[node].Leg }

// Position implements [world.Mover], for a time within the node's present leg.
func (f *Fleet) Position(node int, t float64) (x, y float64) { return f.walkers[node].At(t) }
