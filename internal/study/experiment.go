package study

import (
	"context"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// An Experiment is one kind of replication, which yields outcomes of type O.
// All of a point's rows that it observes are observed together.
type Experiment[O any] struct {
	// Name keys the experiment's random streams and its stored work.
	Name string
	// Design prepares the experiment for a point. It may [Row.Fix] rows.
	Design func(p *Point, rows []*Row) Design[O]
}

// A Design says how an experiment is run at one point.
type Design[O any] struct {
	Setup
	// Fixed, if set, is the outcome that every replication must have, for the
	// reason Why. Each row is then fixed at what it reads from that.
	Fixed *O
	Why   string
	// Worker is called once by each goroutine. It returns the function that
	// runs one replication and emits its outcomes, which must be independent:
	// usually one, none if the trial was cut off with nothing known, several
	// for batches. Emit does not keep its argument.
	Worker func() func(t *Trial, emit func(*O))
}

// A Setup is the part of a design that the frame acts on.
type Setup struct {
	// Method names the way of simulating in the results.
	Method string
	// Skip, if set, says why nothing can be simulated.
	Skip string
	// Replications, if set, fixes the effort in place of run.replications.
	Replications int64
	// Once says that nothing is random, so one replication tells all.
	Once bool
	// Watched is the time over which each replication averages, if it does.
	// The run then goes on until the slowest failures that matter have come.
	Watched float64
	// Seldom lists, for replications that start with everything up, the chance
	// that one meets each kind of failure. They are waited for likewise.
	Seldom []float64
	// Shape must spell out whatever a replication's outcomes depend on that
	// follows from run.replications, run.precision or a budget. Stored work
	// is extended only while its Shape and Method stay the same.
	Shape string
}

// A Sample is what one outcome says of one row. Its measure is E[Y] / E[X].
type Sample struct {
	Y, X float64
	// Censored says that the trial was cut off: Y is only a lower bound.
	Censored bool
}

// Value is a sample of a mean.
func Value(y float64) Sample { return Sample{Y: y, X: 1} }

// Ratio is a sample of a ratio, such as downtime over time.
func Ratio(y, x float64) Sample { return Sample{Y: y, X: x} }

// Indicator is a sample of a probability.
func Indicator(happened bool) Sample {
	if happened {
		return Value(1)
	}
	return Value(0)
}

// Censored is a sample that was cut off after reaching y.
func Censored(y float64) Sample { return Sample{Y: y, X: 1, Censored: true} }

// An Observer reads a row's samples from an experiment. See [Observe].
type Observer struct {
	experiment experiment
	read       any
}

// Observe returns the observer that reads a sample from each outcome of e.
func Observe[O any](e *Experiment[O], read func(o *O, r *Row) Sample) Observer {
	return Observer{e, read}
}

// By is [Observe] for a measure that has the same observer at every point.
func By[O any](e *Experiment[O], read func(o *O, r *Row) Sample) func(*Point) Observer {
	return func(*Point) Observer { return Observe(e, read) }
}

// experiment hides an Experiment's type of outcome.
type experiment interface {
	name() string
	prepare(p *Point, rows []*Row, reads []any) (Setup, newWorker)
}

// A newWorker makes the function that runs one replication and hands each
// row's samples to record.
type newWorker func(record func(row int, s Sample)) func(*Trial)

func (e *Experiment[O]) name() string { return e.Name }

func (e *Experiment[O]) prepare(p *Point, rows []*Row, reads []any) (Setup, newWorker) {
	design := e.Design(p, rows)
	typed := make([]func(*O, *Row) Sample, len(reads))
	for i, read := range reads {
		if typed[i] = read.(func(*O, *Row) Sample); design.Fixed != nil {
			rows[i].fixAt(typed[i](design.Fixed, rows[i]), design.Why)
		}
	}
	return design.Setup, func(record func(int, Sample)) func(*Trial) {
		replicate := design.Worker()
		emit := func(o *O) {
			for i, r := range rows {
				if r.fixed == nil {
					record(i, typed[i](o, r))
				}
			}
		}
		return func(t *Trial) { replicate(t, emit) }
	}
}

// A Trial is one replication's seeds and budget.
type Trial struct {
	Seeds sim.Seeds

	ctx context.Context
	// The counts are in events, over the trial's whole block.
	spent, limit, nextPoll int64
	cut                    bool
	err                    error
}

// pollEvery is how many events pass between looks at the context.
const pollEvery = 1 << 15

// NewTrial returns a trial outside any experiment, as for a pilot or a trace.
func NewTrial(ctx context.Context, seeds sim.Seeds, maxEvents int64) *Trial {
	return &Trial{Seeds: seeds, ctx: ctx, limit: maxEvents}
}

// Spend counts work, in events of about 50 ns each, and reports whether the
// trial may go on. Every loop that can run long must call it or [Trial.Run].
func (t *Trial) Spend(events int64) bool {
	if t.spent += events; t.spent >= t.nextPoll {
		t.nextPoll = t.spent + pollEvery
		t.cut = t.cut || t.ctx.Err() != nil
	}
	t.cut = t.cut || t.spent >= t.limit
	return !t.cut
}

// Fail ends the whole run with an error, such as a [config.Value.Mistake].
func (t *Trial) Fail(err error) { t.err, t.cut = err, true }

// Begin starts a replication of the world on the trial's seeds.
func (t *Trial) Begin(w *world.World, steady bool) {
	w.Begin(t.Seeds, steady)
	t.Spend(drawCost(w))
}

// Observe has the world draw whatever has no clock.
func (t *Trial) Observe(w *world.World) {
	w.Observe()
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
		t.Spend(w.Events() - before)
		if reached || stopped != nil && *stopped {
			return true
		}
	}
	return false
}
