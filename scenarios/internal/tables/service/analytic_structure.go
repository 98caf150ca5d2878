package service

import (
	"errors"
	"math/big"

	"dessim.example/dessim.git/internal/solve/laws"
	"dessim.example/dessim.git/scenarios/internal/study"
)

var structureMeasures = []*study.Measure{
	{
		Name: "mtbf_lumped", Family: "Long run", Unit: study.Time,
		Title:      "Lumped mean time between failures",
		Definition: "Egeland and Engelstad's approximation to mtbf, from a chain that counts failed parts. It is never too high.",
		Check:      needsCycles, Solve: analytic(problem.lumpedMTBF),
	},
	{
		Name: "cut_count", Family: "Structure", Curve: "size", LowerIsBetter: true,
		Title:      "Number of cuts",
		Definition: "How many sets of exactly this many failed parts leave the network down, minimal or not.",
		Check:      needsFixedLinks, Rows: cutSizes, Solve: analytic(problem.cutCount),
	},
	{
		Name: "tie_sets", Family: "Structure",
		Title:      "Number of tie sets",
		Definition: "How many sets of working parts keep the network up, minimal or not.",
		Check:      needsFixedLinks, Solve: analytic(problem.tieSets),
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
	sizes := make([]float64, 1+len(laws.Counted(net)))
	for i := range sizes {
		sizes[i] = float64(i)
	}
	return study.At(sizes)
}

// cutCounts holds the number of cuts of each size.
type cutCounts []*big.Int

func (q problem) cutCounts(rows []*study.Row) (cutCounts, error) {
	if len(laws.Failing(q.net)) == 0 {
		for _, r := range rows {
			r.Note("no part has a failure law, so the links are counted")
		}
	}
	return study.Memo(q.p, func() (cutCounts, error) {
		solver, err := q.solver(1)
		if err != nil {
			return nil, err
		}
		return solver.CutCounts(q.ctx, laws.Even(q.net))
	})
}

func exactCount(n *big.Int) *study.Answer {
	value, _ := n.Float64()
	answer := study.Exact(byFrontier, value)
	if n.Cmp(big.NewInt(1<<53)) > 0 {
		answer.Digits = n.String()
	}
	return answer
}

func (q problem) cutCount(rows []*study.Row) error {
	counts, err := q.cutCounts(rows)
	for i := 0; err == nil && i < len(rows); i++ {
		rows[i].Answer = exactCount(counts[rows[i].Index])
	}
	return err
}

func (q problem) tieSets(rows []*study.Row) error {
	counts, err := q.cutCounts(rows)
	if err != nil {
		return err
	}
	ties := new(big.Int).Lsh(big.NewInt(1), uint(len(counts)-1))
	for _, c := range counts {
		ties.Sub(ties, c)
	}
	rows[0].Answer = exactCount(ties)
	return nil
}

func (q problem) lumpedMTBF(rows []*study.Row) error {
	failure, repair, err := q.commonRates()
	if err != nil {
		return err
	}
	counts, err := q.cutCounts(rows)
	if err != nil {
		return err
	}
	rows[0].Answer = study.Approximation("lumped chain", 1/laws.LumpedFrequency(counts, failure, repair))
	if s, err := q.cycle(); err == nil && s.frequency > 0 {
		rows[0].Answer.Truth = 1 / s.frequency
	}
	return q.ctx.Err()
}

// commonRates returns the rates of failure and repair that all parts share.
func (q problem) commonRates() (failure, repair float64, err error) {
	if laws.Queues(q.net) {
		return 0, 0, laws.ErrQueues
	}
	unlike := errors.New("the lumped chain needs parts that all fail and are repaired at the same exponential rates")
	for i, p := range laws.Failing(q.net) {
		f, r, ok := laws.Rates(p.Law)
		if !ok || p.Holdup > 0 || i > 0 && (f != failure || r != repair) {
			return 0, 0, unlike
		}
		failure, repair = f, r
	}
	if repair == 0 {
		return 0, 0, unlike
	}
	return failure, repair, nil
}
