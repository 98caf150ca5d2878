package exact

import (
	"context"
	"errors"
	"fmt"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/criterion"
	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
	"dessim.example/dessim.git/validate/internal/markov"
)

// unmaintainedChain returns the chain of the network's parts, which maintenance
// leaves alone unless it renews them or brings spares into use.
func (s *Solver) unmaintainedChain(ctx context.Context) (*markov.Full, error) {
	if s.maintained() && s.net.Features()&(network.PlannedRenewal|network.Spares) != 0 {
		return nil, s.coupling(errors.New("maintenance changes their Markov chain as time goes by"))
	}
	chain, err := s.fullChain.get(ctx, func() (*markov.Full, error) {
		return markov.NewFull(ctx, laws.Unmaintained(s.net), s.chainBudget())
	})
	return chain, s.coupling(err)
}

// chainMoments is [Solver.longRunMoments] for parts that are not independent.
func (s *Solver) chainMoments(ctx context.Context) (*laws.Maintained, evaluator, error) {
	chain, err := s.unmaintainedChain(ctx)
	if err != nil {
		return nil, nil, err
	}
	longRun, err := chain.Macrostates(ctx)
	if err != nil {
		return nil, nil, s.coupling(err)
	}
	m, err := laws.Scheduled(s.net)
	if err != nil {
		return nil, nil, err
	}
	m.Readings = max(100, 20_000_000/(longRun.Len()+len(s.net.Nodes)+len(s.net.Links)))
	return m, chainEvaluator{ctx, m, longRun}, nil
}

type chainEvaluator struct {
	ctx     context.Context
	m       *laws.Maintained
	longRun *markov.Macrostates
}

func (chainEvaluator) method() string { return byChain }

func (e chainEvaluator) state(at laws.Moment) (frontier.Answer, error) {
	return e.stateOf(e.m.Plain, at)
}

func (e chainEvaluator) stateOf(net *network.Network, at laws.Moment) (frontier.Answer, error) {
	if err := e.ctx.Err(); err != nil {
		return frontier.Answer{}, err
	}
	p, frequency, err := e.longRun.State(net, e.m.Closed(at.UnderWay))
	return frontier.Answer{Up: p.Up, Down: p.Down, Frequency: frequency, Exact: true}, err
}

func (e chainEvaluator) falls(before, after laws.Moment) (float64, error) {
	return e.longRun.Falls(e.m.Plain, e.m.Closed(before.UnderWay), e.m.Closed(after.UnderWay))
}

func (e chainEvaluator) served(at laws.Moment) (nodes []frontier.Answer, err error) {
	e.m.Readings -= len(e.m.Plain.Nodes)
	for v := range e.m.Plain.Nodes {
		a, err := e.stateOf(criterion.Serving(e.m.Plain, v), at)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, a)
	}
	return nodes, nil
}

func (e chainEvaluator) blame(at laws.Moment, critical, begun Shares) error {
	return e.longRun.Blame(e.m.Plain, e.m.Closed(at.UnderWay), func(p laws.Part, chance, frequency float64) {
		*critical.of(p) += chance
		*begun.of(p) += frequency
	})
}

// mostClosures is how many different sets of parts in maintenance a chain is followed for.
const mostClosures = 64

// readChain reads a curve of the chain at each time, under that time's planned outages.
func (s *Solver) readChain(ctx context.Context, m *laws.Maintained, times []float64, underWay [][]int, read curveReader) ([]markov.Probability, error) {
	chain, err := s.unmaintainedChain(ctx)
	if err != nil {
		return nil, err
	}
	var groups [][]int
	places := map[string]int{}
	for i, outages := range underWay {
		key := fmt.Sprint(outages)
		if _, known := places[key]; !known {
			places[key], groups = len(groups), append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], i)
	}
	if len(groups) > mostClosures {
		return nil, ErrBudget
	}
	all := make([]markov.Probability, len(times))
	for _, group := range groups {
		curves, err := chain.While(m.Plain, m.Closed(underWay[group[0]]))
		if err != nil {
			return nil, err
		}
		own := make([]float64, len(group))
		for k, i := range group {
			own[k] = times[i]
		}
		curve, err := read(curves, ctx, own)
		if err != nil {
			return nil, s.coupling(err)
		}
		for k, i := range group {
			all[i] = curve[k]
		}
	}
	return all, nil
}

func (s *Solver) maintainedChainCurve(ctx context.Context, times []float64) ([]Answer, error) {
	m := laws.NewMaintained(s.net)
	underWay := make([][]int, len(times))
	for i, t := range times {
		underWay[i] = m.UnderWayAt(t)
	}
	curve, err := s.readChain(ctx, m, times, underWay, markov.Curves.PointAvailability)
	return chainCurve(curve), err
}

func (s *Solver) maintainedChainShares(ctx context.Context, times []float64) ([]Answer, error) {
	return each(times, func(t float64) (Answer, error) {
		if t == 0 {
			start, err := s.maintainedChainCurve(ctx, []float64{0})
			if err != nil {
				return Answer{}, err
			}
			return start[0], nil
		}
		down, doubt, err := s.chainDowntime(ctx, Window{Length: t})
		return within(byChain, 1-down/t, down/t, doubt/t).ofUp(), err
	})
}

// chainDowntime returns the mean downtime in a window, and a bound on its error
// that is 0 if it has nine digits. That of each stretch is the difference of
// those from time 0 until its two ends.
func (s *Solver) chainDowntime(ctx context.Context, w Window) (down, doubt float64, err error) {
	const mostEnds = 10_000
	m := laws.NewMaintained(s.net)
	structure := laws.NewStructure(m.Plain)
	var ends []float64
	var underWay [][]int
	err = m.Stretches(w.Start, w.Start+w.Length, func(from, to float64, outages []int) {
		outages = w.counts(m, structure, outages)
		ends, underWay = append(ends, from, to), append(underWay, outages, outages)
	})
	if err != nil || len(ends) > mostEnds {
		return 0, 0, ErrBudget
	}
	shares, err := s.readChain(ctx, m, ends, underWay, markov.Curves.IntervalAvailability)
	terms := 0.0
	for i, share := range shares {
		down += float64(i%2*2-1) * ends[i] * share.Down
		terms, doubt = terms+ends[i]*share.Down, doubt+ends[i]*share.Error
	}
	// The chain's methods stop some digits beyond nine, so the differences may lose a few.
	const spare = 30
	if terms <= spare*down && doubt <= digits*down {
		return down, 0, err
	}
	return max(0, down), doubt + digits*terms, err
}

// roughTime is the answer for a time that a chain gives to within a doubt.
func roughTime(time, doubt, most float64) Answer {
	if doubt == 0 {
		return exactly(byChain, time)
	}
	return between(byChain, max(0, time-doubt), min(most, time+doubt))
}
