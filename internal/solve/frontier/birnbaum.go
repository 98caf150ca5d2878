package frontier

import (
	"context"
	"math"
	"slices"
)

// Birnbaum returns each part's importance: the probability that the network
// is up if the part is up, less that if it is down. Perfect parts have one too.
// It takes one sweep forwards and one back, or returns [ErrBudget].
//
// The differences are taken with 106 bits, so an importance keeps its relative
// precision down to about 1e-20 of the smaller of the network's availability
// and unavailability, and reads as 0 below about 1e-30 of it.
func (s *Solver) Birnbaum(ctx context.Context, parts Parts) (nodes, links, groups []float64, err error) {
	sys := s.system
	values, err := sys.evaluate(parts)
	if err != nil {
		return nil, nil, nil, err
	}
	left := s.budget
	up := make([]float64, len(sys.pieces))
	within := make([][]float64, len(sys.pieces))
	for i, p := range sys.pieces {
		if up[i], within[i], err = p.importance(ctx, values, &left); err != nil {
			return nil, nil, nil, err
		}
	}
	// A piece matters while all the others are up.
	later := slices.Repeat([]float64{1}, len(up)+1)
	for i := range slices.Backward(up) {
		later[i] = up[i] * later[i+1]
	}
	importance := make([]float64, len(values))
	importance[sys.required] = later[0]
	earlier := values[sys.required].Up
	for i, p := range sys.pieces {
		for j, b := range within[i] {
			importance[p.steps[j].part] += earlier * later[i+1] * b
		}
		earlier *= up[i]
	}
	sys.distribute(values, importance)
	span := func(from, to term) []float64 { return importance[from:to:to] }
	return span(sys.node(0), sys.link(0)), span(sys.link(0), sys.group(0)), span(sys.group(0), sys.gate(0)), nil
}

// importance returns the probability that the piece is up, and the importance
// to it of each step's part.
func (p *piece) importance(ctx context.Context, values []Part, left *Budget) (float64, []float64, error) {
	var moves []recorded
	c, err := p.sweep(ctx, values, left, &options{
		exactOnly: true, probe: true, keptBytes: 16, layerBytes: 16,
		after: func(step int, arcs []int32, mass []float64, next int) error {
			moves = append(moves, recorded{step, slices.Clone(arcs), slices.Clone(mass), next})
			return nil
		},
	})
	if err != nil {
		return 0, nil, err
	}
	// Going back, each state gets its probability of ending in the rarer sink.
	a := c.answer()
	rare := sinkDown
	if a.Up < a.Down {
		rare = sinkUp
	}
	var later, now []double
	later = make([]double, sinks)
	later[rare].high = 1
	importance := make([]float64, len(p.steps))
	for _, m := range slices.Backward(moves) {
		now = resize(now, len(m.mass))
		copy(now, later[:sinks])
		importance[m.step] = m.back(values[p.steps[m.step].part], later, now[sinks:])
		now, later = later, now
	}
	return a.Up, importance, ctx.Err()
}

// back finds the values of the states before a move from those after it, and
// returns the mean difference that the move's part makes.
func (m *recorded) back(p Part, later, now []double) (importance float64) {
	// Starting from the likelier outcome makes the weights sum to exactly 1.
	likely, weight := 1, p.Down
	if p.Up < p.Down {
		likely, weight = 0, p.Up
	}
	for i, mass := range m.mass[sinks:] {
		from, to := later[m.arcs[2*i+likely]], later[m.arcs[2*i+1-likely]]
		step := to.plus(double{-from.high, -from.low})
		now[i] = from.plus(step.times(weight))
		if size := math.Abs(step.high); size > 0x1p-100*from.high {
			importance += mass * size
		}
	}
	return importance
}

// A double is a number of about 106 bits, as the sum of two float64s.
type double struct{ high, low float64 }

func (a double) plus(b double) double {
	sum := a.high + b.high
	part := sum - a.high
	rest := (a.high - (sum - part)) + (b.high - part) + (a.low + b.low)
	high := sum + rest
	return double{high, rest - (high - sum)}
}

func (a double) times(x float64) double {
	high := float64(a.high * x) // the conversion forbids fusing it into a later sum
	return double{high, math.FMA(a.high, x, -high) + a.low*x}
}
