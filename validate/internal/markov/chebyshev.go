package markov

import (
	"math"
	"sync"
)

// A chebyshev is a series that reads curves without stepping through time, at a cost that does not
// grow with the ratio of the rates.
//
// The matrix Z = shift·(shift − G)⁻¹ takes a mode that decays at rate a to
// z = shift/(shift + a), in (0, 1]. So exp(−at) is a smooth function of z, and
// its Chebyshev series in Z converges at the same pace for every a.
type chebyshev struct {
	shift float64
	// moments[k] is the mean, from the start, of T_k(2Z − 1) times the reward.
	moments [degree + 1]float64
}

const (
	degree = 60
	nodes  = 4 * degree
	// For shift·t between these, the last coefficients are below 1e-14.
	leastSpan, greatestSpan = 15, 50
)

func angleOf(node int) float64 { return math.Pi * (float64(node) + 0.5) / nodes }

// chebyshevWeights gives the share of each node's value in each coefficient.
var chebyshevWeights = sync.OnceValue(func() *[nodes][degree + 1]float64 {
	var weights [nodes][degree + 1]float64
	for j := range weights {
		for k := range weights[j] {
			weights[j][k] = 2 * math.Cos(float64(k)*angleOf(j)) / nodes
		}
	}
	return &weights
})

// newChebyshev prepares for the given time and for somewhat earlier ones.
func newChebyshev(g *generator, reward []float64, latest float64, work *workCounter) (*chebyshev, error) {
	s := &chebyshev{shift: greatestSpan / latest}
	r, err := newResolvent(g, s.shift, work)
	if err != nil {
		return nil, err
	}
	n := len(reward)
	previous, current, solved := make([]float64, n), make([]float64, n), make([]float64, n)
	copy(current, reward)
	s.moments[0] = g.fromStart(current)
	for k := 1; k <= degree; k++ {
		copy(solved, current)
		if err := r.apply(solved); err != nil {
			return nil, err
		}
		factor := float64(min(k, 2))
		for i := range previous {
			previous[i] = factor*(2*s.shift*solved[i]-current[i]) - previous[i]
		}
		previous, current = current, previous
		s.moments[k] = g.fromStart(current)
	}
	return s, nil
}

func (s *chebyshev) covers(t float64) bool { return s.shift*t >= leastSpan }

// at returns the curve's value at a time that s covers. Its error is taken
// from the last terms and from the precision of the moments.
func (s *chebyshev) at(how reading, t float64) Probability {
	var coefficients [degree + 1]float64
	weights := chebyshevWeights()
	for j := range nodes {
		tan := math.Tan(angleOf(j) / 2)
		decay := s.shift * t * tan * tan // a·t at z = cos²(angle/2)
		value := math.Exp(-decay)
		switch how {
		case meanSoFar:
			value = -math.Expm1(-decay) / decay
		case failureSoFar:
			value = -math.Expm1(-decay) / decay * t
		}
		for k := range coefficients {
			coefficients[k] += value * weights[j][k]
		}
	}
	coefficients[0] /= 2
	var p Probability
	for k, c := range coefficients {
		term := c * s.moments[k]
		p.Down += term
		p.Error += 1e-12 * math.Abs(term)
		if k > degree-8 {
			p.Error += math.Abs(term)
		}
	}
	p.Down = min(1, max(0, p.Down))
	p.Up = 1 - p.Down
	return p
}
