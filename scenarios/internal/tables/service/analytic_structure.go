package service

import (
	"cmp"
	"context"
	"math"
	"math/big"

	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/validate/exact"
)

var structureMeasures = []*study.Measure{
	foldedMeasure,
	{
		Name: "mtbf_lumped", Family: "Long run", Unit: study.Time,
		Title:      "Lumped mean time between failures",
		Definition: "Egeland and Engelstad's approximation to mtbf, from a chain that counts failed parts. It is never too high.",
		Check:      needsCycles, Solve: Solved(lumpedMTBF),
	},
	{
		Name: "cut_count", Family: "Structure", Curve: "size", LowerIsBetter: true,
		Title:      "Number of cuts",
		Definition: "How many sets of exactly this many failed parts leave the network down, minimal or not.",
		Check:      needsFixedLinks, Rows: cutSizes, Solve: Solved(cutCount),
	},
	{
		Name: "tie_sets", Family: "Structure",
		Title:      "Number of tie sets",
		Definition: "How many sets of working parts keep the network up, minimal or not.",
		Check:      needsFixedLinks, Solve: Solved(tieSets),
	},
}

func needsFixedLinks(p *study.Point) *study.Refusal {
	if p.Predicate == nil && p.Traits().Rewires {
		return &study.Refusal{Problem: "counts sets of links, and here the links change", Remedy: "list the links, and keep the nodes in place"}
	}
	return nil
}

func cutSizes(p *study.Point) []study.Key {
	net := p.Described().Network
	if net == nil {
		net = p.Network
	}
	sizes := make([]float64, 1+cmp.Or(len(exact.Parts(net)), len(net.Links)))
	for i := range sizes {
		sizes[i] = float64(i)
	}
	return study.At(sizes)
}

func noteCounted(p *study.Point, rows []*study.Row) {
	if len(exact.Parts(p.Described().Network)) == 0 {
		for _, r := range rows {
			r.Note("no part has a failure law, so the links are counted")
		}
	}
}

func exactCount(n *big.Int) *study.Answer {
	value, _ := n.Float64()
	answer := study.Exact("frontier", value)
	if n.Cmp(big.NewInt(1<<53)) > 0 {
		answer.Digits = n.String()
	}
	return answer
}

func cutCount(ctx context.Context, p *study.Point, s *exact.Solver, rows []*study.Row) error {
	noteCounted(p, rows)
	counts, err := s.CutCounts(ctx)
	for i := 0; err == nil && i < len(rows); i++ {
		rows[i].Answer = exactCount(counts[rows[i].Index])
	}
	return err
}

func tieSets(ctx context.Context, p *study.Point, s *exact.Solver, rows []*study.Row) error {
	noteCounted(p, rows)
	ties, err := s.TieSets(ctx)
	if err == nil {
		rows[0].Answer = exactCount(ties)
	}
	return err
}

func lumpedMTBF(ctx context.Context, _ *study.Point, s *exact.Solver, rows []*study.Row) error {
	lumped, err := s.LumpedMTBF(ctx)
	if err != nil {
		return err
	}
	Answer(rows, lumped)
	if truth, err := s.MTBF(ctx); err == nil && !math.IsInf(truth.Value, 1) {
		rows[0].Answer.Truth = truth.Value
	}
	return ctx.Err()
}
