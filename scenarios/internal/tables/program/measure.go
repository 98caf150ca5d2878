package program

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// A Measure has the fields of scenarios.Measure, which explains them.
type Measure struct {
	Name, Definition, Unit     string
	Probability, LowerIsBetter bool
	LongRun, Rate, FromAllUp   func(*world.World) (read func() float64)
	Formula                    func(t float64) float64
}

var measureName = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)

// offer adds the measure to those that the point knows. Each has an experiment
// of its own, so that no observer can disturb another measure.
func (m Measure) offer(p *study.Point) {
	made := &study.Measure{
		Name: m.Name, Family: "The program's own", Definition: m.Definition, Unit: m.Unit,
		Scale: stats.Real, LowerIsBetter: m.LowerIsBetter,
	}
	experiment := &study.Experiment[[]study.Sample]{Name: "program " + m.Name}
	made.Observe = study.By(experiment, func(samples *[]study.Sample, r *study.Row) study.Sample {
		if r.Index >= len(*samples) {
			return study.Censored(0)
		}
		return (*samples)[r.Index]
	})
	kinds := 0
	if m.LongRun != nil {
		kinds++
		made.Check, experiment.Design = study.NeedsLongRun, m.designLongRun
	}
	if m.Rate != nil {
		kinds++
		made.Check, experiment.Design = study.All(study.NeedsClock, needsEvents, study.NeedsLongRun), m.designRate
		made.Scale, made.Unit = stats.Positive, cmp.Or(m.Unit, study.PerTime)
	}
	if m.FromAllUp != nil {
		kinds++
		made.Check, experiment.Design = study.NeedsTimes, m.designFromAllUp
		made.Curve, made.Rows = "time", study.AtTimes
	}
	if m.Probability {
		made.Scale = stats.Probability
	}
	if m.Formula != nil {
		made.Solve = func(_ context.Context, _ *study.Point, rows []*study.Row) error {
			study.Unsolved(rows, "the program's formula is judged as a check")
			return nil
		}
	}
	switch {
	case !measureName.MatchString(m.Name):
		p.Root.Fail(fmt.Sprintf("%q cannot name a measure of the program", m.Name), "use lower-case letters, digits and _")
	case kinds != 1:
		p.Root.Fail("the program's measure "+m.Name+" must be observed in one way", "set one of LongRun, Rate and FromAllUp")
	case m.Probability && m.Rate != nil:
		p.Root.Fail("the program's measure "+m.Name+" is a rate, and so no probability", "unset Probability, or use LongRun")
	default:
		p.Offer(made, m.Formula)
	}
}

func needsEvents(p *study.Point) *study.Refusal {
	if p.Traits().Clock {
		return nil
	}
	return &study.Refusal{Problem: "is a rate, and nothing happens in time", Remedy: "add failures, movement or a process"}
}

// checked ends the run if a value is one that the measure cannot take.
func (m Measure) checked(p *study.Point, t *study.Trial, value float64) float64 {
	var remedy string
	switch {
	case math.IsNaN(value) || math.IsInf(value, 0):
		remedy = "return a finite number"
	case m.Probability && (value < 0 || value > 1):
		remedy = "return a number from 0 to 1, or unset Probability"
	case m.Rate != nil && value < 0:
		remedy = "return a total that never falls within a replication"
	default:
		return value
	}
	t.Fail(p.Root.Mistake(fmt.Sprintf("the program's measure %s came to %g", m.Name, value), remedy))
	return 0
}

type (
	design = study.Design[[]study.Sample]
	emit   = func(*[]study.Sample)
)

// designLongRun reads at the times of a Poisson process, which see time
// averages whether the value changes at events or between them.
func (m Measure) designLongRun(_ context.Context, p *study.Point, rows []*study.Row) design {
	window := study.LongRun(p, rows)
	setup := window.Setup()
	setup.Once = false // the observer may draw
	return design{Setup: setup, Worker: func() func(*study.Trial, emit) {
		w := p.NewWorld()
		read, batch := m.LongRun(w), make([]study.Sample, 1)
		return func(t *study.Trial, emit emit) {
			clear(batch)
			observed := func() {
				batch[0].Y += m.checked(p, t, read())
				batch[0].X++
			}
			window.Sample(t, w, observed, func() {
				emit(&batch)
				clear(batch)
			})
		}
	}}
}

func (m Measure) designRate(_ context.Context, p *study.Point, rows []*study.Row) design {
	window := study.LongRun(p, rows)
	return design{Setup: window.Setup(), Worker: func() func(*study.Trial, emit) {
		w := p.NewWorld()
		read, batch := m.Rate(w), make([]study.Sample, 1)
		var total, since float64
		begin := func() { total, since = read(), w.Now() }
		return func(t *study.Trial, emit emit) {
			window.Watch(t, w, begin, func() {
				batch[0] = study.Ratio(m.checked(p, t, read()-total), w.Now()-since)
				emit(&batch)
			})
		}
	}}
}

func (m Measure) designFromAllUp(_ context.Context, p *study.Point, rows []*study.Row) design {
	start := study.StartOf(p, rows)
	setup := study.Setup{Method: "replications", Watched: slices.Max(p.Run.Times)}
	setup.Risks = study.AnyRisks(p, renewal.Span{Length: setup.Watched, FromAllUp: !p.Run.Stationary})
	return design{Setup: setup, Worker: func() func(*study.Trial, emit) {
		w := p.NewWorld()
		read := m.FromAllUp(w)
		var values []study.Sample
		return func(t *study.Trial, emit emit) {
			zero, started := start.Begin(t, w)
			values = values[:0]
			for _, at := range p.Run.Times {
				if !started || !t.Run(w, zero+at, nil) {
					break
				}
				t.Observe(w)
				values = append(values, study.Value(m.checked(p, t, read())))
			}
			// Only a probability has bounds that allow for what was cut off.
			if m.Probability || len(values) == len(p.Run.Times) {
				emit(&values)
			}
		}
	}}
}
