package tree

import (
	"context"
	"math/bits"
	"slices"
)

type compiler struct {
	*program
	graph  *Graph
	pass   footprint
	budget *Budget
	pace   pace

	liveStates, liveCells int64
	index                 index
	overlays              []overlay
	made                  []state
	ends                  []int
}

func compile(ctx context.Context, plan *Plan, outcomes []outcome, pass footprint, b *Budget) (*program, error) {
	const stepBytes = 400
	p := &program{outcomes: outcomes, steps: make([]step, len(plan.tables)), bytes: stepBytes * int64(len(plan.tables))}
	c := &compiler{program: p, graph: &plan.graph, pass: pass, budget: b, pace: pace{ctx: ctx}}
	for i := range plan.tables {
		c.pace.total += plan.tables[i].guess
	}
	defer func() { b.Work -= p.work }()
	for i := range p.steps {
		s := &p.steps[i]
		s.table, s.first = &plan.tables[i], int(p.states)
		parts := c.failing(s)
		if len(parts) > mostOpen {
			return nil, ErrBudget
		}
		if s.source() {
			c.source(s)
		} else if err := c.join(s, parts); err != nil {
			return nil, err
		}
	}
	p.last = p.steps[len(p.steps)-1].keys
	return p, nil
}

// failing returns those of a step's parts that may be down, and divides them into
// open and summed.
func (c *compiler) failing(s *step) []int32 {
	parts, open := make([]int32, 0, len(s.parts)), 0
	for i, part := range s.parts {
		if c.outcomes[part] != ignored {
			parts = append(parts, part)
			if i < s.keptParts {
				open++
			}
		}
	}
	s.open, s.summed = parts[:open], parts[open:]
	return parts
}

// count notes that a step has grown to so many states.
func (c *compiler) count(s *step, states int) {
	more := int64(states - s.states)
	cells := more * int64(s.columns())
	s.states, c.states, c.cells = states, c.states+more, c.cells+cells
	c.liveStates, c.liveCells = c.liveStates+more, c.liveCells+cells
	c.mostStates, c.mostCells = max(c.mostStates, c.liveStates), max(c.mostCells, c.liveCells)
}

// source gives a source one state for each case. Its edge works only in the first.
func (c *compiler) source(s *step) {
	apart := partition{leaders: singleton}
	for slot, v := range s.vertices {
		if c.graph.Vertices[v].Terminal && !c.graph.Rooted {
			apart.marks |= 1 << slot
		}
	}
	s.keys = slices.Repeat([]state{apart.settle(uint8(s.keptVertices), false)}, 1<<len(s.open))
	if s.edge != nil {
		s.keys[0] = apart.unite(0, 1).settle(2, false)
	}
	s.starts = make([]int32, len(s.keys)+1)
	for i := range s.starts {
		s.starts[i] = int32(i)
	}
	c.count(s, len(s.keys))
}

func (c *compiler) join(s *step, parts []int32) error {
	s.a, s.b = &c.steps[s.below[0]], &c.steps[s.below[1]]
	if s.a.states < s.b.states {
		s.a, s.b = s.b, s.a
	}
	s.slotsA, s.slotsB = places(s.a.vertices[:s.a.keptVertices], s.vertices), places(s.b.vertices[:s.b.keptVertices], s.vertices)
	heirs := 0
	if c.graph.Rooted {
		heirs = len(s.leaving())
	}
	pairs := c.pair(s, parts)
	const blockBytes = 40
	c.work += pairs + 1<<len(parts)
	c.bytes += pairs*int64(4+heirs) + blockBytes*int64(len(s.blocks))
	if !c.fits(c.pass, c.budget) {
		c.work -= pairs
		return ErrBudget
	}
	c.pairs += pairs
	s.next, s.heirs = make([]int32, pairs), make([]uint8, pairs*int64(heirs))
	c.overlays = c.overlays[:0]
	for _, key := range s.b.keys {
		c.overlays = append(c.overlays, key.overlay(s.slotsB))
	}
	x := &c.index
	x.states, x.entries = make([]state, 0, min(int(pairs), s.a.states)), x.entries[:0]
	s.starts = make([]int32, 1, len(c.ends)+1)
	at, done := 0, 0
	for _, end := range c.ends {
		x.first = int32(len(x.states))
		for ; done < end; done++ {
			b := &s.blocks[done]
			x.number(c.overlay(s, b, s.heirs[at*heirs:][:b.pairs()*heirs]), s.next[at:])
			at += b.pairs()
			c.count(s, len(x.states))
			if !c.fits(c.pass, c.budget) {
				return ErrBudget
			}
			if err := c.pace.advance(b.pairs(), s.guess*float64(b.pairs())/float64(pairs)); err != nil {
				return err
			}
		}
		s.starts = append(s.starts, int32(len(x.states)))
	}
	s.keys = x.states
	for _, below := range [2]*step{s.a, s.b} {
		if below != &c.steps[unit] {
			below.keys, below.starts = nil, nil
			c.liveStates, c.liveCells = c.liveStates-int64(below.states), c.liveCells-int64(below.states*below.columns())
		}
	}
	return nil
}

// places returns where each of some members is among all, which are in the same order.
func places(some, all []int32) []uint8 {
	at := make([]uint8, 0, len(some))
	for i, member := range all {
		if len(at) < len(some) && some[len(at)] == member {
			at = append(at, uint8(i))
		}
	}
	return at
}

// pair lists a step's blocks, notes where those of each case end, and counts the
// pairs. It stops early once they are past the budget.
func (c *compiler) pair(s *step, parts []int32) (pairs int64) {
	var probes uint32
	for i, part := range parts {
		if c.outcomes[part] == probed {
			probes |= 1 << i
		}
	}
	bitsA, bitsB := places(s.a.open, parts), places(s.b.open, parts)
	c.ends, s.blocks = c.ends[:0], make([]block, 0, min(64, 1<<len(parts)))
	for open := range uint32(1) << len(s.open) {
		for summed := range uint32(1) << len(s.summed) {
			down := open | summed<<len(s.open)
			if bits.OnesCount32(down&probes) > 1 {
				continue
			}
			a, b := s.a.starts[extract(down, bitsA):], s.b.starts[extract(down, bitsB):]
			pairs += int64(a[1]-a[0]) * int64(b[1]-b[0])
			if pairs > min(c.budget.Work, c.budget.Memory/4) {
				return pairs
			}
			for a0, rows := a[0], max(1, blockPairs/(b[1]-b[0])); a0 < a[1]; a0 += rows {
				s.blocks = append(s.blocks, block{summed, a0, min(a0+rows, a[1]), b[0], b[1]})
			}
		}
		c.ends = append(c.ends, len(s.blocks))
	}
	return pairs
}

// extract packs the bits of x at the given places.
func extract(x uint32, places []uint8) (packed uint32) {
	for i, at := range places {
		packed |= x >> at & 1 << i
	}
	return packed
}

// overlay returns the state that each pair of a block gives, and fills in its heirs.
func (c *compiler) overlay(s *step, b *block, heirs []uint8) []state {
	made, overlays := slices.Grow(c.made[:0], b.pairs())[:b.pairs()], c.overlays[b.b0:b.b1]
	c.made = made
	kept, all, complete := uint8(s.keptVertices), uint8(len(s.vertices)), s.complete && !c.graph.Rooted
	for _, key := range s.a.keys[b.a0:b.a1] {
		row := key.spread(s.slotsA)
		for j := range overlays {
			// A table that is connected has met every terminal, so the other has lost none.
			if verdict := key&verdicts | overlays[j].verdict; verdict != 0 {
				made[j] = verdict
				continue
			}
			p := row.with(&overlays[j])
			made[j] = p.settle(kept, complete)
			for slot := kept; slot < all && len(heirs) > 0; slot++ {
				heir := uint8(p.leader(slot)) + 1
				if heir > kept {
					heir = stranded
				}
				heirs[0], heirs = heir, heirs[1:]
			}
		}
		made = made[len(overlays):]
	}
	return c.made
}
