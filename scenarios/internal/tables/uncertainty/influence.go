package uncertainty

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/scenarios/result"
)

// A regression fits the ranks of any value to those of the inputs. An input's
// share is the square of its standardised rank regression coefficient, which
// measures an effect of any shape as long as it goes one way.
type regression struct {
	keys []string
	// ranks has a row for each input, and inverse is that of their correlations.
	ranks, inverse *mat.Dense
}

// newRegression has no keys if the draws are too few to tell the inputs apart.
func newRegression(draws []map[string]float64) *regression {
	r := &regression{inverse: &mat.Dense{}}
	var rows []float64
	for _, key := range slices.Sorted(maps.Keys(draws[0])) {
		values := make([]float64, len(draws))
		for i, inputs := range draws {
			values[i] = inputs[key]
		}
		if ranks := standardRanks(values); ranks != nil {
			r.keys, rows = append(r.keys, key), append(rows, ranks...)
		}
	}
	if len(r.keys) == 0 || len(draws) < 2*len(r.keys)+2 {
		return &regression{}
	}
	r.ranks = mat.NewDense(len(r.keys), len(draws), rows)
	var correlations mat.Dense
	correlations.Mul(r.ranks, r.ranks.T())
	if r.inverse.Inverse(&correlations) != nil {
		return &regression{}
	}
	return r
}

// standardRanks returns ranks with mean 0 and length 1, or nil if all the values
// tie. Those that differ only by rounding share a rank.
func standardRanks(values []float64) []float64 {
	sorted, order, ranks := slices.Clone(values), make([]int, len(values)), make([]float64, len(values))
	floats.Argsort(sorted, order)
	for first := 0; first < len(sorted); {
		end := first + 1
		for end < len(sorted) && (sorted[end] == sorted[first] || sorted[end]-sorted[first] < 1e-14*math.Abs(sorted[first])) {
			end++
		}
		for _, i := range order[first:end] {
			ranks[i] = float64(first+end-len(sorted)) / 2
		}
		first = end
	}
	length := floats.Norm(ranks, 2)
	if length == 0 {
		return nil
	}
	floats.Scale(1/length, ranks)
	return ranks
}

// influences returns each input's share, and the key of the greatest if a t
// test tells its effect from none.
func (d *Draws) influences(values []float64) (inputs []result.Influence, most string) {
	if d.ranks == nil {
		d.ranks = newRegression(d.inputs)
	}
	r, ranks := d.ranks, standardRanks(values)
	if r.keys == nil || ranks == nil {
		return nil, ""
	}
	var correlations, coefficients mat.VecDense
	correlations.MulVec(r.ranks, mat.NewVecDense(len(ranks), ranks))
	coefficients.MulVec(r.inverse, &correlations)
	for k, key := range r.keys {
		inputs = append(inputs, result.Influence{Key: key, Share: result.Number(min(1, math.Pow(coefficients.AtVec(k), 2)))})
	}
	slices.SortStableFunc(inputs, func(a, b result.Influence) int { return cmp.Compare(b.Share, a.Share) })

	k, freedom := slices.Index(r.keys, inputs[0].Key), float64(len(ranks)-len(r.keys)-1)
	stderr := math.Sqrt(max(0, 1-mat.Dot(&correlations, &coefficients)) / freedom * r.inverse.At(k, k))
	if math.Abs(coefficients.AtVec(k)) > stderr*(distuv.StudentsT{Sigma: 1, Nu: freedom}).Quantile(1-falseAlarm/2/float64(len(r.keys))) {
		most = inputs[0].Key
	}
	return inputs, most
}
