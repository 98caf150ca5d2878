package laws

import (
	"errors"
	"math"
	"sort"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
)

// A Hazard approximates the time to first failure of a network with exponential
// laws that is too large for a Markov chain. It takes the rate of first failure
// at time t to be the rate of failure of a network that is up at t, whether or
// not it has failed before. That counts networks which their unrepaired parts
// have weakened so much that they would have failed already, so the time tends
// to come out low.
type Hazard struct {
	// rates[i] holds from times[i] on, when the rate has summed to sums[i].
	times, rates, sums []float64
}

// HazardSolves is the most that [NewHazard] calls solve.
const HazardSolves = 120

// NewHazard follows the rate in geometric steps, until it has settled or the
// network has all but surely failed. Every law must have [Rates].
func NewHazard(net *network.Network, solve func(frontier.Parts) (frontier.Answer, error)) (*Hazard, error) {
	fastest, slowest := 0.0, math.Inf(1)
	for _, p := range Failing(net) {
		failure, repair, _ := Rates(p.Law)
		fastest, slowest = max(fastest, failure+repair), min(slowest, failure+repair)
	}
	first, last := 0.01/fastest, 20/slowest
	growth := max(1.25, math.Pow(last/first, 1.0/(HazardSolves-2)))
	h := &Hazard{}
	for from, to, sum := 0.0, first, 0.0; from < last && sum < 30; from, to = to, to*growth {
		answer, err := solve(assemble(net, func(p Part) frontier.Part {
			state := p.at((from + to) / 2)
			state.Flow = state.Up / p.Law.Life.Mean
			return state
		}))
		if err != nil {
			return nil, err
		}
		rate := answer.Frequency / answer.Up
		if math.IsNaN(rate) {
			return nil, errors.New("its failure frequency is beyond the budget too")
		}
		h.times, h.rates, h.sums = append(h.times, from), append(h.rates, rate), append(h.sums, sum)
		sum += rate * (to - from)
	}
	return h, nil
}

// Reliability returns the chances of no failure by time t, and of one.
func (h *Hazard) Reliability(t float64) (up, down float64) {
	i := max(0, sort.SearchFloat64s(h.times, t)-1)
	sum := h.sums[i] + h.rates[i]*(t-h.times[i])
	return math.Exp(-sum), -math.Expm1(-sum)
}

// Mean returns the integral of the reliability.
func (h *Hazard) Mean() float64 {
	last := len(h.times) - 1
	mean := math.Exp(-h.sums[last]) / h.rates[last]
	for i, rate := range h.rates[:last] {
		stay := h.times[i+1] - h.times[i]
		if rate > 0 {
			stay = -math.Expm1(-rate*stay) / rate
		}
		mean += math.Exp(-h.sums[i]) * stay
	}
	return mean
}
