package region

import (
	"context"
	"errors"
	"fmt"
	"math"

	"dessim.example/dessim.git/internal/solve/strike"
	"dessim.example/dessim.git/models/network"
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
	for _, r := range rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		node := h.net.Nodes[r.Index]
		if !h.net.Geographic {
			r.Answer = h.planarHit(node)
			continue
		}
		d, err := h.model(h.radius, node).Victims(ctx)
		if errors.Is(err, strike.ErrTooIntricate) {
			study.Unsolved(rows[r.Index:], err.Error())
			return nil
		} else if err != nil {
			return err
		}
		r.Answer = numerical(r, "quadrature", d, d.Chance[1], d.Error)
	}
	return nil
}

// planarHit averages the closed form over the radius.
func (h *hazard) planarHit(node network.Node) *study.Answer {
	width, height := h.field.x.length(), h.field.y.length()
	x, y := node.X-h.field.x.low, node.Y-h.field.y.low
	if h.net.Torus { // where every node is in the middle
		x, y = width/2, height/2
	}
	hit := func(r float64) (chance float64) {
		if h.rings == nil {
			return formula.LinearHit(x, y, width, height, r)
		}
		inside := 0.0
		for _, ring := range h.rings {
			within := formula.DiscHit(x, y, width, height, ring.edge*r)
			chance, inside = chance+ring.chance*(within-inside), within
		}
		return chance
	}
	// The form changes where a circle reaches a side or a corner.
	var kinks []float64
	for _, across := range []float64{0, x, width - x} {
		for _, up := range []float64{0, y, height - y} {
			kinks = append(kinks, math.Hypot(across, up))
			for _, ring := range h.rings {
				kinks = append(kinks, math.Hypot(across, up)/ring.edge)
			}
		}
	}
	mean, errorBound := strike.Mean(hit, h.radius.low, h.radius.high, kinks)
	answer := study.Exact("closed form", min(mean, 1))
	if errorBound > 1e-9*mean {
		answer = study.Approximation("closed form", mean)
	}
	return answer
}
