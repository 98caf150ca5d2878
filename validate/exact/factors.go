package exact

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
	"dessim.example/dessim.git/validate/internal/markov"
)

// factors is the reliability of a network that is too large for one chain, as a
// product over parts and blocks that fail independently and are all needed.
type factors struct {
	// series is the failure rate of the parts that are cuts by themselves.
	series float64
	chains []*markov.Curve
	// rest stands for the blocks that no chain reaches, if there are any.
	rest *estimate
	// early is the mean time until any part fails.
	early float64
}

// beyondChain is given the reason why there is no chain. Only size excuses an
// approximation: one that dropped wear-out or a queue would mislead.
func beyondChain[T any](ctx context.Context, s *Solver, noChain error, ask func(*factors) (T, error)) (answer T, err error) {
	switch {
	case s.coupled():
		return answer, s.coupling(noChain)
	case !errors.Is(noChain, markov.ErrTooLarge), slices.ContainsFunc(laws.Failing(s.net), hasMemory):
		return answer, noChain
	}
	// A block's chain may turn out not to converge, and then none is used.
	for i, memory := range []int64{blockMemory, 1} {
		var f *factors
		f, err = s.factors[i].get(ctx, func() (*factors, error) { return s.factor(progress.Next(ctx, 0.7), memory) })
		if err == nil {
			answer, err = ask(f)
		}
		if err == nil {
			return answer, nil
		}
		if !errors.Is(err, markov.ErrTooLarge) {
			break
		}
	}
	return answer, fmt.Errorf("%w; as for an approximation, %w", noChain, err)
}

func hasMemory(p laws.Part) bool {
	_, _, exponential := laws.Rates(p.Law)
	return !exponential
}

// An integral reads each chain at hundreds of times. These keep that to a
// second or so: the bytes of one chain, which is some 20,000 states, the states
// of all, and the nodes and links that are copied for them.
const blockMemory, blockStates, blockCopies = 4 << 20, 30_000, 20_000_000

func (s *Solver) factor(ctx context.Context, memory int64) (f *factors, err error) {
	if err := s.net.Within(alternating, "it"); err != nil {
		return nil, err
	}
	f = &factors{early: 1 / failureRate(laws.Failing(s.net))}
	if s.net.Within(laws.Separable, "a split into blocks") != nil {
		f.rest, err = s.estimate(ctx)
		return f, err
	}
	single, blocks := laws.Blocks(s.net)
	f.series = failureRate(single)
	var large []laws.Part
	states, copies := 0, 0
	for _, block := range blocks {
		copies += len(s.net.Nodes) + len(s.net.Links)
		if states > blockStates || copies > blockCopies {
			large = append(large, block...)
			continue
		}
		curve, err := curveOf(ctx, laws.Only(s.net, block), memory)
		switch {
		case errors.Is(err, markov.ErrTooLarge):
			large = append(large, block...)
		case err != nil:
			return nil, err
		case curve != nil:
			f.chains, states = append(f.chains, curve), states+curve.States()
		}
	}
	rest, err := New(laws.Only(s.net, large), s.options)
	if err == nil && rest.constant == nil {
		f.rest, err = rest.estimate(ctx)
	}
	return f, err
}

func curveOf(ctx context.Context, block *network.Network, memory int64) (*markov.Curve, error) {
	chain, err := markov.NewFirstFailure(ctx, block, markov.Budget{Memory: memory})
	if err != nil {
		return nil, err
	}
	return chain.Curve(ctx)
}

func failureRate(parts []laws.Part) (sum float64) {
	for _, p := range parts {
		sum += 1 / p.Law.Life.Mean
	}
	return sum
}

// solved returns the product of all the factors but the rest.
func (f *factors) solved(ctx context.Context, t float64) (markov.Probability, error) {
	all := markov.Probability{Up: math.Exp(-f.series * t), Down: -math.Expm1(-f.series * t)}
	for _, chain := range f.chains {
		p, err := chain.At(ctx, t)
		if err != nil {
			return all, err
		}
		all = markov.Probability{Up: all.Up * p.Up, Down: all.Down + all.Up*p.Down, Error: all.Error*(p.Up+p.Error) + all.Up*p.Error}
	}
	return all, ctx.Err()
}

func (f *factors) reliability(ctx context.Context, times []float64) ([]Answer, error) {
	bounds, err := f.rest.curveBounds(ctx, len(times))
	if err != nil {
		return nil, err
	}
	return each(times, func(t float64) (Answer, error) {
		p, err := f.solved(ctx, t)
		if err != nil || f.rest == nil || t == 0 {
			return within(byBlocks, p.Up, p.Down, p.Error).ofUp(), err
		}
		up, down := f.rest.reliability(t)
		least, most := 0.0, 1.0
		if bounds != nil {
			least, most, err = bounds(t)
		}
		if down < least || down > most {
			down = min(max(down, least), most)
			up = 1 - down
		}
		a := approximately(f.rest.method, p.Up*up, p.Down+p.Up*down, f.rest.caveat)
		if bounds != nil {
			const ulp = 0x1p-52
			a.Low, a.High = max(0, (p.Up-p.Error)*(1-most)-ulp), min(1, (p.Up+p.Error)*(1-least)+ulp)
		}
		return a, err
	})
}

// mean integrates the product. In that integral the rest counts only through
// g(T), the integral of the other factors up to its own time T, and g is concave.
// So an exponential time gives a lower bound in place of one that is new better
// than used, and an upper bound in place of a mixture of exponentials; and so
// does its mean in place of the head start.
func (f *factors) mean(ctx context.Context) (Answer, error) {
	known := map[float64]markov.Probability{}
	integral := func(kink float64, rest func(t float64) float64) (laws.Integral, error) {
		return laws.MeanLife(func(t float64) (value, gap float64, err error) {
			if _, ok := known[t]; !ok {
				known[t], err = f.solved(ctx, t)
			}
			return known[t].Up * rest(t), known[t].Error * rest(t), err
		}, f.early, kink)
	}
	if f.rest == nil {
		life, err := integral(0, func(float64) float64 { return 1 })
		if !life.Exact() {
			return between(byBlocks, life.Value-life.Error, life.Value+life.Error), err
		}
		return exactly(byBlocks, life.Value), err
	}
	life, err := integral(0, func(t float64) float64 {
		up, _ := f.rest.reliability(t)
		return up
	})
	a := approximately(f.rest.method, life.Value, 1-life.Value, f.rest.caveat)
	b := f.rest.bounds
	if err != nil || b == nil {
		return a, err
	}
	low, err := integral(0, func(t float64) float64 { return math.Exp(-t / b.least) })
	if err != nil {
		return a, err
	}
	high, err := integral(b.ceiling.HeadStart, func(t float64) float64 { return math.Exp(-max(0, t-b.ceiling.HeadStart) / b.ceiling.Energy) })
	a.Low, a.High = (low.Value-low.Error)*(1-digits), (high.Value+high.Error)*(1+digits)
	a.Value = min(max(a.Value, a.Low), a.High)
	return a, err
}
