// Package frontier solves network reliability exactly, for parts that fail
// independently, by frontier-based search: the boundary-set method of Carlier
// and Lucet, which Hardy, Lucet and Limnios cast as a decision diagram.
//
// A [Solver] splits the network into biconnected pieces, replaces series and
// parallel links by single ones, and orders each piece's links. A sweep then
// decides one link at a time. All that the past can mean for the future is
// how it joins the frontier, the nodes with links on both sides, so histories
// that agree on that are merged into one state. A failing node and a shared
// risk are both a switch: a bit of the state that blocks some links.
//
// Where a piece has hubs, a tree decomposition may be far narrower than any
// frontier. Package tree then solves it, and the sweep is kept for bounds.
//
// Any other criterion is swept as one piece, with the states of its [spec].
// Where it has none, or the sweep is past its budget, the states of the parts
// are split into boxes instead; see [boxSearch].
//
// Probabilities are sums of products and so keep their relative precision
// however small they are.
package frontier

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
)

// ErrBudget reports that an answer needs more memory or work than allowed.
var ErrBudget = errors.New("the network is too large to solve exactly within the budget")

// A Part holds the probabilities that a node, link or group is up and down.
// They sum to 1; both are given so that neither is found by subtraction.
// The perfect part is Part{Up: 1}.
type Part struct {
	Up, Down float64
	// Flow is the part's own failure frequency, its failure rate times Up,
	// or 0 if the network's frequency is not wanted.
	Flow float64
}

// Parts is parallel to the slices of a [network.Network].
type Parts struct{ Nodes, Links, Groups []Part }

// An Answer holds the probabilities of being up and down, and the frequency
// of going down.
//
// Past the budget Exact is false, Up and Down are each a lower bound, Gap is
// the probability left unresolved between them, and Frequency is NaN.
type Answer struct {
	Up, Down, Frequency float64
	Gap                 float64
	Exact               bool
	Method              Method
}

// A Method is the engine that gave an answer. An answer that rests on several
// has the greatest.
type Method uint8

// The methods.
const (
	BySweep Method = iota
	ByTree
	ByBoxes
)

// String returns the name that results give it.
func (m Method) String() string {
	return [...]string{BySweep: "frontier", ByTree: "tree decomposition", ByBoxes: "state-space decomposition"}[m]
}

// and returns the answer for two independent things that are both needed.
func (a Answer) and(b Answer) Answer {
	return Answer{
		Up:        a.Up * b.Up,
		Down:      min(1, a.Down+(a.Up+a.Gap)*b.Down),
		Frequency: a.Frequency*b.Up + a.Up*b.Frequency,
		Gap:       a.Gap*(b.Up+b.Gap) + a.Up*b.Gap,
		Exact:     a.Exact && b.Exact,
		Method:    max(a.Method, b.Method),
	}
}

// rounded allows for rounding in the sums. Bounds are widened by far more than
// it, and a probability near 1 is taken from its complement, which is known
// to more decimal places.
func (a Answer) rounded() Answer {
	const slack = 1e-11
	if !a.Exact {
		if a.Method == ByTree {
			a.Method = BySweep // which the bounds come from
		}
		small := min(a.Up, a.Down)
		a.Gap = min(1, a.Gap+3*slack*(small+a.Gap))
		a.Up, a.Down = a.Up*(1-slack), a.Down*(1-slack)
	}
	if a.Down+a.Gap < 0.5 {
		a.Up = 1 - (a.Down + a.Gap)
	} else if a.Up+a.Gap < 0.5 {
		a.Down = 1 - (a.Up + a.Gap)
	}
	return a
}

func (p Part) answer() Answer {
	return Answer{Up: p.Up, Down: p.Down, Frequency: p.Flow, Exact: true}
}

// A Solver solves one network for any probabilities of its parts. It is safe
// for concurrent use; each call has the whole budget to itself.
type Solver struct {
	budget Budget
	graph  *graph
	// net is kept, in place of graph, for any criterion but connectivity.
	net *network.Network

	solved atomic.Bool // whether Solve has been called before

	// Each of these is made by the first question that needs it, except that a
	// solver with a net has its system from the start.
	mu      sync.Mutex
	system  *system
	service *service
}

// Prepare returns a solver, which keeps the work that does not depend on
// probabilities. It reads no failure law, and net must not change while the solver
// is in use. It returns [ErrBudget] if the network itself would not fit in the
// budget's memory.
func Prepare(ctx context.Context, net *network.Network, budget Budget) (*Solver, error) {
	budget = budget.withDefaults()
	budget.kept = new(atomic.Int64)
	if !budget.Admits(len(net.Nodes) + len(net.Links)) {
		return nil, ErrBudget
	}
	if !net.Criterion().Connectivity {
		return prepareCriterion(ctx, net, budget)
	}
	g, err := newGraph(net)
	if err != nil {
		return nil, err
	}
	return &Solver{budget: budget, graph: g}, ctx.Err()
}

// evaluate returns the system, and the value of each of its terms.
func (s *Solver) evaluate(ctx context.Context, parts Parts) (*system, []Part, error) {
	sys, err := s.prepareSystem(ctx)
	if err != nil {
		return nil, nil, err
	}
	values, err := sys.evaluate(parts)
	return sys, values, err
}

func (s *Solver) prepareSystem(ctx context.Context) (*system, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.system == nil {
		sys, err := newSystem(progress.Next(ctx, setUpShare), s.graph, s.budget)
		if err != nil {
			return nil, err
		}
		s.system = sys
	}
	return s.system, nil
}

// Solve returns the probabilities that the network is up and down, and its
// failure frequency. Past the budget it returns bounds, not an error.
func (s *Solver) Solve(ctx context.Context, parts Parts) (Answer, error) {
	left := s.budget
	return s.solve(ctx, parts, &left)
}

// solve deducts its work from left, if the criterion is connectivity.
func (s *Solver) solve(ctx context.Context, parts Parts, left *Budget) (Answer, error) {
	sys, values, err := s.evaluate(ctx, parts)
	if err != nil {
		return Answer{}, err
	}
	repeated := s.solved.Swap(true)
	if s.net != nil {
		return s.solveCriterion(ctx, values, repeated)
	}
	total := values[sys.required].answer()
	for _, p := range sys.pieces {
		a, err := s.solvePiece(ctx, p, values, left, repeated)
		if err != nil {
			return Answer{}, err
		}
		total = total.and(a)
	}
	return total.rounded(), nil
}

func (s *Solver) solvePiece(ctx context.Context, p *piece, values []Part, left *Budget, repeated bool) (Answer, error) {
	return either(ctx, p, values, left, (*treePlan).solve, func(ctx context.Context) (Answer, bool, error) {
		a, err := s.sweepPiece(ctx, p, values, left, repeated)
		return a, a.Exact, err
	})
}

func (s *Solver) sweepPiece(ctx context.Context, p *piece, values []Part, left *Budget, repeated bool) (Answer, error) {
	flow, err := s.flowThrough(ctx, p, values, left, repeated)
	if err != nil {
		return Answer{}, err
	}
	a := flow.answer()
	if !a.Exact && p.spec == nil {
		return p.tighten(a, values), nil
	}
	// The swept frequency is a difference of two sums, each at most `scale`.
	// Where that has cost too many digits, sum flow times importance instead.
	scale := min(a.Up, a.Down) * p.totalFlow(values)
	if !a.Exact || a.Frequency >= 1e-5*scale {
		return a, nil
	}
	spare := s.budget
	within, err := p.sweepImportance(progress.With(ctx, nil), values, &spare)
	if errors.Is(err, ErrBudget) {
		return a, nil
	} else if err != nil {
		return Answer{}, err
	}
	a.Frequency = 0
	for i, t := range within.terms {
		a.Frequency += within.importance[i] * values[t].Flow
	}
	return a, nil
}

// Check reports a part that is not a probability with a frequency.
func (p Part) Check() error {
	if p.Up >= 0 && p.Down >= 0 && math.Abs(p.Up+p.Down-1) <= 1e-6 && p.Flow >= 0 && !math.IsInf(p.Flow, 1) {
		return nil
	}
	return fmt.Errorf("%+v needs Up and Down that sum to 1 and a finite Flow, none negative", p)
}

// mayFail and mayWork say which outcomes a sweep has to follow. A part that
// is surely up may still be about to fail.
func (p Part) mayFail() bool { return p.Down > 0 || p.Flow > 0 }
func (p Part) mayWork() bool { return p.Up > 0 || p.Flow > 0 }
