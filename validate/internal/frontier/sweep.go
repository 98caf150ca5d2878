package frontier

import (
	"context"
	"math"
)

// A distribution is the probability of each state of a layer, sinks first, and
// how fast it changes as the parts fail.
type distribution struct {
	mass, rate           []float64 // rate is nil if no part has a flow
	spareMass, spareRate []float64
	pruned               bool
}

func newDistribution(withRate bool) *distribution {
	c := &distribution{mass: []float64{sinks: 1}}
	if withRate {
		c.rate = make([]float64, sinks+1)
	}
	return c
}

// follow moves the distribution along the arcs, into a layer of n states.
func (c *distribution) follow(arcs []int32, p Part, n int) {
	mass := resize(c.spareMass, sinks+n)
	clear(mass)
	for i, m := range c.mass[sinks:] {
		mass[arcs[2*i]] += m * p.Down
		mass[arcs[2*i+1]] += m * p.Up
	}
	if c.rate != nil {
		rate := resize(c.spareRate, sinks+n)
		clear(rate)
		for i, r := range c.rate[sinks:] {
			flow := c.mass[sinks+i] * p.Flow
			if arcs[2*i] == arcs[2*i+1] {
				flow = 0 // it would cancel, but not before rounding
			}
			rate[arcs[2*i]] += r*p.Down + flow
			rate[arcs[2*i+1]] += r*p.Up - flow
		}
		for sink := range sinks {
			rate[sink] += c.rate[sink]
		}
		c.rate, c.spareRate = rate, c.rate
	}
	for sink := range sinks {
		mass[sink] += c.mass[sink]
	}
	c.mass, c.spareMass = mass, c.mass
}

// answer reads the sinks after the last step.
func (c *distribution) answer() Answer {
	a := Answer{Up: min(1, c.mass[sinkUp]), Down: min(1, c.mass[sinkDown]), Gap: min(1, c.mass[sinkGap]), Exact: !c.pruned}
	switch {
	case c.pruned:
		a.Frequency = math.NaN()
	case c.rate == nil:
	case a.Down <= a.Up: // the smaller side has the smaller rounding error
		a.Frequency = max(0, c.rate[sinkDown])
	default:
		a.Frequency = max(0, -c.rate[sinkUp])
	}
	return a
}

// options adapt a sweep to its purpose.
type options struct {
	// exactOnly gives up with ErrBudget rather than prune.
	exactOnly bool
	// probe also follows outcomes of probability 0, one at a time.
	probe bool
	// everySwitch gives states to all switches, even those that cannot fail.
	everySwitch bool
	// withRate carries the flows.
	withRate bool
	// keptBytes and layerBytes are the memory that the caller needs for each
	// state of all layers, and of the widest layer.
	keptBytes, layerBytes int64
	// before sees each layer as it is about to make a move.
	before func(m *move, l layer, states int)
	// after sees each move's arcs, the masses that enter them, and the number
	// of states that they lead to. The slices are reused.
	after func(st int, arcs []int32, mass []float64, next int) error
}

// sweep decides the piece's parts one by one and deducts its work from left.
func (p *piece) sweep(ctx context.Context, values []Part, left *Budget, o *options) (*distribution, error) {
	bit, bits := p.switchBits(values, o)
	states, words := newLayer(p.slots, bits, left.Workers)
	if p.spec != nil {
		states, words = newSpecLayer(p.spec(), bits), p.words
	}
	if p.steps == nil || states == nil {
		if o.exactOnly {
			return nil, ErrBudget
		}
		return &distribution{mass: []float64{sinkGap: 1}, pruned: true}, nil
	}
	r := newQuota(*left, words, o)
	if p.slots > hopelessSlots && !o.exactOnly {
		r.trial = 0
	}
	c := newDistribution(o.withRate)
	m := &move{slots: p.slots, bit: bit}
	var arcs []int32
	var pace pace
	allowed := r.trial + r.reserve
	for i := range p.steps {
		m.step, m.index = &p.steps[i], i
		if m.sets >= 0 && bit[m.sets] < 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		mass := c.mass[sinks:]
		arcs = resize(arcs, 2*len(mass))
		request(arcs, mass, values[m.part], o.probe)
		granted := r.grant(len(mass), len(p.steps)-i)
		if granted < len(mass) {
			if o.exactOnly {
				return nil, ErrBudget
			}
			prune(arcs, mass, granted)
			c.pruned = true
		}
		left.Work -= int64(granted) * workPerState(words)
		if pace.due(granted * words) {
			pace.report(ctx, p, i, c.pruned, 1-float64(r.trial+r.reserve)/float64(allowed))
		}
		if m.sets < 0 {
			m.until[m.ends[0].slot], m.until[m.ends[1].slot] = m.ends[0].until, m.ends[1].until
		}
		if o.before != nil {
			o.before(m, states, len(mass))
		}
		next := states.advance(m, arcs)
		if o.after != nil {
			if err := o.after(i, arcs, c.mass, next); err != nil {
				return nil, err
			}
		}
		c.follow(arcs, values[m.part], next)
	}
	return c, nil
}

// hopelessSlots is a frontier beyond which it is no use spending most of the
// budget on the first layers in the hope of an exact answer.
const hopelessSlots = 16

// request marks the arcs that are to be followed.
func request(arcs []int32, mass []float64, p Part, probe bool) {
	down, up := int32(sinkGap), int32(sinkGap)
	if p.mayFail() {
		down = pending
	}
	if p.mayWork() {
		up = pending
	}
	for i, m := range mass {
		if probe && m > 0 {
			arcs[2*i], arcs[2*i+1] = pending, pending
		} else {
			arcs[2*i], arcs[2*i+1] = down, up
		}
	}
}
