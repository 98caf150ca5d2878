package service

import (
	"context"
	"errors"
	"math"
	"slices"

	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
	"dessim.example/dessim.git/validate/exact"
)

const byGraphs = "frontier on drawn graphs"

// orDrawn makes a Solve that asks fixed where there is one network, and drawn
// where nodes are placed at random or move.
func orDrawn(fixed, drawn solveFunc) solveFunc {
	return func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		if !p.Does(study.Links) {
			return fixed(ctx, p, rows)
		}
		why := p.Undrawable()
		if why == "" && p.Run.Stationary && len(rows) > 0 && rows[0].Measure.In(study.AllUpFamily) {
			why = "a stationary start is only simulated where the graph is not fixed"
		}
		if why == "" && p.Run.Simulate && p.Objective != nil {
			why = "a plan simulates the designs whose graphs are not fixed"
		}
		if why == "" {
			err := drawn(ctx, p, rows)
			if err == nil || ctx.Err() != nil {
				return ctx.Err()
			}
			why = err.Error()
		}
		study.Unsolved(slices.DeleteFunc(slices.Clone(rows), func(r *study.Row) bool { return r.Answer != nil }), why)
		return nil
	}
}

// longRunGraph draws a graph of the long run. Its parts are then in their own
// long run, since a moving pair's link starts there.
func (d *draw) longRunGraph() (study.Graph, error) {
	g, why := d.LongRun(d.trial)
	if why != "" {
		return g, errors.New(why)
	}
	return g, nil
}

// drawnShare is the long-run share of time down.
func drawnShare(ctx context.Context, p *study.Point, rows []*study.Row) error {
	return average(ctx, p, rows, func(ctx context.Context, d *draw) error {
		g, err := d.longRunGraph()
		if err != nil {
			return err
		}
		chances, err := exact.PartsLongRun(g.Network)
		if err != nil {
			return err
		}
		down, err := d.downChance(ctx, newSnapshot(g.Network, chances))
		d.ratios = []ratio{{down, 1}}
		return err
	})
}

// atTimes visits the snapshot at each row's time, in one history.
func atTimes(d *study.Drawing, t *study.Trial, rows []*study.Row, visit func(row int, s *snapshot) error) error {
	d.Begin(t)
	for i, r := range rows {
		g, why := d.At(t, r.At)
		if why != "" {
			return errors.New(why)
		}
		chances, err := exact.PartsAt(g.Network, r.At)
		if err == nil {
			err = visit(i, newSnapshot(g.Network, chances))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// drawnInstants returns the Solve of the chance of being up at each row's time,
// with each snapshot changed as given. A trace has just one history.
func drawnInstants(change func(row int, s *snapshot)) solveFunc {
	return func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		if drawing := p.NewDrawing(); drawing.Deterministic {
			return atTimes(drawing, study.NewTrial(ctx, sim.Seeds{}, math.MaxInt64), rows, func(row int, s *snapshot) error {
				change(row, s)
				noteScope(p, rows[row])
				return s.answer(ctx, p, rows[row])
			})
		}
		return average(ctx, p, rows, func(ctx context.Context, d *draw) error {
			return atTimes(d.Drawing, d.trial, rows, func(row int, s *snapshot) error {
				change(row, s)
				down, err := d.downChance(ctx, s)
				d.ratios = append(d.ratios, ratio{down, 1})
				return err
			})
		})
	}
}

var drawnPointAvailability = drawnInstants(func(int, *snapshot) {})

var (
	errMovesAndFails = errors.New("nodes move, and when that breaks the network does not follow from each instant's graph")
	errOwnChain      = errors.New("nodes are placed at random, and each placement would need a Markov chain or an integral of its own; network.placement_seed fixes one")
)

// drawnHistory declines a measure that depends on a graph's whole history.
func drawnHistory(_ context.Context, p *study.Point, _ []*study.Row) error {
	if p.Moves() {
		return errMovesAndFails
	}
	return errOwnChain
}

// drawnReliability is the point availability if nothing moves or is repaired.
func drawnReliability(ctx context.Context, p *study.Point, rows []*study.Row) error {
	if p.Moves() {
		return errMovesAndFails
	}
	return average(ctx, p, rows, func(ctx context.Context, d *draw) error {
		return atTimes(d.Drawing, d.trial, rows, func(_ int, s *snapshot) error {
			if s.repaired() {
				return errOwnChain
			}
			down, err := d.downChance(ctx, s)
			d.ratios = append(d.ratios, ratio{down, 1})
			return err
		})
	})
}

// drawnCycles returns the Solve of a ratio of a placement's long-run values. As
// in the simulation, time and failures are each pooled over the placements.
func drawnCycles(of func(exact.Result) ratio) solveFunc {
	return func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		if p.Moves() {
			return errMovesAndFails
		}
		return average(ctx, p, rows, func(ctx context.Context, d *draw) error {
			g, err := d.wholeGraph()
			if err != nil {
				return err
			}
			cycle, err := exact.LongRun(ctx, g.Network)
			if err == nil && math.IsNaN(cycle.Frequency) {
				err = errors.New("the failure frequency of a drawn graph is not known")
			}
			d.ratios = []ratio{of(cycle)}
			return err
		})
	}
}

// mostWholeCost limits the graphs of a question that cannot draw far parts.
const mostWholeCost = mostWork / leastDraws

// wholeGraph draws a graph of the long run that must be solved whole.
func (d *draw) wholeGraph() (study.Graph, error) {
	g, err := d.longRunGraph()
	if err != nil {
		return g, err
	}
	cost := wholeCost(g.Network)
	if cost > mostWholeCost {
		return g, errors.New("the drawn graphs are too tightly meshed to solve one by one")
	}
	d.work += cost
	return g, nil
}

// OrDrawnService extends the Solve of a long-run measure of service to drawn
// graphs. unserved gives a row's share of time without service, from each node's.
func OrDrawnService(fixed func(context.Context, *study.Point, []*study.Row) error, unserved func(p *study.Point, r *study.Row, nodes []exact.Answer) float64) func(context.Context, *study.Point, []*study.Row) error {
	return orDrawn(fixed, func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		return average(ctx, p, rows, func(ctx context.Context, d *draw) error {
			g, err := d.wholeGraph()
			if err != nil {
				return err
			}
			d.work += 3 * wholeCost(g.Network) // for the passes back
			solver, err := exact.New(g.Network, exact.Options{Memory: p.Run.Memory, Workers: 1})
			if err != nil {
				return err
			}
			nodes, err := solver.Served(ctx)
			if err != nil {
				return err
			}
			if slices.ContainsFunc(nodes, func(a exact.Answer) bool { return a.Kind != exact.Exact }) {
				return exact.ErrBudget
			}
			for _, r := range rows {
				d.ratios = append(d.ratios, ratio{unserved(p, r, nodes), 1})
			}
			return nil
		})
	})
}
