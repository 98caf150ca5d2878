package mission

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/internal/solve/relay"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim/stats"
	"dessim.example/dessim.git/validate/formula"
)

// A reading takes a row's value from a solution.
type reading func(*settings, *relay.Solution, *study.Row) float64

var (
	solveReliability = solver(
		func(_ *settings, x *relay.Solution, _ *study.Row) float64 { return x.Success },
		func(_ *settings, x *relay.Solution, _ *study.Row) float64 { return x.Broken + x.Late })
	solvePathProbability = solver(
		func(_ *settings, x *relay.Solution, _ *study.Row) float64 { return x.Within },
		func(_ *settings, x *relay.Solution, _ *study.Row) float64 { return x.Beyond })
	solveFailure = solver(func(_ *settings, x *relay.Solution, r *study.Row) float64 {
		return [...]float64{outOfRange: x.Broken, deadline: x.Late}[r.Index]
	}, nil)
	solveDelay          = solver(func(s *settings, x *relay.Solution, _ *study.Row) float64 { return x.Delay * s.hopTime }, nil)
	solveDelayCDF       = solver(func(s *settings, x *relay.Solution, r *study.Row) float64 { return x.DelayCDF(s.slotsBy(r.At)) }, nil)
	solveHops           = solver(func(_ *settings, x *relay.Solution, _ *study.Row) float64 { return x.Hops }, nil)
	solveDistance       = solver(func(_ *settings, x *relay.Solution, _ *study.Row) float64 { return x.Distance }, nil)
	solveDistancePerHop = solver(func(_ *settings, x *relay.Solution, _ *study.Row) float64 { return x.Distance / x.Hops }, nil)
)

const (
	// maxSampledNodes bounds a placement, whose search takes time in its square.
	maxSampledNodes = 2000
	// samplingEvents is the formula's budget, unless run.max_events is less or is stated.
	samplingEvents = 200_000_000
	// verdictScore is the normal score of a verdict's interval in a long sweep.
	verdictScore = 5
)

// A calculation is the formula for one point. Its measures share the sample.
type calculation struct {
	*settings
	p      *study.Point
	solver *relay.Solver
	// unsolved says why there is no value, and err why there may be none yet.
	unsolved string
	err      error
}

func calculationOf(p *study.Point) *calculation {
	c, _ := study.Memo(p, func() (*calculation, error) {
		c := &calculation{settings: study.Get[settings](p), p: p, unsolved: unassumed(p)}
		if c.unsolved != "" {
			return c, nil
		}
		if problem := c.problem(); problem.SamplesHops() && problem.Nodes > maxSampledNodes {
			c.unsolved = "the mission's hop law is sampled for at most 2,000 nodes"
		} else {
			c.solver = relay.NewSolver(problem, uint64(p.Seed))
		}
		return c, nil
	})
	return c
}

func (c *calculation) problem() relay.Problem {
	net, rangesPerSlot := c.p.Network, 0.0
	if plan := mobility.Of(c.p); plan.Kind != "" {
		rangesPerSlot = plan.MaxSpeed * c.hopTime / c.reach
	}
	field := formula.Field{Width: net.Width, Height: net.Height, Torus: net.Torus}
	return relay.Problem{
		Nodes: len(net.Nodes), MaxHops: c.maxHops, Walks: c.walks,
		Width: net.Width, Height: net.Height, Torus: net.Torus, Range: c.reach,
		InRange: field.PairWithin(c.reach), InRangeDistance: meanDistanceWithin(field, c.reach),
		Transmit: c.transmit, Exponent: c.exponent, Threshold: c.threshold,
		Packets: c.packets, Slots: c.slots, Reservation: c.reservation / c.hopTime,
		Survival: func(slots float64) float64 { return formula.LinkSurvival(slots * rangesPerSlot) },
	}
}

// meanDistanceWithin returns the mean distance of the uniform pairs that are in
// range. It integrates their survival function, piece by smooth piece.
func meanDistanceWithin(f formula.Field, reach float64) (mean float64) {
	width, height := f.Width, f.Height
	if f.Torus {
		width, height = width/2, height/2
	}
	from, inRange := 0.0, f.PairWithin(reach)
	for _, to := range []float64{min(width, height), max(width, height), math.Hypot(width, height)} {
		to = min(to, reach)
		if to > from {
			mean += quad.Fixed(func(r float64) float64 { return 1 - f.PairWithin(r)/inRange }, from, to, 200, nil, 0)
			from = to
		}
	}
	return mean
}

// settle samples until answer, which sets every row's Answer, reports that they
// are precise enough.
func (c *calculation) settle(ctx context.Context, rows []*study.Row, answer func() (precise bool)) error {
	if c.unsolved == "" && c.err == nil && c.solver.Solution() == nil {
		c.err = c.solver.Refine(ctx, study.Workers(ctx))
	}
	budget := c.p.Run.MaxEvents
	if !c.p.Root.Get("run").Has("max_events") {
		budget = min(budget, samplingEvents)
	}
	for c.unsolved == "" && c.err == nil && !answer() {
		if c.solver.Exact() || c.solver.Work() > budget/2 {
			for _, r := range rows {
				r.OverBudget()
			}
			break
		}
		c.err = c.solver.Refine(ctx, study.Workers(ctx))
	}
	if errors.Is(c.err, relay.ErrTooLong) {
		c.unsolved, c.err = c.err.Error()+"; shorten mission.reservation", nil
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
		return min(allowed, run.Tolerance/verdictScore) / 3
	}
	return allowed
}

func (c *calculation) method() string {
	if c.walks && c.solver.SamplesHops() {
		return "mission formula, published hop law"
	}
	return "mission formula"
}

// solver returns a measure's Solve. For a probability that may be near 1, rest
// gives its complement.
func solver(value, rest reading) func(context.Context, *study.Point, []*study.Row) error {
	return func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		c := calculationOf(p)
		return c.settle(ctx, rows, func() bool {
			var size, stderr float64
			for _, r := range rows {
				r.Answer = c.answer(r, value, rest)
				a := r.Answer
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

func (c *calculation) answer(r *study.Row, value, rest reading) *study.Answer {
	whole, smaller := c.solver.Solution(), value
	a := study.Exact(c.method(), value(c.settings, whole, r))
	if r.Measure.Scale == stats.Probability && a.Value > 0.5 {
		a.Value, a.Rest = min(a.Value, 1), max(a.Rest, 0)
		if rest != nil {
			a.Rest, smaller = rest(c.settings, whole, r), rest
			a.Value = 1 - a.Rest
		}
	}
	a.Stderr = c.solver.Stderr(func(x *relay.Solution) float64 { return smaller(c.settings, x, r) })
	if a.Stderr != 0 {
		a.Kind = result.Sampled
	}
	return a
}

// solveDelayQuantile takes a quantile's error from that of the distribution,
// because the quantile itself moves in steps.
func solveDelayQuantile(ctx context.Context, p *study.Point, rows []*study.Row) error {
	c := calculationOf(p)
	return c.settle(ctx, rows, func() bool {
		whole, vague := c.solver.Solution(), make([]bool, len(rows))
		for i, r := range rows {
			r.Answer = study.Exact(c.method(), math.NaN())
			if whole.Success == 0 {
				continue
			}
			slots := whole.DelayQuantile(r.At)
			spread := func(slots int64) float64 {
				return c.solver.Stderr(func(x *relay.Solution) float64 { return x.DelayCDF(slots) })
			}
			stderr := max(spread(slots-1), spread(slots))
			low, high := whole.DelayQuantile(r.At-3*stderr), whole.DelayQuantile(min(1, r.At+3*stderr))
			r.Answer = study.Exact(c.method(), c.time(slots))
			if !c.solver.Exact() {
				r.Answer = study.Sampled(c.method(), c.time(slots), c.time(max(slots-low, high-slots))/3)
			}
			vague[i] = r.Answer.Stderr > c.allowedError()*r.Answer.Value && stderr > c.allowedError()*min(r.At, 1-r.At)
		}
		return !slices.Contains(vague, true)
	})
}
