package study

import "context"

// An Experiment is one kind of replication, which yields outcomes of type O.
// All of a point's rows that it observes are observed together.
type Experiment[O any] struct {
	// Name keys the experiment's random streams and its stored work.
	Name string
	// Design prepares the experiment for a point. It may [Row.Fix] rows.
	// Its pilots and searches must obey ctx. Once that has ended, the design
	// and what it did to the rows are discarded.
	Design func(ctx context.Context, p *Point, rows []*Row) Design[O]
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
	// ByRow, if set, stands in for Worker where weighted draws have no single
	// outcome. What it emits gives each row's sample.
	ByRow func() func(t *Trial, emit func(sample func(*Row) Sample))
}

// A Setup is the part of a design that the frame acts on.
type Setup struct {
	// Method names the way of simulating in the results.
	Method string
	// Basis says what the outcomes rest on.
	Basis Basis
	// Skip, if set, says why nothing can be simulated.
	Skip string
	// Replications, if set, fixes the effort in place of run.replications.
	Replications int64
	// Once says that nothing is random, so one replication tells all.
	Once bool
	// Watched is the time over which each replication averages, if it does.
	Watched float64
	// Risks, if set, says what the replications may be too few to meet. The
	// intervals allow for it, and the run goes on until they are precise.
	Risks Risks
	// Seldom lists, for replications that start with everything up, the chance
	// that one meets each kind of failure. They are allowed for likewise.
	Seldom []float64
	// Batched, if set, runs the replications in place of the Worker, which
	// then serves only pilots.
	Batched *Batching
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

// Fixed reports whether the network's structure has fixed the row's value.
func (r *Row) Fixed() bool { return r.fixed != nil }

// SampleOf returns what a row would read from an outcome of its experiment.
func SampleOf[O any](p *Point, r *Row, outcome *O) Sample {
	return r.Measure.Observe(p).read.(func(*O, *Row) Sample)(outcome, r)
}

// Readers returns what each row reads an outcome of its experiment with.
func Readers[O any](p *Point, rows []*Row) (reads []func(*O, *Row) Sample) {
	for _, r := range rows {
		reads = append(reads, r.Measure.Observe(p).read.(func(*O, *Row) Sample))
	}
	return reads
}

// experiment hides an Experiment's type of outcome.
type experiment interface {
	name() string
	prepare(ctx context.Context, p *Point, rows []*Row, reads []any) (Setup, newWorker)
}

// A newWorker makes the function that runs one replication and hands each
// row's samples to record.
type newWorker func(record func(row int, s Sample)) func(*Trial)

func (e *Experiment[O]) name() string { return e.Name }

func (e *Experiment[O]) prepare(ctx context.Context, p *Point, rows []*Row, reads []any) (Setup, newWorker) {
	design := e.Design(ctx, p, rows)
	typed := make([]func(*O, *Row) Sample, len(reads))
	misreading := p.clockError(design.Setup)
	for i, read := range reads {
		typed[i] = read.(func(*O, *Row) Sample)
		rows[i].formulas = p.formulasUnder(design.Setup)
		rows[i].watch(design.Watched, misreading)
		if design.Fixed != nil {
			rows[i].fixAt(typed[i](design.Fixed, rows[i]), design.Why)
		}
	}
	return design.Setup, func(record func(int, Sample)) func(*Trial) {
		if design.ByRow != nil {
			return recordByRow(design.ByRow(), rows, record)
		}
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

func recordByRow(replicate func(*Trial, func(func(*Row) Sample)), rows []*Row, record func(int, Sample)) func(*Trial) {
	emit := func(sample func(*Row) Sample) {
		for i, r := range rows {
			if r.fixed == nil {
				record(i, sample(r))
			}
		}
	}
	return func(t *Trial) { replicate(t, emit) }
}
