package markov

import "gonum.org/v1/gonum/floats"

// An elimination solves a small chain directly, by the method of Grassmann,
// Taksar and Heyman: states are taken out one by one, the last first, and each
// rate of leaving is found as a sum. Nothing is subtracted, so it keeps its
// digits whatever the rates are, and however many slow modes the chain has.
type elimination struct {
	// rows[i][j] is, for j < i, the rate from i to j once the states after i are
	// out. For j > i it is that rate when j is taken out, times j's mean stay.
	rows [][]float64
	// exit is each state's rate of leaving when it is taken out.
	exit []float64
}

// mostEliminated states take about a third of a second.
const mostEliminated = 1000

// suitsElimination reports whether all the blocks together cost no more than a
// few of that size.
func (g *generator) suitsElimination() bool {
	entries := 0
	for b := range len(g.blocks) - 1 {
		size := g.blocks[b+1] - g.blocks[b]
		if size > mostEliminated {
			return false
		}
		entries += size * size
	}
	return entries <= 4*mostEliminated*mostEliminated
}

// eliminate takes out the states from lo up to hi, each of which also ends at
// the rate shift.
func (g *generator) eliminate(lo, hi int, shift float64) *elimination {
	n := hi - lo
	e := &elimination{make([][]float64, n), make([]float64, n)}
	leak := make([]float64, n)
	for i := range n {
		e.rows[i], leak[i] = make([]float64, n), g.kill[lo+i]+shift
		for _, m := range g.moves[g.first[lo+i]:g.first[lo+i+1]] {
			if j := int(m.target()); j >= lo && j < hi {
				e.rows[i][j-lo] += g.rates[m.rate()]
			} else {
				leak[i] += g.rates[m.rate()]
			}
		}
	}
	for k := n - 1; k >= 0; k-- {
		onward := e.rows[k][:k]
		e.exit[k] = leak[k] + floats.Sum(onward)
		for i, row := range e.rows[:k] {
			if row[k] != 0 {
				row[k] /= e.exit[k]
				leak[i] += row[k] * leak[k]
				floats.AddScaled(row[:k], row[k], onward)
			}
		}
	}
	return e
}

// eliminatedShares returns the long run of a chain that ends up in the block from home on.
func (g *generator) eliminatedShares(home int) []float64 {
	shares := make([]float64, g.states())
	g.eliminate(home, g.states(), 0).occupy(shares[home:])
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

// earn replaces each state's rate of reward by what is earned from it until
// the chain leaves the states.
func (e *elimination) earn(x []float64) {
	for i := len(x) - 1; i >= 0; i-- {
		x[i] += floats.Dot(e.rows[i][i+1:], x[i+1:])
	}
	for i := range x {
		x[i] = (x[i] + floats.Dot(e.rows[i][:i], x[:i])) / e.exit[i]
	}
}

// occupy fills x with a multiple of the stationary distribution of states that
// are never left.
func (e *elimination) occupy(x []float64) {
	clear(x)
	x[0] = 1
	for i := range x {
		if x[i] > 1e100 {
			floats.Scale(1e-100, x)
		}
		floats.AddScaled(x[i+1:], x[i], e.rows[i][i+1:])
	}
}
