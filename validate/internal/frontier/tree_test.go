package frontier

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
)

// piecesOf returns the pieces and the districts.
func piecesOf(t testing.TB, s *Solver) []*piece {
	service, err := s.prepareService(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	sys, err := s.prepareSystem(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	pieces := slices.Clone(sys.pieces)
	for _, d := range service.districts {
		pieces = append(pieces, d.piece)
	}
	return pieces
}

// onlyTrees returns a solver that has trees for all its pieces, whatever they cost.
func onlyTrees(t testing.TB, net *network.Network, b Budget) *Solver {
	s := prepare(t, net, b)
	for _, p := range piecesOf(t, s) {
		err := p.readySweep(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		p.choice.ordered = true
		if p.choice.first, err = p.decompose(t.Context(), math.Inf(1), new(1e4)); p.choice.first == nil {
			t.Fatalf("no tree: %v", err)
		}
	}
	return s
}

// onlySweeps returns a solver that has no trees.
func onlySweeps(t testing.TB, net *network.Network, b Budget) *Solver {
	s := prepare(t, net, b)
	for _, p := range piecesOf(t, s) {
		if err := p.readySweep(t.Context()); err != nil {
			t.Fatal(err)
		}
		p.choice = nil
	}
	return s
}

func TestTreesAgainstEnumeration(t *testing.T) {
	for seed := range cases(700) {
		net, parts := randomCase(rand.New(rand.NewPCG(seed, 4)), 9)
		compare(t, onlyTrees(t, net, Budget{}), parts, enumerate(net, parts))
		if t.Failed() {
			t.Fatalf("seed %d: %+v\n%+v", seed, net, parts)
		}
	}
}

// hubs returns a random network of the given treewidth or less, with hubs as a
// community mesh has: each node joins most of a clique of earlier ones.
func hubs(r *rand.Rand, nodes, width int) *network.Network {
	net := complete(width)
	cliques := [][]int{slices.Clone(net.Terminals)}
	for v := width; v < nodes; v++ {
		net.Nodes = append(net.Nodes, network.Node{})
		clique := slices.Clone(cliques[r.IntN(len(cliques))])
		for _, i := range r.Perm(width)[:1+r.IntN(width)] {
			link(net, v, clique[i])
		}
		clique[r.IntN(width)] = v
		cliques = append(cliques, clique)
	}
	net.Gateways, net.Terminals = []int{0, nodes - 1}, r.Perm(nodes)[:nodes/2]
	return net
}

// answers holds all that a tree can find.
type answers struct {
	whole            Answer
	served, outages  []Answer
	birnbaum, shares []float64
}

func askAll(ctx context.Context, s *Solver, parts Parts) (a answers, err error) {
	var errs [5]error
	a.whole, errs[0] = s.Solve(ctx, parts)
	a.served, errs[1] = s.Served(ctx, parts)
	a.outages, errs[4] = s.ServedFrequency(ctx, parts)
	var importance Importance
	importance, errs[2] = s.Birnbaum(ctx, parts)
	a.birnbaum = importance.all()
	weights := make([]float64, len(parts.Nodes))
	for v := range weights {
		weights[v] = float64(v % 4)
	}
	importance, _, errs[3] = s.ServedImportance(ctx, parts, weights)
	a.shares = importance.all()
	return a, errors.Join(errs[:]...)
}

// These networks are beyond enumeration, and have parts of every kind, from surely
// down to surely up.
func TestTreesAgainstSweeps(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 5))
		net := hubs(r, 12+r.IntN(14), 2+r.IntN(3))
		n := len(net.Nodes)
		net.Gateways, net.Terminals = r.Perm(n)[:r.IntN(4)], r.Perm(n)[:[]int{2, 5, n}[r.IntN(3)]]
		for range r.IntN(4) {
			net.Groups = append(net.Groups, network.Group{Nodes: r.Perm(n)[:r.IntN(3)], Links: r.Perm(len(net.Links))[:r.IntN(6)]})
		}
		scale, perfectNodes := []float64{0.6, 0.01, 1e-9}[r.IntN(3)], r.IntN(2) == 0
		parts := uniform(net, 0, 0)
		for kind, list := range [][]Part{parts.Nodes, parts.Links, parts.Groups} {
			for i := range list {
				switch down, roll := scale*(0.5+r.Float64()), r.IntN(20); {
				case roll < 2 || kind == 0 && perfectNodes:
				case roll == 2 && kind == 1:
					list[i] = Part{Down: 1}
				default:
					list[i] = Part{Up: 1 - down, Down: down, Flow: down * r.Float64()}
				}
			}
		}
		got, err1 := askAll(t.Context(), onlyTrees(t, net, Budget{}), parts)
		want, err2 := askAll(t.Context(), onlySweeps(t, net, Budget{}), parts)
		if err := errors.Join(err1, err2); err != nil {
			t.Fatal(err)
		}
		same := func(a, b Answer) bool {
			return a.Exact && b.Exact && near(a.Up, b.Up, 1e-12) && near(a.Down, b.Down, 1e-12)
		}
		if !same(got.whole, want.whole) || !near(got.whole.Frequency, want.whole.Frequency, 1e-9) || !slices.EqualFunc(got.served, want.served, same) {
			t.Fatalf("seed %d: trees give %+v, and sweeps %+v", seed, got, want)
		}
		lost := 0.0
		for v, a := range want.served {
			lost += float64(v%4) * a.Down
			if x, y := got.outages[v], want.outages[v]; !same(x, y) || !near(x.Frequency, y.Frequency, 1e-9) {
				t.Errorf("seed %d: outages of node %d: %+v, want %+v", seed, v, x, y)
			}
		}
		for i, b := range want.birnbaum {
			if !(math.Abs(got.birnbaum[i]-b) <= 1e-10*b+1e-28*min(want.whole.Up, want.whole.Down)) {
				t.Errorf("seed %d: Birnbaum of part %d = %g, want %g", seed, i, got.birnbaum[i], b)
			}
			if b := want.shares[i]; !(math.Abs(got.shares[i]-b) <= 1e-12*(b+lost)) {
				t.Errorf("seed %d: importance of part %d to service = %g, want %g", seed, i, got.shares[i], b)
			}
		}
	}
}

func TestTheCheaperEngineIsChosen(t *testing.T) {
	mesh, square := hubs(rand.New(rand.NewPCG(1, 6)), 250, 5), grid(10, 10, 0, 99)
	budget := Budget{Memory: 32 << 20, Work: 4_000_000}
	if a := solve(t, prepare(t, mesh, budget), uniform(mesh, 0.01, 0.01)); !a.Exact || a.Method != ByTree {
		t.Errorf("a mesh with hubs: %+v", a)
	}
	if a := solve(t, onlySweeps(t, mesh, budget), uniform(mesh, 0.01, 0.01)); a.Exact {
		t.Error("the mesh is too easy to show anything")
	}
	if a := solve(t, prepare(t, square, Budget{}), uniform(square, 0, 0.1)); !a.Exact || a.Method != BySweep {
		t.Errorf("a grid: %+v", a)
	}
	square.Gateways = []int{0}
	served, err := prepare(t, square, Budget{}).Served(t.Context(), uniform(square, 0, 0.1))
	if err != nil || !served[99].Exact || served[99].Method != BySweep {
		t.Errorf("a grid's service: %+v, %v", served, err)
	}
}

func TestEachEngineStandsInForTheOther(t *testing.T) {
	net := hubs(rand.New(rand.NewPCG(1, 6)), 250, 5)
	parts := uniform(net, 0.01, 0.01)
	want := solve(t, prepare(t, net, Budget{}), parts)

	s := prepare(t, net, Budget{})
	piecesOf(t, s)
	s.budget.Memory = 1 << 18
	if got := solve(t, s, parts); got.Exact || !holds(got, want) || got.Gap > 0.5 {
		t.Errorf("with no room for the tree, %+v does not bound %+v", got, want)
	}
	if _, err := s.Birnbaum(t.Context(), parts); !errors.Is(err, ErrBudget) {
		t.Errorf("with no room for the tree, Birnbaum gives %v", err)
	}

	s = onlySweeps(t, net, Budget{Work: 4_000_000})
	for _, p := range s.system.pieces {
		p.choice = new(choice)
	}
	if got := solve(t, s, parts); !got.Exact || got.Method != ByTree || !near(got.Down, want.Down, 1e-12) {
		t.Errorf("after a sweep that fails, got %+v, want %+v", got, want)
	}
}

func TestTreesOweNothingToWorkersOrEarlierCalls(t *testing.T) {
	net := hubs(rand.New(rand.NewPCG(2, 6)), 150, 4)
	shared := prepare(t, net, Budget{Workers: 4})
	var group sync.WaitGroup
	for i := range 4 {
		parts := uniform(net, float64(i%2)/100, float64(i+1)/10)
		want, err := askAll(t.Context(), prepare(t, net, Budget{Workers: 1}), parts)
		if err != nil || want.whole.Method != ByTree {
			t.Fatalf("%+v, %v", want.whole, err)
		}
		group.Go(func() {
			for range 3 {
				got, err := askAll(t.Context(), shared, parts)
				same := slices.EqualFunc(got.served, want.served, func(a, b Answer) bool { return a.Up == b.Up && a.Down == b.Down })
				if err != nil || !same || got.whole != want.whole || !slices.Equal(got.birnbaum, want.birnbaum) || !slices.Equal(got.shares, want.shares) {
					t.Errorf("case %d differs on a shared solver, or %v", i, err)
				}
			}
		})
	}
	group.Wait()
}

// Each engine's progress rises in small steps, and it stops at the report after a cancellation.
func TestProgressAndCancellation(t *testing.T) {
	square := grid(8, 8)
	square.Gateways = []int{0}
	for name, s := range map[string]*Solver{"tree": onlyTrees(t, square, Budget{}), "sweep": onlySweeps(t, square, Budget{})} {
		parts := uniform(square, 0, 0.1)
		ctx, cancel := context.WithCancel(t.Context())
		reports := 0
		_, err := s.Served(progress.With(ctx, func(float64) { reports++; cancel() }), parts)
		if cancel(); !errors.Is(err, context.Canceled) || reports > 2 {
			t.Errorf("%s: %v after %d reports", name, err, reports)
		}
		last, longest := 0.0, 0.0
		_, err = s.Served(progress.With(t.Context(), func(done float64) {
			if done < last {
				t.Errorf("%s: progress falls from %g to %g", name, last, done)
			}
			last, longest = done, max(longest, done-last)
		}), parts)
		if err != nil || last < 0.7 || longest > 0.25 {
			t.Errorf("%s: progress ends at %g, with a leap of %g, and %v", name, last, longest, err)
		}
	}
}

func TestSettingUpReportsItsProgress(t *testing.T) {
	net := hubs(rand.New(rand.NewPCG(1, 6)), 250, 5)
	var heard []float64
	_, err := prepare(t, net, Budget{}).prepareSystem(progress.With(t.Context(), func(done float64) { heard = append(heard, done) }))
	if heard = slices.Compact(heard); err != nil || len(heard) < 20 || !slices.IsSorted(heard) || slices.Max(heard) > setUpShare {
		t.Errorf("heard %v, and %v", heard, err)
	}
}

// A call's own budget is half of what a solve takes.
func TestASequenceIsExactWhileItsRecordServes(t *testing.T) {
	square := grid(7, 7)
	for name, net := range map[string]*network.Network{"sweep": square, "tree": hubs(rand.New(rand.NewPCG(1, 6)), 120, 5)} {
		whole := prepare(t, net, Budget{})
		left := whole.budget
		if _, err := whole.solve(t.Context(), uniform(net, 0, 0.1), &left); err != nil {
			t.Fatal(err)
		}
		each := Budget{Work: (2*defaultWork - left.Work - statesPerPair*left.pairs) / 2}
		if solve(t, prepare(t, net, each), uniform(net, 0, 0.1)).Exact {
			t.Fatalf("%s: one call's budget is enough", name)
		}
		sequence, err := NewSequence(t.Context(), net, each, 30)
		if err != nil {
			t.Fatal(err)
		}
		for i := range 30 {
			parts := uniform(net, 0, float64(i)/100)
			if got, err := sequence.Solve(parts); err != nil || !got.Exact || !near(got.Down, solve(t, whole, parts).Down, 1e-12) {
				t.Fatalf("%s, call %d: %+v, %v", name, i, got, err)
			}
		}
		// No record serves where other parts are perfect each time.
		for i := range 70 {
			parts := uniform(net, 0, 0.1)
			parts.Links[len(net.Links)-1-i] = Part{Up: 1}
			if got, err := sequence.Solve(parts); err != nil || !got.Exact && !holds(got, solve(t, whole, parts)) {
				t.Fatalf("%s, changing call %d: %+v, %v", name, i, got, err)
			}
		}
		if sequence.ample {
			t.Errorf("%s: the sequence goes on at twice its budget", name)
		}
	}
}
