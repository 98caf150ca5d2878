package exact

import (
	"context"
	"errors"
	"math/big"

	"dessim.example/dessim.git/validate/internal/laws"
)

// CutCounts returns, at index i, how many sets of exactly i failed parts leave
// the network down, minimal or not: the coefficients of the unreliability
// polynomial. It counts over [Parts] or, if there are none, over the links.
func (s *Solver) CutCounts(ctx context.Context) ([]*big.Int, error) {
	counts, err := s.cutCounts(ctx)
	var copies []*big.Int
	for _, c := range counts {
		copies = append(copies, new(big.Int).Set(c))
	}
	return copies, err
}

func (s *Solver) cutCounts(ctx context.Context) ([]*big.Int, error) {
	return s.counts.get(ctx, func() ([]*big.Int, error) {
		engine, err := s.frontier(ctx, 1)
		if err != nil {
			return nil, err
		}
		return engine.CutCounts(ctx, laws.Even(s.net))
	})
}

// TieSets returns how many sets of working parts keep the network up, minimal
// or not, among the parts of [Solver.CutCounts].
func (s *Solver) TieSets(ctx context.Context) (*big.Int, error) {
	counts, err := s.cutCounts(ctx)
	if err != nil {
		return nil, err
	}
	ties := new(big.Int).Lsh(big.NewInt(1), uint(len(counts)-1))
	for _, c := range counts {
		ties.Sub(ties, c)
	}
	return ties, nil
}

// LumpedMTBF returns Egeland and Engelstad's approximation to [Solver.MTBF],
// from a chain that only counts failed parts. It is never too high. All parts
// must fail and be repaired at the same exponential rates.
func (s *Solver) LumpedMTBF(ctx context.Context) (Answer, error) {
	failure, repair, err := s.commonRates()
	if err != nil {
		return Answer{}, err
	}
	counts, err := s.cutCounts(ctx)
	if err != nil {
		return Answer{}, err
	}
	mtbf := 1 / laws.LumpedFrequency(counts, failure, repair)
	return approximately("lumped chain", mtbf, 1-mtbf, ""), nil
}

// commonRates returns the rates of failure and repair that all parts share.
func (s *Solver) commonRates() (failure, repair float64, err error) {
	if laws.Queues(s.net) {
		return 0, 0, laws.ErrQueues
	}
	unlike := errors.New("the lumped chain needs parts that all fail and are repaired at the same exponential rates")
	for i, p := range laws.Failing(s.net) {
		f, r, ok := laws.Rates(p.Law)
		if !ok || i > 0 && (f != failure || r != repair) {
			return 0, 0, unlike
		}
		failure, repair = f, r
	}
	if repair == 0 {
		return 0, 0, unlike
	}
	return failure, repair, s.net.Within(alternating, "the lumped chain")
}
