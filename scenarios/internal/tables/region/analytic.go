package region

import (
	"context"
	"fmt"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/region"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/validate/formula"
)

// maxSolvedHits keeps the integrals for all nodes within a few seconds.
const maxSolvedHits = 5000

func solveHits(ctx context.Context, p *study.Point, rows []*study.Row) error {
	h := study.Get[hazard](p)
	if why := roaming(p); why != "" && !h.net.Torus {
		study.Unsolved(rows, why)
		return nil
	}
	if len(rows) > maxSolvedHits {
		study.Unsolved(rows, fmt.Sprintf("the network has over %d nodes", maxSolvedHits))
		return nil
	}
	method := "closed form"
	if h.net.Geographic {
		method = "quadrature"
	}
	hits, err := h.formula(h.Radius).Hits(ctx, h.net)
	for v, d := range hits {
		rows[v].Answer = numerical(rows[v], method, d, d.Chance[1], d.Error)
	}
	if err != nil && ctx.Err() == nil {
		study.Unsolved(rows[len(hits):], err.Error())
	}
	return ctx.Err()
}

// solver returns a Solve that answers each row from its stratum's
// distribution of the delivered percentage.
func (s survey) solver(answer func(r *study.Row, method string, d formula.Distribution)) func(context.Context, *study.Point, []*study.Row) error {
	return func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		space, err := statesOf(ctx, p)
		strata := s.strata(study.Get[hazard](p))
		for _, r := range rows {
			var d formula.Distribution
			if err == nil {
				d, err = space.percentages(progress.Nth(ctx, r.Index, len(strata)), strata[r.Index])
			}
			switch {
			case ctx.Err() != nil:
				return ctx.Err()
			case err != nil:
				study.Unsolved([]*study.Row{r}, err.Error())
			default:
				answer(r, space.method(), d)
				r.Note("both sides use one router, so this checks the failures and not the routing, which carried_share checks")
			}
		}
		return nil
	}
}

func answerMean(r *study.Row, method string, d formula.Distribution) {
	r.Answer = numerical(r, method, d, d.Mean(), 100*d.Error)
}

func answerShare(r *study.Row, method string, d formula.Distribution) {
	below, rest := d.Split(int(r.At))
	r.Answer = numerical(r, method, d, rest, d.Error)
	r.Answer.Rest = below
}

func answerFractile(r *study.Row, method string, d formula.Distribution) {
	r.Answer = numerical(r, method, d, float64(d.Quantile(r.At, 0)), 0)
	if low, high := d.Quantile(r.At, d.Error), d.Quantile(r.At, -d.Error); low < high && !d.Rough {
		r.Answer = study.Bounds(method, float64(low), float64(high))
		r.Note("the fractile is within the quadrature's error of a step")
	}
}

// numerical returns a value that rests on d: exact only if that converged.
func numerical(r *study.Row, method string, d formula.Distribution, value, errorBound float64) *study.Answer {
	answer := study.Exact(method, value)
	if d.Rough {
		answer = study.Approximation(method, value)
		r.Note("the quadrature did not converge: its chances may be out by %.1g", d.Error)
	}
	answer.Error = errorBound
	return answer
}

// formula describes strikes of some radii to the analytic side.
func (h *hazard) formula(radius region.Span) formula.Strike {
	s := formula.Strike{West: h.Box.X.Low, East: h.Box.X.High, South: h.Box.Y.Low, North: h.Box.Y.High, MinRadius: radius.Low, MaxRadius: radius.High}
	for _, r := range h.Rings {
		s.Rings = append(s.Rings, formula.Ring(r))
	}
	return s
}
