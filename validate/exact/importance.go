package exact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/validate/internal/frontier"
)

// An Importance says how much each part matters to the long-run availability.
type Importance struct {
	// Method names the way it was found. The values are exact.
	Method string
	// Nodes and Links hold Birnbaum's importance: the availability with the
	// part up, less that with it down. Parts that never fail have one too.
	Nodes, Links []float64
	// RemovalLoss is the availability that is lost without each node.
	RemovalLoss []float64
}

// Importance returns the importance of every node and link. The parts must be
// independent. outages lists groups of one link each, such as a radio's fades,
// that count among the link's own failures.
func (s *Solver) Importance(ctx context.Context, outages ...int) (Importance, error) {
	if s.maintained() {
		return s.maintainedImportance(ctx, outages)
	}
	engine, parts, err := s.productForm(ctx)
	if err != nil {
		return Importance{}, err
	}
	birnbaum, loss, err := s.importanceAt(ctx, engine, parts, outages)
	if err != nil {
		return Importance{}, err
	}
	return Importance{birnbaum.Method.String(), birnbaum.Nodes, birnbaum.Links, loss}, nil
}

// importanceAt is [Solver.Importance] for given chances, which it changes.
func (s *Solver) importanceAt(ctx context.Context, engine *frontier.Solver, parts frontier.Parts, outages []int) (birnbaum frontier.Importance, removalLoss []float64, err error) {
	for _, g := range outages {
		if (Part{Group, g}).check(s.net) != nil || len(s.net.Groups[g].Links) != 1 || len(s.net.Groups[g].Nodes) > 0 {
			return birnbaum, nil, fmt.Errorf("there is no group %d that holds just one link", g)
		}
		link, outage := &parts.Links[s.net.Groups[g].Links[0]], &parts.Groups[g]
		*link = frontier.Part{Up: link.Up * outage.Up, Down: link.Down + link.Up*outage.Down}
		*outage = frontier.Part{Up: 1}
	}
	birnbaum, err = engine.Birnbaum(ctx, parts)
	if err != nil {
		return birnbaum, nil, err
	}
	// Removing a node is as good as its being down. With A₁ and A₀ for the node
	// up and down, the loss is up·A₁ + down·A₀ − A₀ = up·(A₁ − A₀).
	removalLoss = make([]float64, len(birnbaum.Nodes))
	for v, importance := range birnbaum.Nodes {
		removalLoss[v] = parts.Nodes[v].Up * importance
	}
	for _, values := range [][]float64{birnbaum.Nodes, birnbaum.Links, removalLoss} {
		for i := range values {
			values[i] = min(1, values[i])
		}
	}
	return birnbaum, removalLoss, nil
}

// mostBounded is the most parts for which the network is solved again without each.
const mostBounded = 3000

// ServedShareLoss returns the [Solver.ServedShare] that would be lost by
// removing each of the given nodes and links. Past the budget it gives bounds
// for up to 3,000 of them.
func (s *Solver) ServedShareLoss(ctx context.Context, weights []float64, removed []Part) ([]Answer, error) {
	if !s.net.Criterion().FromGateways {
		return nil, errNoGateways
	}
	if err := s.checkWeights(weights); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(removed, func(p Part) bool { return p.Kind == Group || p.check(s.net) != nil }); i >= 0 {
		return nil, fmt.Errorf("%+v is no node or link of the network", removed[i])
	}
	_, parts, err := s.productForm(ctx)
	if err != nil {
		return nil, err
	}
	share, err := s.Gradient(progress.Next(ctx, 0.7), weights, nil)
	if errors.Is(err, ErrBudget) && len(removed) <= mostBounded {
		weights = slices.Clone(weights)
		floats.Scale(1/floats.Sum(weights), weights)
		return s.boundShareLoss(ctx, parts, weights, removed)
	}
	if err != nil {
		return nil, err
	}
	// An importance is a difference of unserved shares, each good to this much.
	// If hardly anyone is ever served, that leaves it under nine digits.
	const rounding, nineDigits = 1e-12, 1e-3
	return each(removed, func(p Part) (Answer, error) {
		loss := min(1, p.inner().In(parts).Up*[...][]float64{Link: share.Links, Node: share.Nodes}[p.Kind][p.Index])
		if share.Value >= nineDigits || share.Value == 0 {
			return exactly(share.Method, loss), nil
		}
		a := between(share.Method, max(0, loss-rounding), loss+rounding)
		a.OverBudget, a.Note = false, "so few are ever served that rounding hides the loss, so these are bounds"
		return a, nil
	})
}

// boundShareLoss solves the network without each part in turn, keeping only the
// few likeliest states.
func (s *Solver) boundShareLoss(ctx context.Context, parts frontier.Parts, weights []float64, removed []Part) ([]Answer, error) {
	unserved := func(nodes []probability) (low, high float64) {
		for v, a := range nodes {
			low, high = low+weights[v]*a.down, high+weights[v]*(a.down+a.gap)
		}
		const rounding = 1e-12
		return low * (1 - rounding), high * (1 + rounding)
	}
	whole, err := s.service(progress.Next(ctx, 0.5))
	if err != nil {
		return nil, err
	}
	lowWith, highWith := unserved(whole)
	// A sweep's work is limited by the states that it may keep.
	memory := cmp.Or(s.options.Memory, frontier.DefaultMemory) / int64(max(1, len(removed)))
	rough, err := frontier.Prepare(ctx, s.net, frontier.Budget{Memory: max(1, memory), Workers: 1})
	if err != nil {
		return nil, err
	}
	nextStep := progress.About(ctx, len(removed))
	return each(removed, func(p Part) (Answer, error) {
		part := p.inner().In(parts)
		own := *part
		*part = frontier.Part{Down: 1}
		nodes, err := servedBy(nextStep(), rough, parts)
		*part = own
		low, high := unserved(nodes)
		low, high = max(0, low-highWith), min(1, high-lowWith)
		return fromFrontier(frontier.Answer{Up: low, Down: 1 - high, Gap: high - low}).ofUp(), err
	})
}
