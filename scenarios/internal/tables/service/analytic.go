package service

import (
	"context"
	"errors"
	"slices"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/validate/exact"
)

var (
	solveAvailability         = orDrawn(single((*exact.Solver).Availability), drawnShare)
	solveUnavailability       = orDrawn(single((*exact.Solver).Unavailability), drawnShare)
	solveFrequency            = ofCycles((*exact.Solver).Frequency, func(c exact.Result) ratio { return ratio{c.Frequency, 1} })
	solveMTBF                 = ofCycles((*exact.Solver).MTBF, func(c exact.Result) ratio { return ratio{1, c.Frequency} })
	solveMeanUpTime           = ofCycles((*exact.Solver).MeanUpTime, func(c exact.Result) ratio { return ratio{c.Availability, c.Frequency} })
	solveMeanDownTime         = ofCycles((*exact.Solver).MeanDownTime, func(c exact.Result) ratio { return ratio{c.Unavailability, c.Frequency} })
	solveMTFF                 = orDrawn(single((*exact.Solver).MTFF), drawnHistory)
	solveReliability          = orDrawn(curve((*exact.Solver).Reliability), drawnReliability)
	solvePointAvailability    = orDrawn(curve((*exact.Solver).PointAvailability), drawnPointAvailability)
	solveIntervalAvailability = orDrawn(curve((*exact.Solver).IntervalAvailability), drawnHistory)
)

func ofCycles(fixed func(*exact.Solver, context.Context) (exact.Answer, error), drawn func(exact.Result) ratio) solveFunc {
	return orDrawn(single(fixed), drawnCycles(drawn))
}

type solveFunc = func(context.Context, *study.Point, []*study.Row) error

// A Question answers rows from a point's solver. Its error, unless the run was
// interrupted, is the reason why they have no analytic value.
type Question func(context.Context, *study.Point, *exact.Solver, []*study.Row) error

// Solved makes a measure's Solve from a question. All share the point's solver.
func Solved(ask Question) func(context.Context, *study.Point, []*study.Row) error {
	return solvedBy(solverOf, ask)
}

// SolvedForService is [Solved] for a question about each node's service.
func SolvedForService(ask Question) func(context.Context, *study.Point, []*study.Row) error {
	return solvedBy(serviceSolverOf, ask)
}

func solvedBy(find func(context.Context, *study.Point) (*exact.Solver, error), ask Question) solveFunc {
	return func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		if why := p.Described().Unsolved; why != "" {
			study.Unsolved(rows, why)
			return nil
		}
		solver, err := find(ctx, p)
		if err == nil {
			err = ask(ctx, p, solver, rows)
		}
		promoteCloseBounds(p, rows)
		if err == nil {
			return nil
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		study.Unsolved(rows, err.Error())
		for _, r := range rows {
			if errors.Is(err, exact.ErrBudget) && !p.Run.Simulate {
				r.OverBudget()
			}
		}
		return nil
	}
}

func optionsOf(ctx context.Context, p *study.Point) exact.Options {
	return exact.Options{Memory: p.Run.Memory, Workers: study.Workers(ctx), Stationary: p.Run.Stationary}
}

func solverOf(ctx context.Context, p *study.Point) (*exact.Solver, error) {
	return study.Memo(p, func() (*exact.Solver, error) { return exact.New(p.Described().Network, optionsOf(ctx, p)) })
}

// serviceSolverOf holds absent gateways down, which need no link to serve themselves.
func serviceSolverOf(ctx context.Context, p *study.Point) (*exact.Solver, error) {
	type forService *exact.Solver
	return study.Memo(p, func() (forService, error) {
		net := *p.Described().Network
		absent := slices.DeleteFunc(slices.Clone(p.Absent), func(part world.Part) bool {
			return part.IsLink() || !slices.Contains(net.Gateways, part.Index())
		})
		if len(absent) == 0 {
			return solverOf(ctx, p)
		}
		net.Nodes = slices.Clone(net.Nodes)
		for _, gateway := range absent {
			net.Nodes[gateway.Index()].Law = &network.Law{Unavailability: 1}
		}
		return exact.New(&net, optionsOf(ctx, p))
	})
}

// Answer gives the first rows an answer each.
func Answer(rows []*study.Row, answers ...exact.Answer) {
	for i, a := range answers {
		r := rows[i]
		r.Answer = &study.Answer{Kind: answerKinds[a.Kind], Method: a.Method, Value: a.Value, Rest: a.Complement, Low: a.Low, High: a.High}
		if a.Kind == exact.Bounds && text.SameDigits(a.Low, a.High) {
			a.OverBudget, a.Note = false, "rigorous bounds that agree to every digit shown"
		}
		if a.OverBudget {
			r.OverBudget()
		}
		if a.Note != "" {
			r.Note("%s", a.Note)
		}
	}
}

// promoteCloseBounds gives the kind of bounds, and so a verdict, to each
// approximation whose own bounds are within the tolerance.
func promoteCloseBounds(p *study.Point, rows []*study.Row) {
	for _, r := range rows {
		if a := r.Answer; a != nil && a.Bounded() && (a.High-a.Low)/2 <= p.Run.Tolerance*r.Measure.Scale.Size(a.Value) {
			a.Kind = result.Bounds
		}
	}
}

var answerKinds = map[exact.Kind]string{exact.Exact: result.Exact, exact.Bounds: result.Bounds, exact.Approximation: result.Approximation}

func single(ask func(*exact.Solver, context.Context) (exact.Answer, error)) solveFunc {
	return Solved(func(ctx context.Context, _ *study.Point, s *exact.Solver, rows []*study.Row) error {
		answer, err := ask(s, ctx)
		if err == nil {
			Answer(rows, answer)
		}
		return err
	})
}

// listed asks about what each row stands for.
func listed[Q any](ask func(*exact.Solver, context.Context, []Q) ([]exact.Answer, error), of func(*study.Point, *study.Row) Q) solveFunc {
	return Solved(func(ctx context.Context, p *study.Point, s *exact.Solver, rows []*study.Row) error {
		questions := make([]Q, len(rows))
		for i, r := range rows {
			questions[i] = of(p, r)
		}
		answers, err := ask(s, ctx, questions)
		Answer(rows, answers...)
		return err
	})
}

func curve(ask func(*exact.Solver, context.Context, []float64) ([]exact.Answer, error)) solveFunc {
	return listed(ask, func(_ *study.Point, r *study.Row) float64 { return r.At })
}

// A downtimeLimit is a window of time and the downtime allowed in it.
type downtimeLimit struct{ start, window, limit float64 }

// solveDowntime returns the Solve of the chance that the downtime stays within
// each row's limit or, with exceeds, that it does not.
func solveDowntime(exceeds bool, limitOf func(*study.Point, *study.Row) downtimeLimit) solveFunc {
	ask := (*exact.Solver).DowntimeWithin
	if exceeds {
		ask = (*exact.Solver).DowntimeBeyond
	}
	return listed(ask, func(p *study.Point, r *study.Row) exact.Allowance {
		l := limitOf(p, r)
		return exact.Allowance{Start: l.start, Window: l.window, Downtime: l.limit}
	})
}
