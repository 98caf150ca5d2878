package frontier

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/criterion"
)

// UnservedAtLeast returns, at index k − 1, an answer whose Down is the chance
// that k or more terminals are unserved. Service by plain connectivity takes
// one sweep for all k. Any other, or one too large for that, is solved for each
// k as a quorum, and those share the budget.
func UnservedAtLeast(ctx context.Context, net *network.Network, parts Parts, budget Budget) ([]Answer, error) {
	budget = budget.withDefaults()
	if !budget.Admits(len(net.Nodes) + len(net.Links)) {
		return nil, ErrBudget
	}
	c, counted := net.Criterion(), criterion.WithoutQuorum(net)
	if !c.AnyComponent {
		counted.Gateways = c.Sources
	}
	if !c.AnyComponent && counted.Criterion().Connectivity {
		if answers, err := sweepSizes(progress.Next(ctx, 0.5), counted, parts, budget); answers != nil || err != nil {
			return answers, err
		}
	}
	terminals := len(c.Terminals)
	if int64(terminals)*int64(len(net.Nodes)+len(net.Links)) > budget.Work/400 {
		return nil, ErrBudget
	}
	answers := make([]Answer, terminals)
	for k := range answers {
		share := budget
		share.Work = 1 + budget.Work/int64(terminals)
		counted.Requirements.AtLeast = terminals - k
		step := progress.Nth(ctx, k, terminals)
		progress.Report(step, 0)
		s, err := Prepare(step, counted, share)
		if err == nil {
			answers[k], err = s.Solve(step, parts)
		}
		if err != nil {
			return nil, err
		}
	}
	return answers, nil
}

// A sizeSweep finds the distribution of the number of unserved terminals.
//
// Counting terminals in each component would multiply the states. Instead each
// station is guessed, as it comes, to be served or not. A guess stands if no
// usable edge joins the two kinds and every served station reaches a source, so
// exactly one stands in each outcome. The unserved are then counted as they
// come, in a polynomial that each state carries, and need no components.
type sizeSweep struct {
	*layout
	bit []int
	// own is the bit of each station's own switch, or 0.
	own []uint64

	states []guess
	// Row i of counts, which has width places, is state i's chance of each count.
	counts []float64
	width  int

	next      []guess
	nextIndex map[guess]int32
	spare     []float64
}

// A guess has four bits for each slot, and one for each switch that is down.
type guess struct{ labels, switches uint64 }

// The labels. Those from firstWaiting up are components that wait for a source,
// numbered in order of their slots. An empty slot counts as unserved.
const (
	unserved = iota
	sourced
	firstWaiting
	newest    = 15
	sizeSlots = newest - firstWaiting
)

func (g guess) label(slot uint8) uint64 { return g.labels >> (4 * slot) & 15 }

func (g guess) with(slot uint8, label uint64) guess {
	g.labels ^= (g.label(slot) ^ label) << (4 * slot)
	return g
}

// holding returns the lowest bit of each slot with the label.
func (g guess) holding(label uint64) uint64 { return full(^(g.labels ^ label*nibbles)) }

// joined merges two labels. A source's prevails.
func (g guess) joined(a, b uint64) guess {
	g.labels ^= g.holding(max(a, b)) * (a ^ b)
	return g
}

func (g guess) renumbered() guess {
	names, next := [16]uint64{sourced: sourced}, uint64(firstWaiting)
	out := guess{switches: g.switches}
	for shift, rest := 0, g.labels; rest != 0; shift, rest = shift+4, rest>>4 {
		label := rest & 15
		if label >= firstWaiting && names[label] == 0 {
			names[label], next = next, next+1
		}
		out.labels |= names[label] << shift
	}
	return out
}

// sweepSizes returns nil if the sweep is beyond the budget.
func sweepSizes(ctx context.Context, net *network.Network, parts Parts, budget Budget) ([]Answer, error) {
	l, err := newLayout(ctx, net)
	if err != nil || l.steps == nil || l.slots > sizeSlots {
		return nil, err
	}
	values, err := l.circuit.evaluate(parts)
	if err != nil {
		return nil, err
	}
	c := &sizeSweep{layout: l, states: []guess{{}}, counts: []float64{1}, width: 1, nextIndex: map[guess]int32{}}
	if !c.placeSwitches(values) {
		return nil, nil
	}
	var pace pace
	allowed := float64(budget.Work)
	for i := range l.steps {
		// A step may make eight times the states. Sixteen numbers are a unit of work.
		size := int64(len(c.states)) * int64(c.width+32)
		budget.Work -= size / 16
		if budget.Work < 0 || 8*12*size > budget.Memory || ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if pace.due(int(size / 16)) {
			pace.report(ctx, l.piece, i, false, 1-float64(budget.Work)/allowed)
		}
		c.take(i, values[l.steps[i].part])
	}
	// Terminals that no source could reach were never met.
	terminals := len(l.criterion.Terminals)
	exactly := append(make([]float64, terminals+1-c.width), c.counts[:c.width]...)
	answers := make([]Answer, terminals)
	for k := range answers {
		answers[k] = Answer{Up: floats.Sum(exactly[:k+1]), Down: floats.Sum(exactly[k+1:]), Frequency: math.NaN(), Exact: true}.rounded()
	}
	return answers, nil
}

func (c *sizeSweep) placeSwitches(values []Part) (fit bool) {
	bit, bits := c.switchBits(values, &options{})
	c.bit, c.own = bit, make([]uint64, len(c.stations))
	byPart := map[term]uint64{}
	for _, st := range c.steps {
		if st.sets >= 0 {
			byPart[st.part] = c.mask(st.sets)
		}
	}
	for v, s := range c.stations {
		c.own[v] = byPart[s.part]
	}
	return bits <= 64
}

func (c *sizeSweep) mask(switches ...int32) (mask uint64) {
	for _, sw := range switches {
		if c.bit[sw] >= 0 {
			mask |= 1 << c.bit[sw]
		}
	}
	return mask
}

// take makes step i, whose part has these chances.
func (c *sizeSweep) take(i int, p Part) {
	if sw := c.steps[i].sets; sw >= 0 {
		if down := c.mask(sw); down != 0 {
			c.advance(0, func(g guess, to destination) {
				to(g, p.Up, 0)
				to(guess{g.labels, g.switches | down}, p.Down, 0)
			})
		}
		return
	}
	x := &c.crossings[i]
	for _, a := range x.entering {
		c.advance(int(a.worth[0]), func(g guess, to destination) {
			to(g, 1, int(a.worth[0]))
			if g.switches&c.own[a.station] == 0 {
				to(g.with(a.slot, newest).renumbered(), 1, 0)
			}
		})
	}
	needs, frees := c.mask(c.steps[i].needs...), c.mask(c.steps[i].frees...)
	c.advance(0, func(g guess, to destination) {
		a, b, usable := g.label(x.a), g.label(x.b), p
		if x.opens {
			b = sourced
		}
		if g.switches&needs != 0 || a == b {
			usable = Part{Down: 1}
		}
		g.switches &^= frees
		c.leave(g, x.leaving, usable.Down, to)
		if a != unserved && b != unserved {
			c.leave(g.joined(a, b), x.leaving, usable.Up, to)
		}
	})
}

// leave empties some slots. A guess falls if that strands a waiting component.
func (c *sizeSweep) leave(g guess, slots slotSet, chance float64, to destination) {
	for ; slots != 0; slots &= slots - 1 {
		label := g.label(slots.first())
		g = g.with(slots.first(), unserved)
		if label >= firstWaiting && g.holding(label) == 0 {
			return
		}
	}
	to(g.renumbered(), chance, 0)
}

// A destination takes a state on to g with some chance, and so many more unserved.
type destination func(g guess, chance float64, more int)

// advance replaces the states by their children, whose counts may be so much higher.
func (c *sizeSweep) advance(higher int, children func(guess, destination)) {
	width := c.width + higher
	c.next, c.spare = c.next[:0], c.spare[:0]
	clear(c.nextIndex)
	var from []float64
	to := func(g guess, chance float64, more int) {
		if chance == 0 {
			return
		}
		i, known := c.nextIndex[g]
		if !known {
			i = int32(len(c.next))
			c.nextIndex[g], c.next, c.spare = i, append(c.next, g), append(c.spare, make([]float64, width)...)
		}
		floats.AddScaled(c.spare[int(i)*width+more:][:len(from)], chance, from)
	}
	for i, g := range c.states {
		from = c.counts[i*c.width:][:c.width]
		children(g, to)
	}
	c.states, c.next, c.counts, c.spare, c.width = c.next, c.states, c.spare, c.counts, width
}
