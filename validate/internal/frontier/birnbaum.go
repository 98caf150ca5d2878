package frontier

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Birnbaum returns each part's importance: the probability that the network
// is up if the part is up, less that if it is down. Perfect parts have one too.
// It takes one sweep, and passes back and forth over its record, or returns
// [ErrBudget].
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
	importance, err := s.sweepImportance(ctx, values)
	if s.net != nil && errors.Is(err, ErrBudget) {
		importance, err = s.decompose(values, true).importance(ctx, s.budget)
	}
	if err != nil {
		return nil, nil, nil, err
	}
	span := func(from, to term) []float64 { return importance[from:to:to] }
	return span(sys.node(0), sys.link(0)), span(sys.link(0), sys.group(0)), span(sys.group(0), sys.gate(0)), nil
}

// sweepImportance returns the importance of every term.
func (s *Solver) sweepImportance(ctx context.Context, values []Part) (_ []float64, err error) {
	sys, left := s.system, s.budget
	up := make([]float64, len(sys.pieces))
	within := make([][]float64, len(sys.pieces))
	for i, p := range sys.pieces {
		up[i], within[i], err = p.importance(ctx, values, &left)
		if err != nil {
			return nil, err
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
	return importance, nil
}

// importance returns the probability that the piece is up, and the importance
// to it of each step's part.
func (p *piece) importance(ctx context.Context, values []Part, left *Budget) (float64, []float64, error) {
	moves := make([]recorded, len(p.steps)) // with no arcs where the sweep skips a step
	c, err := p.sweep(ctx, values, left, &options{
		exactOnly: true, probe: true, keptBytes: 16, layerBytes: 16 * (1 + p.perfectAtOnce(values)),
		after: func(step int, arcs []int32, _ []float64, next int) error {
			moves[step] = recorded{step: step, arcs: slices.Clone(arcs), next: next}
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
	gains := make([][]float64, len(moves))
	for i, m := range slices.Backward(moves) {
		if m.arcs != nil {
			now = resize(now, sinks+len(m.arcs)/2)
			copy(now, later[:sinks])
			gains[i] = m.back(values[p.steps[i].part], later, now[sinks:])
			now, later = later, now
		}
	}
	return a.Up, p.weigh(values, moves, gains), ctx.Err()
}

// perfectAtOnce returns the most perfect switches that are in use together.
func (p *piece) perfectAtOnce(values []Part) (most int64) {
	perfect, open := make([]bool, p.switches), int64(0)
	for i := range p.steps {
		st := &p.steps[i]
		if st.sets >= 0 && !values[st.part].mayFail() {
			perfect[st.sets], open, most = true, open+1, max(most, open+1)
		}
		for _, sw := range st.frees {
			if perfect[sw] {
				open--
			}
		}
	}
	return most
}

// back finds the values of the states before a move from those after it. It
// returns their gains: the difference that the move's part makes in each.
func (m *recorded) back(p Part, later, now []double) (gains []float64) {
	gains = make([]float64, len(now))
	for i := range now {
		now[i], gains[i] = weighOutcomes(p, later[m.arcs[2*i]], later[m.arcs[2*i+1]])
	}
	return gains
}

// weighOutcomes returns the mean of the values after a part's two outcomes, and
// how far they differ.
func weighOutcomes(p Part, ifDown, ifUp double) (mean double, gain float64) {
	// Starting from the likelier outcome makes the weights sum to exactly 1.
	from, to, weight := ifUp, ifDown, p.Down
	if p.Up < p.Down {
		from, to, weight = ifDown, ifUp, p.Up
	}
	step := to.plus(double{-from.high, -from.low})
	if size := math.Abs(step.high); size > 0x1p-100*from.high {
		gain = size
	}
	return from.plus(step.times(weight)), gain
}

// weigh follows the moves again, and returns each step's mean gain.
//
// A switch that the sweep skipped is perfect, and has no states of its own. Its
// being down is the same as all its edges being down. So it has a distribution in
// which they are taken down one by one, and its importance is the sum of what
// each loses in turn.
func (p *piece) weigh(values []Part, moves []recorded, gains [][]float64) []float64 {
	type skipped struct {
		*distribution
		step int
	}
	var open []skipped
	var spare []*distribution
	importance, whole := make([]float64, len(moves)), newDistribution(false)
	for i, m := range moves {
		st := &p.steps[i]
		if m.arcs == nil {
			c := new(distribution)
			if n := len(spare); n > 0 {
				c, spare = spare[n-1], spare[:n-1]
			}
			c.mass = append(c.mass[:0], whole.mass...)
			open = append(open, skipped{c, i})
			continue
		}
		part := values[st.part]
		open = slices.DeleteFunc(open, func(s skipped) bool {
			sw, outcome := p.steps[s.step].sets, part
			if slices.Contains(st.needs, sw) {
				importance[s.step] += part.Up * floats.Dot(s.mass[sinks:], gains[i])
				outcome = Part{Down: 1}
			}
			if slices.Contains(st.frees, sw) {
				spare = append(spare, s.distribution)
				return true
			}
			s.follow(m.arcs, outcome, m.next)
			return false
		})
		importance[i] = floats.Dot(whole.mass[sinks:], gains[i])
		whole.follow(m.arcs, part, m.next)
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
