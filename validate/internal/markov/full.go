package markov

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
)

// A Full is the chain over all of a network's states, up or down.
type Full struct {
	Curves
	system *system
	states []state
}

// Curves are a chain's chances of being up over time, from all-up.
type Curves struct {
	g *generator
	// down is 1 in the down states, and otherwise 0.
	down []float64
}

// NewFull builds the chain. Its error is as for [NewFirstFailure].
func NewFull(ctx context.Context, net *network.Network, budget Budget) (*Full, error) {
	s, err := newSystem(net)
	if err != nil {
		return nil, err
	}
	return s.full(ctx, budget.withDefaults())
}

func (s *system) full(ctx context.Context, budget Budget) (*Full, error) {
	seeds, err := s.allUp()
	if err != nil {
		return nil, err
	}
	g, states, err := s.build(ctx, budget, seeds, false)
	if err != nil {
		return nil, err
	}
	return &Full{newCurves(g, states, s.isUp), s, states}, nil
}

func newCurves(g *generator, states []state, up func(*state) bool) Curves {
	c := Curves{g, make([]float64, len(states))}
	for i := range states {
		if !up(&states[i]) {
			c.down[i] = 1
		}
	}
	return c
}

// While returns the curves with some parts closed; see [Macrostates].
func (f *Full) While(net *network.Network, closed []laws.Part) (Curves, error) {
	up, err := f.system.upWhile(net, closed)
	if err != nil {
		return Curves{}, err
	}
	return newCurves(f.g, f.states, up), nil
}

var errNoLongRun = errors.New("a part is never repaired, so there is no long run")

// home returns the first state of the block in which the chain ends up, which
// is its last, or says why it has no one long run.
func (f *Full) home() (int, error) {
	if slices.ContainsFunc(f.system.parts, func(p part) bool { return p.life > 0 && p.repair == 0 }) {
		return 0, errNoLongRun
	}
	if f.g.traps() > 1 {
		return 0, errors.New("which spares stay in use for ever is left to chance, so there is no one long run")
	}
	return f.g.blocks[len(f.g.blocks)-2], nil
}

// LongRun returns the shares of time up and down and the failure frequency,
// each as its mean over a cycle from one state back to it.
func (f *Full) LongRun(ctx context.Context) (p Probability, frequency float64, err error) {
	g := f.g
	home, err := f.home()
	if err != nil {
		return p, 0, err
	}
	falling := f.up() // becomes each state's rate of going down
	for i := range falling {
		falling[i] *= g.flow(g.first[i], g.first[i+1], f.down)
	}
	rewards := [...][]float64{f.up(), f.down, falling}
	var perCycle [len(rewards)]float64
	if often := g.oftenVisited(home); often != home && g.states()-home <= mostEliminated {
		// A cycle from home may be too long for a float64 to hold.
		shares := g.eliminatedShares(home)
		for i, reward := range rewards {
			perCycle[i] = floats.Dot(shares, reward)
		}
	} else {
		inner := newInnerSolver(g, 0, g.newWorkCounter(ctx))
		for i := 0; i < len(rewards) && err == nil; i++ {
			perCycle[i], err = inner.excursionFrom(often, home, g.states(), rewards[i], make([]float64, g.states()))
		}
	}
	if err != nil {
		return p, 0, err
	}
	cycle := perCycle[0] + perCycle[1]
	return Probability{Up: perCycle[0] / cycle, Down: perCycle[1] / cycle}, perCycle[2] / cycle, nil
}

// Stationary returns each state's share of the long run.
func (f *Full) Stationary(ctx context.Context) ([]float64, error) {
	g, n := f.g, f.g.states()
	home, err := f.home()
	if err != nil {
		return nil, err
	}
	if n-home <= mostEliminated {
		return g.eliminatedShares(home), nil
	}
	// The time in each state during an excursion solves the transposed equations.
	often, shares, entering := g.oftenVisited(home), make([]float64, n), make([]float64, n)
	for _, m := range g.moves[g.first[often]:g.first[often+1]] {
		entering[m.target()] += g.rates[m.rate()]
	}
	if _, err := newInnerSolver(g.transposed(), 0, g.newWorkCounter(ctx)).excursionFrom(often, home, n, entering, shares); err != nil {
		return nil, err
	}
	shares[often] = 1
	floats.Scale(1/floats.Sum(shares), shares)
	return shares, nil
}

// PointAvailability returns the chance of being up at each time.
func (c Curves) PointAvailability(ctx context.Context, times []float64) ([]Probability, error) {
	return c.g.transient(ctx, atInstant, c.down, times)
}

// IntervalAvailability returns the mean share of [0, t] spent up, for each t.
func (c Curves) IntervalAvailability(ctx context.Context, times []float64) ([]Probability, error) {
	return c.g.transient(ctx, meanSoFar, c.down, times)
}

func (f *Full) up() []float64 {
	up := make([]float64, len(f.down))
	for i, down := range f.down {
		up[i] = 1 - down
	}
	return up
}
