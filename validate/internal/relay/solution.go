package relay

import (
	"context"
	"math"
	"sort"
)

// A path is the outcome of a mission over a given number of hops.
type path struct {
	// done[j] is the chance of success within Packets + j attempts.
	done []float64
	// attempts sums the attempts over the successes.
	attempts, broken, late float64
}

// maxTerms bounds the attempts summed over, for all of a solver's paths.
const maxTerms = 1 << 23

// newPath sums over the attempt at which the last packet arrives. That is
// negative binomial: bₖ = C(k−1, m−1)·gᵐ·(1−g)^(k−m), where g is the chance that
// one attempt succeeds. It returns nil if that takes more terms than room.
func newPath(p *Problem, hops int, logG float64, room int) *path {
	const negligible = 60 // in the logarithm of a term
	m, last := p.Packets, p.Slots/int64(hops)
	logLoss := math.Log(-math.Expm1(logG))
	lasts := func(slots float64) float64 { return math.Pow(p.Survival(slots), float64(hops)) }

	out, success := &path{}, 0.0
	logTerm, largest := float64(m)*logG, math.Inf(-1)
	for k := m; k <= last && logTerm > largest-negligible; k++ {
		if len(out.done) >= room {
			return nil
		}
		term, intact := math.Exp(logTerm), lasts(float64(k)*float64(hops))
		success += term * intact
		out.done = append(out.done, success)
		out.attempts += term * intact * float64(k)
		out.broken += term * (1 - intact)
		largest = max(largest, logTerm)
		logTerm += logLoss + math.Log(float64(k)/float64(k-m+1))
	}
	unfinished, intact := fewerThan(m, last, logG, logLoss), lasts(p.Reservation)
	out.broken += unfinished * (1 - intact)
	out.late = unfinished * intact
	return out
}

// fewerThan returns the chance that fewer than m of n attempts succeed.
func fewerThan(m, n int64, logG, logLoss float64) (sum float64) {
	switch {
	case n < m:
		return 1
	case math.IsInf(logLoss, -1):
		return 0
	}
	logTerm := float64(n) * logLoss
	for j := range m {
		sum += math.Exp(logTerm)
		logTerm += logG - logLoss + math.Log(float64(n-j)/float64(j+1))
	}
	return min(sum, 1)
}

// A Solution is the formula's value for one estimate of its inputs.
type Solution struct {
	// A mission ends in Success, with its path Broken, or Late.
	Success, Broken, Late float64
	// Delay is the mean over successes, in slots. It is NaN if there are none.
	Delay float64
	// Within and Beyond are the chances that two nodes are and are not within
	// MaxHops of each other. Hops and Distance are means, given that they are.
	Within, Beyond, Hops, Distance float64

	problem *Problem
	law     []float64
	paths   []*path
}

// solve adds to paths those that it needs and lacks.
func (s *Solver) solve(ctx context.Context, inputs *sample, paths *[]*path) (*Solution, error) {
	p, room := &s.Problem, maxTerms
	if s.capture.sampled > 0 {
		room /= groups // each part of the sample has paths of its own
	}
	if *paths == nil {
		*paths = make([]*path, p.MaxHops+1)
	}
	out := &Solution{problem: p, law: inputs.law(p), paths: *paths}
	out.Within, out.Beyond, out.Distance = inputs.reach(p)
	for hops, weight := range out.law {
		if weight == 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if out.paths[hops] == nil {
			logHop := s.capture.logSuccess(p.Nodes-hops-1, p.Transmit*p.InRange, &inputs.captureSums)
			out.paths[hops] = newPath(p, hops, float64(hops)*logHop, room)
			if out.paths[hops] == nil {
				return nil, ErrTooLong
			}
		}
		path := out.paths[hops]
		room -= len(path.done)
		out.Hops += weight * float64(hops)
		out.Delay += weight * float64(hops) * path.attempts
		out.Broken += weight * path.broken
		out.Late += weight * path.late
	}
	out.Success = out.doneBy(p.Slots)
	out.Delay /= out.Success
	return out, nil
}

// doneBy returns the chance of success within some slots.
func (s *Solution) doneBy(slots int64) (sum float64) {
	for hops, weight := range s.law {
		if weight == 0 {
			continue
		}
		done := s.paths[hops].done
		if j := min(slots/int64(hops)-s.problem.Packets, int64(len(done)-1)); j >= 0 {
			sum += weight * done[j]
		}
	}
	return sum
}

// DelayCDF returns the share of successes that take at most some slots.
func (s *Solution) DelayCDF(slots int64) float64 { return s.doneBy(slots) / s.Success }

// DelayQuantile returns the fewest slots that at least a share of successes
// keep within. It is at least Packets, and at most Slots.
func (s *Solution) DelayQuantile(share float64) int64 {
	least := s.problem.Packets
	return least + int64(sort.Search(int(s.problem.Slots-least), func(i int) bool { return s.DelayCDF(least+int64(i)) >= share }))
}
