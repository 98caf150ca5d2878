package passage

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Floor returns a lower bound on the mean time from all-up until one of the
// cuts is down. It is close to that mean even where outages come in clusters.
//
// For a cut C with long-run chance π(C), and the failed set x, let
//
//	K(x, C) = ∫ [P(C is down at t | x) − P(C is down at t | all up)] dt / π(C)
//	        = Σ_S [Π_{i∈S} a_i − (−1)^|S|] / Σ_{i∈S} r_i
//
// over the non-empty subsets S of C, with a_i = μ_i/λ_i for i in x and otherwise
// −1. K is 0 at all-up and grows with x, and its expectation rises at rate 1
// while C is not down. So does that of any weighted mean ψ of the K(x, C). By
// Dynkin's formula the mean time is the mean of ψ on arrival, which is at least
// the least ψ of a cut. Any weights give a bound; these even out ψ.
func Floor(ctx context.Context, parts []Part, cuts []Cut) (float64, error) {
	k, err := newMatrix(ctx, cuts, func(d, c Cut) float64 {
		from, size := overSubsets(parts, c, func(i int) float64 {
			if slices.Contains(d, i) {
				return parts[i].Repair / parts[i].Failure
			}
			return -1
		})
		allUp, otherSize := overSubsets(parts, c, func(int) float64 { return -1 })
		return max(0, from-allUp-rounding*(size+otherSize))
	})
	if err != nil {
		return 0, err
	}
	const rounds = 200
	weights, best := make([]float64, len(cuts)), 0.0
	floats.AddConst(1, weights)
	floats.Div(weights, k.diagonal)
	for round := 0; round < rounds && len(cuts) > 0; round++ {
		floats.Scale(1/floats.Sum(weights), weights)
		psi := k.times(weights)
		if floats.HasNaN(psi) {
			break
		}
		best = max(best, slices.Min(psi))
		floats.Div(weights, psi)
	}
	return best * (1 - rounding), nil
}

// MostFrequency bounds the failure frequency of a network of which only an upper
// bound on the unavailability U is known.
//
// The frequency is the covariance of being down with Z = Σ r_i·[i is down]. By
// the Donsker–Varadhan inequality, for any θ > 0, that is at most
// U·(ln(1/U) + ln E exp(θ(Z − EZ)))/θ, which grows with U up to 1/e. Nor can the
// network fail more often than its parts together.
func MostFrequency(parts []Part, unavailability float64) float64 {
	most, fastest := 0.0, 0.0
	for _, p := range parts {
		most, fastest = most+p.Down()*p.Repair, max(fastest, p.Rate())
	}
	for scaled := 0.01; scaled < 50 && unavailability > 0 && unavailability < 1/math.E; scaled *= 1.2 {
		theta, sum := scaled/fastest, -math.Log(unavailability)
		for _, p := range parts {
			sum += math.Log1p(p.Down()*math.Expm1(theta*p.Rate())) - theta*p.Failure
		}
		most = min(most, unavailability*sum/theta)
	}
	return most
}
