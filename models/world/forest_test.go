package world_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

func randomNetwork(r *rand.Rand) *network.Network {
	n := 2 + r.IntN(1<<r.IntN(8))
	net := &network.Network{Nodes: make([]network.Node, n)}
	for range r.IntN(3 * n) {
		a, b := twoNodes(r, n)
		net.Links = append(net.Links, network.Link{From: int32(a), To: int32(b)})
	}
	net.Terminals = r.Perm(n)[:[]int{2, 2, n, r.IntN(n)}[r.IntN(4)]]
	if r.IntN(2) == 0 {
		net.Gateways = r.Perm(n)[:1+r.IntN(min(n, 3))]
	}
	return net
}

// twoNodes mostly picks nodes with near numbers, which makes paths long.
func twoNodes(r *rand.Rand, n int) (a, b int) {
	a = r.IntN(n)
	return a, (a + 1 + r.IntN(min(n-1, 1+r.IntN(8)))) % n
}

// A mirror keeps its own record of what was done to a world.
type mirror struct {
	net   *network.Network
	ends  map[int][2]int
	holds []world.Part
}

// served finds the served nodes by breadth-first search.
func (m *mirror) served() []bool {
	held := map[world.Part]bool{}
	for _, p := range m.holds {
		held[p] = true
	}
	next := make([][]int, len(m.net.Nodes))
	for l, e := range m.ends {
		if !held[world.Link(l)] {
			next[e[0]], next[e[1]] = append(next[e[0]], e[1]), append(next[e[1]], e[0])
		}
	}
	queue := append([]int(nil), m.net.Gateways...)
	if len(queue) == 0 && len(m.net.Terminals) > 0 {
		queue = append(queue, m.net.Terminals[0])
	}
	served := make([]bool, len(next))
	for ; len(queue) > 0; queue = queue[1:] {
		if v := queue[0]; !served[v] && !held[world.Node(v)] {
			served[v] = true
			queue = append(queue, next[v]...)
		}
	}
	return served
}

func (m *mirror) change(r *rand.Rand, w *world.World, moving bool) {
	link := r.IntN(w.Links() + 1)
	_, present := m.ends[link]
	switch x := r.IntN(10); {
	case moving && x == 0 && len(m.ends) < 3*len(m.net.Nodes):
		a, b := twoNodes(r, len(m.net.Nodes))
		m.ends[w.AddLink(a, b)] = [2]int{a, b}
	case moving && x < 3 && present:
		w.RemoveLink(link)
		delete(m.ends, link)
		m.holds = slices.DeleteFunc(m.holds, func(p world.Part) bool { return p == world.Link(link) })
	case r.IntN(2+len(m.ends)/2) < len(m.holds):
		i := r.IntN(len(m.holds))
		w.Release(m.holds[i])
		m.holds = slices.Delete(m.holds, i, i+1)
	default:
		p := world.Link(link)
		if x == 9 || !present {
			p = world.Node(r.IntN(len(m.net.Nodes)))
		}
		w.Hold(p)
		m.holds = append(m.holds, p)
	}
}

func newMirror(net *network.Network) mirror {
	m := mirror{net: net, ends: map[int][2]int{}}
	for i, l := range net.Links {
		m.ends[i] = [2]int{int(l.From), int(l.To)}
	}
	return m
}

func TestConnectivityAgainstSearch(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 1))
		net := randomNetwork(r)
		w := world.New(net)
		for replication := range 3 {
			w.Begin(sim.Seeds{}, false)
			m := newMirror(net)
			for step := range 400 {
				for range 1 + r.IntN(3) {
					m.change(r, w, replication == 1)
				}
				served, up := m.served(), true
				for _, v := range net.Terminals {
					up = up && served[v]
				}
				verdicts[up]++
				if w.Up() != up {
					t.Fatalf("seed %d, step %d: Up() = %v", seed, step, !up)
				}
				for v, want := range served {
					if seed%2 == 0 && w.Served(v) != want {
						t.Fatalf("seed %d, step %d: Served(%d) = %v", seed, step, v, !want)
					}
				}
			}
		}
	}
	if min(verdicts[true], verdicts[false]) < 10_000 {
		t.Errorf("verdicts %v are too one-sided to prove much", verdicts)
	}
}
