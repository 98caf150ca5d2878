package exact

import (
	"context"

	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
)

// covering returns solve, which is for perfect coverage, as it is for the solver's own.
func (s *Solver) covering(solve func(frontier.Parts) (frontier.Answer, error)) func(frontier.Parts) (frontier.Answer, error) {
	failing := laws.Failing(s.net)
	return func(parts frontier.Parts) (frontier.Answer, error) {
		c := laws.NewCondition(failing, parts)
		a, err := solve(c.Parts)
		return c.Lift(a), err
	}
}

// coveredService returns each node's service, of which there is none after an
// unhandled failure.
func (s *Solver) coveredService(ctx context.Context) (nodes []probability, err error) {
	engine, parts, err := s.handled.productForm(ctx)
	if err != nil {
		return nil, err
	}
	c := laws.NewCondition(laws.Failing(s.net), parts)
	answers, err := engine.Served(ctx, c.Parts)
	for _, a := range answers {
		nodes = append(nodes, fromFrontier(c.Lift(a)))
	}
	return nodes, err
}
