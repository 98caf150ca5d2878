package study

import (
	"context"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A Trial is one replication's seeds and budget.
type Trial struct {
	Seeds sim.Seeds

	ctx context.Context
	// The counts are in events, over the trial's whole block.
	spent, limit, nextPoll int64
	cut                    bool
	err                    error
	// report, if set, is called at each look at the context. The clock is the
	// time that the world has been run to.
	report func(*Trial)
	clock  float64
}

// pollEvery is how many events pass between looks at the context.
const pollEvery = 1 << 15

// NewTrial returns a trial outside any experiment, as for a pilot or a trace.
// Its progress is the share of the events that it has spent.
func NewTrial(ctx context.Context, seeds sim.Seeds, maxEvents int64) *Trial {
	report := func(t *Trial) { progress.Report(ctx, float64(t.spent)/float64(maxEvents)) }
	return &Trial{Seeds: seeds, ctx: ctx, limit: maxEvents, report: report}
}

// Spend counts work, in events of about 50 ns each, and reports whether the
// trial may go on. Every loop that can run long must call it or [Trial.Run].
func (t *Trial) Spend(events int64) bool {
	t.spent += events
	if t.spent >= t.nextPoll {
		if t.report != nil && t.nextPoll > 0 {
			t.report(t)
		}
		t.nextPoll = t.spent + pollEvery
		t.cut = t.cut || t.ctx.Err() != nil
	}
	t.cut = t.cut || t.spent >= t.limit
	return !t.cut
}

// Spent returns the events that have been counted.
func (t *Trial) Spent() int64 { return t.spent }

// Fail ends the whole run with an error, such as a [config.Value.Mistake].
func (t *Trial) Fail(err error) { t.err, t.cut = err, true }

// Heed fails the trial if the world has failed. Begin, Observe and Run call it.
func (t *Trial) Heed(w *world.World) {
	if err := w.Err(); err != nil {
		t.Fail(err)
	}
}

// Begin starts a replication of the world on the trial's seeds.
func (t *Trial) Begin(w *world.World, steady bool) {
	w.Begin(t.Seeds, steady)
	t.clock = 0
	t.Heed(w)
	t.Spend(drawCost(w) + w.Events())
}

// Observe has the world draw whatever has no clock.
func (t *Trial) Observe(w *world.World) {
	w.Observe()
	t.Heed(w)
	t.Spend(drawCost(w))
}

// drawCost is the work of visiting every part once, which takes far less
// than an event for each.
func drawCost(w *world.World) int64 { return 1 + int64(w.Links()+len(w.Network().Nodes))/8 }

// Run runs the world until the given time, or until a watcher has set
// *stopped and stopped the world; stopped may be nil. It reports false if the
// budget or an interruption cut the trial off first.
func (t *Trial) Run(w *world.World, until float64, stopped *bool) bool {
	for !t.cut {
		before := w.Events()
		reached := w.Run(until, min(pollEvery, t.limit-t.spent))
		t.Heed(w)
		t.clock = w.Now()
		t.Spend(w.Events() - before)
		if reached || stopped != nil && *stopped {
			return true
		}
	}
	return false
}
