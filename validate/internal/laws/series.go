package laws

import (
	"cmp"
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
)

// A Series is a network of independent repaired parts that needs them all, seen
// from a random instant of its long run.
//
// A part is then up, and stays so for t more, with probability
// E[max(0, life − t)] / (mean life + mean repair), whatever its law.
type Series struct {
	laws   []*network.Law
	counts []float64
}

// NewSeries returns nil unless the network is such a series.
func NewSeries(ctx context.Context, net *network.Network) *Series {
	net = Handled(net)
	if _, err := LongRun(net); err != nil || FailuresApart(net) != nil || WithoutRepair(ctx, net) == nil {
		return nil
	}
	s, place := &Series{}, map[*network.Law]int{}
	for _, p := range Failing(Lengthened(net)) {
		if _, known := place[p.Law]; !known {
			place[p.Law], s.laws, s.counts = len(s.laws), append(s.laws, p.Law), append(s.counts, 0)
		}
		s.counts[place[p.Law]]++
	}
	return s
}

// Lasts returns the chances that the network is up throughout a time t, and that it is not.
func (s *Series) Lasts(t float64) (up, down float64) {
	logUp := 0.0
	for i, law := range s.laws {
		cycle, left := law.Life.Mean+law.Repair.Mean, stopLoss(law.Life, t)
		used := law.Life.Mean - left
		if memoryless(law.Life) {
			used = -law.Life.Mean * math.Expm1(-t/law.Life.Mean)
		}
		if left < cycle/2 {
			logUp += s.counts[i] * math.Log(left/cycle)
		} else {
			logUp += s.counts[i] * math.Log1p(-(law.Repair.Mean+max(0, used))/cycle)
		}
	}
	return math.Exp(logUp), -math.Expm1(logUp)
}

// Rounding bounds the error of [Series.Lasts], which subtracts from the mean of
// each life that has a memory.
func (s *Series) Rounding(t float64) (bound float64) {
	up, _ := s.Lasts(t)
	for i, law := range s.laws {
		if t > 0 && !memoryless(law.Life) {
			bound += 1e-14 * s.counts[i] * up
		}
	}
	return bound
}

// Mean returns the mean time to the first failure, which is 0 if the network starts down.
func (s *Series) Mean() (Integral, error) {
	// The chance of lasting is at most any one part's. It is followed until the
	// rest of the integral is negligible even under the heaviest tail allowed.
	end := slices.MinFunc(s.laws, func(a, b *network.Law) int { return cmp.Compare(a.Life.Mean, b.Life.Mean) }).Life.Mean
	shortest, edges := end, []float64{0}
	start, _ := s.Lasts(0)
	for up, _ := s.Lasts(end); up*end > 1e-18*start*shortest && end < 1e300; up, _ = s.Lasts(end) {
		end *= 2
	}
	for _, law := range s.laws {
		edges = append(edges, corners(law.Life)...)
	}
	edges = append(slices.DeleteFunc(edges, func(t float64) bool { return t > end }), end)
	slices.Sort(edges)
	const mostValues = 20_000
	values := 0
	return integrate(func(t float64) (value, gap float64, err error) {
		values++
		value, _ = s.Lasts(t)
		return value, 0, nil
	}, thin(slices.Compact(edges), mostValues/20), func() bool { return values > mostValues })
}
