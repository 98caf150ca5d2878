package planning

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/scenarios/internal/plan"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim/stats"
)

// A reading is what one design gave.
type reading struct {
	plan.Score
	// events counts those simulated, and work is what solving is charged, in events.
	events, work int64
	// cutShort says that a budget ended the work early.
	cutShort bool
	// lacking says why there is no value.
	lacking  string
	warnings result.Warnings
}

// score solves the design if that settles its value, and otherwise simulates it.
// It changes p, which must be a variant. The budget of events holds unless the
// scenario states its own.
func (o objective) score(ctx context.Context, p *study.Point, workers int, budget int64) (reading, error) {
	if o.refused != "" {
		return lacking(o.refused), nil
	}
	p.Measures = []*study.Measure{o.measure}
	keys := keysOf(p, o.measure)
	place := slices.IndexFunc(keys, func(k study.Key) bool { return sameKey(k, o.key) })
	if place < 0 {
		return lacking("it has no such row"), nil
	}
	canSimulate, work := o.canSimulate(p), int64(0)
	if p.Run.Solve && o.measure.Solve != nil {
		rows := make([]*study.Row, len(keys))
		for i, key := range keys {
			rows[i] = &study.Row{Measure: o.measure, Key: key}
		}
		metered, spent := progress.Metered(ctx)
		if err := o.measure.Solve(progress.Next(metered, 0.9), p, rows); err != nil {
			return reading{}, err
		}
		work = solveCost(p) + spent.Load()
		if rows[place].IsOverBudget() && spent.Load() == 0 {
			work = fullSolve
		}
		if a := rows[place].Answer; a != nil {
			calculated := fromAnswer(a, rows[place].IsOverBudget())
			calculated.work = work
			if !canSimulate || a.Kind != result.Approximation && calculated.Slack <= p.Run.Precision*o.measure.Scale.Size(a.Value) {
				return calculated, nil
			}
		}
		// Without a simulation, solving again is how to learn the reason.
		p.Run.Solve = !canSimulate
	}
	if !p.Root.Get("run").Has("max_events", "replications") {
		p.Run.MaxEvents = budget
	}
	r, err := o.simulate(ctx, p, place, workers)
	r.work = work
	return r, err
}

func (o objective) canSimulate(p *study.Point) bool {
	return p.Run.Simulate && (o.measure.Observe != nil || o.measure.From != nil)
}

func lacking(why string) reading {
	return reading{Score: plan.Score{Value: math.NaN(), Rest: math.NaN()}, lacking: why}
}

func fromAnswer(a *study.Answer, cutShort bool) reading {
	return reading{
		Score:    plan.Score{Value: a.Value, Rest: a.Rest, Kind: a.Kind, Stderr: a.Stderr, Slack: a.Error + (a.High-a.Low)/2},
		cutShort: cutShort,
	}
}

func (o objective) simulate(ctx context.Context, p *study.Point, place, workers int) (reading, error) {
	var groups sampleGroups
	var sampled *study.Row
	report := func(done float64, _ func() []result.Row) { progress.Report(ctx, done) }
	out, err := study.Evaluate(ctx, p, study.Options{Workers: workers, Progress: report, Raw: func(_ int64, r *study.Row, s study.Sample) {
		if r.Measure == o.measure && sameKey(r.Key, o.key) {
			groups.add(r, s)
			sampled = r
		}
	}})
	if err != nil {
		return reading{}, err
	}
	row := out.Rows[place]
	if row.Simulated == nil {
		return lacking(string(row.Note)), nil
	}
	if sampled != nil && o.measure.Derive == nil {
		// What a run has not met is no noise that pairing could cancel, but slack.
		row.Simulated.Stderr = result.Number(sampled.Observed(p.Run.Confidence).Stderr)
	}
	r := reading{Score: fromEstimate(row.Simulated, p.Run.Confidence), events: out.Events, cutShort: row.Status == result.Budget, warnings: out.Warnings}
	if math.IsNaN(r.Value) {
		r.lacking = string(row.Note)
	}
	if r.Stderr > 0 && groups.count >= len(groups.y) {
		r.Noise = groups.noise(r.Stderr)
		if sampled != nil && sampled.Complement() && o.measure.Scale == stats.Probability && row.Simulated.Censored == 0 {
			r.Rest = groups.ratio()
		}
	}
	return r, nil
}

// fromEstimate counts as slack whatever the interval has beyond what its
// standard error explains, as after few sightings or with censored runs.
func fromEstimate(e *result.Simulated, confidence float64) plan.Score {
	value, low, high := float64(e.Value), float64(e.Low), float64(e.High)
	s := plan.Score{Value: value, Kind: result.BySimulation, Samples: int(e.Samples)}
	switch {
	case low == high:
	case math.IsNaN(value) || math.IsInf(value, 0):
		s.Value, s.Slack = low, high-low
	default:
		if stderr := float64(e.Stderr); stderr < math.Inf(1) {
			s.Stderr = stderr
		}
		s.Slack = max(0, max(high-value, value-low)-1.25*s.Stderr*mathext.NormalQuantile((1+confidence)/2))
	}
	s.Rest = 1 - s.Value
	return s
}

// sampleGroups deals a design's samples into groups by their number. Designs
// share the random numbers of each sample, so their groups pair up, while
// different groups stay independent even if one design ran for longer.
type sampleGroups struct {
	y, x  [32]float64
	count int
	// mirrored is as in [study.Row]. It may differ between designs.
	mirrored bool
}

func (g *sampleGroups) add(r *study.Row, s study.Sample) {
	g.mirrored = r.Mirrored()
	i := g.count % len(g.y)
	g.y[i], g.x[i], g.count = g.y[i]+s.Y, g.x[i]+s.X, g.count+1
}

func (g *sampleGroups) ratio() float64 { return floats.Sum(g.y[:]) / floats.Sum(g.x[:]) }

// noise returns each group's departure from the whole, as [plan.Score] has it.
func (g *sampleGroups) noise(stderr float64) []float64 {
	noise := floats.AddScaledTo(make([]float64, len(g.y)), g.y[:], -g.ratio(), g.x[:])
	length := floats.Norm(noise, 2)
	if !(length > 0) {
		return nil
	}
	if g.mirrored {
		length = -length
	}
	floats.Scale(stderr/length, noise)
	return noise
}
