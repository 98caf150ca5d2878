// Package passage estimates and bounds the first passage of a repairable network
// into its down states, where the Markov chain is too large to build.
//
// Parts are independent and exponential, with rates λ and μ and r = λ + μ, and
// the network is coherent. Every proof rests on two properties of that chain.
// It is reversible. It is monotone: two copies can be coupled so that the one
// that starts with fewer parts down always has fewer down. So no start is better
// than all-up, and the time to first failure from there is new better than used.
package passage

import (
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/progress"
)

// A Part holds a part's rates, which are both positive.
type Part struct{ Failure, Repair float64 }

// Rate returns r, at which the part forgets its state.
func (p Part) Rate() float64 { return p.Failure + p.Repair }

// Down returns the long-run chance that the part is down.
func (p Part) Down() float64 { return p.Failure / p.Rate() }

// A Cut lists, by ascending index, parts whose failure brings the network down.
type Cut []int

// LargestCut is the most parts in a cut, since work doubles with each.
const LargestCut = 10

// rounding is a generous bound on the relative rounding error of a sum.
const rounding = 1e-12

// Down returns the long-run chance that all of the cut is down.
func (c Cut) Down(parts []Part) float64 {
	down := 1.0
	for _, i := range c {
		down *= parts[i].Down()
	}
	return down
}

// Frequency returns how often all of the cut comes to be down.
func (c Cut) Frequency(parts []Part) float64 {
	repair := 0.0
	for _, i := range c {
		repair += parts[i].Repair
	}
	return c.Down(parts) * repair
}

// A matrix has a row for each cut, and an entry where two cuts share a part.
type matrix struct {
	rows     [][]entry
	diagonal []float64
}

type entry struct {
	column int
	value  float64
}

// newMatrix may take seconds, since a value costs 2 to the power of a cut's size.
func newMatrix(ctx context.Context, cuts []Cut, value func(row, column Cut) float64) (matrix, error) {
	m := matrix{make([][]entry, len(cuts)), make([]float64, len(cuts))}
	for i, d := range cuts {
		if err := ctx.Err(); err != nil {
			return m, err
		}
		progress.Report(ctx, float64(i)/float64(len(cuts)))
		for j, c := range cuts {
			if slices.ContainsFunc(c, func(part int) bool { return slices.Contains(d, part) }) {
				m.rows[i] = append(m.rows[i], entry{j, value(d, c)})
			}
		}
		m.diagonal[i] = value(d, d)
	}
	return m, nil
}

func (m matrix) times(x []float64) []float64 {
	y := make([]float64, len(x))
	for i, row := range m.rows {
		for _, e := range row {
			y[i] += e.value * x[e.column]
		}
	}
	return y
}

// overSubsets returns Σ Π a_i / Σ r_i over the non-empty subsets of the cut, and
// the same sum of absolute values.
func overSubsets(parts []Part, cut Cut, a func(part int) float64) (sum, size float64) {
	var visit func(rest Cut, product, rate float64)
	visit = func(rest Cut, product, rate float64) {
		for k, i := range rest {
			if next := product * a(i); next != 0 {
				term := next / (rate + parts[i].Rate())
				sum, size = sum+term, size+math.Abs(term)
				visit(rest[k+1:], next, rate+parts[i].Rate())
			}
		}
	}
	visit(cut, 1, 0)
	return sum, size
}
