package tree

import (
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/validate/internal/double"
)

// Connection returns the probabilities that the terminals are and are not
// connected, and the frequency with which they come apart. The graph must not be
// rooted.
func (p *Plan) Connection(ctx context.Context, parts []Part, b *Budget) (Part, error) {
	if slices.ContainsFunc(parts, func(part Part) bool { return part.Flow > 0 }) {
		whole, _, err := p.differentiate(ctx, parts, false, b)
		return whole, err
	}
	kept := p.shelved(0)
	prog, ctx, err := p.program(ctx, parts, false, footprint{state: 8}, b)
	if err != nil {
		return Part{}, err
	}
	if prog == kept {
		b.Spared += prog.work - prog.work/ReplayGain
	}
	mass, err := prog.masses(prog.paced(ctx, 1), parts)
	if err != nil {
		return Part{}, err
	}
	return prog.verdict(func(state int) float64 { return mass[state] }), nil
}

// Importance is like [Plan.Connection], and also returns each part's importance:
// the probability of connection if it is up, less that if it is down. The
// difference is taken with 106 bits.
func (p *Plan) Importance(ctx context.Context, parts []Part, b *Budget) (Part, []float64, error) {
	return p.differentiate(ctx, parts, true, b)
}

// verdict reads the last table, given the mass of a state among those of all tables.
func (p *program) verdict(mass func(state int) float64) (whole Part) {
	for i, s := range p.last {
		if m := min(1, mass(int(p.states)-len(p.last)+i)); s == connected {
			whole.Up = m
		} else {
			whole.Down = m
		}
	}
	return whole
}

// chance returns the probability that, of the summed parts but one, just those in
// down are down. without is the place of that one, or −1.
func (s *step) chance(parts []Part, down uint32, without int) float64 {
	chance := 1.0
	for i, part := range s.summed {
		switch {
		case i == without:
		case down>>i&1 == 1:
			chance *= parts[part].Down
		default:
			chance *= parts[part].Up
		}
	}
	return chance
}

// The factors of a pair are its block's chance and the masses of its two states.
type factors struct {
	chance func(down uint32) float64
	a, b   []float64
}

func (s *step) factors(parts []Part, mass []float64) factors {
	return factors{func(down uint32) float64 { return s.chance(parts, down, -1) }, of(s.a, mass), of(s.b, mass)}
}

// masses passes up, and returns the probability of each state, given its case.
func (p *program) masses(pace *pace, parts []Part) ([]float64, error) {
	mass := make([]float64, p.states)
	for i := range p.steps {
		s := &p.steps[i]
		if s.source() {
			for k := range s.states {
				mass[s.first+k] = 1
			}
		} else if err := s.ascend(pace, s.factors(parts, mass), of(s, mass)); err != nil {
			return nil, err
		}
	}
	return mass, nil
}

// ascend adds the product of each pair's factors to the state that it gives.
func (s *step) ascend(pace *pace, f factors, out []float64) error {
	next := s.next
	for _, b := range s.blocks {
		if err := pace.pass(&b); err != nil {
			return err
		}
		chance, massB := f.chance(b.down), f.b[b.b0:b.b1]
		for _, a := range f.a[b.a0:b.a1] {
			a *= chance
			for j, k := range next[:len(massB)] {
				out[k] += a * massB[j]
			}
			next = next[len(massB):]
		}
	}
	return nil
}

// exactChance is [step.chance] with 106 bits. A part's two probabilities sum to
// exactly 1, since the larger is taken from the smaller.
func (s *step) exactChance(parts []Part, down uint32, without int) double.Number {
	one := double.Number{High: 1}
	chance := one
	for i, id := range s.summed {
		if i == without {
			continue
		}
		part := parts[id]
		factor := double.Number{High: min(part.Up, part.Down)}
		if (down>>i&1 == 1) != (part.Down < part.Up) {
			factor = one.Minus(factor)
		}
		chance = chance.Times(factor)
	}
	return chance
}

// exactMasses is [program.masses] with 106 bits.
func (p *program) exactMasses(pace *pace, parts []Part) ([]double.Number, error) {
	mass := make([]double.Number, p.states)
	for i := range p.steps {
		s := &p.steps[i]
		out, next := of(s, mass), s.next
		for k := 0; s.source() && k < len(out); k++ {
			out[k].High = 1
		}
		for _, b := range s.blocks {
			if err := pace.pass(&b); err != nil {
				return nil, err
			}
			chance, massB := s.exactChance(parts, b.down, -1), of(s.b, mass)[b.b0:b.b1]
			for _, a := range of(s.a, mass)[b.a0:b.a1] {
				a = a.Times(chance)
				for j, k := range next[:len(massB)] {
					out[k] = out[k].Plus(a.Times(massB[j]))
				}
				next = next[len(massB):]
			}
		}
	}
	return mass, nil
}

// differentiate finds the slope of the rarer verdict's probability in each state's
// mass, from the last table down. The frequency is the sum of each part's flow
// times its importance.
func (p *Plan) differentiate(ctx context.Context, parts []Part, probe bool, b *Budget) (Part, []float64, error) {
	prog, ctx, err := p.program(ctx, parts, probe, footprint{state: 32}, b)
	if err != nil {
		return Part{}, nil, err
	}
	pace := prog.paced(ctx, 2)
	mass, err := prog.exactMasses(pace, parts)
	if err != nil {
		return Part{}, nil, err
	}
	whole, rare := prog.verdict(func(state int) float64 { return mass[state].High }), cutOff
	if whole.Up < whole.Down {
		rare = connected
	}
	slope, importance := make([]double.Number, prog.states), make([]float64, len(parts))
	if i := slices.Index(prog.last, rare); i >= 0 {
		slope[len(slope)-len(prog.last)+i].High = 1
	}
	for i := len(prog.steps) - 1; i >= 0; i-- {
		if err := prog.steps[i].differentiate(pace, parts, mass, slope, importance); err != nil {
			return Part{}, nil, err
		}
	}
	for i, part := range parts {
		whole.Flow += part.Flow * importance[i]
	}
	return whole, importance, nil
}

// differentiate passes a step's slopes to the tables below, and finds the
// importance of its summed parts.
func (s *step) differentiate(pace *pace, parts []Part, mass, slope []double.Number, importance []float64) error {
	// given holds the probability of the verdict if each part is up, and if it is down.
	var given [mostOpen][2]double.Number
	above, next := of(s, slope), s.next
	for _, b := range s.blocks {
		if err := pace.pass(&b); err != nil {
			return err
		}
		chance := s.exactChance(parts, b.down, -1)
		massB, slopeB, slopeA := of(s.b, mass)[b.b0:b.b1], of(s.b, slope)[b.b0:b.b1], of(s.a, slope)[b.a0:b.a1]
		var total double.Number
		for i, a := range of(s.a, mass)[b.a0:b.a1] {
			var sum double.Number
			weight := a.Times(chance)
			for j, k := range next[:len(massB)] {
				sum = sum.Plus(massB[j].Times(above[k]))
				slopeB[j] = slopeB[j].Plus(weight.Times(above[k]))
			}
			next = next[len(massB):]
			slopeA[i], total = slopeA[i].Plus(sum.Times(chance)), total.Plus(sum.Times(a))
		}
		for i := range s.summed {
			to := &given[i][b.down>>i&1]
			*to = to.Plus(total.Times(s.exactChance(parts, b.down, i)))
		}
	}
	for i, part := range s.summed {
		const rounding = 0x1p-99
		up, down := given[i][0], given[i][1]
		if difference := math.Abs(up.Minus(down).High); difference > rounding*up.High {
			importance[part] = difference
		}
	}
	return nil
}
