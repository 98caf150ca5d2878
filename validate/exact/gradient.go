package exact

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/validate/internal/frontier"
)

// A Gradient is an exact long-run value, and its slope in each part's own
// availability: the value with the part up, less that with it down.
//
// The value is linear in any one of those. So building a part that is now never
// up gains exactly its availability times its slope.
type Gradient struct {
	Answer
	Nodes, Links, Groups []float64
}

// Gradient returns the [Solver.ServedShare] for the weights or, if they are nil,
// the [Solver.Availability], with all its slopes from one derivative pass. The
// changed parts have the given chances in place of their laws'.
//
// The parts must be independent. Calls share the work that does not depend on
// the chances. Past the budget there are no bounds, and the error is [ErrBudget].
func (s *Solver) Gradient(ctx context.Context, weights []float64, changed []Chance) (Gradient, error) {
	if weights != nil {
		if !s.net.Criterion().FromGateways {
			return Gradient{}, errNoGateways
		}
		if err := s.checkWeights(weights); err != nil {
			return Gradient{}, err
		}
	}
	engine, parts, err := s.productForm(ctx)
	if err != nil {
		return Gradient{}, err
	}
	if err := s.change(parts, changed); err != nil {
		return Gradient{}, err
	}
	if weights == nil {
		return availabilityGradient(ctx, engine, parts)
	}
	return shareGradient(ctx, engine, parts, weights)
}

// change gives some of the parts other chances.
func (s *Solver) change(parts frontier.Parts, chances []Chance) error {
	for _, c := range chances {
		own := frontier.Part{Up: c.Up, Down: c.Down}
		if err := cmp.Or(c.check(s.net), own.Check()); err != nil {
			return err
		}
		*c.inner().In(parts) = own
	}
	return nil
}

func availabilityGradient(ctx context.Context, engine *frontier.Solver, parts frontier.Parts) (Gradient, error) {
	slopes, err := engine.Birnbaum(progress.Step(ctx, 0, 0.75), parts)
	if err != nil {
		return Gradient{}, err
	}
	for _, kind := range [][]frontier.Part{parts.Nodes, parts.Links, parts.Groups} {
		for i := range kind {
			kind[i].Flow = 0 // the frequency is not wanted
		}
	}
	a, err := engine.Solve(progress.Step(ctx, 0.75, 1), parts)
	if err == nil && !a.Exact {
		err = ErrBudget
	}
	return Gradient{fromFrontier(a).ofUp(), slopes.Nodes, slopes.Links, slopes.Groups}, err
}

func shareGradient(ctx context.Context, engine *frontier.Solver, parts frontier.Parts, weights []float64) (Gradient, error) {
	shares := slices.Clone(weights)
	floats.Scale(1/floats.Sum(weights), shares)
	slopes, served, err := engine.ServedImportance(ctx, parts, shares)
	if err != nil {
		return Gradient{}, err
	}
	share := meanOf(allFromFrontier(served), weights)
	if share.gap != 0 {
		return Gradient{}, ErrBudget
	}
	return Gradient{share.ofUp(), slopes.Nodes, slopes.Links, slopes.Groups}, nil
}
