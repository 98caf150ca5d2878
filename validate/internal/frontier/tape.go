package frontier

import (
	"context"
	"slices"

	"dessim.example/dessim.git/validate/internal/tree"
)

// A tape holds the arcs of an exact sweep. Following them again with other
// probabilities gives just what a new sweep would, without its hashing.
type tape struct {
	outcomes    []uint8 // for each step, those that were followed
	moves       []recorded
	given, used int64 // work
	bytes       int64
}

// recorded is one move of a sweep.
type recorded struct {
	step int
	arcs []int32
	mass []float64 // before the move; kept only on a trail
	next int       // states after it
}

func (p *piece) outcomes(values []Part) []uint8 {
	outcomes := make([]uint8, len(p.steps))
	for i := range p.steps {
		if values[p.steps[i].part].mayFail() {
			outcomes[i] |= 1
		}
		if values[p.steps[i].part].mayWork() {
			outcomes[i] |= 2
		}
	}
	return outcomes
}

// flowThrough sweeps a piece, or replays its tape. A solver that is used
// repeatedly records tapes, in up to a quarter of its memory.
func (s *Solver) flowThrough(ctx context.Context, p *piece, values []Part, left *Budget, repeated bool) (*distribution, error) {
	o := &options{withRate: p.totalFlow(values) > 0}
	if !repeated {
		return p.sweep(ctx, values, left, o)
	}
	t := &tape{outcomes: p.outcomes(values), given: left.Work}
	if old := p.tape.Load(); old != nil && old.given <= left.Work && slices.Equal(old.outcomes, t.outcomes) {
		c := newDistribution(o.withRate)
		for _, m := range old.moves {
			c.follow(m.arcs, values[p.steps[m.step].part], m.next)
		}
		left.Work -= old.used
		left.spared += old.used - old.used/tree.ReplayGain
		return c, ctx.Err()
	}
	if old := p.tape.Swap(nil); old != nil {
		s.budget.kept.Add(-old.bytes)
	}
	room := s.budget.Memory/4 - s.budget.kept.Load()
	o.after = func(step int, arcs []int32, _ []float64, next int) error {
		t.bytes += int64(4*len(arcs) + 64)
		if t.bytes > room {
			t.moves = nil
		} else {
			t.moves = append(t.moves, recorded{step: step, arcs: slices.Clone(arcs), next: next})
		}
		return nil
	}
	c, err := p.sweep(ctx, values, left, o)
	t.used = t.given - left.Work
	if err == nil && !c.pruned && t.moves != nil && p.tape.CompareAndSwap(nil, t) {
		s.budget.kept.Add(t.bytes)
	}
	return c, err
}
