// Package exact calculates the reliability of a network without simulating it.
//
// A [Solver] answers questions about one [network.Network]: its long run, its
// course over time, each node's service, each part's importance, and its cuts.
// It chooses among frontier-based search, a tree decomposition, a Markov chain
// and closed forms, and each [Answer] names the method and says whether it is
// exact. Where no method holds, the error says why. [LongRun] and [At] are short
// ways to the commonest questions.
//
// By default a call uses all processors, and at most about 1 GiB and twenty
// seconds. A network too tightly meshed for that gets rigorous bounds.
package exact

import (
	"context"
	"math"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
)

// A Result says how likely a network is to be up and down. Each probability
// is found directly, so an unavailability of 1e-18 has all its digits.
type Result struct {
	Availability, Unavailability float64
	// Gap is 0 if the result is exact. Otherwise each probability is a lower
	// bound, and the truth is at most Gap higher.
	Gap float64
	// Frequency is how often the network goes down in the long run, per unit
	// of the laws' time. It is NaN where it is not known: from [At], with
	// bounds, with a law that has no clock, and if parts can fail in step.
	Frequency float64
}

// LongRun returns the shares of time that the network is up and down, and how
// often it fails. It is an error if some part is never repaired or if repairs
// can queue for a crew.
func LongRun(ctx context.Context, net *network.Network) (Result, error) {
	solver, err := frontier.Prepare(ctx, net, frontier.Budget{})
	if err != nil {
		return Result{}, err
	}
	parts, err := laws.LongRun(net)
	if err != nil {
		return Result{}, err
	}
	return solve(ctx, solver, parts, laws.FailuresApart(net) == nil)
}

// At returns the chances that the network is up and down at time t, all its
// parts having been up at time 0. Without repair, the first is its reliability.
// It is an error if a repaired part's times are not exponential or if repairs
// can queue for a crew.
func At(ctx context.Context, net *network.Network, t float64) (Result, error) {
	if err := checkTimes(t); err != nil {
		return Result{}, err
	}
	solver, err := frontier.Prepare(ctx, net, frontier.Budget{})
	if err != nil {
		return Result{}, err
	}
	if err := laws.FromAllUp(net); err != nil {
		return Result{}, err
	}
	return solve(ctx, solver, laws.At(net, t), false)
}

func solve(ctx context.Context, solver *frontier.Solver, parts frontier.Parts, frequency bool) (Result, error) {
	a, err := solver.Solve(ctx, parts)
	if err != nil {
		return Result{}, err
	}
	if !frequency {
		a.Frequency = math.NaN()
	}
	if !a.Exact {
		a.Gap = max(a.Gap, math.SmallestNonzeroFloat64)
	}
	return Result{Availability: a.Up, Unavailability: a.Down, Gap: a.Gap, Frequency: a.Frequency}, nil
}
