package products

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
)

func lattice(side int) *network.Network {
	net := &network.Network{Nodes: make([]network.Node, side*side)}
	for v := range int32(side * side) {
		if int(v+1)%side > 0 {
			net.Links = append(net.Links, network.Link{From: v, To: v + 1})
		}
		if int(v)+side < side*side {
			net.Links = append(net.Links, network.Link{From: v, To: v + int32(side)})
		}
	}
	return net
}

func TestDeepeningFindsTheBreadthFirstPathAndCountsNoFalseOne(t *testing.T) {
	r, detours := rand.New(rand.NewPCG(1, 2)), 0
	for i := range 1500 {
		n := 2 + r.IntN(9)
		net := &network.Network{Nodes: make([]network.Node, n)}
		for range r.IntN(2 * n) {
			ends := r.Perm(n)
			net.Links = append(net.Links, network.Link{From: int32(ends[0]), To: int32(ends[1])})
		}
		closed := r.Uint64() & r.Uint64()
		open := func(a arc) bool { return closed>>a.index()&1 == 0 }
		f, plain := newPathFinder(arcsOf(net), 0, 1), newPathFinder(arcsOf(net), 0, 1)
		var want []arc
		reached := slices.Contains(plain.spread(0, open), 1)
		for v := 1; reached && v != 0; v = plain.via[v].from {
			want = slices.Insert(want, 0, plain.via[v])
		}
		if got, found := f.shortest(open); found != reached || !slices.Equal(got, want) {
			t.Fatalf("graph %d: got %v, want %v", i, got, want)
		}
		if reached && len(want) > f.toTarget[0] {
			detours++
		}
		if least, all := f.fewestPaths(), simplePaths(f.arcs, 0, 1); least > all || least == 0 && all > 0 {
			t.Fatalf("graph %d has %g paths, and not at least %g", i, all, least)
		}
	}
	if detours < 50 {
		t.Errorf("only %d paths had a detour", detours)
	}
}

// simplePaths counts those from v to node 1 that avoid a set of nodes.
func simplePaths(arcs [][]arc, v int, avoid uint) (count float64) {
	if v == 1 {
		return 1
	}
	for _, a := range arcs[v] {
		if avoid>>a.to&1 == 0 {
			count += simplePaths(arcs, a.to, avoid|1<<a.to)
		}
	}
	return count
}

func TestAHopelessExpansionIsNotBegun(t *testing.T) {
	steps := 0
	_, err := Expand(progress.With(t.Context(), func(float64) { steps++ }), lattice(30), 0, 899, 1_000_000)
	if !errors.Is(err, ErrTooMany) || steps > 0 {
		t.Errorf("ended with %v after %d steps", err, steps)
	}
}

func TestAnEventTakesWorkByItsPathAndNotByTheGraph(t *testing.T) {
	const side, events = 100, 500
	net := lattice(side)
	tree, err := newEventTree(net, 0, side*side-1, laws.Even(net))
	if err != nil {
		t.Fatal(err)
	}
	for tree.push(&event{probability: 1}); tree.now.Events < events; {
		tree.decide(tree.open.take())
	}
	if each := tree.work / events; each > len(net.Links)/5 {
		t.Errorf("an event takes %d steps among %d links", each, len(net.Links))
	}
}
