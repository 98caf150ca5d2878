package frontier

import (
	"context"
	"math/big"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
)

// CutCounts returns, at index i, how many sets of exactly i failed parts leave
// the network down. It counts over the parts with Down > 0, and the others
// stay up. Past the budget it returns [ErrBudget].
func (s *Solver) CutCounts(ctx context.Context, parts Parts) ([]*big.Int, error) {
	if s.net != nil {
		if err := s.net.Within(supported|network.AnyCriterion&^network.FlowRequirement, "the count of cuts"); err != nil {
			return nil, err
		}
	}
	sys, _, err := s.evaluate(ctx, parts)
	if err != nil {
		return nil, err
	}
	failing := 0
	even := func(parts []Part) []Part {
		out := slices.Repeat([]Part{{Up: 1}}, len(parts))
		for i, p := range parts {
			if p.Down > 0 {
				out[i] = Part{Up: 0.5, Down: 0.5}
				failing++
			}
		}
		return out
	}
	values, err := sys.evaluate(Parts{even(parts.Nodes), even(parts.Links), even(parts.Groups)})
	if err != nil {
		return nil, err
	}
	c := counter{ctx: ctx, left: s.budget, digit: uint(failing + 1)}
	if int64(c.digit)*int64(c.digit) > c.left.Memory && failing > 64 {
		return nil, ErrBudget
	}
	terms := c.terms(&sys.circuit, values)
	total := terms[sys.required]
	for _, p := range sys.pieces {
		step := progress.Step(ctx, p.span[0], p.span[1])
		if err := p.readySweep(step); err != nil {
			return nil, err
		}
		total = c.series(total, c.piece(step, p, values, terms))
	}
	return c.coefficients(total)
}

// An enumerator counts the ways to be up and down by the number of failed parts.
// Each is a polynomial, held as its value at a power of two so large that the
// coefficients are its digits.
type enumerator struct{ up, down *big.Int }

// A counter does arithmetic on enumerators within a budget. After an error its
// results are meaningless, and cheap.
type counter struct {
	ctx   context.Context
	left  Budget
	digit uint // bits to a coefficient
	err   error
}

// addProduct adds a·b to sum, using scratch. It is quick when b is a single power.
func (c *counter) addProduct(sum, a, b, scratch *big.Int) {
	if c.err != nil || a.Sign() == 0 || b.Sign() == 0 {
		return
	}
	const wordsPerExpansion = 24
	long, short := int64(len(a.Bits())), int64(len(b.Bits()))
	shift := b.TrailingZeroBits()
	power := int(shift) == b.BitLen()-1
	work := long + short
	if !power {
		work *= min(long, short, 1024)/2 + 1 // long products are subquadratic
	}
	c.left.Work -= 1 + work/wordsPerExpansion
	if c.left.Work < 0 {
		c.err = ErrBudget
		return
	}
	if power {
		sum.Add(sum, scratch.Lsh(a, shift))
		return
	}
	c.err = c.ctx.Err()
	sum.Add(sum, scratch.Mul(a, b))
}

func (c *counter) series(a, b enumerator) enumerator {
	up, down, scratch := new(big.Int), new(big.Int), new(big.Int)
	c.addProduct(up, a.up, b.up, scratch)
	c.addProduct(down, a.down, b.up, scratch)
	c.addProduct(down, new(big.Int).Add(a.up, a.down), b.down, scratch)
	return enumerator{up, down}
}

func (t enumerator) dual() enumerator { return enumerator{t.down, t.up} }

func (c *counter) failingPart() enumerator {
	return enumerator{big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), c.digit)}
}

// terms returns the enumerator of each term that is not the input of a gate, and
// rewrites the gates' values to match.
func (c *counter) terms(circuit *circuit, values []Part) []enumerator {
	perfect, failing := enumerator{big.NewInt(1), new(big.Int)}, c.failingPart()
	terms := make([]enumerator, len(values))
	for t := range circuit.gate(0) {
		terms[t] = perfect
		if values[t].Down > 0 {
			terms[t] = failing
		}
	}
	terms[never] = perfect.dual()
	for i, g := range circuit.gates {
		t := circuit.gate(i)
		if g.parallel {
			terms[t] = c.series(terms[g.a].dual(), terms[g.b].dual()).dual()
		} else {
			terms[t] = c.series(terms[g.a], terms[g.b])
		}
		// A sweep asks only which outcomes are possible, and a long series underflows.
		values[t] = Part{Up: float64(terms[t].up.Sign()) / 2, Down: float64(terms[t].down.Sign()) / 2}
		for _, input := range [2]term{g.a, g.b} {
			if input >= circuit.gate(0) {
				terms[input] = enumerator{} // a gate is used once
			}
		}
	}
	return terms
}

// piece returns the enumerator of a piece.
func (c *counter) piece(ctx context.Context, p *piece, values []Part, terms []enumerator) enumerator {
	now := make([]big.Int, sinks+1)
	now[sinks].SetInt64(1)
	var next []big.Int
	var scratch big.Int
	bits := 0 // of the longest polynomial so far
	// In a long network the arithmetic takes more of the budget than the states do.
	swept, allowed := 0.0, float64(c.left.Work)
	follow := func(step int, arcs []int32, _ []float64, states int) error {
		t := terms[p.steps[step].part]
		bits += max(t.up.BitLen(), t.down.BitLen())
		if int64(2*max(states, len(now)))*int64(bits/6+64) > c.left.Memory {
			return ErrBudget
		}
		next = resize(next, sinks+states)
		for i := range next {
			next[i].SetInt64(0)
		}
		for i := range now {
			down, up := int32(i), int32(i) // a sink stays itself
			if i >= sinks {
				down, up = arcs[2*(i-sinks)], arcs[2*(i-sinks)+1]
			}
			c.addProduct(&next[down], &now[i], t.down, &scratch)
			c.addProduct(&next[up], &now[i], t.up, &scratch)
		}
		now, next = next, now
		progress.Report(ctx, max(swept, 1-float64(c.left.Work)/allowed))
		return c.err
	}
	if c.err == nil {
		_, c.err = p.sweep(progress.With(ctx, func(done float64) { swept = done }), values, &c.left, &options{exactOnly: true, after: follow})
	}
	return enumerator{&now[sinkUp], &now[sinkDown]}
}

// coefficients reads the counts off an enumerator, after adding the parts that the
// enumerator leaves out because they never matter.
func (c *counter) coefficients(t enumerator) ([]*big.Int, error) {
	counted := (new(big.Int).Add(t.up, t.down).BitLen() - 1) / int(c.digit)
	down, scratch, x := new(big.Int).Set(t.down), new(big.Int), c.failingPart().down
	for range int(c.digit) - 1 - counted {
		c.addProduct(down, down, x, scratch)
	}
	if c.err != nil {
		return nil, c.err
	}
	counts := make([]*big.Int, c.digit)
	for i := range counts {
		counts[i] = new(big.Int)
		for bit := int(c.digit) - 1; bit >= 0; bit-- {
			if down.Bit(i*int(c.digit)+bit) == 1 {
				counts[i].SetBit(counts[i], bit, 1)
			}
		}
	}
	return counts, nil
}
