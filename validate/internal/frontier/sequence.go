package frontier

import (
	"context"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/tree"
)

// A Sequence solves one network for many probabilities in turn, as a curve or an
// integral needs. It is not safe for concurrent use.
//
// Each call has only a small budget. But once the states are on record, following
// them is [tree.ReplayGain] times quicker than finding them. So a sequence begins with
// a solver that has so many budgets. It turns for good to one with a single budget
// if that gives bounds, or the records do not spare it enough work.
type Sequence struct {
	net      *network.Network
	each     Budget
	solver   *Solver
	nextStep func() context.Context
	// While the solver is the ample one, credit is the work that it may yet do.
	ample  bool
	credit int64
}

// NewSequence prepares for about so many calls, each with the given budget. They
// report their progress to ctx, and end with it.
func NewSequence(ctx context.Context, net *network.Network, each Budget, calls int) (_ *Sequence, err error) {
	each = each.withDefaults()
	s := &Sequence{net: net, each: each, nextStep: progress.About(ctx, calls)}
	first := each
	if net.Criterion().Connectivity && each.Work < defaultWork {
		// States are found at time 0, at the first time after it, and again for the record.
		const findings = 3
		first.Work = min(defaultWork, tree.ReplayGain*each.Work)
		s.ample, s.credit = true, findings*first.Work
	}
	s.solver, err = Prepare(ctx, net, first)
	if err == nil {
		_, err = s.solver.prepareSystem(ctx)
	}
	return s, err
}

// Solve is [Solver.Solve].
func (s *Sequence) Solve(parts Parts) (Answer, error) {
	ctx := s.nextStep()
	if !s.ample {
		return s.solver.Solve(ctx, parts)
	}
	whole := s.solver.budget
	left := whole
	a, err := s.solver.solve(progress.Next(ctx, 1), parts, &left)
	if err != nil {
		return a, err
	}
	done := whole.Work - left.Work + statesPerPair*(whole.pairs-left.pairs) - left.spared
	s.credit += s.each.Work - done
	if a.Exact && s.credit >= 0 {
		return a, nil
	}
	rationed, err := Prepare(ctx, s.net, s.each)
	if err == nil {
		s.solver, s.ample = rationed, false
	}
	return a, err
}
