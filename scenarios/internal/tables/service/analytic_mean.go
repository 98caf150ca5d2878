package service

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
	"dessim.example/dessim.git/sim/stats"
)

// A ratio is one drawn graph's share in a row's value, Σy / Σx. For a
// probability y is on the side that the measure observes.
type ratio struct{ y, x float64 }

// A draw is one placement or movement, which a question solves.
type draw struct {
	*study.Drawing
	trial *study.Trial
	// random is for the parts of a graph that is too wide to solve whole.
	random sim.Stream
	// ratios has one entry for each row.
	ratios []ratio
	// conditioned counts the graphs that were not solved whole.
	conditioned int
	// work is the draw's cost in events, and allowance what one graph may take.
	work, allowance int64
}

// A moments holds the sums from which a ratio and its standard error follow.
type moments struct {
	n, y, x, yy, xy, xx float64
	largest             ratio
}

func (m *moments) add(r ratio) {
	largest := ratio{max(m.largest.y, r.y), max(m.largest.x, r.x)}
	*m = moments{m.n + 1, m.y + r.y, m.x + r.x, m.yy + r.y*r.y, m.xy + r.x*r.y, m.xx + r.x*r.x, largest}
}

// verdictDeviations is about how many standard errors a verdict allows: 3.3 for
// one comparison, and 4.4 for a hundred.
const verdictDeviations = 4

// answer returns the mean, with its standard error by the delta method.
//
// A few rare graphs can carry most of a mean and be missing from the sample. So,
// after Agresti and Coull, the spread counts z²/2 more graphs as far from the
// mean as can be: by 1 for a probability, and otherwise by the most that was seen.
func (m *moments) answer(measure *study.Measure) *study.Answer {
	mean := m.y / m.x
	squares := max(0, m.yy-2*mean*m.xy+mean*mean*m.xx)
	extreme := max(m.largest.y, mean*m.largest.x)
	if measure.Scale == stats.Probability {
		extreme = 1
	}
	const unseen = verdictDeviations * verdictDeviations / 2
	a := study.Sampled(byGraphs, mean, math.Sqrt(squares+unseen*extreme*extreme)/m.x)
	if measure.Complement {
		a.Value, a.Rest = a.Rest, a.Value
	}
	return a
}

// The draws come in rounds, each a quarter of all before it, so that where they
// stop does not depend on the workers.
const (
	leastDraws, mostAtOnce = 32, 512
	// mostWork is about ten seconds, which the point's measures share.
	mostWork = 200_000_000
	// movementCost is how many plain events one of movement or contact is worth.
	movementCost = 8
	// usualDraws give a probability of 0.1 a verdict at the default tolerance.
	usualDraws = 10_000
)

// average answers the rows with a mean over drawn graphs. It stops when that is
// precise enough for a verdict, after run.replications, or at the budget.
func average(ctx context.Context, p *study.Point, rows []*study.Row, solve func(context.Context, *draw) error) error {
	budget := min(p.Run.MaxEvents, mostWork) / int64(len(p.Measures))
	if p.Root.Get("run").Has("max_events") {
		budget = p.Run.MaxEvents / int64(len(p.Measures))
	}
	most := int64(math.MaxInt64)
	if p.Run.Replications > 0 {
		most = max(p.Run.Replications, leastDraws)
	}
	drawings, sums := make([]*study.Drawing, study.Workers(ctx)), make([]moments, len(rows))
	graphs := min(most, usualDraws)
	if rows[0].Measure.Curve != "" {
		graphs *= int64(len(rows))
	}
	var total draw
	drawn := int64(0)
	for done := 0.0; done < 1; progress.Report(ctx, done) {
		if drawn > 0 && drawn < leastDraws && total.work/drawn > mostWork/leastDraws {
			return errors.New("the graphs are too large to solve enough of them")
		}
		round := slices.Repeat([]draw{{allowance: budget / graphs}}, int(min(max(2, drawn/4), mostAtOnce, most-drawn)))
		if err := drawRound(progress.With(ctx, nil), p, drawings, drawn, round, solve); err != nil {
			return err
		}
		for _, d := range round {
			for i, r := range d.ratios {
				sums[i].add(r)
			}
			total.conditioned, total.work = total.conditioned+d.conditioned, total.work+d.work
		}
		drawn += int64(len(round))
		done = min(float64(drawn)/leastDraws, max(float64(drawn)/float64(most), float64(total.work)/float64(max(1, budget)), precision(p, rows, sums)))
	}
	for i, r := range rows {
		if sums[i].x == 0 {
			return errors.New("no drawn graph ever fails, so there is no such period")
		}
		r.Answer = sums[i].answer(r.Measure)
		noteScope(p, r)
		if total.conditioned > 0 {
			r.Note("where a graph is too wide to solve whole within run.max_events, the parts far from the terminals are drawn too")
		}
	}
	return nil
}

// drawRound fills the round with the draws from number first on.
func drawRound(ctx context.Context, p *study.Point, drawings []*study.Drawing, first int64, round []draw, solve func(context.Context, *draw) error) error {
	errs := make([]error, len(round))
	var group errgroup.Group
	for worker := range min(len(drawings), len(round)) {
		group.Go(func() error {
			if drawings[worker] == nil {
				drawings[worker] = p.NewDrawing()
			}
			for i := worker; i < len(round); i += len(drawings) {
				seeds := sim.Seeds{Seed: uint64(p.Seed)}.Derive("drawn graphs")
				seeds.Replication = first + int64(i)
				d := &round[i]
				d.Drawing, d.trial, d.random = drawings[worker], study.NewTrial(ctx, seeds, mostWork/leastDraws), seeds.Stream("far parts", 0)
				errs[i] = solve(ctx, d)
				d.work += movementCost * d.Events()
				if errs[i] != nil {
					return errs[i]
				}
			}
			return nil
		})
	}
	if group.Wait() != nil {
		return cmp.Or(errs...) // the earliest, whichever worker met it
	}
	return ctx.Err()
}

// precision returns the share drawn of the graphs that bring the errors to three
// quarters of the tolerance. Errors add as squares, so that leaves the simulation two thirds.
func precision(p *study.Point, rows []*study.Row, sums []moments) float64 {
	var size, widest float64
	for i, r := range rows {
		a := sums[i].answer(r.Measure)
		size, widest = max(size, r.Measure.Scale.Size(a.Value)), max(widest, verdictDeviations*a.Stderr)
	}
	wanted := 0.75 * p.Run.Tolerance * size
	switch {
	case widest <= wanted:
		return 1
	case widest > wanted:
		return wanted / widest * wanted / widest
	}
	return 0 // some row has no value yet
}

func noteScope(p *study.Point, r *study.Row) {
	shared := "placement"
	if p.Moves() {
		shared = "movement"
	}
	r.Note("both values take their graphs from one model, so this checks failures and connectivity, and not the %s", shared)
}
