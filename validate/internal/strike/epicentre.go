package strike

import (
	"math"
	"slices"
)

// An epicentre integrates over the radius at one place.
//
// Between the radii at which some site comes in reach, each site survives with
// chance α + β·u, where u = low/radius. The chance of a set of victims is thus
// a polynomial in u, whose integral follows from those of the powers of u.
type epicentre struct {
	*Model
	y    float64
	work *int64

	near    []target
	radii   []float64
	factors []factor
	// moments[k][j] integrates u^j times the first k factors.
	moments [MaxSites + 1][MaxSites + 1]float64
}

type target struct {
	bit      int
	distance float64
}

type factor struct {
	bit         int
	alpha, beta float64
}

func (e *epicentre) add(x, weight float64, sum []float64) {
	e.near, e.radii = e.near[:0], e.radii[:0]
	for i, s := range e.Sites {
		if d := e.Net.Distance(x, e.y, s.X, s.Y); d < e.Most {
			e.near, e.radii = append(e.near, target{1 << i, d}), append(e.radii, d)
		}
	}
	*e.work -= int64(2 * len(e.Sites))
	if len(e.near) == 0 {
		return
	}
	if e.Least == e.Most {
		e.stretch(e.Most, e.Most, weight, sum)
		return
	}
	e.radii = between(e.Least, e.Most, e.radii)
	for i := 1; i < len(e.radii); i++ {
		low, high := e.radii[i-1], e.radii[i]
		e.stretch(low, high, weight*(high-low)/(e.Most-e.Least), sum)
	}
}

// stretch adds weight times the mean over the radii from low to high.
func (e *epicentre) stretch(low, high, weight float64, sum []float64) {
	e.factors = e.factors[:0]
	for _, t := range e.near {
		switch share := t.distance / ((low + high) / 2); {
		case share >= 1:
		case e.Rings != nil:
			ring := e.Rings[slices.IndexFunc(e.Rings, func(r Ring) bool { return share < r.Edge })]
			e.factors = append(e.factors, factor{t.bit, 1 - ring.Chance, 0})
		default:
			e.factors = append(e.factors, factor{t.bit, 0, t.distance / max(low, math.SmallestNonzeroFloat64)})
		}
	}
	if len(e.factors) == 0 {
		return
	}
	moments := e.moments[0][:len(e.factors)+1]
	for j := range moments {
		moments[j] = weight
	}
	if low < high {
		scaleByMeanPowers(moments, low, high)
	}
	e.expand(0, 0, sum)
}

// scaleByMeanPowers multiplies moments[j] by the mean of (low/r)^j for r from
// low to high, which for j > 1 is q(1 + q + … + q^(j−2))/(j − 1), q = low/high.
func scaleByMeanPowers(moments []float64, low, high float64) {
	q, series := low/high, 0.0
	moments[1] *= low / (high - low)
	if low > 0 {
		moments[1] *= math.Log1p((high - low) / low)
	}
	for j := 2; j < len(moments); j++ {
		series = q * (1 + series)
		moments[j] *= series / float64(j-1)
	}
}

// expand decides the fate of each site from the kth factor on.
func (e *epicentre) expand(k, victims int, sum []float64) {
	from, left := &e.moments[k], len(e.factors)-k
	*e.work -= 2
	if from[0] <= 0 {
		return
	}
	if left == 0 {
		if victims != 0 {
			sum[victims] += from[0]
		}
		return
	}
	f, to := e.factors[k], &e.moments[k+1]
	for j := range left {
		to[j] = f.alpha*from[j] + f.beta*from[j+1]
	}
	e.expand(k+1, victims, sum)
	for j := range left {
		to[j] = from[j] - to[j]
	}
	e.expand(k+1, victims|f.bit, sum)
}
