package scenarios

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/explain"
	"dessim.example/dessim.git/scenarios/result"
)

// ExplainOptions limit an explanation. A zero field takes its default.
type ExplainOptions struct {
	// Cuts is how many minimal cuts to list in each order: 20 by default.
	Cuts int
	// Terms is the most disjoint products to expand: 10,000 by default.
	Terms int
}

// Explain says why the scenario's network fails: by its smallest and likeliest
// minimal cuts and, for two terminals, by its reliability as a sum of disjoint
// products. With a sweep it explains the first point.
func Explain(ctx context.Context, s *Scenario, o ExplainOptions) (*result.Explanation, error) {
	p, err := s.point(0)
	if err != nil {
		return nil, err
	}
	e, err := unlessEnded(ctx, s, func() (*result.Explanation, error) {
		return explain.Point(ctx, p, cmp.Or(max(0, o.Cuts), 20), cmp.Or(max(0, o.Terms), 10_000))
	})
	if err != nil {
		return nil, err
	}
	doc := s.document()
	e.Format, e.Version, e.Title, e.TimeUnit, e.Network = doc.Format, doc.Version, doc.Title, doc.TimeUnit, doc.Network
	e.Warnings = append(slices.Clip(doc.Warnings), slices.DeleteFunc(slices.Clone(e.Warnings), func(w result.Warning) bool { return slices.Contains(p.Warnings, w) })...)
	e.Notes = noteFirstPoint(e.Notes, s.sweep)
	return e, nil
}

// noteFirstPoint adds a note, if there is a sweep, that only its first point was taken.
func noteFirstPoint(notes []string, sweep *config.Sweep) []string {
	if sweep.Len() <= 1 {
		return notes
	}
	return append(notes, fmt.Sprintf("This is the sweep's first point, %s; --set chooses another.", sweep.Describe(0)))
}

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
