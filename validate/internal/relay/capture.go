package relay

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// A capture gives qₙ, the chance that a signal gets past n interferers when all
// n + 1 senders are uniform in the receiver's disc.
//
// Let δ = 2/α. An interferer's power X, against that from the edge of the disc,
// has P(X > x) = x^−δ for x ≥ 1, and so has the signal's. If S is the sum of n,
//
//	qₙ = E[min(1, (θS)^−δ)].
//
// S is at least n, so for θn ≥ 1 the minimum falls away. With L the Laplace
// transform of X, E[S^−δ] = ∫ t^(δ−1)·L(t)ⁿ dt / Γ(δ). The other qₙ are sampled.
type capture struct {
	delta, threshold float64
	// sampled is the greatest n that is.
	sampled int
	// The quadrature's weights, and log L at its nodes.
	weights, logTransform []float64
	known                 map[int]float64
}

// captureSums holds, for each n that is sampled, the sum of min(1, (θS)^−δ).
type captureSums struct {
	draws  float64
	passed []float64
}

func (c *captureSums) add(other *captureSums, sign float64) {
	c.draws += sign * other.draws
	floats.AddScaled(c.passed, sign, other.passed)
}

// logStep is the trapezoid rule's step in a logarithm. Both integrands are
// analytic within π/2 of the real axis, so its error is about exp(−π²/logStep).
const logStep = 0.2

func newCapture(p *Problem) *capture {
	c := &capture{delta: 2 / p.Exponent, threshold: p.Threshold, known: map[int]float64{0: 1}}
	if p.Transmit > 0 {
		c.sampled = int(min(math.Ceil(1/p.Threshold)-1, float64(p.Nodes-2)))
	}
	// L(t) = δ·exp(−t)·∫ exp(−tx)·(1+x)^(−δ−1) dx, over x > 0.
	var xs, density []float64
	for i := -40 / logStep; i*logStep < 40/c.delta; i++ {
		x := math.Exp(i * logStep)
		xs, density = append(xs, x), append(density, logStep*c.delta*x/(1+x)*math.Pow(1+x, -c.delta))
	}
	for i := 4 / logStep; i*logStep > -30-40/c.delta; i-- {
		t, sum := math.Exp(i*logStep), 0.0
		for j := 0; j < len(xs) && t*xs[j] < 45; j++ {
			sum += density[j] * math.Exp(-t*xs[j])
		}
		c.weights = append(c.weights, logStep*math.Pow(t, c.delta)/math.Gamma(c.delta))
		c.logTransform = append(c.logTransform, math.Log(sum)-t)
	}
	return c
}

// draw adds one growing set of interferers to the sums, and returns its work.
func (c *capture) draw(random *rand.PCG, sums *captureSums) int64 {
	sums.draws++
	power := 0.0
	for n := 1; n <= c.sampled; n++ {
		power += math.Pow(float64(random.Uint64()>>11+1)*0x1p-53, -1/c.delta)
		sums.passed[n] += min(1, math.Pow(c.threshold*power, -c.delta))
	}
	return int64(1 + 3*c.sampled)
}

func (c *capture) past(n int, sums *captureSums) float64 {
	if n > 0 && n <= c.sampled {
		return sums.passed[n] / sums.draws
	}
	q, known := c.known[n]
	if !known {
		for i, weight := range c.weights {
			q += weight * math.Exp(float64(n)*c.logTransform[i])
		}
		q = min(1, q*math.Pow(c.threshold, -c.delta))
		c.known[n] = q
	}
	return q
}

// logSuccess returns the logarithm of the chance that a hop succeeds, when each
// of some other nodes interferes with the given chance.
func (c *capture) logSuccess(others int, chance float64, sums *captureSums) float64 {
	switch {
	case others == 0 || chance == 0:
		return 0
	case chance == 1:
		return math.Log(c.past(others, sums))
	}
	interferers := distuv.Binomial{N: float64(others), P: chance}
	spread := 30 + 12*interferers.StdDev()
	var passes, fails float64
	for n := int(max(0, interferers.Mean()-spread)); n <= min(others, int(interferers.Mean()+spread)); n++ {
		weight, q := interferers.Prob(float64(n)), c.past(n, sums)
		passes, fails = passes+weight*q, fails+weight*(1-q)
	}
	if fails < passes {
		return math.Log1p(-fails)
	}
	return math.Log(passes)
}
