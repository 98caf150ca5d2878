package strike

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// An integrand adds weight times its value at x to sum. Entry 0 of every such
// vector is no value, but a bound on the total error of the others.
type integrand func(x, weight float64, sum []float64)

const (
	ruleOrder = 6
	maxDepth  = 16
)

var ruleNodes, ruleWeights = func() (x, w []float64) {
	x, w = make([]float64, ruleOrder), make([]float64, ruleOrder)
	quad.Legendre{}.FixedLocations(x, w, 0, 1)
	return x, w
}()

// An integrator averages vector functions by adaptive Gauss–Legendre rules.
type integrator struct {
	// A stretch is halved until that changes the mean by under tolerance, or
	// until *work, which the integrand runs down, is gone.
	tolerance float64
	work      *int64
	// scratch holds two vectors for each depth.
	scratch [2*maxDepth + 3][]float64

	f integrand
	// The piece in hand, and its share of the whole.
	from, length, share float64
}

// mean adds weight times the mean of f between the first and last of the
// ascending edges to sum. f may jump only on an edge.
func (q *integrator) mean(f integrand, edges []float64, weight float64, sum []float64) {
	if len(edges) == 1 {
		f(edges[0], weight, sum)
		return
	}
	q.f = f
	for i := 1; i < len(edges); i++ {
		q.from, q.length = edges[i-1], edges[i]-edges[i-1]
		q.share = q.length / (edges[len(edges)-1] - edges[0])
		q.refine(0, 1, q.rule(0, 1, 0, len(sum)), 0, weight, sum)
	}
}

// rule integrates from a to b, where the piece runs from 0 to 1. The change of
// variable smooths a square root at either end, as where a circle begins.
func (q *integrator) rule(a, b float64, slot, size int) []float64 {
	if q.scratch[slot] == nil {
		q.scratch[slot] = make([]float64, size)
	}
	sum := q.scratch[slot]
	clear(sum)
	for i, node := range ruleNodes {
		t := a + (b-a)*node
		q.f(q.from+q.length*t*t*(3-2*t), q.share*(b-a)*ruleWeights[i]*6*t*(1-t), sum)
	}
	return sum
}

func (q *integrator) refine(a, b float64, whole []float64, depth int, weight float64, sum []float64) {
	middle := (a + b) / 2
	left, right := q.rule(a, middle, 2*depth+1, len(sum)), q.rule(middle, b, 2*depth+2, len(sum))
	change := 0.0
	for i := 1; i < len(sum); i++ {
		change += math.Abs(left[i] + right[i] - whole[i])
	}
	*q.work -= int64(len(sum))
	if change > q.tolerance && depth < maxDepth && *q.work > 0 {
		q.refine(a, middle, left, depth+1, weight, sum)
		q.refine(middle, b, right, depth+1, weight, sum)
		return
	}
	for i := range sum {
		sum[i] += weight * (left[i] + right[i])
	}
	sum[0] += weight * change
}

// between returns low, the cuts that lie between low and high, and high:
// ascending, and each once. It reuses cuts.
func between(low, high float64, cuts []float64) []float64 {
	cuts = append(slices.DeleteFunc(cuts, func(x float64) bool { return !(x > low && x < high) }), low, high)
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

// Mean returns the mean of a positive function from low to high, and
// an estimate of its error. The function must be smooth between the kinks.
func Mean(f func(float64) float64, low, high float64, kinks []float64) (mean, errorBound float64) {
	q := integrator{tolerance: 1e-12 * max(f(high), f((low+high)/2)), work: new(int64(10_000))}
	sum := make([]float64, 2)
	q.mean(func(x, weight float64, sum []float64) { sum[1] += weight * f(x) }, between(low, high, slices.Clone(kinks)), 1, sum)
	return sum[1], sum[0]
}
