package frontier

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/disjoint"
)

// withTerminals sets the terminals: all nodes if none is given.
func withTerminals(net *network.Network, terminals []int) *network.Network {
	net.Terminals = terminals
	if terminals == nil {
		for v := range net.Nodes {
			net.Terminals = append(net.Terminals, v)
		}
	}
	return net
}

func link(net *network.Network, a, b int) {
	net.Links = append(net.Links, network.Link{From: int32(a), To: int32(b)})
}

func grid(rows, columns int, terminals ...int) *network.Network {
	net := &network.Network{Nodes: make([]network.Node, rows*columns)}
	for v := range net.Nodes {
		if (v+1)%columns != 0 {
			link(net, v, v+1)
		}
		if v+columns < len(net.Nodes) {
			link(net, v, v+columns)
		}
	}
	return withTerminals(net, terminals)
}

func complete(n int, terminals ...int) *network.Network {
	net := &network.Network{Nodes: make([]network.Node, n)}
	for a := range n {
		for b := range a {
			link(net, a, b)
		}
	}
	return withTerminals(net, terminals)
}

// backbone returns a long-haul network: random sites, their shortest spanning
// tree, and the shortest further links that each close a ring of some size.
// The terminals are the westernmost and easternmost sites.
func backbone(nodes, links int) *network.Network {
	r := rand.New(rand.NewPCG(1, 2))
	net := &network.Network{Nodes: make([]network.Node, nodes)}
	for v := range net.Nodes {
		net.Nodes[v] = network.Node{X: 2 * float64(v) / float64(nodes), Y: r.Float64()}
	}
	pairs := complete(nodes).Links
	length := func(l network.Link) float64 {
		a, b := net.Nodes[l.From], net.Nodes[l.To]
		return net.Distance(a.X, a.Y, b.X, b.Y)
	}
	pairs = slices.DeleteFunc(pairs, func(l network.Link) bool { return length(l) > 0.2 })
	slices.SortFunc(pairs, func(a, b network.Link) int { return cmp.Compare(length(a), length(b)) })
	joined, neighbours := disjoint.New(nodes), make([][]int32, nodes)
	add := func(l network.Link) {
		net.Links = append(net.Links, l)
		neighbours[l.From], neighbours[l.To] = append(neighbours[l.From], l.To), append(neighbours[l.To], l.From)
	}
	for _, l := range pairs {
		if joined.Join(l.From, l.To) {
			add(l)
		}
	}
	var within func(from, v, to int32, hops int) bool
	within = func(from, v, to int32, hops int) bool {
		return v == to || hops > 0 && slices.ContainsFunc(neighbours[v], func(w int32) bool { return w != from && within(v, w, to, hops-1) })
	}
	for _, l := range pairs {
		if len(net.Links) < links && !within(-1, l.From, l.To, 5) {
			add(l)
		}
	}
	return withTerminals(net, []int{0, nodes - 1})
}

// uniform gives all nodes one unavailability and all links another.
func uniform(net *network.Network, node, link float64) Parts {
	of := func(down float64, n int) []Part { return slices.Repeat([]Part{{Up: 1 - down, Down: down}}, n) }
	return Parts{of(node, len(net.Nodes)), of(link, len(net.Links)), of(link, len(net.Groups))}
}

// completeDown is the unavailability of a complete graph, from the size of
// the first node's component (Gilbert's recursion).
func completeDown(n int, q float64) float64 {
	down := make([]float64, n+1)
	for m := 2; m <= n; m++ {
		ways := 1.0
		for k := 1; k < m; k++ {
			down[m] += ways * (1 - down[k]) * math.Pow(q, float64(k*(m-k)))
			ways *= float64(m-k) / float64(k)
		}
	}
	return down[n]
}

func TestCompleteGraphKeepsTinyProbabilities(t *testing.T) {
	for _, q := range []float64{0.5, 0.01, 1e-18} {
		net := complete(10)
		if got, want := solve(t, prepare(t, net, Budget{}), uniform(net, 0, q)), completeDown(10, q); !got.Exact || !near(got.Down, want, 1e-12) {
			t.Errorf("q = %g: got %+v, want Down %g", q, got, want)
		}
	}
}

func TestCutCountsGiveTheSpanningTrees(t *testing.T) {
	const n, links = 10, 45 // Cayley: n^(n−2) trees
	net := complete(n)
	cuts, err := prepare(t, net, Budget{}).CutCounts(t.Context(), uniform(net, 0, 0.1))
	if err != nil {
		t.Fatal(err)
	}
	trees := new(big.Int).Binomial(links, n-1)
	trees.Sub(trees, cuts[links-(n-1)])
	if trees.Int64() != 1e8 {
		t.Errorf("%v spanning trees, want 1e8", trees)
	}
}

// One arm of a bridge is so long that at even odds it is up with a chance that underflows.
func TestCutCountsWithALongArm(t *testing.T) {
	const arm = 1100
	net := grid(1, arm+3, 0, arm+1)
	link(net, 0, arm+2)
	link(net, arm, arm+2)
	cuts, err := prepare(t, net, Budget{}).CutCounts(t.Context(), uniform(net, 0, 0.1))
	// Three failed links have two, one or none in the arm.
	const triples = arm*(arm-1)/2 + 5*arm + 3
	if err != nil || cuts[1].Sign() != 0 || cuts[2].Int64() != arm+1 || cuts[3].Int64() != triples || cuts[arm+4].Int64() != 1 {
		t.Errorf("wrong counts, or %v", err)
	}
}

func TestWorkersChangeNoBit(t *testing.T) {
	net := grid(11, 11, 0, 120) // its widest layers are shared
	parts := uniform(net, 0, 0.1)
	for _, memory := range []int64{0, 24 << 20} {
		one := solve(t, onlySweeps(t, net, Budget{Memory: memory, Workers: 1}), parts)
		many := solve(t, onlySweeps(t, net, Budget{Memory: memory, Workers: 5}), parts)
		if one.Up != many.Up || one.Down != many.Down || one.Gap != many.Gap || one.Exact != (memory == 0) {
			t.Errorf("memory %d: one worker gives %+v, five give %+v", memory, one, many)
		}
	}
}

func TestConcurrentUseWithChangingParts(t *testing.T) {
	net := grid(4, 4, 0, 15)
	shared := prepare(t, net, Budget{})
	var group sync.WaitGroup
	for i := range 4 {
		parts := uniform(net, float64(i%2)/100, float64(i+1)/10)
		want := solve(t, prepare(t, net, Budget{}), parts)
		group.Go(func() {
			for range 20 {
				if got, err := shared.Solve(t.Context(), parts); got != want || err != nil {
					t.Errorf("got %+v, %v, want %+v", got, err, want)
				}
			}
		})
	}
	group.Wait()
}

func holds(bounds, exact Answer) bool {
	const slack = 1 + 0x1p-52
	return bounds.Up <= exact.Up*slack && bounds.Down <= exact.Down*slack &&
		exact.Up <= (bounds.Up+bounds.Gap)*slack && exact.Down <= (bounds.Down+bounds.Gap)*slack &&
		near(bounds.Up+bounds.Down+bounds.Gap, 1, 1e-9)
}

func TestBoundsHold(t *testing.T) {
	inexact := 0
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 3))
		net := grid(5, 6, r.Perm(30)[:2+r.IntN(3)*r.IntN(15)]...)
		net.Gateways = r.Perm(30)[:r.IntN(3)]
		net.Groups = []network.Group{{Nodes: r.Perm(30)[:r.IntN(2)], Links: r.Perm(49)[:3]}}
		parts := uniform(net, 0.01*float64(r.IntN(2)), []float64{1e-7, 0.1, 0.5, 0.99}[r.IntN(4)])
		full, small := prepare(t, net, Budget{}), prepare(t, net, Budget{Memory: 1 + r.Int64N(40_000), Work: 1 + r.Int64N(40_000)})
		got, want := solve(t, small, parts), solve(t, full, parts)
		if !want.Exact || !holds(got, want) || got.Exact == math.IsNaN(got.Frequency) {
			t.Fatalf("seed %d: %+v does not bound %+v", seed, got, want)
		}
		if !got.Exact {
			inexact++
		}
		bounds, err1 := small.Served(t.Context(), parts)
		exact, err2 := full.Served(t.Context(), parts)
		if err := errors.Join(err1, err2); err != nil || !slices.EqualFunc(bounds, exact, holds) {
			t.Fatalf("seed %d: %v; served %+v does not bound %+v", seed, err, bounds, exact)
		}
	}
	if inexact < 75 {
		t.Errorf("only %d cases were past their budget", inexact)
	}
}

func TestBoundsNearOneHoldToTheLastPlace(t *testing.T) {
	net := complete(15)
	a, down := solve(t, prepare(t, net, Budget{Memory: 16 << 20}), uniform(net, 0, 0.1)), completeDown(15, 0.1)
	if a.Exact || !holds(a, Answer{Up: 1 - down, Down: down}) {
		t.Errorf("%+v does not bound an unavailability of %g", a, down)
	}
}

func TestWideFrontiersGiveUsefulBounds(t *testing.T) {
	for _, c := range []struct {
		name      string
		net       *network.Network
		q, widest float64
	}{
		{"packed", grid(14, 14, 0, 195), 0.1, 0.01},
		{"wide", grid(20, 20), 0.01, 1e-4},
		{"dense", complete(200), 0.1, 1e-3},
		{"beyond any key", complete(300, 0, 1), 0.1, 0.11},
	} {
		s, parts := prepare(t, c.net, Budget{Work: 40_000_000, Memory: 64 << 20}), uniform(c.net, 0, c.q)
		if a := solve(t, s, parts); a.Exact || !(a.Gap < c.widest) || !(a.Down > 0) {
			t.Errorf("%s: %+v, want a gap below %g", c.name, a, c.widest)
		}
	}
}

func TestExactOnlyAnswersRefusePastTheBudget(t *testing.T) {
	net := grid(8, 8, 0, 63)
	s, parts := prepare(t, net, Budget{Memory: 100_000}), uniform(net, 0, 0.1)
	if _, err := s.CutCounts(t.Context(), parts); !errors.Is(err, ErrBudget) {
		t.Errorf("CutCounts: %v", err)
	}
	if _, err := s.Birnbaum(t.Context(), parts); !errors.Is(err, ErrBudget) {
		t.Errorf("Birnbaum: %v", err)
	}
	if _, err := Prepare(t.Context(), grid(100, 100), Budget{Memory: 1 << 20}); !errors.Is(err, ErrBudget) {
		t.Errorf("Prepare: %v", err)
	}
}

func TestManyLocalGroupsStayExact(t *testing.T) {
	// In a chain of triangles each group holds the two short sides of one.
	const triangles, q = 300, 0.01
	net := grid(1, 2*triangles+1)
	for i := range triangles {
		link(net, 2*i, 2*i+2)
		net.Groups = append(net.Groups, network.Group{Links: []int{2 * i, 2*i + 1}})
	}
	p := 1 - q
	want := math.Pow(p*(p*p*p+3*p*p*q), triangles)
	if got := solve(t, prepare(t, net, Budget{}), uniform(net, 0, q)); !got.Exact || !near(got.Up, want, 1e-11) {
		t.Errorf("got %+v, want Up %g", got, want)
	}
}

func TestImportanceBesideALargeUnavailability(t *testing.T) {
	// In a bridge whose links at the source are poor, the far side fails only in pairs.
	net := &network.Network{Nodes: make([]network.Node, 4), Terminals: []int{0, 3}}
	for _, l := range [][2]int{{0, 1}, {0, 2}, {1, 2}, {1, 3}, {2, 3}} {
		link(net, l[0], l[1])
	}
	parts := uniform(net, 0, 1e-18)
	parts.Links[0], parts.Links[1] = Part{Up: 0.7, Down: 0.3}, Part{Up: 0.6, Down: 0.4}
	parts.Links[3].Flow = 1
	s, want := prepare(t, net, Budget{}), enumerate(net, parts)
	importance, err := s.Birnbaum(t.Context(), parts)
	links := importance.Links
	if err != nil || !slices.EqualFunc(links, want.birnbaum[4:], func(a, b float64) bool { return near(a, b, 1e-11) }) {
		t.Errorf("got %g, %v, want %g", links, err, want.birnbaum[4:])
	}
	if got := solve(t, s, parts); !near(got.Frequency, want.Frequency, 1e-11) {
		t.Errorf("frequency %g, want %g", got.Frequency, want.Frequency)
	}
}

func TestBadInputIsAnError(t *testing.T) {
	if _, err := Prepare(t.Context(), grid(2, 2, 0, 4), Budget{}); err == nil {
		t.Error("a terminal out of range was accepted")
	}
	net := grid(3, 3)
	s := prepare(t, net, Budget{})
	for _, bad := range []Part{{}, {Up: math.NaN()}, {Up: 2, Down: -1}, {Up: 1, Flow: -1}} {
		parts := uniform(net, 0, 0.1)
		parts.Links[3] = bad
		if _, err := s.Solve(t.Context(), parts); err == nil {
			t.Errorf("%+v was accepted", bad)
		}
	}
	if _, err := s.Solve(t.Context(), Parts{}); err == nil {
		t.Error("missing parts were accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Solve(ctx, uniform(net, 0, 0.1)); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}
