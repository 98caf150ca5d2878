package rare

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/sim"
)

// A lottery picks an index with given chances.
type lottery struct{ chances, sums []float64 }

func newLottery(chances []float64) lottery {
	return lottery{chances, floats.CumSum(make([]float64, len(chances)), chances)}
}

func (l lottery) pick(r *sim.Stream) (i int, chance float64) {
	total := l.sums[len(l.sums)-1]
	i = sort.SearchFloat64s(l.sums, (1-r.Float64())*total)
	return i, l.chances[i] / total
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
