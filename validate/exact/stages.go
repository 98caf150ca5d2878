package exact

import (
	"context"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
	"dessim.example/dessim.git/validate/internal/markov"
)

// staged reports whether a part's course over time needs a chain of its own,
// and has one.
func (s *Solver) staged(p laws.Part) bool {
	travel := s.net.TravelTime
	if p.Kind == laws.Group {
		travel = nil
	}
	life, repair := laws.Stages(p.Law.Life), laws.Stages(p.Law.Repair)
	return life > 0 && repair > 0 && p.Holdup == 0 && (travel == nil && life+repair > 2 || laws.Stages(travel) > 0)
}

// stagedCurve returns the point availability of independent parts, of which
// some are [Solver.staged]. It holds at any size, since each law has its own
// small chain.
func (s *Solver) stagedCurve(ctx context.Context, times []float64) ([]Answer, error) {
	net := laws.Handled(s.net)
	staged := slices.DeleteFunc(laws.Failing(net), func(p laws.Part) bool { return !s.staged(p) })
	rest := laws.Only(net, slices.DeleteFunc(laws.Failing(net), s.staged))
	if err := laws.FromAllUp(rest); err != nil {
		return nil, err
	}
	curves := map[laws.Part][]markov.Probability{}
	kindOf := func(p laws.Part) laws.Part { return laws.Part{Kind: p.Kind, Law: p.Law} }
	for _, p := range staged {
		if curves[kindOf(p)] != nil {
			continue
		}
		curve, err := s.curveOfPart(ctx, p, times)
		if err != nil {
			return nil, err
		}
		curves[kindOf(p)] = curve
	}
	solve, err := s.solves(ctx, len(times))
	if err != nil {
		return nil, err
	}
	answers := make([]Answer, 0, len(times))
	for i, t := range times {
		parts, doubt := laws.At(rest, t), 0.0
		for _, p := range staged {
			own := curves[kindOf(p)][i]
			*p.In(parts), doubt = frontier.Part{Up: own.Up, Down: own.Down}, doubt+own.Error
		}
		a, err := solve(parts)
		if err != nil {
			return answers, err
		}
		// The answer's slope in any part's chance is at most 1.
		p := fromFrontier(a)
		if bounded := within(byChain, p.up, p.down, doubt); bounded.gap > 0 {
			p, p.gap = bounded, bounded.gap+p.gap
		}
		answers = append(answers, p.ofUp())
	}
	return answers, nil
}

func (s *Solver) curveOfPart(ctx context.Context, p laws.Part, times []float64) ([]markov.Probability, error) {
	alone := pairOf(s.net.TravelTime)
	if p.Kind == laws.Group {
		alone.TravelTime = nil
	}
	alone.Links = []network.Link{{To: 1, Law: p.Law}}
	chain, err := markov.NewFull(ctx, alone, s.chainBudget())
	if err != nil {
		return nil, err
	}
	// So few states can be followed to any time with all their digits.
	const few = 64
	if chain.Len() > few {
		return chain.PointAvailability(ctx, times)
	}
	states, _ := chain.Explicit()
	at, err := chain.Distributions(ctx, times)
	curve := make([]markov.Probability, len(at))
	for i := range at {
		for k, chance := range at[i] {
			if states[k].Up {
				curve[i].Up += chance
			} else {
				curve[i].Down += chance
			}
		}
		total := curve[i].Up + curve[i].Down
		curve[i].Up, curve[i].Down = curve[i].Up/total, curve[i].Down/total
	}
	return curve, err
}
