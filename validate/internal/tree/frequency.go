package tree

import (
	"context"
	"slices"
)

// ReachFrequency is [Plan.Reach] with each Flow set to how often the vertex is cut
// off. That is the rate at which its probability of being so would rise if no part
// were repaired, so every sum of Reach is carried with its rate.
//
// The rate is a difference. It loses about 1e-15 of the smaller of the vertex's
// probabilities, times the sum of the parts' flows.
func (p *Plan) ReachFrequency(ctx context.Context, parts []Part, b *Budget) ([]Part, error) {
	prog, ctx, err := p.program(ctx, parts, false, footprint{state: 16, liveCell: 32}, b)
	if err != nil {
		return nil, err
	}
	// The masses and their rates take up to 4 passes, and each fate up to 5.
	pace := prog.paced(ctx, 10)
	mass, err := prog.masses(pace, parts)
	if err != nil {
		return nil, err
	}
	rate, err := prog.rates(pace, parts, mass)
	if err != nil {
		return nil, err
	}
	down, rising, err := prog.prospectRates(pace, parts, mass, rate, lost, len(p.graph.Vertices))
	if err != nil {
		return nil, err
	}
	reach := make([]Part, len(down))
	for v := range reach {
		reach[v] = Part{Up: 1 - down[v], Down: down[v], Flow: max(0, rising[v])}
	}
	if slices.Max(down) <= 0.5 {
		return reach, nil
	}
	up, rising, err := prog.prospectRates(pace, parts, mass, rate, served, len(reach))
	if err != nil {
		return nil, err
	}
	for v := range reach {
		if down[v] > 0.5 {
			reach[v] = Part{Up: up[v], Down: min(1, down[v]), Flow: max(0, -rising[v])}
		}
	}
	return reach, nil
}

// chanceRate returns the rate of change of a block's chance.
func (s *step) chanceRate(parts []Part) func(down uint32) float64 {
	return func(down uint32) (rate float64) {
		for i, part := range s.summed {
			change := parts[part].Flow * s.chance(parts, down, i)
			if down>>i&1 == 0 {
				change = -change
			}
			rate += change
		}
		return rate
	}
}

// varied returns the terms of the product rule: the factors, with each in turn
// replaced by its rate.
func (s *step) varied(parts []Part, mass, rate []float64) (byA, byB, byChance factors) {
	byA = s.factors(parts, mass)
	byB, byChance = byA, byA
	byA.a, byB.b, byChance.chance = of(s.a, rate), of(s.b, rate), s.chanceRate(parts)
	return byA, byB, byChance
}

// rates returns the rate of change of each state's mass.
func (p *program) rates(pace *pace, parts []Part, mass []float64) ([]float64, error) {
	rate := make([]float64, p.states)
	for i := range p.steps {
		s := &p.steps[i]
		if s.source() {
			continue
		}
		byA, byB, byChance := s.varied(parts, mass, rate)
		for _, f := range [3]factors{byA, byB, byChance} {
			if err := s.ascend(pace, f, of(s, rate)); err != nil {
				return nil, err
			}
		}
	}
	return rate, nil
}

// prospectRates is [program.prospects], and also returns the rates of change.
func (p *program) prospectRates(pace *pace, parts []Part, mass, rate []float64, fate [2]float64, vertices int) (chances, rates []float64, err error) {
	d, dRate := newDescent(p, fate), newDescent(p, [2]float64{})
	chances, rates = make([]float64, vertices), make([]float64, vertices)
	for i := len(p.steps) - 1; i >= 0; i-- {
		s := &p.steps[i]
		if !s.inner {
			continue
		}
		rowsA, rowsB := d.below(s)
		ratesA, ratesB := dRate.below(s)
		plain, above := s.factors(parts, mass), d.rows[s]
		byA, byB, byChance := s.varied(parts, mass, rate)
		// A table's prospects do not depend on its own masses.
		for _, term := range [5]struct {
			factors
			above, toA, toB, toVertices []float64
		}{
			{plain, above, rowsA, rowsB, chances},
			{plain, dRate.rows[s], ratesA, ratesB, rates},
			{byChance, above, ratesA, ratesB, rates},
			{byA, above, nil, ratesB, rates},
			{byB, above, ratesA, nil, rates},
		} {
			if err := s.descend(pace, term.factors, term.above, term.toA, term.toB, term.toVertices); err != nil {
				return nil, nil, err
			}
		}
		d.close(s)
		dRate.close(s)
	}
	return chances, rates, nil
}
