package exact

import (
	"context"
	"errors"
	"math"
	"slices"

	"dessim.example/dessim.git/validate/internal/laws"
)

// An Allowance is a window of time and the downtime that is allowed in it.
type Allowance struct{ Start, Window, Downtime float64 }

// DowntimeWithin returns the chance of keeping to each allowance. It is known
// for a network without repair, and for a single exponential part.
func (s *Solver) DowntimeWithin(ctx context.Context, allowances []Allowance) ([]Answer, error) {
	return s.downtime(ctx, allowances, probability.ofUp)
}

// DowntimeBeyond returns the chance of exceeding each allowance, as in the
// breach of a service-level agreement. See [Solver.DowntimeWithin].
func (s *Solver) DowntimeBeyond(ctx context.Context, allowances []Allowance) ([]Answer, error) {
	return s.downtime(ctx, allowances, probability.ofDown)
}

func (s *Solver) downtime(ctx context.Context, allowances []Allowance, side func(probability) Answer) ([]Answer, error) {
	keeps, err := s.downtimeLaw(ctx, len(allowances))
	if err != nil {
		return nil, err
	}
	return each(allowances, func(a Allowance) (Answer, error) {
		if err := checkTimes(a.Start, a.Window, min(a.Downtime, a.Window)); err != nil || a.Downtime >= a.Window {
			return side(probability{method: byStructure, up: 1}), err
		}
		p, err := keeps(a)
		return side(p), err
	})
}

// downtimeLaw returns the chance of keeping to less downtime than the window.
func (s *Solver) downtimeLaw(ctx context.Context, calls int) (func(Allowance) (probability, error), error) {
	if s.constant != nil {
		return func(Allowance) (probability, error) { return *s.constant, nil }, nil
	}
	failing := laws.Failing(s.net)
	if !slices.ContainsFunc(failing, func(p laws.Part) bool { return p.Law.Repair != nil }) {
		if err := s.needsClock(); err != nil {
			return nil, err
		}
		if s.options.Stationary {
			return nil, errors.New("no part is repaired, so there is no long run to start from")
		}
		transient, err := s.transient(ctx, s.net, calls)
		// The one outage never ends, so it must not begin before this time.
		return func(a Allowance) (probability, error) {
			answer, err := transient.At(math.Nextafter(a.Start+a.Window-a.Downtime, 0))
			return fromFrontier(answer), err
		}, err
	}
	failure, repair, exponential := laws.Rates(failing[0].Law)
	if len(failing) > 1 || !exponential {
		return nil, errors.New("with repair, the law of downtime is known only for a single exponential part")
	}
	return func(a Allowance) (probability, error) {
		if failure*a.Window > 1e6 {
			return probability{}, errors.New("the window holds over a million failures, too many to sum over")
		}
		if s.options.Stationary {
			a.Start = math.Inf(1)
		}
		kept, broken := laws.Downtime(failure, repair, a.Start, a.Window, a.Downtime)
		return probability{"Poisson sum", kept, broken, 0}, ctx.Err()
	}, s.net.Within(alternating, "the law of downtime")
}
