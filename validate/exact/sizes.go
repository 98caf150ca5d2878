package exact

import (
	"context"

	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
)

// UnservedAtLeast returns, at index k − 1, the share of the long run in which k
// or more terminals are unserved. The parts must be independent.
func (s *Solver) UnservedAtLeast(ctx context.Context) ([]Answer, error) {
	if s.maintained() {
		return s.maintainedSizes(ctx)
	}
	parts, err := laws.LongRun(laws.Handled(s.net))
	if err != nil {
		return nil, err
	}
	c := laws.NewCondition(laws.Failing(s.net), parts)
	sizes, err := frontier.UnservedAtLeast(ctx, laws.Handled(s.net), c.Parts, s.budget(1))
	if err != nil {
		return nil, err
	}
	return each(sizes, func(a frontier.Answer) (Answer, error) { return fromFrontier(c.Lift(a)).ofDown(), nil })
}
