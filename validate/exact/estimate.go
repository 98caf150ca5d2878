package exact

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/validate/internal/laws"
	"dessim.example/dessim.git/validate/internal/passage"
)

// digits is the relative error of an exact value, by which bounds are widened.
const digits = 1e-9

// An estimate stands in for the chain's time to first failure.
type estimate struct {
	method, caveat string
	reliability    func(t float64) (up, down float64)
	// bounds is nil if some part is never repaired.
	bounds *passageBounds
}

// passageBounds hold the time to first failure of a solver's network.
type passageBounds struct {
	solver *Solver
	// least is at most the mean, and rate is at least 1 over the mean up time.
	least, rate float64
	ceiling     passage.Ceiling
}

func (s *Solver) estimate(ctx context.Context) (*estimate, error) {
	if !slices.ContainsFunc(laws.Failing(s.net), func(p laws.Part) bool { return p.Law.Repair == nil }) {
		return s.estimateByCuts(ctx)
	}
	// A solution costs in proportion to the network's size, at the least.
	solves := max(100, 2_000_000/(len(s.net.Nodes)+len(s.net.Links)))
	solve, err := s.solves(ctx, min(solves, 2000))
	if err != nil {
		return nil, err
	}
	decline, err := passage.NewDecline(s.net, solves, solve)
	if err != nil {
		return nil, err
	}
	caveat := fmt.Sprintf("beyond the Markov chain, with unrepaired parts, this is a mean over drawn losses (standard error %.1f%%) "+
		"with no bounds; it is low where outages come in clusters", 100*decline.Spread)
	return &estimate{byDecline, caveat, decline.Reliability, nil}, nil
}

// estimateByCuts needs every part to be repaired.
//
// The time to failure from the quasi-stationary law is exponential, and by
// Rayleigh's principle its rate is at most f/A. All-up is no worse a start, so
// the mean up time A/f is a lower bound.
func (s *Solver) estimateByCuts(ctx context.Context) (*estimate, error) {
	parts := passage.PartsOf(s.net)
	cuts, all, err := passage.FrequentCuts(progress.Next(ctx, 0.25), s.net, parts)
	// Where the search declines the network, the bounds that need no cuts remain.
	if err != nil && !errors.Is(err, errors.ErrUnsupported) {
		return nil, err
	}
	state, err := s.steadyState(progress.Next(ctx, 0.25))
	if err != nil {
		return nil, err
	}
	var listedDown, listedFrequency float64
	for _, c := range cuts {
		listedDown, listedFrequency = listedDown+c.Down(parts), listedFrequency+c.Frequency(parts)
	}
	frequency, unlisted := state.frequency, state.frequency/listedFrequency
	if state.noFrequency != nil {
		frequency, unlisted = passage.MostFrequency(parts, state.down+state.gap), state.down/listedDown
	}
	// Nor does the network fail before its first part does.
	b := &passageBounds{solver: s, rate: min(frequency/state.up, failureRate(laws.Failing(s.net))) * (1 + digits)}
	b.least = 1 / b.rate
	b.ceiling, err = passage.CutCeiling(progress.Next(ctx, 0.2), parts, cuts)
	if err != nil {
		return nil, err
	}
	mean, err := passage.Floor(progress.Next(ctx, 0.5), parts, cuts)
	if err != nil {
		return nil, err
	}
	if all {
		b.least = max(b.least, mean)
	}
	importance, err := s.partImportance(progress.Next(ctx, 1), state)
	if err != nil {
		return nil, err
	}
	if len(parts) > 1 && state.down > 0 {
		b.ceiling = b.ceiling.Lower(passage.SpectralCeiling(parts, state.down*(1-digits), importance))
	}
	if !(b.least < math.Inf(1) && b.ceiling.Mean() < math.Inf(1)) {
		return nil, errors.New("failures are too rare to hold in a number")
	}
	// The cuts that are not listed are taken to cluster like those that are.
	if len(cuts) > 0 {
		mean /= max(1, unlisted)
	}
	mean = min(max(mean, b.least), b.ceiling.Mean())
	const caveat = "beyond the Markov chain this is an estimate, and its bounds are rigorous"
	return &estimate{byCuts, caveat, func(t float64) (up, down float64) { return math.Exp(-t / mean), -math.Expm1(-t / mean) }, b}, nil
}

// partImportance returns Birnbaum's importance of each failing part, or nil if
// that is beyond the budget.
func (s *Solver) partImportance(ctx context.Context, state steadyState) ([]float64, error) {
	engine, parts, err := s.productForm(ctx)
	if err != nil || state.gap != 0 {
		return nil, err
	}
	birnbaum, err := engine.Birnbaum(ctx, parts)
	if errors.Is(err, ErrBudget) || errors.Is(err, errors.ErrUnsupported) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var importance []float64
	for _, p := range laws.Failing(s.net) {
		importance = append(importance, *p.Of(birnbaum))
	}
	return importance, nil
}

// curveBounds returns the least and the most chance of a failure by a time, for
// about so many calls. It returns nil if there are no bounds.
//
// A network that is down has failed, and repair never hastens a failure; those
// two bounds meet at early times. A life that is new better than used ends by t
// with a chance of at most t over its mean.
func (e *estimate) curveBounds(ctx context.Context, calls int) (func(t float64) (least, most float64, err error), error) {
	if e == nil || e.bounds == nil {
		return nil, nil
	}
	b, net := e.bounds, e.bounds.solver.net
	solve, err := b.solver.solves(ctx, 2*calls)
	unrepaired := laws.Unrepaired(net)
	return func(t float64) (least, most float64, err error) {
		now, err := solve(laws.At(net, t))
		if err != nil {
			return 0, 0, err
		}
		without, err := solve(laws.At(unrepaired, t))
		least = max(now.Down, b.ceiling.Failed(t))
		most = min(without.Down+without.Gap, -math.Expm1(-b.rate*t), t/b.least)
		return least * (1 - digits), min(1, most*(1+digits)), err
	}, err
}
