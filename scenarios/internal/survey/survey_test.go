package survey

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"dessim.example/dessim.git/internal/cutoff"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

func always(int) bool { return true }

func randomNetwork(r *rand.Rand) *network.Network {
	n := &network.Network{}
	nodes, withGateways := 2+r.IntN(9), r.IntN(2) == 0
	for v := range nodes {
		n.Nodes = append(n.Nodes, network.Node{ID: strconv.Itoa(v), Weight: float64(r.IntN(4))})
		if withGateways && r.IntN(4) == 0 {
			n.Gateways = append(n.Gateways, v)
		} else if r.IntN(2) == 0 {
			n.Terminals = append(n.Terminals, v)
		}
	}
	for range r.IntN(nodes + 4) {
		ends := r.Perm(nodes)
		n.Links = append(n.Links, network.Link{From: int32(ends[0]), To: int32(ends[1])})
	}
	return n
}

// byRemoval removes a node or a link (the other is −1) and looks who is cut off.
func byRemoval(n *network.Network, node, link int) (behind []string, cutsTerminals bool) {
	damaged := &network.Network{Nodes: n.Nodes}
	for i, l := range n.Links {
		if i != link && int(l.From) != node && int(l.To) != node {
			damaged.Links = append(damaged.Links, l)
		}
	}
	before, _ := n.Components()
	after, count := damaged.Components()
	served := func(of []int32, v, dead int) bool {
		return slices.ContainsFunc(n.Gateways, func(g int) bool { return g != dead && of[g] == of[v] })
	}
	home := node
	if link >= 0 {
		home = int(n.Links[link].From)
	}
	// One terminal outweighs all other nodes. Pieces are numbered by their first nodes.
	var members []int
	scores, withTerminals := make([]int, count), map[int32]bool{}
	for v := range n.Nodes {
		if v == node || before[v] != before[home] {
			continue
		}
		members = append(members, v)
		scores[after[v]]++
		if slices.Contains(n.Terminals, v) {
			scores[after[v]] += len(n.Nodes)
			withTerminals[after[v]] = true
		}
	}
	main := int32(slices.Index(scores, slices.Max(scores)))
	for _, v := range members {
		if len(n.Gateways) == 0 && after[v] != main || served(before, v, -1) && !served(after, v, node) {
			behind, cutsTerminals = append(behind, n.Nodes[v].ID), cutsTerminals || slices.Contains(n.Terminals, v)
		}
	}
	slices.Sort(behind)
	if len(n.Gateways) == 0 {
		return behind, len(withTerminals) > 1
	}
	return behind, cutsTerminals
}

// The lab, inspect and inspect --down must name the same nodes.
func TestEveryViewCutsOffTheSameNodes(t *testing.T) {
	seen := 0
	for seed := range uint64(3000) {
		n := randomNetwork(rand.New(rand.NewPCG(seed, 1)))
		_, components := n.Components()
		check := func(part world.Part, node, link int) {
			want, _ := byRemoval(n, node, link)
			lost, _, _ := Lost(n, nil, []world.Part{part})
			w := world.New(n)
			w.Begin(sim.Seeds{}, false)
			w.Hold(part)
			for v, marked := range cutoff.Terminals(w) {
				behind := slices.Contains(want, n.Nodes[v].ID)
				if v != node && slices.Contains(lost, v) != behind {
					t.Fatalf("seed %d, node %d or link %d: lost are %v, want %v", seed, node, link, lost, want)
				}
				// A picture also marks those that were apart from the start.
				if components == 1 && marked != (behind && slices.Contains(n.Terminals, v)) {
					t.Fatalf("seed %d, node %d or link %d: node %d is marked %v, and behind are %v", seed, node, link, v, marked, want)
				}
				if components == 1 && marked {
					seen++
				}
			}
		}
		for v := range n.Nodes {
			check(world.Node(v), v, -1)
		}
		for i := range n.Links {
			check(world.Link(i), -1, i)
		}
	}
	if seen < 1000 {
		t.Errorf("only %d marks were compared", seen)
	}
}

func TestSinglePointsMatchRemoval(t *testing.T) {
	seen := 0
	for seed := range uint64(3000) {
		n := randomNetwork(rand.New(rand.NewPCG(seed, 0)))
		found := map[string]result.SinglePoint{}
		for _, p := range SinglePoints(n, always) {
			found[p.Kind+p.ID] = p
			seen++
		}
		check := func(name string, node, link int) {
			got, weight := found[name], 0.0
			for _, id := range got.Behind.IDs {
				v, _ := strconv.Atoi(id)
				weight += n.Nodes[v].Weight
			}
			behind, cutsTerminals := byRemoval(n, node, link)
			if got.Behind.Count != len(behind) || got.CutsTerminals != cutsTerminals || float64(got.Behind.Weight) != weight ||
				!slices.Equal(slices.Sorted(slices.Values(got.Behind.IDs)), behind) {
				t.Fatalf("seed %d, %s: got %+v, want %v, %v", seed, name, got, behind, cutsTerminals)
			}
		}
		for v, node := range n.Nodes {
			check("node"+node.ID, v, -1)
		}
		for i, id := range n.LinkIDs() {
			check("link"+id, -1, i)
		}
	}
	if seen < 3000 {
		t.Errorf("only %d single points were compared", seen)
	}
}

func chain(nodes int) *network.Network {
	n := &network.Network{Gateways: []int{0}}
	for v := range nodes {
		n.Nodes = append(n.Nodes, network.Node{ID: strconv.Itoa(v), Weight: 0.1})
		if v > 0 {
			n.Links = append(n.Links, network.Link{From: int32(v - 1), To: int32(v)})
		}
	}
	return n
}

func TestLongChainListsFewNames(t *testing.T) {
	points := SinglePoints(chain(10_000), always)
	worst, least := points[0].Behind, points[len(points)-1].Behind
	if len(points) != 2*9999 || worst.Count != 9999 || len(worst.IDs) != 50 || least.Weight != 0.1 {
		t.Errorf("%d points; the worst has %d behind it and lists %d; the least weighs %v", len(points), worst.Count, len(worst.IDs), least.Weight)
	}
}

func TestAttributesAndComponents(t *testing.T) {
	n := chain(30)
	for i := range n.Links {
		n.Links[i].Tags = map[string]string{"k": fmt.Sprintf("%02d", min(i, 20))}
	}
	if got, want := fmt.Sprint(Attributes(n)), "[{links k 29 21 [20 00 01 02 03 04 05 06 07 08 09 10]}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	n.Links = slices.Delete(n.Links, 1, 2)
	if c := Components(n); len(c) != 2 || c[0].Count != 28 || !slices.Equal(c[1].IDs, []string{"0", "1"}) {
		t.Errorf("components %v", c)
	}
}

// A chain is the worst case: every part is a single point of failure.
func BenchmarkSinglePoints(b *testing.B) {
	for _, nodes := range []int{100_000, 1_000_000} {
		b.Run(strconv.Itoa(nodes), func(b *testing.B) {
			n := chain(nodes)
			b.ReportAllocs()
			for b.Loop() {
				SinglePoints(n, always)
			}
		})
	}
}
