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
	if s.handled != nil {
		return s.coveredSizes(ctx)
	}
	parts, err := laws.LongRun(s.net)
	if err != nil {
		return nil, err
	}
	sizes, err := frontier.UnservedAtLeast(ctx, s.net, parts, s.budget(1))
	if err != nil {
		return nil, err
	}
	return each(sizes, func(a frontier.Answer) (Answer, error) { return fromFrontier(a).ofDown(), nil })
}
