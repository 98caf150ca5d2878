package passage

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/progress"
)

// A Ceiling bounds the time to first failure from above, as the sum of two.
//
// A part is redrawn from its long run after an exponential time of rate r. Once
// all that matter have been, the network is in its long run, whenever that was.
// From there, by Thomson's principle for a reversible chain, the mean time to
// failure is at most the energy ∫ Cov(g(X₀), g(X_t)) dt of any function g that
// has mean 1 and is 0 in the up states.
type Ceiling struct {
	// HeadStart bounds the mean of the first time, and Energy that of the second.
	HeadStart, Energy float64
	// rates counts the parts that matter by their r, slowest first.
	rates []rateCount
}

type rateCount struct{ rate, count float64 }

// Mean returns an upper bound on the mean time to first failure.
func (c Ceiling) Mean() float64 { return c.HeadStart + c.Energy }

// Lower returns the ceiling with the lesser mean. One that is NaN is never chosen.
func (c Ceiling) Lower(other Ceiling) Ceiling {
	if other.Mean() < c.Mean() {
		return other
	}
	return c
}

// NoCeiling bounds nothing.
var NoCeiling = Ceiling{Energy: math.Inf(1)}

func newCeiling(energy float64, rates []float64) Ceiling {
	c := Ceiling{Energy: energy}
	for _, r := range slices.Sorted(slices.Values(rates)) {
		if len(c.rates) == 0 || c.rates[len(c.rates)-1].rate < r {
			c.rates = append(c.rates, rateCount{rate: r})
		}
		c.rates[len(c.rates)-1].count++
	}
	last := c.overHeadStart(math.Inf(1), func(by, chance float64) { c.HeadStart += by * chance })
	for _, r := range c.rates {
		c.HeadStart += r.count * math.Exp(-r.rate*last) * (last + 1/r.rate)
	}
	return c
}

// overHeadStart cuts time into steps of 2%, and visits each one's end with the
// chance that the head start ends within it. It returns where it stopped: at
// until, or where nearly no chance is left.
func (c Ceiling) overHeadStart(until float64, visit func(by, chance float64)) float64 {
	slowest, before := c.rates[0].rate, 0.0
	until = min(until, 40/slowest)
	for by := min(until, 1/slowest) / 100; ; by = min(until, 1.02*by) {
		logOver := 0.0
		for _, r := range c.rates {
			logOver += r.count * math.Log(-math.Expm1(-r.rate*by))
		}
		visit(by, math.Exp(logOver)-before)
		before = math.Exp(logOver)
		if by >= until {
			return by
		}
	}
}

// Failed returns a lower bound on the chance of a failure by time t.
//
// From the long run, the time to failure is a mixture of exponentials, of which
// the slowest is that from the quasi-stationary law. That is no better a start
// than all-up, so its mean is at most [Ceiling.Mean].
func (c Ceiling) Failed(t float64) (least float64) {
	if c.rates == nil || t == 0 {
		return 0
	}
	c.overHeadStart(t, func(by, chance float64) { least += chance * -math.Expm1(-(t-by)/c.Mean()) })
	return least * (1 - rounding)
}

// CutCeiling returns the ceiling whose g is the best combination of the cuts.
// Any cuts will do, so it leaves out those with slow parts where these would add
// more to the head start than they take from the energy.
func CutCeiling(ctx context.Context, parts []Part, cuts []Cut) (Ceiling, error) {
	best := NoCeiling
	for cuts = slices.Clone(cuts); len(cuts) > 0; {
		var rates []float64
		for _, i := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(cuts...)))) {
			rates = append(rates, parts[i].Rate())
		}
		energy, err := leastEnergy(progress.Next(ctx, 0.5), parts, cuts)
		if err != nil {
			return best, err
		}
		c := newCeiling(energy, rates)
		best = best.Lower(c)
		if c.Energy > best.Mean() {
			break
		}
		slow := func(i int) bool { return parts[i].Rate() < 2*c.rates[0].rate }
		cuts = slices.DeleteFunc(cuts, func(cut Cut) bool { return slices.ContainsFunc(cut, slow) })
	}
	return best, nil
}

// leastEnergy takes g = Σ w_C·[C is down]/π(C) with Σ w = 1. Its energy is wᵀGw,
//
//	G(C, D) = Σ_S Π_{i∈S} (μ_i/λ_i) / Σ_{i∈S} r_i
//
// over the non-empty subsets S of both cuts. That is least for Gw = constant.
// Conjugate gradients come near it, and any w gives a bound.
func leastEnergy(ctx context.Context, parts []Part, cuts []Cut) (float64, error) {
	g, err := newMatrix(ctx, cuts, func(d, c Cut) float64 {
		sum, _ := overSubsets(parts, c, func(i int) float64 {
			if slices.Contains(d, i) {
				return parts[i].Repair / parts[i].Failure
			}
			return 0
		})
		return sum
	})
	if err != nil {
		return 0, err
	}
	w := g.solveForOnes()
	floats.Scale(1/floats.Sum(w), w)
	energy := floats.Dot(w, g.times(w))
	for i := range w {
		w[i] = math.Abs(w[i])
	}
	return energy + rounding*floats.Dot(w, g.times(w)), nil
}

// solveForOnes runs conjugate gradients with Jacobi's preconditioner.
func (m matrix) solveForOnes() []float64 {
	const rounds, enough = 100, 1e-10
	n := len(m.rows)
	x, residual, direction := make([]float64, n), slices.Repeat([]float64{1}, n), make([]float64, n)
	first, before := 0.0, math.Inf(1)
	for range rounds {
		scaled := floats.DivTo(make([]float64, n), residual, m.diagonal)
		size := floats.Dot(residual, scaled)
		first = max(first, size)
		if !(size > enough*first) {
			break
		}
		floats.AddScaledTo(direction, scaled, size/before, direction)
		image := m.times(direction)
		step := size / floats.Dot(direction, image)
		floats.AddScaled(x, step, direction)
		floats.AddScaled(residual, -step, image)
		before = size
	}
	return x
}

// SpectralCeiling returns the ceiling whose g is [the network is down]/U, which
// serves where likely cuts are too many to list. It needs at least two parts, a
// lower bound on U and, if it is known, each part's Birnbaum importance I with U
// exact.
//
// In Hoeffding's decomposition, the variance U(1 − U) is a sum over sets of
// parts, and each set's share decays at the sum of its r. One part's share is
// I²·p(1 − p), and no other decays slower than that of the two slowest parts.
func SpectralCeiling(parts []Part, unavailability float64, importance []float64) Ceiling {
	rates := make([]float64, len(parts))
	for i, p := range parts {
		rates[i] = p.Rate()
	}
	slices.Sort(rates)
	variance := 1/unavailability - 1
	if importance == nil {
		return newCeiling(variance/rates[0], rates)
	}
	pair := 1 / (rates[0] + rates[1])
	energy := variance * pair
	for i, p := range parts {
		relative := importance[i] / unavailability
		energy += relative * relative * p.Down() * p.Repair / p.Rate() * max(0, 1/p.Rate()-pair)
	}
	return newCeiling(energy, rates)
}
