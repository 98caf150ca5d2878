package markov

// A resolvent solves (shift − G)x = b for a generator G. Then x[s] is the
// reward, earned at rate b, from state s until the chain ends or an independent
// clock of rate shift rings.
//
// With fast repair the matrix is all but singular, because the chain returns
// to the first state of its block (its home) countless times before it ends.
// So each block is cut at its home. One excursion from home is a short,
// well-conditioned problem, and
//
//	x[home] = reward of an excursion / chance that it never returns
//
// is a ratio of sums of positive terms.
type resolvent struct {
	*innerSolver
	// lost is each state's chance of not reaching its home. For a home itself
	// it is the rate of excursions that never return.
	lost        []float64
	rhs, earned []float64
}

func newResolvent(g *generator, shift float64, work *workCounter) (*resolvent, error) {
	n := g.states()
	r := &resolvent{
		innerSolver: newInnerSolver(g, shift, work),
		lost:        make([]float64, n), rhs: make([]float64, n), earned: make([]float64, n),
	}
	// Leaving the block counts as being lost.
	for b := len(g.blocks) - 2; b >= 0; b-- {
		lo, hi := g.blocks[b], g.blocks[b+1]
		for s := lo; s < hi; s++ {
			r.rhs[s] = g.kill[s] + shift
			for _, m := range g.moves[g.split[s]:g.first[s+1]] {
				if int(m.target()) >= hi {
					r.rhs[s] += g.rates[m.rate()]
				}
			}
		}
		rate, err := r.excursion(lo, hi, r.rhs, r.lost)
		if err != nil {
			return nil, err
		}
		r.lost[lo] = rate
	}
	return r, nil
}

// apply replaces b by the solution x.
func (r *resolvent) apply(x []float64) error {
	g := r.g
	for b := len(g.blocks) - 2; b >= 0; b-- {
		lo, hi := g.blocks[b], g.blocks[b+1]
		copy(r.rhs[lo:hi], x[lo:hi])
		if hi < g.states() {
			// A move to a later block earns all that is to be had from there.
			clear(x[lo:hi])
			for s := lo; s < hi; s++ {
				r.rhs[s] += g.flow(g.split[s], g.first[s+1], x)
			}
		}
		reward, err := r.excursion(lo, hi, r.rhs, r.earned)
		if err != nil {
			return err
		}
		x[lo] = reward / r.lost[lo]
		for s := lo + 1; s < hi; s++ {
			x[s] = r.earned[s] + max(0, 1-r.lost[s])*x[lo]
		}
	}
	return nil
}
