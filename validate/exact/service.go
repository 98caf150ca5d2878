package exact

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/validate/internal/frontier"
)

// Served returns, for each node, the share of the long run in which it is up
// and reaches a working gateway. The parts must be independent, or else have
// a Markov chain.
func (s *Solver) Served(ctx context.Context) ([]Answer, error) {
	nodes, err := s.service(ctx)
	if err != nil {
		return nil, err
	}
	return each(nodes, func(p probability) (Answer, error) { return p.ofUp(), nil })
}

// ServedShare returns the mean of [Solver.Served], with a weight for each node.
func (s *Solver) ServedShare(ctx context.Context, weights []float64) (Answer, error) {
	if err := s.checkWeights(weights); err != nil {
		return Answer{}, err
	}
	nodes, err := s.service(ctx)
	if err != nil {
		return Answer{}, err
	}
	return meanOf(nodes, weights).ofUp(), nil
}

func meanOf(nodes []probability, weights []float64) probability {
	var up, down, gap, total float64
	method := nodes[0].method
	for v, w := range weights {
		// A node that needs no engine, such as a gateway, is put down to the sweep.
		if method == frontier.BySweep.String() {
			method = nodes[v].method
		}
		up, down, gap, total = up+w*nodes[v].up, down+w*nodes[v].down, gap+w*nodes[v].gap, total+w
	}
	return probability{method, up / total, down / total, gap / total}
}

var errNoGateways = errors.New("service comes from gateways, and the network has none")

func (s *Solver) service(ctx context.Context) ([]probability, error) {
	if !s.net.Criterion().FromGateways {
		return nil, errNoGateways
	}
	return s.served.get(ctx, func() ([]probability, error) {
		switch {
		case s.maintained():
			return s.maintainedService(ctx)
		case separable(s.net):
			whole, err := s.collapsed(ctx)
			if err != nil {
				return nil, err
			}
			return whole.service(ctx)
		case s.coupled():
			return s.queuedService(ctx)
		case s.handled != nil:
			return s.coveredService(ctx)
		}
		engine, parts, err := s.productForm(ctx)
		if err != nil {
			return nil, err
		}
		return servedBy(ctx, engine, parts)
	})
}

func servedBy(ctx context.Context, engine *frontier.Solver, parts frontier.Parts) ([]probability, error) {
	answers, err := engine.Served(ctx, parts)
	return allFromFrontier(answers), err
}

func (s *Solver) queuedService(ctx context.Context) (nodes []probability, err error) {
	chain, err := s.wholeChain(ctx)
	if err != nil {
		return nil, s.coupling(err)
	}
	shares, err := chain.Served(ctx, s.net)
	for _, p := range shares {
		nodes = append(nodes, probability{byChain, p.Up, p.Down, 0})
	}
	return nodes, s.coupling(err)
}

func (s *Solver) checkWeights(weights []float64) error {
	total := floats.Sum(weights)
	if len(weights) != len(s.net.Nodes) || !(total > 0) || math.IsInf(total, 1) || slices.Min(weights) < 0 {
		return fmt.Errorf("each of the %d nodes needs a finite weight from 0 up, and not all may be 0", len(s.net.Nodes))
	}
	return nil
}
