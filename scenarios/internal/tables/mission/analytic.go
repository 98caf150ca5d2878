package mission

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/models/mission"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim/stats"
	"dessim.example/dessim.git/validate/formula"
)

var (
	solveReliability     = solver((*formula.MissionSolution).Reliability)
	solvePathProbability = solver((*formula.MissionSolution).PathProbability)
	solveDelay           = solver((*formula.MissionSolution).MeanDelay)
	solveHops            = solver((*formula.MissionSolution).MeanHops)
	solveDistance        = solver((*formula.MissionSolution).MeanDistance)
	solveDistancePerHop  = solver((*formula.MissionSolution).DistancePerHop)
	solveDelayCDF        = rowSolver(func(x *formula.MissionSolution, r *study.Row) formula.Estimate { return x.DelayCDF(r.At) })
	solveFailure         = rowSolver(func(x *formula.MissionSolution, r *study.Row) formula.Estimate {
		if mission.Ending(r.Index) == mission.Deadline {
			return x.Deadline()
		}
		return x.OutOfRange()
	})
)

const (
	// samplingEvents is the formula's budget, unless run.max_events is less or is stated.
	samplingEvents = 200_000_000
	// verdictScore is the normal score of a verdict's interval in a long sweep.
	verdictScore = 5
)

// A calculation is the formula for one point. Its measures share the sample.
type calculation struct {
	*settings
	p        *study.Point
	solution *formula.MissionSolution
	// unsolved says why there is no value, and err why there may be none yet.
	unsolved string
	err      error
}

func calculationOf(p *study.Point) *calculation {
	c, _ := study.Memo(p, func() (*calculation, error) {
		return &calculation{settings: study.Get[settings](p), p: p, unsolved: unassumed(p)}, nil
	})
	return c
}

// refine finds the first solution, or doubles its sample.
func (c *calculation) refine(ctx context.Context) {
	if c.solution != nil {
		c.err = c.solution.Refine(ctx, study.Workers(ctx))
	} else {
		c.solution, c.err = formula.Mission{
			MaxHops: c.MaxHops, Packets: c.Packets, HopTime: c.HopTime, Reservation: c.Reservation, Range: c.Range, Speed: speed(c.p),
			TransmitProbability: c.TransmitProbability, PathLossExponent: c.PathLossExponent, SIRThreshold: c.SIRThreshold, Walks: c.walks,
		}.Solve(ctx, c.p.Network, uint64(c.p.Seed), study.Workers(ctx))
	}
	if c.err != nil && ctx.Err() == nil {
		c.unsolved, c.err = c.err.Error(), nil
	}
}

// settle samples until answer, which sets every row's Answer, reports that they
// are precise enough.
func (c *calculation) settle(ctx context.Context, rows []*study.Row, answer func() (precise bool)) error {
	if c.unsolved == "" && c.err == nil && c.solution == nil {
		c.refine(ctx)
	}
	budget := c.p.Run.MaxEvents
	if !c.p.Root.Get("run").Has("max_events") {
		budget = min(budget, samplingEvents)
	}
	for c.unsolved == "" && c.err == nil && !answer() {
		if _, sampled, work := c.solution.Sampling(); !sampled || work > budget/2 {
			study.OverBudget(rows)
			break
		}
		c.refine(ctx)
	}
	for _, r := range rows {
		c.qualify(r)
	}
	return c.err
}

// qualify withdraws or demotes an answer that is not what the row asks for.
func (c *calculation) qualify(r *study.Row) {
	switch a := r.Answer; {
	case c.unsolved != "":
		r.Answer = nil
		study.Unsolved([]*study.Row{r}, c.unsolved)
	case a == nil:
	case math.IsNaN(a.Value):
		r.Answer = nil
		study.Unsolved([]*study.Row{r}, "by the formula no mission succeeds")
	case !c.assumed:
		a.Kind, a.Stderr = result.Approximation, 0
	}
}

// allowedError returns the greatest standard error that will do, as a share of
// a value's size. Beside a simulation it leaves that most of the tolerance.
func (c *calculation) allowedError() float64 {
	run := c.p.Run
	allowed := run.Precision / mathext.NormalQuantile((1+run.Confidence)/2)
	if c.assumed && run.Simulate {
		return min(allowed, run.Tolerance/verdictScore/3)
	}
	return allowed
}

func (c *calculation) method() string {
	if hops, _, _ := c.solution.Sampling(); hops && c.walks {
		return "mission formula, published hop law"
	}
	return "mission formula"
}

// solver returns the Solve of a measure with one row.
func solver(read func(*formula.MissionSolution) formula.Estimate) func(context.Context, *study.Point, []*study.Row) error {
	return rowSolver(func(x *formula.MissionSolution, _ *study.Row) formula.Estimate { return read(x) })
}

func rowSolver(read func(*formula.MissionSolution, *study.Row) formula.Estimate) func(context.Context, *study.Point, []*study.Row) error {
	return func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		c := calculationOf(p)
		return c.settle(ctx, rows, func() bool {
			var size, stderr float64
			for _, r := range rows {
				e := read(c.solution, r)
				a := study.ExactProbability(c.method(), e.Value, e.Rest)
				if e.Stderr != 0 {
					a.Kind, a.Stderr = result.Sampled, e.Stderr
				}
				r.Answer = a
				if math.IsNaN(a.Value) {
					return true
				}
				stderr = max(stderr, a.Stderr)
				if r.Measure.Scale == stats.Probability {
					size = max(size, min(a.Value, a.Rest))
				} else {
					size = max(size, a.Value)
				}
			}
			return stderr <= c.allowedError()*size
		})
	}
}

func solveDelayQuantile(ctx context.Context, p *study.Point, rows []*study.Row) error {
	c := calculationOf(p)
	return c.settle(ctx, rows, func() bool {
		vague := make([]bool, len(rows))
		for i, r := range rows {
			e, stderr := c.solution.DelayQuantile(r.At)
			r.Answer = study.Exact(c.method(), e.Value)
			if _, sampled, _ := c.solution.Sampling(); sampled {
				r.Answer = study.Sampled(c.method(), e.Value, e.Stderr)
			}
			vague[i] = e.Stderr > c.allowedError()*e.Value && stderr > c.allowedError()*min(r.At, 1-r.At)
		}
		return !slices.Contains(vague, true)
	})
}
