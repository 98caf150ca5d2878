// Package world is the live state of a simulated network: which parts are
// down, which links exist, where the nodes are, and who is connected.
//
// Processes change the world and watchers observe it. A part is usable while
// no cause holds it down, and each process answers only for its own holds, so
// processes that know nothing of each other compose.
//
// A World serves many replications, one at a time, on one goroutine.
// Processes and watchers are registered once and kept across them.
package world

import (
	"math"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// A Process changes the world as time passes.
type Process interface {
	// Start is called at time 0 of each replication. It forgets the last
	// replication, sets the initial state and schedules the first events.
	Start(w *World)
}

// A World is a network in the course of a replication.
type World struct {
	net       *network.Network
	criterion network.Criterion
	cal       *sim.Calendar
	processes []Process
	seeds     sim.Seeds
	steady    bool

	graph
	forest  forest
	masks   masks
	service *service // stands in for both unless the criterion is connectivity
	serving bool     // and is following changes
	places  places

	predicate func(*World) bool
	judging   bool // the predicate is running
	wasUp     bool // the verdict last given to the watchers

	until   float64 // of the current Run
	budget  int64   // the count of events at which it ends
	leaps   int64   // events that bypassed the calendar
	stopped bool
	err     error

	onReset, onObserve []func()
	onFrame            []func(link, from int) bool
	linkWatchers       []func(link int, present bool)
	partWatchers       []func(p Part, held bool)
	upWatchers         []func(up bool)
	tracers            []func(event string, p Part, detail string)
}

// New returns a world with every part of net up. The network must not change
// afterwards; several worlds may share it.
func New(net *network.Network) *World {
	w := &World{net: net, criterion: net.Criterion(), cal: sim.NewCalendar()}
	w.load(net)
	if !w.criterion.Connectivity {
		w.service = newService(w)
	}
	return w
}

// Add adds a process. Processes start in the order added.
func (w *World) Add(p Process) { w.processes = append(w.processes, p) }

// Network returns the description that the world was made from.
func (w *World) Network() *network.Network { return w.net }

// Calendar returns the calendar on which processes schedule their events.
// Advance it with [World.Run] only.
func (w *World) Calendar() *sim.Calendar { return w.cal }

// Now returns the time.
func (w *World) Now() float64 { return w.cal.Now() }

// Begin starts a replication. It empties the calendar, restores the network
// as described, with all parts up, and starts the processes. Steady asks each
// of them to start in its long-run state if it can.
//
// Watchers hear nothing of the restoring. Those of links and parts do hear
// what the processes change as they start.
func (w *World) Begin(seeds sim.Seeds, steady bool) {
	w.seeds, w.steady = seeds, steady
	w.leaps, w.stopped = 0, false
	w.cal.Reset()
	w.restore(w.net)
	w.forget()
	w.places.reset()
	for _, f := range w.onReset {
		f()
	}
	lasting := w.places.mover
	for _, p := range w.processes {
		p.Start(w)
	}
	w.places.lasting = lasting
	if len(w.upWatchers) > 0 {
		w.wasUp = w.Up()
	}
}

// OnReset registers f to be called by Begin before any process starts. It is
// for a watcher that must forget the last replication before it hears of this one.
func (w *World) OnReset(f func()) { w.onReset = append(w.onReset, f) }

// Steady reports whether this replication was asked to start in the long run.
func (w *World) Steady() bool { return w.steady }

// Stream returns this replication's random stream for a purpose and an entity.
// Each call starts the stream afresh.
func (w *World) Stream(purpose string, entity uint64) sim.Stream {
	return w.seeds.Stream(purpose, entity)
}

// Run fires the events up to and including time until, moves the clock there
// (unless it is +Inf) and returns true. It returns false, at the end of an
// instant, if Stop was called or if maxEvents events have fired and more are
// due. How a replication is cut into runs has no effect on its course.
func (w *World) Run(until float64, maxEvents int64) bool {
	w.until, w.stopped = min(until, math.MaxFloat64), false
	w.budget = w.Events() + min(maxEvents, math.MaxInt64-w.Events())
	for cal := w.cal; ; cal.Step() {
		next := cal.Next()
		if next == cal.Now() {
			continue
		}
		if w.unsettled() {
			w.settle()
			next = cal.Next() // a watcher may have scheduled or cancelled
		}
		switch {
		case next == cal.Now():
		case w.stopped:
			return false
		case !(next <= w.until):
			cal.Advance(until)
			return true
		case w.Events() >= w.budget:
			return false
		}
	}
}

// Leap is a short cut for a handler whose own next event is at time t. If
// nothing else is due by then and the run goes on that far, Leap ends the
// present instant, moves the clock to t, counts an event and returns true; the
// handler then acts as that event would. Otherwise the handler must schedule it.
func (w *World) Leap(t float64) bool {
	if w.unsettled() {
		if now := w.cal.Now(); t == now || w.cal.Next() == now {
			return false
		}
		w.settle()
	}
	if w.stopped || t > w.until || w.Events() >= w.budget || !w.cal.Advance(t) {
		return false
	}
	w.leaps++
	return true
}

// Stop makes the current Run return at the end of the present instant.
func (w *World) Stop() { w.stopped = true }

// Fail records that a process cannot go on, as when a user's formula has no
// value, and stops the run. Nothing seen of the world afterwards means anything.
func (w *World) Fail(err error) {
	if w.err == nil {
		w.err = err
	}
	w.Stop()
}

// Err returns the first error given to Fail, in any replication.
func (w *World) Err() error { return w.err }

// Events returns the number of events since Begin.
func (w *World) Events() int64 { return w.cal.Fired() + w.leaps }

// Charge counts so many more events. It is for a handler whose work takes far
// longer than a failure does, so that a budget of events still bounds the run.
func (w *World) Charge(events int64) { w.leaps += events }

// OnObserve registers f to redraw, at each observation, something that has no clock.
func (w *World) OnObserve(f func()) { w.onObserve = append(w.onObserve, f) }

// Observe redraws everything that has no clock, such as bare availabilities
// and fades. The state drawn lasts until the next observation.
func (w *World) Observe() {
	if len(w.onObserve) > 0 {
		w.forget() // one search afterwards is cheaper than many repairs
	}
	for _, f := range w.onObserve {
		f()
	}
}

// OnFrame registers a draw that each frame sent on a link must pass.
func (w *World) OnFrame(f func(link, from int) bool) { w.onFrame = append(w.onFrame, f) }

// Delivers reports whether one frame, sent on link by node from, passes every
// draw registered with OnFrame. It does not ask whether the link is usable.
func (w *World) Delivers(link, from int) bool {
	for _, f := range w.onFrame {
		if !f(link, from) {
			return false
		}
	}
	return true
}

// Trace registers f to receive every Note.
func (w *World) Trace(f func(event string, p Part, detail string)) {
	w.tracers = append(w.tracers, f)
}

// Tracing reports whether anyone receives notes, and so whether they are worth composing.
func (w *World) Tracing() bool { return len(w.tracers) > 0 }

// Note tells the tracers what a process is doing, such as "fail" or "repair".
func (w *World) Note(event string, p Part, detail string) {
	for _, f := range w.tracers {
		f(event, p, detail)
	}
}
