package exact

import (
	"context"

	"dessim.example/dessim.git/validate/internal/laws"
)

func (s *Solver) chainMoments(_ context.Context, why error) (*laws.Maintained, judge, error) {
	return nil, nil, why
}
