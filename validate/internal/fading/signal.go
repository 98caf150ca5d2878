package fading

import "math"

// A law is the distribution of a power.
type law interface {
	tails(x float64) (below, above float64)
	logDensity(x float64) float64
}

const (
	nepersPerDB = math.Ln10 / 10
	// normalReach is how many deviations of the spread of K are followed.
	normalReach = 6.5
)

// A mixture is one of several laws, each with its weight.
type mixture struct {
	laws    []law
	weights []float64
}

func (m *mixture) add(l law, weight float64) {
	m.laws, m.weights = append(m.laws, l), append(m.weights, weight)
}

func (m *mixture) tails(x float64) (below, above float64) {
	for i, l := range m.laws {
		b, a := l.tails(x)
		below, above = below+m.weights[i]*b, above+m.weights[i]*a
	}
	return below, above
}

func (m *mixture) logDensity(x float64) (density float64) {
	for i, l := range m.laws {
		density += m.weights[i] * l.logDensity(x)
	}
	return density
}

// signal returns the law of the signal with its random terms averaged out.
// Both averages use the trapezoid rule, which converges geometrically for
// integrands that are smooth and vanish at both ends.
func (r Reception) signal() law {
	spread := &mixture{}
	if r.SpreadDB == 0 {
		spread.add(r.Signal, 1)
	} else {
		step := min(0.5, 0.4/(r.SpreadDB*nepersPerDB))
		for i := -math.Ceil(normalReach / step); i*step <= normalReach; i++ {
			z := i * step
			spread.add(Rician{r.Signal.Mean, r.Signal.K * math.Exp(z*r.SpreadDB*nepersPerDB)}, step*normalDensity(z))
		}
	}
	if r.ShadowDB == 0 {
		return spread
	}
	s := &shadowed{sigma: r.ShadowDB * nepersPerDB}
	for i, l := range spread.laws {
		s.add(l.(Rician), spread.weights[i])
	}
	return s
}

// A shadowed is a power whose logarithm is one of several values, each with its
// weight, plus a normal term of deviation sigma.
type shadowed struct {
	sigma         float64
	logs, weights []float64
}

// add samples the logarithm of a fade, outwards from its mean.
func (s *shadowed) add(r Rician, weight float64) {
	step := min(0.25, s.sigma/2, math.Sqrt(2/(1+r.K))/2)
	sample := func(v float64) bool {
		share := step * r.logDensity(math.Exp(v))
		s.logs, s.weights = append(s.logs, v), append(s.weights, weight*share)
		return weight*share > 1e-24
	}
	for v := math.Log(r.Mean); sample(v); v -= step {
	}
	for v := math.Log(r.Mean) + step; sample(v); v += step {
	}
}

func (s *shadowed) tails(x float64) (below, above float64) {
	at := math.Log(x)
	for i, v := range s.logs {
		z := (at - v) / (s.sigma * math.Sqrt2)
		below, above = below+s.weights[i]*math.Erfc(-z)/2, above+s.weights[i]*math.Erfc(z)/2
	}
	return below, above
}

func (s *shadowed) logDensity(x float64) (density float64) {
	at := math.Log(x)
	for i, v := range s.logs {
		density += s.weights[i] * normalDensity((at-v)/s.sigma)
	}
	return density / s.sigma
}

func normalDensity(z float64) float64 { return math.Exp(-z*z/2) / (math.Sqrt2 * math.SqrtPi) }
