package markov

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/models/network"
)

var overloads = flag.Uint64("overloads", 31, "how many random overloaded networks to solve both ways")

// overloaded returns a ring of links that may be down far longer than up, and may queue by priority.
func overloaded(seed uint64) *network.Network {
	r := rand.New(rand.NewPCG(seed, 0))
	net := graph(nil, []int{0, 1}, 0, 1, 1, 2, 2, 3, 3, 0, 0, 2)
	net.Crews = r.IntN(3)
	decades, load := 6*r.Float64(), math.Pow(10, -1+6*r.Float64())
	for i := range net.Links {
		failure := math.Pow(10, decades*r.Float64())
		net.Links[i].Law = law(failure, failure/load*math.Pow(10, decades/2*(r.Float64()-0.5)))
		if net.Crews > 0 && seed%2 == 0 {
			net.Links[i].Law.Priority = r.IntN(3)
		}
	}
	return net
}

// Elimination subtracts nothing, so it is right whatever the rates. An iteration
// must agree with it or decline, however seldom the chain has every part up.
func TestIterationIsRightOrDeclines(t *testing.T) {
	declined := 0
	for seed := range *overloads {
		net := overloaded(seed)
		full := must(NewFull(t.Context(), net, Budget{}))
		g, up := full.g, full.up()
		want := floats.Dot(g.eliminatedShares(0), up)
		p, _, err := full.LongRun(t.Context())
		if err != nil || !(math.Abs(p.Up-want) <= 1e-8*want) {
			t.Errorf("network %d: the availability is %g, and not %g (%v)", seed, p.Up, want, err)
		}
		// A large chain has only the iteration.
		for _, from := range []int{0, g.oftenVisited(0)} {
			inner := newInnerSolver(g, 0, g.newWorkCounter(t.Context()))
			cycle := func(reward []float64) float64 {
				inner.lo, inner.hi, inner.stay[from] = 0, g.states(), 0
				err = cmp.Or(err, inner.refine(reward))
				return inner.collect(from, reward, make([]float64, g.states()))
			}
			err = nil
			got := cycle(up) / cycle(filled(g.states(), 1))
			switch {
			case !errors.Is(err, ErrTooLarge):
				near(t, fmt.Sprint("network ", seed, " from state ", from), got, want, 1e-8)
			case from == g.oftenVisited(0) && net.Crews != 1: // which goes round its queue in one order for very long
				declined++
			}
		}
	}
	if declined > int(*overloads)/10 {
		t.Errorf("%d of %d networks are declined even from a state that they often visit", declined, *overloads)
	}
	t.Log(declined, "declined")
}

// Seven like links and two crews are a birth-and-death chain, spelt out in thousands of states.
func TestOverloadedCrews(t *testing.T) {
	const links, load = 7, 1e4
	net := parallel(links, law(load, 1))
	net.Crews = 2
	var up, all float64
	for failed, share := 0.0, 1.0; failed <= links; failed, share = failed+1, share*(links-failed)*load/min(failed+1, 2) {
		up, all = all, all+share
	}
	full := must(NewFull(t.Context(), net, Budget{}))
	p, _, err := full.LongRun(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	near(t, "availability", p.Up, up/all, 1e-9)
	near(t, "the shares of the up states", floats.Dot(must(full.Stationary(t.Context())), full.up()), up/all, 1e-9)
}
