package plan

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// kept is the share of its own gain that a tied choice must keep after the others
// of its step. Under a half, most of what it would mend is mended already.
const kept = 0.5

// A tie sorts the choices that tie for best into those that a step takes, and
// the alternatives to those.
type tie struct {
	*Placement
	// gains has what each choice gains alone.
	gains map[int]float64
	// chosen includes those taken so far, and score is its own.
	chosen              Set
	score               Score
	taken, alternatives Set
}

// settleTie is given the tied choices, and the score of each with those chosen.
// It goes through them from the cheapest. If none is shown to gain anything it
// takes all, since they may help together.
func (p *Placement) settleTie(ctx context.Context, chosen Set, before Score, tied []int, scores []Score) (*tie, error) {
	t := &tie{Placement: p, gains: map[int]float64{}, chosen: chosen, score: before}
	if !p.beats(scores[p.best(scores)], before, len(scores)+1) {
		after, err := t.with(ctx, tied)
		t.take(tied, after)
		return t, err
	}
	own := map[int]Score{}
	for i, c := range tied {
		own[c], t.gains[c] = scores[i], p.lead(scores[i], before)
	}
	queue := slices.Clone(tied)
	slices.SortStableFunc(queue, func(a, b int) int {
		if p.level(own[a], own[b]) {
			return p.compareCost(Set{a}, Set{b})
		}
		return cmp.Or(p.compareCost(Set{a}, Set{b}), cmp.Compare(t.gains[b], t.gains[a]))
	})
	t.take(queue[:1], own[queue[0]])
	return t, t.admit(ctx, queue[1:])
}

func (t *tie) with(ctx context.Context, more []int) (Score, error) {
	scores, err := t.Evaluate(ctx, []Set{t.chosen.With(more...)})
	if err != nil {
		return Score{}, err
	}
	return scores[0], nil
}

func (t *tie) take(choices []int, after Score) {
	t.chosen, t.taken, t.score = t.chosen.With(choices...), t.taken.With(choices...), after
}

// admit takes those of a group that keep their gains. A group whose gains add up
// costs one design however large it is, and any other is halved. Past the budget
// a group stays open.
func (t *tie) admit(ctx context.Context, group []int) error {
	if len(group) == 0 || t.Overspent() {
		return nil
	}
	after, err := t.with(ctx, group)
	if err != nil {
		return err
	}
	sum, least, gain := 0.0, math.Inf(1), t.lead(after, t.score)
	for _, c := range group {
		sum, least = sum+t.gains[c], min(least, t.gains[c])
	}
	switch {
	case len(group) == 1 && gain > max(0, kept*sum), math.Abs(gain-sum) < (1-kept)*least:
		t.take(group, after)
	case len(group) == 1:
		t.alternatives = t.alternatives.With(group...)
	default:
		if err := t.admit(ctx, group[:len(group)/2]); err != nil {
			return err
		}
		return t.admit(ctx, group[len(group)/2:])
	}
	return nil
}
