package rare

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/sim"
)

// A discrete is a distribution over indices, which is sampled by inversion.
type discrete struct{ chances, sums []float64 }

func newDiscrete(chances []float64) discrete {
	return discrete{chances, floats.CumSum(make([]float64, len(chances)), chances)}
}

func (d discrete) pick(r *sim.Stream) (i int, chance float64) {
	total := d.sums[len(d.sums)-1]
	i = sort.SearchFloat64s(d.sums, (1-r.Float64())*total)
	return i, d.chances[i] / total
}

// addShares adds to each sum its share of a total, in proportion to a power
// of some masses that are given as logarithms.
func addShares(sums []float64, total float64, logs []float64, power float64) {
	scaled := floats.ScaleTo(make([]float64, len(logs)), power, logs)
	whole := floats.LogSumExp(scaled)
	for i, x := range scaled {
		sums[i] += total * math.Exp(x-whole)
	}
}
