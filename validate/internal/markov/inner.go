package markov

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// An innerSolver finds the reward earned from each state of a block until the
// chain reaches the block's home or leaves the block.
//
// It refines iteratively: the residual comes from differences between
// neighbouring states, and the correction from BiCGSTAB, preconditioned by
// Gauss–Seidel sweeps. Every norm weighs a state by the size of its
// own value, so a value of 1e-30 gets as many digits as one of 1.
type innerSolver struct {
	g     *generator
	shift float64
	work  *workCounter
	// The unknowns are the states from lo up to hi. Outside them x and image
	// are zero, so that no loop over moves has to test its targets.
	lo, hi           int
	x, image, weight []float64
	r, p, v, t, step []float64
	// stay is the mean time in each state: the reciprocal of the diagonal.
	stay []float64
	// eliminated has each block by its home, where that has been needed.
	eliminated map[int]*elimination
}

const (
	// tolerance is the relative correction at which refinement stops. The error
	// that remains is a thousand times smaller still.
	tolerance     = 1e-10
	maxRounds     = 40
	maxIterations = 2000
)

var errIllConditioned = fmt.Errorf("%w: its rates are too far apart for it to converge", ErrTooLarge)

func newInnerSolver(g *generator, shift float64, work *workCounter) *innerSolver {
	k := &innerSolver{g: g, shift: shift, work: work, eliminated: map[int]*elimination{}}
	for _, vector := range []*[]float64{&k.x, &k.image, &k.weight, &k.r, &k.p, &k.v, &k.t, &k.step, &k.stay} {
		*vector = make([]float64, g.states())
	}
	for s, exit := range g.exit {
		k.stay[s] = 1 / (exit + shift)
	}
	return k
}

// excursion stores in earned the reward from each state of the block
// [home, end) other than home. It returns the reward of an excursion from
// home, times home's exit rate.
func (k *innerSolver) excursion(home, end int, reward, earned []float64) (float64, error) {
	k.lo, k.hi = home+1, end
	if k.lo == k.hi {
		return reward[home], nil
	}
	err := k.solve(reward)
	return k.collect(home, reward, earned), err
}

// excursionFrom is excursion for any state of the block [first, end). With no
// time spent in it, that state's own unknown stays 0.
func (k *innerSolver) excursionFrom(state, first, end int, reward, earned []float64) (float64, error) {
	if state == first {
		return k.excursion(first, end, reward, earned)
	}
	k.lo, k.hi, k.stay[state] = first, end, 0
	err := k.refine(reward)
	return k.collect(state, reward, earned), err
}

// collect returns an excursion's reward, and moves the solution to earned.
func (k *innerSolver) collect(home int, reward, earned []float64) float64 {
	total := reward[home] + k.g.flow(k.g.first[home], k.g.first[home+1], k.x)
	copy(earned[k.lo:k.hi], k.x[k.lo:k.hi])
	clear(k.x[k.lo:k.hi])
	clear(k.image[k.lo:k.hi])
	return total
}

// solve leaves the solution for the given reward in x. A small block that the
// iteration fails on is eliminated after all.
func (k *innerSolver) solve(reward []float64) error {
	if !k.g.direct && k.eliminated[k.lo] == nil {
		err := k.refine(reward)
		if !errors.Is(err, errIllConditioned) || k.g.reversed || k.hi-k.lo > mostEliminated {
			return err
		}
	}
	if k.eliminated[k.lo] == nil {
		k.eliminated[k.lo] = k.g.eliminate(k.lo, k.hi, k.shift)
	}
	copy(k.x[k.lo:k.hi], reward[k.lo:k.hi])
	k.eliminated[k.lo].earn(k.x[k.lo:k.hi])
	return k.work.ctx.Err()
}

func (k *innerSolver) refine(reward []float64) error {
	k.weigh(reward)
	reduction, amplification := 1e-11, 1.0
	for round := range maxRounds {
		k.residual(reward)
		before := k.largest(k.r)
		if before == 0 {
			return nil
		}
		converged, err := k.correct(reduction)
		if err != nil {
			return err
		}
		amplification = max(amplification, k.largest(k.step)/before)
		for s := k.lo; s < k.hi; s++ {
			k.x[s] += k.step[s]
			if size := math.Abs(k.x[s]); size*k.weight[s] > 1 || k.weight[s] == 0 {
				k.weight[s] = reciprocal(size)
			}
		}
		if k.drowns(reward) {
			break
		}
		if round > 0 && converged && k.largest(k.step) <= tolerance {
			return nil
		}
		// A slow mode hides in a residual that is smaller by the amplification.
		reduction = max(1e-11, 1e-3/amplification)
	}
	return errIllConditioned
}

// drowns reports whether the values are so large that their rounding hides all
// that is earned in one visit to any state. A small correction then shows nothing.
func (k *innerSolver) drowns(reward []float64) bool {
	for s := k.lo; s < k.hi; s++ {
		if math.Abs(reward[s])*k.stay[s]*k.weight[s] > 0x1p-50 {
			return false
		}
	}
	return true
}

// weigh sets each state's weight from the scale of its value. No norm sees a
// state of weight 0, so that is only for those that can reach no reward.
func (k *innerSolver) weigh(reward []float64) {
	g := k.g
	for s := k.lo; s < k.hi; s++ {
		k.image[s] = math.Abs(reward[s]) * k.stay[s]
	}
	k.followFailures()
	k.followRepairs()
	// Those sweeps miss a way on which a repair follows a failure, as in a queue.
	for reached := true; reached; {
		reached = false
		for s := k.lo; s < k.hi; s++ {
			if k.image[s] == 0 {
				k.image[s] = g.flow(g.first[s], g.first[s+1], k.image) * k.stay[s]
				reached = reached || k.image[s] > 0
			}
		}
	}
	for s := k.lo; s < k.hi; s++ {
		k.weight[s] = reciprocal(k.image[s])
	}
}

func reciprocal(x float64) float64 {
	if x < 1e-300 {
		return 0
	}
	return 1 / x
}

// residual sets r to what x leaves unexplained of the reward, preconditioned.
func (k *innerSolver) residual(reward []float64) {
	g, x := k.g, k.x
	for s := k.lo; s < k.hi; s++ {
		if g.reversed {
			k.image[s] = (reward[s]+g.flow(g.first[s], g.first[s+1], x))*k.stay[s] - x[s]
			continue
		}
		sum := reward[s] - (g.kill[s]+k.shift)*x[s]
		for _, m := range g.moves[g.first[s]:g.first[s+1]] {
			sum += g.rates[m.rate()] * (x[m.target()] - x[s])
		}
		k.image[s] = sum * k.stay[s]
	}
	k.followFailures()
	copy(k.r[k.lo:k.hi], k.image[k.lo:k.hi])
}

// followFailures applies (I − F)⁻¹ to image, where F holds the chances that a
// state's next move is each of its failures.
func (k *innerSolver) followFailures() {
	g, y := k.g, k.image
	for s := k.hi - 1; s >= k.lo; s-- {
		y[s] += g.flow(g.split[s], g.first[s+1], y) * k.stay[s]
	}
}

// followRepairs applies (I − R)⁻¹ to image, where R is as F but for repairs.
func (k *innerSolver) followRepairs() {
	g, y := k.g, k.image
	for s := k.lo; s < k.hi; s++ {
		y[s] += g.flow(g.first[s], g.split[s], y) * k.stay[s]
	}
}

// multiply sets out to (I − F)⁻¹(I − F − R)(I − R)⁻¹ in. With u = (I − R)⁻¹ in,
// that is u + (I − F)⁻¹(in − u), which visits each move only once.
func (k *innerSolver) multiply(out, in []float64) error {
	copy(k.image[k.lo:k.hi], in[k.lo:k.hi])
	k.followRepairs()
	for s := k.lo; s < k.hi; s++ {
		out[s], k.image[s] = k.image[s], in[s]-k.image[s]
	}
	k.followFailures()
	for s := k.lo; s < k.hi; s++ {
		out[s] += k.image[s]
	}
	return k.work.spend(k.g, k.lo, k.hi)
}

// correct sets step to the correction for the residual r. It reports whether
// the residual fell by the given factor.
func (k *innerSolver) correct(reduction float64) (converged bool, err error) {
	r, p, v, t, step := k.r[k.lo:k.hi], k.p[k.lo:k.hi], k.v[k.lo:k.hi], k.t[k.lo:k.hi], k.step[k.lo:k.hi]
	goal := reduction * k.largest(k.r)
	copy(p, r)
	clear(step)
	rho := k.probe(k.r)
	for range maxIterations {
		if err := k.multiply(k.v, k.p); err != nil {
			return false, err
		}
		alpha := rho / k.probe(k.v)
		if !usable(alpha) {
			break
		}
		floats.AddScaled(step, alpha, p)
		floats.AddScaled(r, -alpha, v)
		converged = k.largest(k.r) <= goal
		if converged {
			break
		}
		if err := k.multiply(k.t, k.r); err != nil {
			return false, err
		}
		omega := k.projection(k.r, k.t)
		if !usable(omega) {
			break
		}
		floats.AddScaled(step, omega, r)
		floats.AddScaled(r, -omega, t)
		converged = k.largest(k.r) <= goal
		if converged {
			break
		}
		next := k.probe(k.r)
		beta := next / rho * alpha / omega
		for i := range p {
			p[i] = r[i] + beta*(p[i]-omega*v[i])
		}
		rho = next
	}
	copy(k.image[k.lo:k.hi], step)
	k.followRepairs()
	copy(step, k.image[k.lo:k.hi])
	return converged, nil
}

// usable is false where BiCGSTAB breaks down; the next round starts it afresh.
func usable(x float64) bool { return x != 0 && !math.IsNaN(x) && !math.IsInf(x, 0) }

// largest is the weighted maximum norm.
func (k *innerSolver) largest(x []float64) float64 {
	top := 0.0
	for s := k.lo; s < k.hi; s++ {
		if size := math.Abs(x[s]) * k.weight[s]; size > top || math.IsNaN(size) {
			top = size
		}
	}
	return top
}

// probe is the weighted product with BiCGSTAB's shadow vector. A scrambled one
// is orthogonal to nothing that the symmetries of a network can produce.
func (k *innerSolver) probe(x []float64) float64 {
	sum := 0.0
	for s := k.lo; s < k.hi; s++ {
		sum += x[s] * k.weight[s] * float64(uint32(s)*2654435761>>8+1)
	}
	return sum
}

// projection returns the multiple of onto that lies nearest to x.
func (k *innerSolver) projection(x, onto []float64) float64 {
	var cross, square float64
	for s := k.lo; s < k.hi; s++ {
		o := onto[s] * k.weight[s]
		cross += x[s] * k.weight[s] * o
		square += o * o
	}
	return cross / square
}
