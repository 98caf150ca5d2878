package markov

import (
	"context"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/criterion"
	"dessim.example/dessim.git/validate/internal/laws"
)

// Served returns, for each node of the chain's network, the long-run shares of
// time with and without service from a gateway. Solving for each node's own
// rewards converges on stiffer chains than [Full.Stationary] does.
func (f *Full) Served(ctx context.Context, net *network.Network) ([]Probability, error) {
	g := f.g
	home, err := f.home()
	if err != nil {
		return nil, err
	}
	inner, parts := newInnerSolver(g, 0, g.newWorkCounter(ctx)), f.system.listed()
	// Nodes that lose service in the same states share a solution.
	known := map[string]Probability{}
	nodes := make([]Probability, len(net.Nodes))
	for v := range nodes {
		unserved := f.downStates(laws.Contracted(criterion.Serving(net, v), parts))
		if _, ok := known[string(unserved)]; !ok {
			p, err := f.shares(inner, home, unserved)
			if err != nil {
				return nil, err
			}
			known[string(unserved)] = p
		}
		nodes[v] = known[string(unserved)]
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return nodes, nil
}

// downStates has a 1 for each state that is not up. The states of one failed
// set are neighbours.
func (f *Full) downStates(up func(failed set) bool) []byte {
	down := make([]byte, len(f.states))
	last, wasUp := set(0), up(0)
	for i := range f.states {
		x := &f.states[i]
		if unusable := x.failed | f.system.idle(x); unusable != last {
			last, wasUp = unusable, up(unusable)
		}
		if !wasUp || x.unhandled != 0 {
			down[i] = 1
		}
	}
	return down
}

// shares returns the shares of a cycle that are spent in the states marked 0 and 1.
func (f *Full) shares(inner *innerSolver, home int, down []byte) (p Probability, err error) {
	var perCycle [2]float64
	for mark := range perCycle {
		reward := make([]float64, len(down))
		for i := range down {
			if int(down[i]) == mark {
				reward[i] = 1
			}
		}
		perCycle[mark], err = inner.excursion(home, len(down), reward, make([]float64, len(down)))
		if err != nil {
			return p, err
		}
	}
	cycle := perCycle[0] + perCycle[1]
	return Probability{Up: perCycle[0] / cycle, Down: perCycle[1] / cycle}, nil
}
