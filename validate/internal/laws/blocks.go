package laws

import (
	"cmp"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/disjoint"
)

// Separable lists the features under which [Blocks] holds: service must be a
// matter of connection alone.
const Separable = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup | network.Crews | AnyLaw

// Blocks sorts the failing parts into those that are cuts by themselves and
// into blocks, smallest first, such that every other minimal cut lies within
// one block. A part that is in neither is in no minimal cut.
//
// The blocks are the biconnected components that lie between the sources and a
// terminal, joined where a shared risk spans several. The network must be up
// with everything up.
func Blocks(net *network.Network) (single []Part, blocks [][]Part) {
	t := newSearchTree(net)
	joined, structure := disjoint.New(len(net.Nodes)+1), NewStructure(net)
	var placed []Part
	var homes []int32
	for _, p := range Failing(net) {
		in, alone := t.blocksOf(p)
		if alone || p.Kind == Group && !structure.Survives([]Part{p}) {
			single = append(single, p)
			continue
		}
		for _, b := range in {
			joined.Join(b, in[0])
		}
		if len(in) > 0 {
			placed, homes = append(placed, p), append(homes, in[0])
		}
	}
	number := map[int32]int{}
	for i, p := range placed {
		home := joined.Find(homes[i])
		if _, seen := number[home]; !seen {
			number[home], blocks = len(blocks), append(blocks, nil)
		}
		blocks[number[home]] = append(blocks[number[home]], p)
	}
	slices.SortStableFunc(blocks, func(a, b []Part) int { return cmp.Compare(len(a), len(b)) })
	return single, blocks
}

// A searchTree is Hopcroft and Tarjan's depth-first search, from an extra node
// that is linked to each source. Its slices are by node.
type searchTree struct {
	net *network.Network
	// order counts from 1 and is 0 for a node that is not reached.
	order []int32
	// block is that of the link from the parent, named by its first node below
	// the top, or −1 if no terminal lies that way.
	block []int32
	// vital marks the nodes that some terminal cannot do without, and bridged
	// those of which the same holds for the link from the parent.
	vital, bridged []bool
}

func newSearchTree(net *network.Network) *searchTree {
	criterion, root := net.Criterion(), int32(len(net.Nodes))
	type arc struct{ to, link int32 }
	arcs := make([][]arc, root+1)
	join := func(a, b int32, link int) {
		arcs[a], arcs[b] = append(arcs[a], arc{b, int32(link)}), append(arcs[b], arc{a, int32(link)})
	}
	for i, l := range net.Links {
		join(l.From, l.To, i)
	}
	for i, v := range criterion.Sources {
		join(root, int32(v), len(net.Links)+i)
	}
	n := len(arcs)
	t := &searchTree{net, make([]int32, n), make([]int32, n), make([]bool, n), make([]bool, n)}
	for _, v := range criterion.Terminals {
		t.vital[v] = true
	}
	needed, low, parent := slices.Clone(t.vital), make([]int32, n), make([]arc, n)
	reached := []int32{root}
	t.order[root], low[root], parent[root] = 1, 1, arc{-1, -1}
	for v := root; v != root || len(arcs[root]) > 0; {
		if len(arcs[v]) == 0 {
			above := parent[v].to
			low[above], needed[above] = min(low[above], low[v]), needed[above] || needed[v]
			v = above
			continue
		}
		a := arcs[v][0]
		arcs[v] = arcs[v][1:]
		if t.order[a.to] == 0 {
			reached = append(reached, a.to)
			t.order[a.to], low[a.to], parent[a.to] = int32(len(reached)), int32(len(reached)), arc{v, a.link}
			v = a.to
		} else if a.link != parent[v].link {
			low[v] = min(low[v], t.order[a.to])
		}
	}
	for _, v := range reached[1:] {
		switch above := parent[v].to; {
		case low[v] < t.order[above]:
			t.block[v] = t.block[above]
		case needed[v]:
			t.block[v], t.vital[above], t.bridged[v] = v, true, low[v] > t.order[above]
		default:
			t.block[v] = -1
		}
	}
	return t
}

// blocksOf returns the blocks of a part's members, and whether one of those is
// a cut by itself.
func (t *searchTree) blocksOf(p Part) (blocks []int32, alone bool) {
	add := func(v int32) {
		if t.order[v] > 0 && t.block[v] >= 0 {
			blocks = append(blocks, t.block[v])
		}
	}
	nodes, links := p.Members(t.net)
	for _, v := range nodes {
		alone = alone || t.vital[v]
		add(int32(v))
	}
	for _, l := range links {
		upper, lower := t.net.Links[l].From, t.net.Links[l].To
		if t.order[upper] > t.order[lower] {
			lower = upper
		}
		alone = alone || t.bridged[lower]
		add(lower)
	}
	return blocks, alone
}

// Only returns a copy of the network in which just these parts can fail, each
// by the law that it comes with.
func Only(net *network.Network, parts []Part) *network.Network {
	only := *net
	only.Nodes, only.Links, only.Groups = slices.Clone(net.Nodes), slices.Clone(net.Links), slices.Clone(net.Groups)
	for _, p := range Failing(net) {
		*p.lawIn(&only) = nil
	}
	for _, p := range parts {
		*p.lawIn(&only) = p.Law
	}
	return &only
}

func (p Part) lawIn(net *network.Network) **network.Law {
	switch p.Kind {
	case Link:
		return &net.Links[p.Index].Law
	case Node:
		return &net.Nodes[p.Index].Law
	}
	return &net.Groups[p.Index].Law
}

// Unrepaired returns a copy of the network in which nothing is repaired.
func Unrepaired(net *network.Network) *network.Network {
	parts := Failing(net)
	for i, p := range parts {
		if p.Law.Repair != nil {
			parts[i].Law = &network.Law{Life: p.Law.Life, Age: p.Law.Age}
		}
	}
	return Only(net, parts)
}
