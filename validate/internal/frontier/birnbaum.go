package frontier

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/validate/internal/double"
)

// An Importance has a value for each of a network's nodes, links and groups.
type Importance struct {
	Nodes, Links, Groups []float64
	Method               Method
}

// byKind picks the parts out of the importance of every term.
func (c *circuit) byKind(ofTerms []float64, method Method) Importance {
	span := func(from, to term) []float64 { return ofTerms[from:to:to] }
	return Importance{span(c.node(0), c.link(0)), span(c.link(0), c.group(0)), span(c.group(0), c.gate(0)), method}
}

// Birnbaum returns each part's importance: the probability that the network
// is up if the part is up, less that if it is down. Perfect parts have one too.
// It takes one sweep, and passes back and forth over its record, or returns
// [ErrBudget].
//
// The differences are taken with 106 bits, so an importance keeps its relative
// precision down to about 1e-20 of the smaller of the network's availability
// and unavailability, and reads as 0 below about 1e-30 of it.
func (s *Solver) Birnbaum(ctx context.Context, parts Parts) (Importance, error) {
	sys, values, err := s.evaluate(ctx, parts)
	if err != nil {
		return Importance{}, err
	}
	if s.net == nil {
		return s.importance(ctx, values)
	}
	importance, err := s.importance(progress.Next(ctx, 0.5), values)
	if !errors.Is(err, ErrBudget) {
		return importance, err
	}
	ofTerms, err := s.newBoxSearch(values, true).importance(ctx, s.budget)
	if err != nil {
		return Importance{}, err
	}
	return sys.byKind(ofTerms, ByBoxes), nil
}

// importance is [Solver.Birnbaum] by the system's pieces.
func (s *Solver) importance(ctx context.Context, values []Part) (_ Importance, err error) {
	sys, left := s.system, s.budget
	within := make([]slopes, len(sys.pieces))
	for i, p := range sys.pieces {
		within[i], err = either(ctx, p, values, &left, (*treePlan).importance, func(ctx context.Context) (slopes, bool, error) {
			swept, err := p.sweepImportance(ctx, values, &left)
			return swept, true, err
		})
		if err != nil {
			return Importance{}, err
		}
	}
	// A piece matters while all the others are up.
	later := slices.Repeat([]float64{1}, len(within)+1)
	for i := range slices.Backward(within) {
		later[i] = within[i].up * later[i+1]
	}
	importance := make([]float64, len(values))
	importance[sys.required] = later[0]
	earlier, method := values[sys.required].Up, BySweep
	for i := range sys.pieces {
		within[i].addTo(importance, earlier*later[i+1])
		earlier *= within[i].up
		method = max(method, within[i].method)
	}
	sys.distribute(values, importance)
	return sys.byKind(importance, method), nil
}

// slopes holds the importance of some terms to a piece.
type slopes struct {
	terms      []term
	importance []float64
	// up is the probability that the piece is up. A district has none.
	up     float64
	method Method
}

// bySteps names the importance of each step's part.
func (p *piece) bySteps(importance []float64, up float64) slopes {
	terms := make([]term, len(p.steps))
	for i := range p.steps {
		terms[i] = p.steps[i].part
	}
	return slopes{terms, importance, up, BySweep}
}

// addTo adds a multiple of them to the importance of every term.
func (s slopes) addTo(importance []float64, factor float64) {
	for i, t := range s.terms {
		importance[t] += factor * s.importance[i]
	}
}

// sweepImportance returns the importance to the piece of each step's part.
func (p *piece) sweepImportance(ctx context.Context, values []Part, left *Budget) (slopes, error) {
	moves := make([]recorded, len(p.steps)) // with no arcs where the sweep skips a step
	states := 0
	c, err := p.sweep(progress.Nth(ctx, 0, 2), values, left, &options{
		exactOnly: true, probe: true, keptBytes: 16, layerBytes: 16 * (1 + p.perfectAtOnce(values)),
		after: func(step int, arcs []int32, _ []float64, next int) error {
			moves[step] = recorded{step: step, arcs: slices.Clone(arcs), next: next}
			states += len(arcs) / 2
			return nil
		},
	})
	if err != nil {
		return slopes{}, err
	}
	// Going back, each state gets its probability of ending in the rarer sink.
	a := c.answer()
	rare := sinkDown
	if a.Up < a.Down {
		rare = sinkUp
	}
	var later, now []double.Number
	later = make([]double.Number, sinks)
	later[rare].High = 1
	gains := make([][]float64, len(moves))
	passes := &retracing{ctx: progress.Nth(ctx, 1, 2), total: 2 * states}
	for i, m := range slices.Backward(moves) {
		if m.arcs == nil {
			continue
		}
		if err := passes.advance(len(m.arcs) / 2); err != nil {
			return slopes{}, err
		}
		now = resize(now, sinks+len(m.arcs)/2)
		copy(now, later[:sinks])
		gains[i] = m.back(values[p.steps[i].part], later, now[sinks:])
		now, later = later, now
	}
	importance, err := p.weigh(passes, values, moves, gains)
	return p.bySteps(importance, a.Up), err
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
func (m *recorded) back(p Part, later, now []double.Number) (gains []float64) {
	gains = make([]float64, len(now))
	for i := range now {
		now[i], gains[i] = weighOutcomes(p, later[m.arcs[2*i]], later[m.arcs[2*i+1]])
	}
	return gains
}

// weighOutcomes returns the mean of the values after a part's two outcomes, and
// how far they differ.
func weighOutcomes(p Part, ifDown, ifUp double.Number) (mean double.Number, gain float64) {
	// Starting from the likelier outcome makes the weights sum to exactly 1.
	from, to, weight := ifUp, ifDown, p.Down
	if p.Up < p.Down {
		from, to, weight = ifDown, ifUp, p.Up
	}
	step := to.Minus(from)
	if size := math.Abs(step.High); size > 0x1p-100*from.High {
		gain = size
	}
	return from.Plus(step.Times(double.Number{High: weight})), gain
}

// weigh follows the moves again, and returns each step's mean gain.
//
// A switch that the sweep skipped is perfect, and has no states of its own. Its
// being down is the same as all its edges being down. So it has a distribution in
// which they are taken down one by one, and its importance is the sum of what
// each loses in turn.
func (p *piece) weigh(pass *retracing, values []Part, moves []recorded, gains [][]float64) ([]float64, error) {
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
		if err := pass.advance(len(m.arcs) / 2); err != nil {
			return nil, err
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
	return importance, nil
}
