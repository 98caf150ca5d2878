package relay

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// hopCounts counts targets. Nodes are exchangeable, so in each placement every
// node but the source serves as one.
type hopCounts struct {
	// far counts the targets out of the source's range.
	targets, far float64
	// shortest counts them by their fewest hops. walks counts each by its
	// shortest walk of odd length, and again by that of even length.
	shortest, walks []float64
	// distance sums over those that take from 2 to MaxHops hops.
	distance float64
}

func newHopCounts(maxHops int) hopCounts {
	return hopCounts{shortest: make([]float64, maxHops+1), walks: make([]float64, maxHops+1)}
}

func (c *hopCounts) add(other *hopCounts, sign float64) {
	c.targets += sign * other.targets
	c.far += sign * other.far
	c.distance += sign * other.distance
	floats.AddScaled(c.shortest, sign, other.shortest)
	floats.AddScaled(c.walks, sign, other.walks)
}

// longest returns the most hops that a target was seen to need, at least 1.
func (c *hopCounts) longest() int {
	hops := len(c.shortest) - 1
	for hops > 1 && c.shortest[hops] == 0 {
		hops--
	}
	return hops
}

// ofFar turns a sum over far targets into a mean over all targets. The share of
// far ones is known, so its sampling error is left out.
func (c *hopCounts) ofFar(p *Problem, sum float64) float64 {
	return (1 - p.InRange) * sum / max(c.far, 1)
}

// reach returns the chances that a target is and is not within MaxHops, and its
// mean distance if it is.
func (c *hopCounts) reach(p *Problem) (within, beyond, distance float64) {
	relayed := floats.Sum(c.shortest[2:])
	within, beyond = p.InRange+c.ofFar(p, relayed), c.ofFar(p, c.far-relayed)
	if c.far == 0 {
		beyond = 1 - p.InRange
	}
	return within, beyond, (p.InRange*p.InRangeDistance + c.ofFar(p, c.distance)) / within
}

// law returns the chance of each hop count, from 0.
//
// The published law (Eq. 18) is in proportion to Aᵢ·Π_{j<i}(1 − Aⱼ), where Aⱼ is
// the chance of a walk of exactly j links. A walk can be lengthened by going
// back and forth, so there is one if the shortest of that parity is no longer.
func (c *hopCounts) law(p *Problem) []float64 {
	law := make([]float64, p.MaxHops+1)
	law[1] = p.InRange
	walk, none := [2]float64{0, p.InRange}, 1-p.InRange
	for hops := 2; hops <= p.MaxHops; hops++ {
		if !p.Walks {
			law[hops] = c.ofFar(p, c.shortest[hops])
			continue
		}
		if hops%2 == 0 {
			walk[0] += c.walks[hops] / max(c.targets, 1)
		} else {
			walk[1] += c.ofFar(p, c.walks[hops])
		}
		law[hops] = none * walk[hops%2]
		none *= max(0, 1-walk[hops%2])
	}
	total := floats.Sum(law)
	for hops := range law {
		law[hops] /= total
	}
	return law
}

// A field is the scratch space for one placement.
type field struct {
	*Problem
	source site
	// unseen holds the targets that no walk of even, and of odd, length has
	// reached. Without Walks both parities share the first.
	unseen      [2][]site
	front, next []site
	reached     []bool
}

type site struct {
	x, y float64
	node int
}

func newField(p *Problem) *field { return &field{Problem: p, reached: make([]bool, p.Nodes)} }

func (f *field) squaredGap(a, b *site) float64 {
	dx, dy := a.x-b.x, a.y-b.y
	if f.Torus {
		dx, dy = math.Abs(dx), math.Abs(dy)
		dx, dy = min(dx, f.Width-dx), min(dy, f.Height-dy)
	}
	return dx*dx + dy*dy
}

func (f *field) place(random *rand.PCG) {
	draw := func(node int) site {
		bits := random.Uint64()
		return site{f.Width * 0x1p-32 * float64(uint32(bits>>32)), f.Height * 0x1p-32 * float64(uint32(bits)), node}
	}
	f.source, f.unseen[0] = draw(0), f.unseen[0][:0]
	for node := 1; node < f.Nodes; node++ {
		f.unseen[0] = append(f.unseen[0], draw(node))
	}
	if f.Walks {
		f.unseen[1] = append(f.unseen[1][:0], f.unseen[0]...)
	}
	clear(f.reached)
}

// survey adds one placement to the counts, and returns its work.
func (f *field) survey(random *rand.PCG, c *hopCounts) int64 {
	f.place(random)
	if f.Walks {
		f.unseen[1] = append(f.unseen[1], f.source) // an odd cycle leads back to it
	}
	c.targets += float64(f.Nodes - 1)
	c.far += float64(f.Nodes - 1)
	f.front = append(f.front[:0], f.source)
	tests := 0
	for hops := 1; hops <= f.MaxHops && len(f.front) > 0; hops++ {
		unseen := &f.unseen[0]
		if f.Walks {
			unseen = &f.unseen[hops%2]
		}
		tests += f.advance(unseen)
		for i := range f.front {
			f.count(c, &f.front[i], hops)
		}
	}
	return int64(2 + f.Nodes/4 + tests/12)
}

// advance moves the front to the unseen sites in range of it, and returns how
// many distances it took.
func (f *field) advance(unseen *[]site) (tests int) {
	limit, left := f.Range*f.Range, *unseen
	f.next = f.next[:0]
	for i := range f.front {
		from := &f.front[i]
		tests += len(left)
		for j := 0; j < len(left); {
			if f.squaredGap(from, &left[j]) > limit || left[j].node == from.node {
				j++
				continue
			}
			f.next = append(f.next, left[j])
			left[j], left = left[len(left)-1], left[:len(left)-1]
		}
	}
	*unseen, f.front, f.next = left, f.next, f.front
	return tests
}

func (f *field) count(c *hopCounts, target *site, hops int) {
	if target.node == f.source.node {
		return
	}
	c.walks[hops]++
	if f.reached[target.node] {
		return
	}
	f.reached[target.node] = true
	c.shortest[hops]++
	if hops == 1 {
		c.far--
	} else {
		c.distance += math.Sqrt(f.squaredGap(&f.source, target))
	}
}
