package relay

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// paper is the published mission, with a link lifetime that is easier to state.
func paper() Problem {
	return Problem{
		Nodes: 10, MaxHops: 5, Width: 1000, Height: 1000, Range: 300, InRange: 0.21479333882308138, InRangeDistance: 192.3740651876119,
		Transmit: 0.5, Exponent: 3, Threshold: 1, Packets: 5, Slots: 1000, Reservation: 1000,
		Survival: func(slots float64) float64 { return math.Exp(-slots / 5000) },
	}
}

func solved(t *testing.T, p Problem, seed uint64) *Solver {
	t.Helper()
	s := NewSolver(p, seed)
	if err := s.Refine(t.Context(), 2); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestCapture(t *testing.T) {
	for _, c := range []struct {
		exponent, threshold float64
		n                   int
		want                float64
	}{
		// One interferer gives θ^−δ / 2. The others are from a separate program.
		{1, 1, 1, 0.5}, {2, 4, 1, 0.125}, {20, 1024, 1, 0.25},
		{3, 1, 2, 0.25106778316809875}, {3, 1, 10, 0.0474740682688005}, {4, 2, 3, 0.13557866539876856},
		// With α = 2, E[1/S] for two is the integral of uv/(u+v) over the unit square.
		{2, 1, 2, 2 * (1 - math.Ln2) / 3},
	} {
		p := paper()
		p.Exponent, p.Threshold = c.exponent, c.threshold
		if got := newCapture(&p).past(c.n, nil); !(math.Abs(got/c.want-1) < 1e-11) {
			t.Errorf("%+v: got %.15g", c, got)
		}
	}
}

// With one interferer and θ < 1, a hop fails with chance θ^δ / 2.
func TestLowThresholdIsSampled(t *testing.T) {
	p := paper()
	p.Nodes, p.MaxHops, p.InRange, p.Transmit, p.Threshold, p.Packets, p.Slots = 3, 1, 1, 1, 0.125, 1, 1
	p.Survival = func(float64) float64 { return 1 }
	s := solved(t, p, 1)
	stderr := s.Stderr(func(x *Solution) float64 { return x.Late })
	if got := s.Solution().Late; s.Exact() || stderr > 0.002 || !(math.Abs(got-0.125) < 4.9*stderr) {
		t.Errorf("got %g ± %g, want 0.125", got, stderr)
	}
}

// An exponential lifetime makes the sum over attempts a generating function.
func TestPathAgainstGeneratingFunction(t *testing.T) {
	const hops, g = 3, 0.2
	for _, packets := range []int64{1, 5, 2000} {
		p := paper()
		p.Packets, p.Slots, p.Reservation = packets, 1e9, 1e9
		path := newPath(&p, hops, math.Log(g), maxTerms)
		z := math.Exp(-hops * hops / 5000.0)
		want := math.Pow(g*z/(1-(1-g)*z), float64(packets))
		got := path.done[len(path.done)-1]
		if mean := float64(packets) / (1 - (1-g)*z); !(math.Abs(got/want-1)+math.Abs(path.attempts/got/mean-1)+math.Abs(got+path.broken-1) < 1e-9) {
			t.Errorf("%d packets: success %g, want %g; attempts %g, want %g; broken %g", packets, got, want, path.attempts/got, mean, path.broken)
		}
	}
}

func TestEndingsAddUp(t *testing.T) {
	for _, reservation := range []float64{3, 5, 17.5, 200} {
		p := paper()
		p.Slots, p.Reservation = int64(reservation), reservation
		if x := solved(t, p, 1).Solution(); !(math.Abs(x.Success+x.Broken+x.Late-1) < 1e-13) {
			t.Errorf("reservation %g: %g + %g + %g", reservation, x.Success, x.Broken, x.Late)
		}
	}
}

func TestWalksAgainstPowersOfTheAdjacencyMatrix(t *testing.T) {
	p := paper()
	p.Walks, p.MaxHops = true, 9
	f := newField(&p)
	for seed := range uint64(300) {
		f.place(rand.NewPCG(seed, 1))
		sites := append([]site{f.source}, f.unseen[0]...)
		adjacent := mat.NewDense(p.Nodes, p.Nodes, nil)
		adjacent.Apply(func(i, j int, _ float64) float64 {
			if i != j && math.Hypot(sites[i].x-sites[j].x, sites[i].y-sites[j].y) <= p.Range {
				return 1
			}
			return 0
		}, adjacent)
		counts := newHopCounts(p.MaxHops)
		f.survey(rand.NewPCG(seed, 1), &counts)
		var power mat.Dense
		var got [2]float64
		for links := 1; links <= p.MaxHops; links++ {
			power.Pow(adjacent, links)
			want := 0.0
			for _, walks := range power.RawRowView(0)[1:] {
				want += min(walks, 1)
			}
			got[links%2] += counts.walks[links]
			if got[links%2] != want {
				t.Fatalf("seed %d: %g targets have a walk of %d links, want %g", seed, got[links%2], links, want)
			}
		}
	}
}

// The spread of 100 values is within 35% of the truth for all but one set of
// seeds in a million.
func TestStderrIsTheSpreadOverSeeds(t *testing.T) {
	p := paper()
	p.Walks = true
	var values, stderrs []float64
	for seed := range uint64(100) {
		s := solved(t, p, seed)
		values, stderrs = append(values, s.Solution().Broken), append(stderrs, s.Stderr(func(x *Solution) float64 { return x.Broken }))
	}
	if ratio := stat.StdDev(values, nil) / stat.Mean(stderrs, nil); !(math.Abs(ratio-1) < 0.35) {
		t.Errorf("the spread is %.2f standard errors", ratio)
	}
}

func TestAnUnseenHopCountIsNotTakenForImpossible(t *testing.T) {
	p := paper()
	p.Range, p.InRange = 2, 1.25e-5
	s := solved(t, p, 1)
	if stderr := s.Stderr(func(x *Solution) float64 { return x.Hops }); s.Solution().Hops != 1 || stderr < 0.1 {
		t.Errorf("%g ± %g hops", s.Solution().Hops, stderr)
	}
	// Only a path of five hops would be late.
	p.Transmit, p.Slots, p.Reservation = 0, 20, 20
	if solved(t, p, 1).Stderr(func(x *Solution) float64 { return x.Late }) == 0 {
		t.Error("the chance of being late is given as exact")
	}
}

func TestNearbyProblemsShareRandomNumbers(t *testing.T) {
	hops := func(x *Solution) float64 { return x.Hops }
	for seed := range uint64(10) {
		p := paper()
		a := solved(t, p, seed)
		p.Range += 0.001
		if step := hops(solved(t, p, seed).Solution()) - hops(a.Solution()); math.Abs(step) > a.Stderr(hops)/5 {
			t.Errorf("seed %d: a millimetre of range changes the hops by %g", seed, step)
		}
	}
}

func TestLimits(t *testing.T) {
	p := paper()
	p.Threshold, p.Transmit, p.InRange, p.Packets, p.Slots = 0.5, 1, 1, 1e6, 1e11
	if err := NewSolver(p, 1).Refine(t.Context(), 1); !errors.Is(err, ErrTooLong) {
		t.Errorf("a million packets: got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := NewSolver(paper(), 1).Refine(ctx, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: got %v", err)
	}
}
