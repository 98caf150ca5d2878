package rare

import (
	"math"
	"slices"

	"dessim.example/dessim.git/sim"
)

// A contraction finds minimal cuts at random. With everything down, it offers
// to repair each series at an exponential time whose rate is its cost,
// and declines if the network would come up. What stays down is a minimal
// cut. Every minimal cut can result, and the likely ones do so most often.
// It is Karger's random contraction, extended to nodes, groups and terminals.
type contraction struct {
	*state
	times []float64
	order []uint64 // a time's leading bits, then its part
	cut   []int32
}

func newContraction(s *state) *contraction {
	return &contraction{state: s, times: make([]float64, len(s.parts)), order: make([]uint64, len(s.firsts))}
}

// draw gives each series its time.
func (c *contraction) draw(r *sim.Stream) {
	for _, i := range c.firsts {
		c.times[i] = r.Exp() / c.parts[i].series.cost
	}
}

// run returns the cut, in ascending order. It holds until the next run.
func (c *contraction) run() []int32 {
	c.reset()
	for k, i := range c.firsts {
		c.order[k] = uint64(math.Float32bits(float32(c.times[i])))<<32 | uint64(i)
		c.set(i, true)
	}
	slices.Sort(c.order)
	c.work += 3 * int64(len(c.order))
	c.cut = c.cut[:0]
	for _, key := range c.order {
		if c.critical(int32(key)) {
			c.cut = append(c.cut, int32(key))
		}
	}
	slices.Sort(c.cut)
	return c.cut
}

// maxNegLogLikelihood bounds negLogLikelihood, and costs nothing.
func (c *contraction) maxNegLogLikelihood() (sum float64) {
	for _, i := range c.cut {
		sum += c.parts[i].series.cost * c.times[i]
	}
	return sum
}

// negLogLikelihood returns −log of the chance that the last run gave its cut, given
// the times of the parts outside it. Those fix when each member became
// critical, and the cut results exactly if every member's own time is later.
func (c *contraction) negLogLikelihood() (sum float64) {
	for _, member := range c.cut {
		c.set(member, false)
		undone := len(c.order)
		for undone > 0 && c.w.Up() {
			undone--
			if i := int32(c.order[undone]); i != member {
				c.set(i, true)
			}
		}
		if !c.w.Up() {
			sum += c.parts[member].series.cost * c.times[int32(c.order[undone])]
		}
		c.set(member, true)
		for _, key := range c.order[undone:] {
			if _, inCut := slices.BinarySearch(c.cut, int32(key)); !inCut {
				c.set(int32(key), false)
			}
		}
	}
	return sum
}
