package scenarios

import (
	"context"
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/catalog"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/program"
	"dessim.example/dessim.git/scenarios/result"
)

// A Measure is a quantity that a program observes for itself. It gets intervals,
// stopping, sweeps, checks and plans as any other measure does.
type Measure struct {
	// Name is what the scenario and the results call it, in lower case. A Unit
	// of "time" or "1/time" follows the scenario's time unit.
	Name, Definition, Unit string
	// Probability says that every value read is from 0 to 1, which gives an
	// interval that holds even when one outcome is seldom seen.
	// LowerIsBetter is for plans.
	Probability, LowerIsBetter bool

	// Exactly one of these three is set. It is called once for each world,
	// which belongs to one goroutine and serves many replications. It may
	// register watchers, and must forget its state in [world.World.OnReset].
	// It returns the function that reads the quantity now.
	//
	// LongRun gives the quantity's average over the long run. Rate gives the
	// long-run growth for each unit of time of a total that never falls, such
	// as a count of events. FromAllUp gives a curve: the quantity's mean at each
	// of run.times, from a start with everything up.
	LongRun, Rate, FromAllUp func(*world.World) (read func() float64)

	// Formula, if set, is what the program expects the measure to be, and is
	// judged like an entry of [[checks]]. Its argument is a curve's time, and
	// otherwise 0. It returns NaN where it does not apply.
	Formula func(t float64) float64
}

// Load is [Load] for a scenario that names the options' Measures. The scenario
// keeps the options' additions (Process, Up, UpEvery, Measures, AtPoint and
// Identity), and has them wherever it is used without others. Progress is told
// the share of a sweep's points that have been checked.
func (o Options) Load(name string, overrides ...string) (*Scenario, error) {
	ctx := context.Background()
	if o.Progress != nil {
		ctx = progress.With(ctx, func(done float64) { o.Progress(done, func() *result.Document { return &result.Document{} }) })
	}
	return loadNamed(ctx, name, overrides, o.additions())
}

// World returns a new world for a point of the sweep, counted from 0, with the
// scenario's processes and up-rule and without its traffic. The caller drives
// it with [world.World.Begin] and [world.World.Run], on one goroutine, and
// calls [world.World.Observe] to draw whatever has no clock.
func (s *Scenario) World(point int) (*world.World, error) {
	if point < 0 || point >= s.Points() {
		return nil, &Error{File: s.doc.Name(), Problem: fmt.Sprintf("there is no point %d of %d", point, s.Points()), Remedy: "number them from 0"}
	}
	p, err := s.point(point)
	if err != nil {
		return nil, err
	}
	return p.NewWorld(), nil
}

// additions returns just what the options add to a scenario, or nil if nothing.
func (o Options) additions() *Options {
	if o.Process == nil && o.Up == nil && o.UpEvery == 0 && len(o.Measures) == 0 && o.AtPoint == nil {
		return nil
	}
	return &Options{Process: o.Process, Up: o.Up, UpEvery: o.UpEvery, Measures: slices.Clone(o.Measures), AtPoint: o.AtPoint, Identity: o.Identity}
}

// with returns the scenario with the options' additions, if they have any.
func (s *Scenario) with(ctx context.Context, o Options) (*Scenario, error) {
	added := o.additions()
	if added == nil {
		return s, nil
	}
	changed := *s
	changed.added, changed.first = added, nil
	return &changed, changed.check(ctx, s.about.overrides)
}

func (s *Scenario) models() []study.Model {
	if s.added == nil {
		return catalog.Models
	}
	return program.Around(catalog.Models, func(parameter func(string) float64) program.Additions {
		o := s.added.additions()
		if o.AtPoint != nil {
			o.AtPoint(o, parameter)
		}
		a := program.Additions{Process: o.Process, Up: o.Up, UpEvery: o.UpEvery}
		for _, m := range o.Measures {
			a.Measures = append(a.Measures, program.Measure(m))
		}
		return a
	})
}
