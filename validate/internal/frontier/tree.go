package frontier

import (
	"context"
	"errors"
	"sync"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/validate/internal/tree"
)

// A choice says how a piece is solved where a tree decomposition could solve it too.
// The cheaper of the tree and the sweep goes first, and the other follows if that is
// past the budget. Only the sweep has bounds.
type choice struct {
	pinned bool
	// first is nil unless a tree is the cheaper.
	first *treePlan

	mu sync.Mutex
	// second is searched for only once a sweep has failed, and may stay nil.
	second   *treePlan
	searched bool
	// ordered says that the sweep has been made ready behind the first tree.
	ordered bool
}

type treePlan struct {
	*tree.Plan
	// terms has the term of each of the plan's parts.
	terms []term
}

// pairsPerState returns how many of the pairs in a tree's guess take as long as one
// of the states in a sweep's. It is the low end of what backbones, grids and random
// geometric graphs show, since a sweep needs less memory for availability.
func (c *choice) pairsPerState() float64 {
	if c.pinned {
		return 20
	}
	return 8
}

// mostGuess is the costliest tree worth trying. A guess is seldom four times too high.
func (b *Budget) mostGuess() float64 { return 4 * float64(b.mostPairs) }

// searchPairs is the effort that a search for trees may take.
func (b *Budget) searchPairs() int64 { return b.mostPairs / 8 }

// planTree looks for a tree that beats a sweep of the given cost. It returns the
// lesser cost, in the sweep's unit.
func (p *piece) planTree(ctx context.Context, s *search, sweep float64) (_ float64, err error) {
	c := p.choice
	rival := min(sweep*c.pairsPerState(), s.budget.mostGuess())
	if !tree.Worthwhile(len(p.edges), s.budget.Memory, rival) {
		return sweep, nil
	}
	c.first, err = p.decompose(ctx, rival, &s.treeEffort)
	if errors.Is(err, tree.ErrBudget) {
		c.searched = true // a second search would begin, and end, in the same way
		return sweep, nil
	}
	return c.cheaper(sweep), err
}

// cheaper drops the tree unless it beats the sweep, and returns the lesser cost.
func (c *choice) cheaper(sweep float64) float64 {
	if c.first != nil && c.first.Cost()/c.pairsPerState() < sweep {
		return c.first.Cost() / c.pairsPerState()
	}
	c.first = nil
	return sweep
}

// decompose returns a tree, if it finds one of fewer pairs than rival.
func (p *piece) decompose(ctx context.Context, rival float64, effort *float64) (*treePlan, error) {
	var terms []term
	numbers := map[term]int32{always: -1}
	number := func(t term) int32 {
		if _, known := numbers[t]; !known {
			numbers[t], terms = int32(len(terms)), append(terms, t)
		}
		return numbers[t]
	}
	g := tree.Graph{Vertices: make([]tree.Vertex, len(p.stations)), Edges: make([]tree.Edge, len(p.edges)), Rooted: p.choice.pinned}
	for v, s := range p.stations {
		g.Vertices[v] = tree.Vertex{Part: number(s.part), Terminal: s.terminal}
	}
	for i, e := range p.edges {
		g.Edges[i] = tree.Edge{A: e.a, B: e.b, Part: number(e.part)}
		for _, group := range e.groups {
			g.Edges[i].Groups = append(g.Edges[i].Groups, number(p.firstGroup+term(group)))
		}
	}
	g.Parts = len(terms)
	plan, err := tree.Decompose(ctx, g, rival, effort)
	if plan == nil {
		return nil, err
	}
	return &treePlan{plan, terms}, nil
}

// secondTree returns a tree that may fit the budget, or nil. The search is charged
// to every call, so that no answer depends on the calls before.
func (p *piece) secondTree(ctx context.Context, left *Budget) (_ *treePlan, err error) {
	c, rival, effort := p.choice, left.mostGuess(), float64(left.searchPairs())
	if left.pairs < left.searchPairs() || !tree.Worthwhile(len(p.edges), left.Memory, rival) {
		return nil, nil
	}
	left.pairs -= left.searchPairs()
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.searched {
		c.second, err = p.decompose(ctx, rival, &effort)
		if errors.Is(err, tree.ErrBudget) {
			err = nil
		}
		c.searched = err == nil
	}
	return c.second, err
}

// either answers a question about the piece by its tree or by its sweep, which also
// says whether its answer is exact.
func either[T any](ctx context.Context, p *piece, values []Part, left *Budget,
	byTree func(*treePlan, context.Context, []tree.Part, *tree.Budget) (T, error),
	bySweep func(context.Context) (T, bool, error),
) (T, error) {
	// A pair takes about as long as an event, and a state half that.
	defer func(states, pairs int64) { progress.Spend(ctx, (states-left.Work)/2+pairs-left.pairs) }(left.Work, left.pairs)
	if p.choice == nil {
		answer, _, err := bySweep(ctx)
		return answer, err
	}
	// The first method nearly always settles it, so it has most of the progress.
	own := progress.Step(ctx, p.span[0], p.span[1])
	first, second := progress.Step(own, 0, 0.9), progress.Step(own, 0.9, 1)
	ask := func(ctx context.Context, t *treePlan) (T, error) {
		parts := make([]tree.Part, len(t.terms))
		for i, term := range t.terms {
			parts[i] = tree.Part(values[term])
		}
		b := tree.Budget{Memory: left.Memory, Work: left.pairs, Kept: left.kept}
		answer, err := byTree(t, ctx, parts, &b)
		left.pairs, left.spared = b.Work, left.spared+statesPerPair*b.Spared
		return answer, err
	}
	if t := p.choice.first; t != nil {
		answer, err := ask(first, t)
		if !errors.Is(err, tree.ErrBudget) {
			return answer, err
		}
		if err := p.readySweep(second); err != nil {
			return answer, err
		}
		answer, _, err = bySweep(second)
		return answer, err
	}
	swept, exact, sweepErr := bySweep(first)
	if sweepErr == nil && exact || sweepErr != nil && !errors.Is(sweepErr, ErrBudget) {
		return swept, sweepErr
	}
	t, err := p.secondTree(progress.Next(second, 0.5), left)
	if err != nil {
		return swept, err
	}
	if t != nil {
		if answer, err := ask(second, t); !errors.Is(err, tree.ErrBudget) {
			return answer, err
		}
	}
	return swept, sweepErr
}

func (t *treePlan) solve(ctx context.Context, parts []tree.Part, b *tree.Budget) (Answer, error) {
	whole, err := t.Connection(ctx, parts, b)
	return Answer{Up: whole.Up, Down: whole.Down, Frequency: whole.Flow, Exact: true, Method: ByTree}, err
}

func (t *treePlan) importance(ctx context.Context, parts []tree.Part, b *tree.Budget) (slopes, error) {
	whole, importance, err := t.Importance(ctx, parts, b)
	return slopes{t.terms, importance, whole.Up, ByTree}, err
}

func (t *treePlan) reach(ctx context.Context, parts []tree.Part, b *tree.Budget) ([]Answer, error) {
	stations, err := t.Reach(ctx, parts, b)
	reach := make([]Answer, len(stations))
	for i, s := range stations {
		reach[i] = Answer{Up: s.Up, Down: s.Down, Exact: true, Method: ByTree}
	}
	return reach, err
}
