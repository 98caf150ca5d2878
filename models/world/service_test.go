package world_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// withCriterion returns a small network whose criterion has the keys that the
// bits of kind choose.
func withCriterion(r *rand.Rand, kind int) *network.Network {
	n := 3 + r.IntN(6)
	net := &network.Network{Nodes: make([]network.Node, n), Terminals: r.Perm(n)[:2+r.IntN(n-1)]}
	for v := range net.Nodes {
		net.Nodes[v].Weight = float64(r.IntN(4)) / 10
	}
	for range 2*n + r.IntN(2*n) {
		a, b := twoNodes(r, n)
		net.Links = append(net.Links, network.Link{From: int32(a), To: int32(b), OneWay: kind&1 != 0 && r.IntN(3) > 0, Capacity: float64(r.IntN(4)) / 2})
	}
	if kind&2 != 0 {
		net.Requirements.MaxHops = 1 + r.IntN(4)
	}
	if kind&4 != 0 {
		net.Requirements.MinFlow = float64(1+r.IntN(5)) / 2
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
	return net
}

// servedFrom judges each node by relaxing every arc and by trying every cut.
func (m *mirror) servedFrom(sources []int) []bool {
	n, need := len(m.net.Nodes), m.net.Requirements
	up := func(v int) bool { return !slices.Contains(m.holds, world.Node(v)) }
	type arc struct {
		from, to int
		capacity float64
	}
	var arcs []arc
	for l, e := range m.ends {
		link := network.Link{}
		if l < len(m.net.Links) {
			link = m.net.Links[l]
		}
		if up(e[0]) && up(e[1]) && !slices.Contains(m.holds, world.Link(l)) {
			arcs = append(arcs, arc{e[0], e[1], link.Carries()})
			if !link.OneWay {
				arcs = append(arcs, arc{e[1], e[0], link.Carries()})
			}
		}
	}
	hops, roots := slices.Repeat([]float64{math.Inf(1)}, n), 0
	for _, v := range sources {
		if up(v) {
			hops[v], roots = 0, roots|1<<v
		}
	}
	for range n {
		for _, a := range arcs {
			hops[a.to] = min(hops[a.to], hops[a.from]+1)
		}
	}
	served := make([]bool, n)
	for v := range served {
		served[v] = hops[v] <= float64(n) && (need.MaxHops == 0 || hops[v] <= float64(need.MaxHops))
	}
	for behind := 0; need.MinFlow > 0 && behind < 1<<n; behind++ {
		if behind&roots != 0 {
			continue
		}
		cut := 0.0
		for _, a := range arcs {
			cut += a.capacity * float64(behind>>a.to&^(behind>>a.from)&1)
		}
		for v := range served {
			served[v] = served[v] && (behind>>v&1 == 0 || cut >= need.MinFlow)
		}
	}
	return served
}

func (m *mirror) verdict() (up bool, unserved int) {
	net, need := m.net, m.net.Requirements
	choices := [][]int{net.Criterion().Sources}
	if net.Criterion().AnyComponent {
		for _, v := range net.Terminals {
			choices = append(choices, []int{v})
		}
	}
	if need.AtLeast == 0 && need.AtLeastShare == 0 {
		need.AtLeast = len(net.Terminals)
	}
	unserved = len(net.Terminals)
	for _, sources := range choices {
		served, count, weight, whole := m.servedFrom(sources), 0, 0.0, 0.0
		for _, v := range net.Terminals {
			whole += net.Nodes[v].Weight
			if served[v] {
				count, weight = count+1, weight+net.Nodes[v].Weight
			}
		}
		up = up || count >= need.AtLeast && weight >= need.AtLeastShare*whole-1e-12
		unserved = min(unserved, len(net.Terminals)-count)
	}
	return up, unserved
}

func TestEveryCriterionAgainstEnumeration(t *testing.T) {
	for kind := range 64 {
		verdicts := map[bool]int{}
		for seed := range uint64(12) {
			r := rand.New(rand.NewPCG(seed, uint64(kind)))
			net := withCriterion(r, kind)
			w := world.New(net)
			for replication := range 3 {
				w.Begin(sim.Seeds{}, false)
				m := newMirror(net)
				for step := range 50 {
					for range 1 + r.IntN(3) {
						m.change(r, w, replication == 1)
					}
					up, unserved := m.verdict()
					verdicts[up]++
					if w.Up() != up || w.Unserved() != unserved {
						t.Fatalf("kind %06b, seed %d, step %d: up %v with %d unserved, want %v with %d", kind, seed, step, w.Up(), w.Unserved(), up, unserved)
					}
					for v, want := range m.servedFrom(net.Criterion().Sources) {
						if step > 10 && w.Served(v) != want {
							t.Fatalf("kind %06b, seed %d, step %d: Served(%d) = %v", kind, seed, step, v, !want)
						}
					}
				}
			}
		}
		if min(verdicts[true], verdicts[false]) < 40 {
			t.Errorf("kind %06b: verdicts %v are too one-sided to prove much", kind, verdicts)
		}
	}
}
