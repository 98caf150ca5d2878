package frontier

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/criterion"
)

// prepareCriterion is [Prepare] for any criterion but connectivity. The system
// is one piece, which has no steps if no spec can sweep it.
func prepareCriterion(ctx context.Context, net *network.Network, budget Budget) (*Solver, error) {
	if err := cmp.Or(net.Within(supported|network.AnyCriterion, "the frontier method"), CheckIndices(net)); err != nil {
		return nil, err
	}
	sys := &system{circuit: circuit{nodes: len(net.Nodes), links: len(net.Links), groups: len(net.Groups)}, required: always}
	s := &Solver{budget: budget, system: sys, net: net}
	if net.Requirements.MinFlow > 0 {
		sys.pieces = []*piece{{}}
		return s, nil
	}
	l, err := newLayout(ctx, net)
	if err != nil || (tally{}).meets(l.needed) {
		return s, err
	}
	if len(l.edges) == 0 {
		sys.required = never
		return s, nil
	}
	sys.circuit, sys.pieces = l.circuit, []*piece{l.piece}
	apportion(sys.pieces)
	switch {
	case l.criterion.AnyComponent:
		l.spec, l.words = func() spec { return &gathering{layout: l} }, 8
	case l.limit >= len(net.Nodes):
		l.spec, l.words = func() spec { return &reach{layout: l} }, 8
	case l.limit <= mostHops && l.slots <= hopSlots:
		l.spec, l.words = func() spec { return &hops{layout: l} }, 16
	default:
		l.steps = nil
	}
	return s, nil
}

// solveCriterion sweeps if it can. Failing that it searches boxes, and keeps the
// better of each bound.
func (s *Solver) solveCriterion(ctx context.Context, values []Part, repeated bool) (Answer, error) {
	if len(s.system.pieces) == 0 {
		return values[s.system.required].answer(), nil
	}
	swept := Answer{Gap: 1}
	if p := s.system.pieces[0]; p.steps != nil {
		// A spec's state takes about three times as long as its words suggest.
		left := s.budget
		left.Work /= 3
		a, err := s.solvePiece(progress.Nth(ctx, 0, 2), p, values, &left, repeated)
		if err != nil || a.Exact {
			return a.rounded(), err
		}
		swept, ctx = a, progress.Nth(ctx, 1, 2)
	}
	a, err := s.newBoxSearch(values, false).solve(ctx, s.budget)
	if !a.Exact {
		down, up := max(a.Down, swept.Down), max(a.Up, swept.Up)
		// The gap is measured on the smaller side, which has the digits.
		gap := min(a.Down+a.Gap, swept.Down+swept.Gap) - down
		if up < down {
			gap = min(a.Up+a.Gap, swept.Up+swept.Gap) - up
		}
		method := ByBoxes
		if swept.Gap < a.Gap {
			method = BySweep
		}
		a = Answer{Up: up, Down: down, Gap: max(0, gap), Frequency: math.NaN(), Method: method}
	}
	return a.rounded(), err
}

// withoutQuorum returns the solver for the same service with every terminal
// needed, if that is plain connectivity, and otherwise nil.
func (s *Solver) withoutQuorum(ctx context.Context) (*Solver, error) {
	net := criterion.WithoutQuorum(s.net)
	if !net.Criterion().Connectivity {
		return nil, nil
	}
	return Prepare(ctx, net, s.budget)
}

// eachAlone calls f with a solver for each node as the only terminal. They
// share three budgets.
func (s *Solver) eachAlone(ctx context.Context, f func(ctx context.Context, v int, alone *Solver) error) error {
	nodes := int64(len(s.net.Nodes))
	if nodes*(nodes+int64(len(s.net.Links))) > s.budget.Work/20 {
		return ErrBudget
	}
	budget := s.budget
	budget.Work = 1 + 3*budget.Work/max(3, nodes)
	for v := range s.net.Nodes {
		step := progress.Nth(ctx, v, int(nodes))
		progress.Report(step, 0)
		alone, err := Prepare(step, criterion.Serving(s.net, v), budget)
		if err == nil {
			err = f(step, v, alone)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// servedUnderCriterion uses ifPlain where service is plain connectivity.
func (s *Solver) servedUnderCriterion(ctx context.Context, parts Parts, ifPlain func(*Solver, context.Context, Parts) ([]Answer, error)) ([]Answer, error) {
	if plain, err := s.withoutQuorum(ctx); err != nil {
		return nil, err
	} else if plain != nil {
		return ifPlain(plain, ctx, parts)
	}
	served := make([]Answer, len(s.net.Nodes))
	return served, s.eachAlone(ctx, func(ctx context.Context, v int, alone *Solver) (err error) {
		served[v], err = alone.Solve(ctx, parts)
		return err
	})
}

func (s *Solver) servedImportanceUnderCriterion(ctx context.Context, parts Parts, weights []float64) (Importance, []Answer, error) {
	if plain, err := s.withoutQuorum(ctx); err != nil {
		return Importance{}, nil, err
	} else if plain != nil {
		return plain.ServedImportance(ctx, parts, weights)
	}
	sum := s.system.byKind(make([]float64, s.system.gate(0)), BySweep)
	served := make([]Answer, len(s.net.Nodes))
	err := s.eachAlone(ctx, func(ctx context.Context, v int, alone *Solver) (err error) {
		served[v], err = alone.Solve(progress.Nth(ctx, 0, 2), parts)
		if err != nil || weights[v] == 0 {
			return err
		}
		own, err := alone.Birnbaum(progress.Nth(ctx, 1, 2), parts)
		if err != nil {
			return err
		}
		floats.AddScaled(sum.Nodes, weights[v], own.Nodes)
		floats.AddScaled(sum.Links, weights[v], own.Links)
		floats.AddScaled(sum.Groups, weights[v], own.Groups)
		sum.Method = max(sum.Method, own.Method)
		return nil
	})
	return sum, served, err
}
