package markov

import (
	"context"
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/progress"
)

// maxStates admits eight parts with one crew, or nine with three.
const maxStates = 200_000

var errTooManyStates = fmt.Errorf("%w: with its stages, spares and the order of any repair queue it has over %d states", ErrTooLarge, maxStates)

// An exploration is the states that some seeds lead to, as they were found.
type exploration struct {
	states []state
	// The moves of state i are moves[first[i]:first[i+1]].
	moves []move
	first []int
	kill  []float64
	start []weighted
	// depth is the most steps that any state lies from the seeds.
	depth int
}

// explore finds the states. With upOnly the chain ends when the network goes
// down, and the seeds must be up.
func (s *system) explore(ctx context.Context, seeds []seed, upOnly bool) (*exploration, error) {
	const down = -1
	found, number := &exploration{first: []int{0}}, map[state]int32{}
	find := func(x *state) int32 {
		i, known := number[*x]
		if known {
			return i
		}
		if upOnly && !s.isUp(x) {
			return down
		}
		number[*x], found.states = int32(len(found.states)), append(found.states, *x)
		return int32(len(found.states) - 1)
	}
	for i := range seeds {
		found.start = append(found.start, weighted{int(find(&seeds[i].state)), seeds[i].chance})
	}
	var steps []step
	for i, level := 0, len(found.states); i < len(found.states); i++ {
		if len(found.states) > maxStates {
			return nil, errTooManyStates
		}
		if err := checkpoint(ctx, i, maxStates); err != nil {
			return nil, err
		}
		if i == level {
			found.depth, level = found.depth+1, len(found.states)
		}
		kill := 0.0
		steps = s.steps(steps[:0], &found.states[i])
		for k := range steps {
			if j := find(&steps[k].to); j == down {
				kill += s.rates[steps[k].rate]
			} else {
				found.moves = append(found.moves, newMove(int(j), steps[k].rate))
			}
		}
		found.first, found.kill = append(found.first, len(found.moves)), append(found.kill, kill)
	}
	return found, nil
}

// checkpoint now and then reports that a pass has come to state i of at most n, and
// returns the context's error.
func checkpoint(ctx context.Context, i, n int) error {
	if i%4096 != 0 {
		return nil
	}
	progress.Report(ctx, float64(i)/float64(n))
	return ctx.Err()
}

// classes returns the sets of states that all lead to each other, so ordered
// that no move goes to an earlier one. This is Tarjan's algorithm.
func (f *exploration) classes() (classes [][]int32) {
	const closed = 1 << 30
	type frame struct {
		state, rank int32
		next        int
	}
	// low is 0 for a state not yet seen, and otherwise the least rank that it is
	// known to reach. A rank is a place in open, from 1.
	low := make([]int32, len(f.states))
	var open []int32
	var path []frame
	enter := func(i int32) {
		open = append(open, i)
		low[i], path = int32(len(open)), append(path, frame{i, int32(len(open)), f.first[i]})
	}
	for root := range int32(len(low)) {
		if low[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if top.next < f.first[top.state+1] {
				if j := int32(f.moves[top.next].target()); low[j] == 0 {
					enter(j)
				} else {
					low[top.state], top.next = min(low[top.state], low[j]), top.next+1
				}
				continue
			}
			if low[top.state] == top.rank {
				class := slices.Clone(open[top.rank-1:])
				for _, i := range class {
					low[i] = closed
				}
				classes, open = append(classes, class), open[:top.rank-1]
			}
			path = path[:len(path)-1]
		}
	}
	slices.Reverse(classes)
	return classes
}

// build makes the chain that starts from the seeds, and returns its states in
// its own order. Any system can be built this way.
func (s *system) build(ctx context.Context, budget Budget, seeds []seed, upOnly bool) (*generator, []state, error) {
	found, err := s.explore(progress.Next(ctx, buildShare/2), seeds, upOnly)
	if err != nil {
		return nil, nil, err
	}
	if err := budget.admit(len(found.states), len(found.moves)); err != nil {
		return nil, nil, err
	}
	classes, number := found.classes(), make([]int, len(found.states))
	states := make([]state, 0, len(number))
	for _, class := range classes {
		slices.SortFunc(class, func(i, j int32) int { return compareStates(&found.states[i], &found.states[j]) })
		for _, i := range class {
			number[i], states = len(states), append(states, found.states[i])
		}
	}
	g := s.newGenerator(budget, len(states), len(found.moves))
	var earlier, later []move
	for _, class := range classes {
		for k, i := range class {
			earlier, later = earlier[:0], later[:0]
			for _, m := range found.moves[found.first[i]:found.first[i+1]] {
				if j := number[m.target()]; j < number[i] {
					earlier = append(earlier, newMove(j, int(m.rate())))
				} else {
					later = append(later, newMove(j, int(m.rate())))
				}
			}
			g.addState(earlier, later, found.kill[i], k == 0)
		}
	}
	g.finish()
	g.start = found.start
	for k := range g.start {
		g.start[k].state = number[g.start[k].state]
	}
	if s.slow() {
		g.depth, g.direct = found.depth, g.suitsElimination()
		g.budget.Work = min(g.budget.Work, slowWork)
	}
	return g, states, nil
}
