package study

import (
	"context"
	"errors"
	"slices"

	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
	"dessim.example/dessim.git/validate"
)

// Options say how a point is evaluated. Only Points affects its results.
type Options struct {
	Workers int
	// Points is how many points share the run's allowance of false alarms.
	Points int
	// Progress is told the share of the work that is done, as far as can be
	// known. Rows gives the results so far, and holds only during the call.
	Progress func(done float64, rows func() []result.Row)
	// Raw is given every sample, in the order of the replications.
	Raw func(replication int64, r *Row, s Sample)
	// Store keeps work, so that it need not be done again.
	Store Store
	// Share, if set, makes this a shard: it only stores the blocks that Share
	// accepts, and has no rows. The point's effort must be fixed.
	Share func(sim.Block) bool
	// StoredOnly makes it a [NotStoredError] to need a block that is not in Store.
	StoredOnly bool
}

// An Outcome is what a point gave.
type Outcome struct {
	Rows     []result.Row
	Maps     []result.Map
	Warnings result.Warnings
	Events   int64
}

// A MapMaker computes a map for a point.
type MapMaker func(ctx context.Context, p *Point) (result.Map, error)

type optionsKey struct{}

// Workers returns how many goroutines a Solve or a MapMaker may use.
func Workers(ctx context.Context) int {
	if o, ok := ctx.Value(optionsKey{}).(*Options); ok {
		return max(o.Workers, 1)
	}
	return 1
}

// An evaluation is the state of one call of Evaluate.
type evaluation struct {
	p *Point
	Options
	// curves has one for each of the point's measures, and then those that
	// are observed only to derive others.
	curves []*curve
	judge
	events int64
}

// Evaluate solves and simulates a point. If ctx ends first, it returns what
// is known, marked as interrupted, together with the context's error.
func Evaluate(ctx context.Context, p *Point, o Options) (Outcome, error) {
	e := &evaluation{p: p, Options: o}
	ctx = e.reporting(context.WithValue(ctx, optionsKey{}, &e.Options))
	solves, steps := p.Run.Solve && o.Share == nil, 0
	for _, taken := range []bool{solves, p.Run.Simulate, len(p.Maps) > 0} {
		if taken {
			steps++
		}
	}
	nextStep := evenShares(ctx, steps)
	e.makeCurves()
	if solves {
		if err := e.solve(nextStep()); err != nil {
			return Outcome{}, err
		}
	}
	e.judge = judge{validate.Confidence(max(o.Points, 1) * e.comparisons()), p.Run.Tolerance}
	if p.Run.Simulate {
		if err := e.simulate(nextStep()); err != nil {
			return Outcome{}, err
		}
	}
	if o.Share != nil {
		return Outcome{Events: e.events}, ctx.Err()
	}
	e.noteSharedFormulas()
	out := Outcome{Rows: e.results(), Events: e.events}
	out.Warnings = e.warnings()
	if len(p.Maps) > 0 {
		nextStep = evenShares(nextStep(), len(p.Maps))
	}
	for _, makeMap := range p.Maps {
		m, err := makeMap(nextStep(), p)
		if err != nil {
			return out, err
		}
		out.Maps = append(out.Maps, m)
	}
	return out, ctx.Err()
}

func (e *evaluation) makeCurves() {
	for _, m := range e.p.Measures {
		c := newCurve(e.p, m)
		e.curves = append(e.curves, c)
		e.attachClaims(c)
	}
	for _, c := range e.curves[:len(e.p.Measures)] {
		if from := c.measure.From; from != nil {
			i := slices.IndexFunc(e.curves, func(c *curve) bool { return c.measure == from })
			if i < 0 {
				i, e.curves = len(e.curves), append(e.curves, newCurve(e.p, from))
			}
			c.from = e.curves[i]
		}
	}
}

func (e *evaluation) asked() []*curve { return e.curves[:len(e.p.Measures)] }

func (e *evaluation) solve(ctx context.Context) error {
	nextStep := evenShares(ctx, len(e.asked()))
	for _, c := range e.asked() {
		step := nextStep()
		if c.measure.Solve == nil {
			Unsolved(c.rows, "no formula is known for this measure")
			continue
		}
		err := ctx.Err()
		if err == nil {
			err = e.solveCurve(step, c)
		}
		if err != nil && !interrupted(ctx, err) {
			return err
		}
		for _, r := range c.rows {
			if err != nil && r.Answer == nil {
				r.status = result.Interrupted
			}
		}
	}
	return nil
}

func interrupted(ctx context.Context, err error) bool {
	return ctx.Err() != nil && errors.Is(err, ctx.Err())
}

// comparisons counts the verdicts that rest on a simulation.
func (e *evaluation) comparisons() (n int) {
	for _, c := range e.asked() {
		for _, r := range c.rows {
			n += len(r.claims)
			if r.refutable() {
				n++
			}
		}
	}
	return n
}

func (e *evaluation) simulate(ctx context.Context) error {
	var runs []*run
	for _, c := range e.curves {
		if c.measure.Observe == nil {
			continue
		}
		observer := c.measure.Observe(e.p)
		i := slices.IndexFunc(runs, func(r *run) bool { return r.experiment == observer.experiment })
		if i < 0 {
			i, runs = len(runs), append(runs, &run{evaluation: e, experiment: observer.experiment})
		}
		runs[i].add(c, observer)
	}
	nextStep := evenShares(ctx, len(runs))
	for _, r := range runs {
		r.budget = max(1, e.p.Run.MaxEvents/int64(len(runs)))
		err := ctx.Err()
		if err == nil {
			err = r.run(nextStep())
			e.events += r.total.Events
		}
		if interrupted(ctx, err) {
			r.mark(result.Interrupted)
		} else if err != nil {
			return err
		}
	}
	warnOfNoMethod(e.p, runs)
	return nil
}
