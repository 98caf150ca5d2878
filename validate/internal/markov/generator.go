package markov

import (
	"math/rand/v2"
	"slices"
)

// A move is a transition: its target state, above the index of its rate.
type move uint32

const rateBits = 8 // enough for eight rates for each of maxParts

func newMove(target, rate int) move { return move(target<<rateBits | rate) }
func (m move) target() uint32       { return uint32(m >> rateBits) }
func (m move) rate() uint32         { return uint32(m & (1<<rateBits - 1)) }

// A generator is a chain's sparse matrix.
//
// States that lead to each other form a block, as do those in which the same
// unrepaired parts have failed. A block is contiguous and starts with its home,
// the state with least to repair. A move that leaves its block goes to a later one.
type generator struct {
	rates [1 << rateBits]float64
	// The moves of state s are moves[first[s]:first[s+1]]. Those to earlier
	// states (repairs) come before split[s], and failures from there on.
	moves        []move
	first, split []uint32
	// kill is each state's rate of leaving the chain altogether, and exit its
	// whole rate of change, kill included.
	kill, exit []float64
	// blocks holds each block's first state, and then the number of states.
	blocks []int
	budget Budget
	// start is the distribution at time 0.
	start []weighted
	// depth, where it may exceed maxParts, is the most moves that a state lies from the start.
	depth int
	// direct says that its blocks are solved by elimination, and reversed that
	// it is the transpose of a generator, whose rows do not sum to −kill.
	direct, reversed bool
}

// A weighted is a state with a probability.
type weighted struct {
	state  int
	chance float64
}

// fromStart returns the mean of x at time 0.
func (g *generator) fromStart(x []float64) (mean float64) {
	for _, s := range g.start {
		mean += s.chance * x[s.state]
	}
	return mean
}

// traps counts the blocks that are never left.
func (g *generator) traps() (count int) {
	for b := range len(g.blocks) - 1 {
		lo, hi := g.blocks[b], g.blocks[b+1]
		leaves := func(m move) bool { return int(m.target()) >= hi }
		if slices.Max(g.kill[lo:hi]) == 0 && !slices.ContainsFunc(g.moves[g.first[lo]:g.first[hi]], leaves) {
			count++
		}
	}
	return count
}

// oftenVisited returns a state of the last block to which the chain soon comes
// back: its home, unless crews are so overloaded that everything is hardly ever up.
// It goes by a walk, which bears on how well an iteration converges and not on its limit.
func (g *generator) oftenVisited(home int) (often int) {
	const steps = 20_000
	random, visits := rand.New(rand.NewPCG(0, 0)), make([]int32, g.states())
	often = home
	for at, step := home, 0; step < steps; step++ {
		left := random.Float64() * g.exit[at]
		for _, m := range g.moves[g.first[at]:g.first[at+1]] {
			if left >= 0 {
				at, left = int(m.target()), left-g.rates[m.rate()]
			}
		}
		if step >= steps/2 {
			visits[at]++
		}
		if visits[at] > visits[often] {
			often = at
		}
	}
	if visits[home] > 0 {
		return home
	}
	return often
}

// transposed returns the matrix with every move reversed, and the same diagonal.
func (g *generator) transposed() *generator {
	n := g.states()
	t := &generator{
		rates: g.rates, kill: g.kill, exit: g.exit, budget: g.budget, reversed: true,
		moves: make([]move, len(g.moves)), first: make([]uint32, n+1), split: make([]uint32, n),
	}
	for _, m := range g.moves {
		t.first[m.target()+1]++
	}
	for s := range n {
		t.first[s+1] += t.first[s]
	}
	next := slices.Clone(t.first)
	for s := range n {
		t.split[s] = next[s]
		for _, m := range g.moves[g.first[s]:g.first[s+1]] {
			t.moves[next[m.target()]] = newMove(s, int(m.rate()))
			next[m.target()]++
		}
	}
	return t
}

func (g *generator) states() int { return len(g.exit) }

// addState appends a state with the given moves.
func (g *generator) addState(repairs, failures []move, kill float64, startsBlock bool) {
	if startsBlock {
		g.blocks = append(g.blocks, g.states())
	}
	begin := len(g.moves)
	g.first = append(g.first, uint32(begin))
	g.split = append(g.split, uint32(begin+len(repairs)))
	g.moves = append(append(g.moves, repairs...), failures...)
	exit := kill
	for _, m := range g.moves[begin:] {
		exit += g.rates[m.rate()]
	}
	g.kill, g.exit = append(g.kill, kill), append(g.exit, exit)
}

// finish closes the lists after the last state.
func (g *generator) finish() {
	g.first = append(g.first, uint32(len(g.moves)))
	g.blocks = append(g.blocks, g.states())
}

// flow returns Σ rate·x[target] over moves[from:to].
func (g *generator) flow(from, to uint32, x []float64) float64 {
	sum := 0.0
	for _, m := range g.moves[from:to] {
		sum += g.rates[m.rate()] * x[m.target()]
	}
	return sum
}

func filled(n int, value float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = value
	}
	return x
}
