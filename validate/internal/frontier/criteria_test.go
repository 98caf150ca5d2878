package frontier

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
)

// criterionCase is a randomCase whose criterion has the keys that the bits of kind choose.
func criterionCase(r *rand.Rand, kind, failing int) (*network.Network, Parts) {
	net, parts := randomCase(r, failing)
	for len(net.Nodes) > 6 || len(net.Links) <= len(net.Nodes) {
		net, parts = randomCase(r, failing)
	}
	n := len(net.Nodes)
	net.Terminals, net.Gateways = r.Perm(n)[:1+r.IntN(n)], nil
	for v := range net.Nodes {
		net.Nodes[v].Weight = []float64{0, 0.1, 0.7, 2, 1.0 / 3}[r.IntN(5)]
	}
	for i := range net.Links {
		net.Links[i].OneWay, net.Links[i].Capacity = kind&1 != 0 && r.IntN(3) > 0, float64(r.IntN(4))/2
	}
	if kind&2 != 0 {
		net.Requirements.MaxHops = 1 + r.IntN(3)
	}
	if kind&4 != 0 {
		net.Requirements.MinFlow = float64(1+r.IntN(4)) / 2
	}
	if kind&8 != 0 {
		net.Requirements.AtLeast = 1 + r.IntN(len(net.Terminals))
	}
	if kind&16 != 0 {
		net.Requirements.AtLeastShare = float64(1+r.IntN(10)) / 10
	}
	if kind&32 != 0 {
		net.Gateways = r.Perm(n)[:1+r.IntN(2)]
	}
	return net, parts
}

// servedFrom relaxes every arc, and tries every cut. out is by node, then link.
func servedFrom(net *network.Network, out []bool, sources []int) []bool {
	n, need := len(net.Nodes), net.Requirements
	arcs := func(visit func(from, to int32, capacity float64)) {
		for i, l := range net.Links {
			if !out[n+i] && !out[l.From] && !out[l.To] {
				visit(l.From, l.To, l.Carries())
				if !l.OneWay {
					visit(l.To, l.From, l.Carries())
				}
			}
		}
	}
	hops, roots := slices.Repeat([]int{99}, n), 0
	for _, v := range sources {
		if !out[v] {
			hops[v], roots = 0, roots|1<<v
		}
	}
	for range n {
		arcs(func(from, to int32, _ float64) { hops[to] = min(hops[to], hops[from]+1) })
	}
	short := 0
	for behind := 1; need.MinFlow > 0 && behind < 1<<n; behind++ {
		if behind&roots != 0 || behind&^short == 0 {
			continue
		}
		cut := 0.0
		arcs(func(from, to int32, capacity float64) { cut += capacity * float64(behind>>to&^(behind>>from)&1) })
		if cut < need.MinFlow {
			short |= behind
		}
	}
	served := make([]bool, n)
	for v := range served {
		served[v] = hops[v] < n && (need.MaxHops == 0 || hops[v] <= need.MaxHops) && short>>v&1 == 0
	}
	return served
}

func judgeCriterion(net *network.Network, out []bool) (up bool, unserved int, served []bool) {
	c, need := net.Criterion(), net.Requirements
	choices := [][]int{c.Sources}
	for i := 0; c.AnyComponent && i < len(c.Terminals); i++ {
		choices = append(choices, c.Terminals[i:i+1])
	}
	if need.AtLeast == 0 && need.AtLeastShare == 0 {
		need.AtLeast = len(c.Terminals)
	}
	unserved = len(c.Terminals)
	for _, sources := range choices {
		served = servedFrom(net, out, sources)
		count, weight, whole := 0, 0.0, 0.0
		for _, v := range c.Terminals {
			whole += net.Nodes[v].Weight
			if served[v] {
				count, weight = count+1, weight+net.Nodes[v].Weight
			}
		}
		up = up || count >= need.AtLeast && weight >= need.AtLeastShare*whole-1e-12
		unserved = min(unserved, len(c.Terminals)-count)
	}
	return up, unserved, served
}

func TestEveryCriterionAgainstEnumeration(t *testing.T) {
	for kind := range 64 {
		uncertain := 0
		for seed := range uint64(16) {
			net, parts := criterionCase(rand.New(rand.NewPCG(seed, uint64(kind))), kind, 6-kind&4/4)
			want := enumerate(net, parts)
			s := prepare(t, net, Budget{})
			compare(t, s, parts, want)
			if s.net != nil && len(s.system.pieces) > 0 {
				compareBoxes(t, s, parts, want)
			}
			if t.Failed() {
				t.Fatalf("kind %06b, seed %d: %+v\n%+v", kind, seed, net, parts)
			}
			if want.Up > 0 && want.Down > 0 {
				uncertain++
			}
		}
		if uncertain < 3 {
			t.Errorf("kind %06b: only %d networks can be both up and down", kind, uncertain)
		}
	}
}

// compareBoxes tries the general method where a sweep would be chosen.
func compareBoxes(t *testing.T, s *Solver, parts Parts, want truth) {
	values, _ := s.system.evaluate(parts)
	got, err := s.newBoxSearch(values, false).solve(t.Context(), s.budget)
	if err != nil || !got.Exact || !near(got.Up, want.Up, 1e-12) || !near(got.Down, want.Down, 1e-12) || !near(got.Frequency, want.Frequency, 1e-9) {
		t.Errorf("decomposed: %+v, %v, want %+v", got, err, want.Answer)
	}
}

func TestOutageSizesAgainstEnumeration(t *testing.T) {
	for seed := range uint64(600) {
		kind := int(seed) % 64
		if seed%3 > 0 {
			kind &= 32
		}
		net, parts := criterionCase(rand.New(rand.NewPCG(seed, 2)), kind, 7)
		all := slices.Concat(parts.Nodes, parts.Links, parts.Groups)
		want := make([]Answer, len(net.Terminals))
		var visit func(i int, down []bool, p float64)
		visit = func(i int, down []bool, p float64) {
			if p == 0 {
				return
			}
			if i < len(all) {
				visit(i+1, append(down, false), p*all[i].Up)
				visit(i+1, append(down, true), p*all[i].Down)
				return
			}
			_, unserved, _ := judgeCriterion(net, unusable(net, down))
			for k := range want {
				if unserved > k {
					want[k].Down += p
				} else {
					want[k].Up += p
				}
			}
		}
		visit(0, nil, 1)
		got, err := UnservedAtLeast(t.Context(), net, parts, Budget{})
		if err != nil || !slices.EqualFunc(got, want, func(a, b Answer) bool { return a.Exact && near(a.Up, b.Up, 1e-12) && near(a.Down, b.Down, 1e-12) }) {
			t.Fatalf("seed %d: got %+v, %v, want %+v\n%+v", seed, got, err, want, net)
		}
	}
}

// criterionGrid is a square grid that is served from one corner.
func criterionGrid(side int, oneWay bool, need network.Requirements, down float64) (*network.Network, Parts) {
	n := side * side
	net := &network.Network{Nodes: make([]network.Node, n), Terminals: []int{0, n - 1}, Requirements: need}
	for v := range int32(n) {
		if int(v)%side < side-1 {
			net.Links = append(net.Links, network.Link{From: v, To: v + 1, OneWay: oneWay})
		}
		if int(v)+side < n {
			net.Links = append(net.Links, network.Link{From: v, To: v + int32(side), OneWay: oneWay})
		}
	}
	return net, Parts{Nodes: slices.Repeat([]Part{{Up: 1}}, n), Links: slices.Repeat([]Part{{Up: 1 - down, Down: down}}, len(net.Links))}
}

// Wider frontiers than enumeration reaches: each pair of criteria is one event,
// found by different specs.
func TestCriteriaAgreeWhereTheyCoincide(t *testing.T) {
	down := func(net *network.Network, parts Parts) float64 {
		return solve(t, prepare(t, net, Budget{}), parts).Down
	}
	plain := down(criterionGrid(4, false, network.Requirements{}, 0.1))
	for name, got := range map[string]float64{
		"a limit that the longest path meets": down(criterionGrid(4, false, network.Requirements{MaxHops: 14}, 0.1)),
		"both terminals in one component":     down(criterionGrid(4, false, network.Requirements{AtLeast: 2}, 0.1)),
		"a flow of one":                       down(criterionGrid(4, false, network.Requirements{MinFlow: 1}, 0.1)),
	} {
		if !near(got, plain, 1e-11) {
			t.Errorf("%s: %v, want %v", name, got, plain)
		}
	}
	oneWay, shortest := down(criterionGrid(7, true, network.Requirements{}, 0.1)), down(criterionGrid(7, false, network.Requirements{MaxHops: 12}, 0.1))
	if !near(oneWay, shortest, 1e-12) || !near(1-oneWay, 0.975039178879709, 1e-12) {
		t.Errorf("one-way links give %v and shortest paths %v", oneWay, shortest)
	}
}

func TestBoundsHoldUnderEveryCriterion(t *testing.T) {
	for _, need := range []network.Requirements{{MaxHops: 8}, {MinFlow: 2}, {MinFlow: 2, MaxHops: 6}, {AtLeast: 2}} {
		net, parts := criterionGrid(4, false, need, 0.02)
		want := solve(t, prepare(t, net, Budget{}), parts)
		got := solve(t, prepare(t, net, Budget{Work: 300, Memory: 1 << 16}), parts)
		if !want.Exact || got.Exact || got.Down > want.Down || got.Down+got.Gap < want.Down || got.Gap > 0.5 || !math.IsNaN(got.Frequency) {
			t.Errorf("%+v: %+v should bound %+v", need, got, want)
		}
	}
}

func BenchmarkCriteria(b *testing.B) {
	for _, c := range []struct {
		side   int
		oneWay bool
		need   network.Requirements
	}{{12, true, network.Requirements{}}, {7, false, network.Requirements{MaxHops: 14}}, {4, false, network.Requirements{MinFlow: 2}}, {10, false, network.Requirements{MinFlow: 2}}} {
		b.Run(fmt.Sprintf("side=%d,oneWay=%v,hops=%d,flow=%g", c.side, c.oneWay, c.need.MaxHops, c.need.MinFlow), func(b *testing.B) {
			net, parts := criterionGrid(c.side, c.oneWay, c.need, 0.01)
			var a Answer
			for b.Loop() {
				a = solve(b, prepare(b, net, Budget{}), parts)
			}
			b.ReportMetric(a.Gap/a.Down, "gap/down")
		})
	}
}
