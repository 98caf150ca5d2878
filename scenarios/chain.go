package scenarios

import (
	"cmp"
	"context"

	"dessim.example/dessim.git/scenarios/internal/explain"
	"dessim.example/dessim.git/scenarios/result"
)

// ChainOptions limit [ExplainChain]. A zero field takes its default.
type ChainOptions struct {
	// States is the most states to spell out: 256 by default, and at most 1,024.
	States int
}

// ExplainChain spells out the Markov chain of the scenario's network, with each
// state's probability at run.times and in the long run. The error for a chain
// that is too large gives its size. With a sweep it explains the first point.
func ExplainChain(ctx context.Context, s *Scenario, o ChainOptions) (*result.ChainExplanation, error) {
	p, err := s.point(0)
	if err != nil {
		return nil, err
	}
	e, err := explain.Chain(ctx, p, min(cmp.Or(max(0, o.States), explain.UsualStates), explain.MostStates))
	if err != nil {
		return nil, err
	}
	doc := s.document()
	e.Format, e.Version, e.Title, e.TimeUnit, e.Network, e.Warnings = doc.Format, doc.Version, doc.Title, doc.TimeUnit, doc.Network, doc.Warnings
	e.Notes = noteFirstPoint(e.Notes, s.sweep)
	return e, nil
}
