package service

import (
	"context"

	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim/stats"
	"dessim.example/dessim.git/validate/exact"
)

var foldedMeasure = &study.Measure{
	Name: "point_availability_folded", Family: "From all-up", Curve: "time", Scale: stats.Probability, Complement: true,
	Title:      "Point availability with nodes folded into links",
	Definition: "Kharbash and Wang's approximation to point_availability: each link is multiplied by both its ends, which then never fail.",
	Check:      study.NeedsTimes, Rows: study.AtTimes, Solve: solveFolded,
}

// fold is Kharbash and Wang's substitution of p_i·p_j·p_e for each link's p_e.
// It changes only the snapshots of even rows.
func fold(row int, s *snapshot) {
	if row%2 == 1 {
		return
	}
	for i, l := range s.net.Links {
		s.links[i] = inSeries(s.links[i], inSeries(s.nodes[l.From], s.nodes[l.To]))
	}
	for v := range s.nodes {
		s.nodes[v] = neverDown
	}
}

// solvePairs answers rows that are folded and true by turns.
var solvePairs = orDrawn(Solved(func(ctx context.Context, p *study.Point, _ *exact.Solver, rows []*study.Row) error {
	net := p.Described().Network
	for i, r := range rows {
		chances, err := exact.PartsAt(net, r.At)
		if p.Run.Stationary {
			chances, err = exact.PartsLongRun(net)
		}
		if err != nil {
			return err
		}
		s := newSnapshot(net, chances)
		fold(i, s)
		if err := s.answer(ctx, p, r); err != nil {
			return err
		}
	}
	return nil
}), drawnInstants(fold))

// solveFolded gives the approximation with its error, for which it solves the
// same graphs without folding.
func solveFolded(ctx context.Context, p *study.Point, rows []*study.Row) error {
	var pairs []*study.Row
	for _, r := range rows {
		pairs = append(pairs, r, &study.Row{Measure: r.Measure, Key: r.Key})
	}
	err := solvePairs(ctx, p, pairs)
	for i, r := range rows {
		folded, truth := r.Answer, pairs[2*i+1].Answer
		if folded == nil {
			continue
		}
		r.Answer = study.Approximation("nodes folded into links", folded.Value)
		if truth != nil && truth.Kind != result.Bounds {
			r.Answer.Truth = truth.Value
		}
		r.Note("a node is counted once for each of its links, so this errs in either direction")
		if folded.Kind == result.Sampled {
			r.Note("a mean over drawn graphs, whose error is against point_availability on the same graphs")
		}
	}
	return err
}
