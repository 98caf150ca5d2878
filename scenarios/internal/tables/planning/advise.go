package planning

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/internal/plan"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/uncertainty"
	"dessim.example/dessim.git/scenarios/result"
)

// Options say how advice is worked out. None affects it.
type Options struct {
	Workers int
	// Progress is told roughly what share of the work is done.
	Progress func(done float64)
	// Read reads the scenario again, with keys that a design changes.
	Read study.Reader
}

// Advice is what planning one point gave.
type Advice struct {
	// Plan is nil if the point is refused.
	Plan *result.Plan
	Maps []result.Map
	// Notes are those of the point's remarks that hold for a plan.
	Notes []string
	// Warnings are the point's, and those of the designs that were compared.
	Warnings result.Warnings
	Events   int64
}

// An adviser is the state of one call of [Advise].
type adviser struct {
	Options
	*settings
	objective
	p    *study.Point
	plan *result.Plan
	// maps holds the answer to plan.map, and baseline what its gains are over.
	maps     []result.Map
	baseline reading

	mu sync.Mutex // guards the meter and the plan while designs are scored
	meter
}

// Check returns the mistake, if there is one, that keeps a point from being planned.
func Check(p *study.Point, read study.Reader) error {
	_, err := newAdviser(p, Options{Read: read})
	return err
}

func newAdviser(p *study.Point, o Options) (*adviser, error) {
	s := study.Get[settings](p)
	if s == nil {
		return nil, p.Root.Mistake("the scenario has no [plan] table", "add one, with an objective and candidates, candidate_links, options or vary")
	}
	a := &adviser{Options: o, settings: s, p: p.Variant()}
	var err error
	a.objective, err = readObjective(a.p)
	if err != nil {
		return nil, err
	}
	a.plan = a.heading(p)
	return a, a.admitOptions()
}

// Advise works out the point's plan. If ctx ends first, it returns what was
// found by then together with the context's error.
func Advise(ctx context.Context, p *study.Point, o Options) (Advice, error) {
	a, err := newAdviser(p, o)
	if err != nil {
		return Advice{}, err
	}
	if a.varied != nil {
		if uncertainty.Stated(p) {
			a.p.Warn(study.Unused, "[uncertainty] has no effect on plan.vary, which searches at the stated values. Give the best setting to dessim run for its spread.")
		}
		err = a.tune(ctx)
	} else {
		err = a.place(ctx)
	}
	if err != nil && ctx.Err() != nil {
		a.plan.Status, err = result.Interrupted, ctx.Err()
	}
	a.plan.Advice = report.Advice(*a.plan)
	notes := slices.DeleteFunc(slices.Clone(p.Notes), func(note string) bool { return note == a.absence })
	return Advice{a.plan, a.maps, notes, a.p.Warnings, a.events}, err
}

// sideBySide does so many jobs on some workers. Of several errors it returns
// the first job's, so that workers change nothing.
func sideBySide(ctx context.Context, jobs, workers int, do func(i, workers int) error) error {
	errs := make([]error, jobs)
	var group errgroup.Group
	group.SetLimit(max(1, workers))
	for i := range jobs {
		group.Go(func() error {
			errs[i] = ctx.Err()
			if errs[i] == nil {
				errs[i] = do(i, max(1, workers/jobs))
			}
			return nil
		})
	}
	_ = group.Wait() // errs has them
	return cmp.Or(errs...)
}

// review passes on what must be known of some designs' values.
func (a *adviser) review(readings []reading) {
	for _, r := range readings {
		for _, w := range r.warnings {
			a.p.Warn(study.Code(w.Code), "%s", w.Text)
		}
		if r.cutShort {
			a.cutShort("A budget cut some designs short, so they are told apart less finely; raise run.max_events or run.memory.")
		}
		if r.Kind == result.Approximation {
			a.note(`Some values are approximations, whose errors the ranking ignores; with run.method = "both" they are simulated.`)
		}
	}
}

func (a *adviser) note(note string) { plan.NoteOnce(a.plan, note) }

// cutShort notes what a budget did to the plan.
func (a *adviser) cutShort(note string) {
	a.plan.Status = result.Budget
	a.note(note)
}

// warnOfBlindTie is told that designs tie only for what their runs did not see.
func (a *adviser) warnOfBlindTie() {
	a.p.Warn(study.Unseen, "Some designs were seen to fail too seldom to be told apart by %s, so the advice may not be the best; "+
		"raise run.max_events or run.replications.", a.measure.Name)
}

// noValue is the mistake of an objective that a design cannot give.
func (a *adviser) noValue(design, why string) error {
	return a.at.Mistake(a.measure.Name+" has no value "+design+" ("+why+")", "choose another objective, or a run.method that can give this one")
}
