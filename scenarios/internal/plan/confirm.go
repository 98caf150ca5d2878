package plan

import (
	"context"
	"math"

	"dessim.example/dessim.git/scenarios/result"
)

// confirm returns the winner and a score that its selection has not flattered.
func (r *searcher) confirm(ctx context.Context) (genome, Score, error) {
	leader := r.score(r.tried[0])
	if leader.Stderr == 0 && leader.Kind != result.BySimulation {
		return r.tried[0], leader, nil
	}
	var settings [][]float64
	for _, g := range r.tried[:min(finalists, len(r.tried))] {
		settings = append(settings, r.setting(g))
	}
	scores, err := r.average(ctx, settings, 1)
	if err != nil {
		return nil, leader, err
	}
	winner := r.best(scores)
	scores, err = r.average(ctx, settings[winner:winner+1], 1+repeats)
	if err != nil {
		return nil, leader, err
	}
	return r.tried[winner], scores[0], nil
}

// average scores the settings on several draws, from the given one on.
func (r *searcher) average(ctx context.Context, settings [][]float64, firstDraw int) ([]Score, error) {
	means := make([]Score, len(settings))
	for draw := range repeats {
		scores, err := r.Evaluate(ctx, settings, firstDraw+draw)
		if err != nil {
			return nil, err
		}
		for i, s := range scores {
			m := &means[i]
			m.Kind = s.Kind
			m.Value += s.Value / repeats
			m.Rest += s.Rest / repeats
			m.Slack += s.Slack / repeats
			m.Stderr = math.Hypot(m.Stderr, s.Stderr/repeats)
		}
	}
	return means, nil
}

func (r *searcher) report(g genome, score Score) *result.Best {
	best := &result.Best{Value: result.Number(score.Value), Quality: r.quality(score), Method: result.Genetic, Point: map[string]any{}}
	for i, x := range r.setting(g) {
		best.Point[r.Ranges[i].Key] = x
		if r.Ranges[i].Integer {
			best.Point[r.Ranges[i].Key] = int64(x)
		}
	}
	return best
}

const (
	// flatShare is how much of its range a key may move, at no cost that
	// matters, before the optimum is called flat.
	flatShare = 0.1
	// useless is the hidden difference beyond which a range would say nothing.
	useless = 0.5
)

// addFlatness finds how far each key can move from the winner. Rough scores
// make any optimum look flat, so they never count as showing that it is.
func (r *searcher) addFlatness(ctx context.Context, winner genome, plan *result.Plan) error {
	asGood := map[string][2]result.Number{}
	for axis, span := range r.Ranges {
		var ends [2]float64
		hidden := 0.0
		for end := range ends {
			var err error
			ends[end], err = r.edge(ctx, winner, axis, float64(end))
			if err != nil {
				return err
			}
			if span.at(ends[end]) != span.at(winner[axis]) {
				hidden = max(hidden, r.noteTie(plan, r.score(winner), r.score(winner.moved(axis, ends[end])), 2))
			}
		}
		low, high := span.at(ends[0]), span.at(ends[1])
		if hidden <= useless {
			asGood[span.Key] = [2]result.Number{result.Number(low), result.Number(high)}
		}
		plan.Best.Flat = plan.Best.Flat || hidden <= vague && low < high && ends[1]-ends[0] >= flatShare
	}
	plan.Best.AsGood = asGood
	return nil
}

// edge walks from the winner towards one end of an axis in growing steps, and
// bisects the first that leads somewhere clearly worse. Going straight to the
// end would leap any valley between two equal peaks.
func (r *searcher) edge(ctx context.Context, winner genome, axis int, end float64) (float64, error) {
	top := r.score(winner)
	top.Slack += r.Precision * r.size(top)
	good, bad := winner[axis], math.NaN()
	for step := 1.0 / 64; good != end && !(math.Abs(bad-good) < 1.0/200); step = min(2*step, 0.25) {
		next := (good + bad) / 2
		if math.IsNaN(bad) {
			next = good + math.Copysign(step, end-good)
		}
		g := winner.moved(axis, next)
		if err := r.try(ctx, g); err != nil {
			return 0, err
		}
		if r.beats(top, r.score(g), 2) {
			bad = g[axis]
		} else {
			good = g[axis]
		}
	}
	return good, nil
}
