package laws

import (
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/criterion"
	"dessim.example/dessim.git/validate/internal/disjoint"
)

// Evaluated lists the features under which a [Structure] says whether a network
// is up. Check them with [network.Network.Within] before making one.
const Evaluated = productForm | network.MinimalRepair

// productForm lists the features under which parts are independent, unless they queue.
const productForm = Separable | network.AnyCriterion | Dispatch

// Dispatch lists the features that only say when a repair begins.
const Dispatch = network.Priorities | network.Travel

// AnyLaw lists the features that only say when a part fails and is repaired.
const AnyLaw = network.BareAvailability | network.Unrepaired | network.GeneralLaws | network.Ages

// A Set has one bit for each failed part.
type Set = uint32

// A Structure is a network's structure function: whether it is up while some
// parts are down. It has a short way with plain connectivity, and leaves any
// other criterion to package criterion. It is not safe for concurrent use.
type Structure struct {
	net       *network.Network
	criterion network.Criterion
	// A node or edge is unusable while any part in its needs has failed.
	needs []Set
	edges []edge
	// joined has one more set than there are nodes, for all the sources.
	joined  disjoint.Sets
	general *criterion.Evaluator // nil for plain connectivity
}

type edge struct {
	a, b  int32
	needs Set
}

// NewStructure returns the network's structure function.
func NewStructure(net *network.Network) *Structure {
	nodes := len(net.Nodes)
	s := &Structure{net, net.Criterion(), make([]Set, nodes), make([]edge, len(net.Links)), make(disjoint.Sets, nodes+1), nil}
	if !s.criterion.Connectivity {
		s.general = criterion.New(net)
	}
	return s
}

// Survives reports whether the network is up while just these parts are down.
func (s *Structure) Survives(failed []Part) bool {
	s.assign(failed, func(int) Set { return 1 })
	return s.up(1)
}

// assign gives the members of each part its bit.
func (s *Structure) assign(parts []Part, bit func(i int) Set) {
	clear(s.needs)
	clear(s.edges)
	for i, p := range parts {
		nodes, links := p.Members(s.net)
		for _, v := range nodes {
			s.needs[v] |= bit(i)
		}
		for _, l := range links {
			s.edges[l].needs |= bit(i)
		}
	}
	for i := range s.edges {
		l := &s.net.Links[i]
		s.edges[i] = edge{l.From, l.To, s.edges[i].needs | s.needs[l.From] | s.needs[l.To]}
	}
}

func (s *Structure) up(failed Set) bool {
	if s.general != nil {
		for i, e := range s.edges {
			s.general.Down[i] = e.needs&failed != 0
		}
		for v, needs := range s.needs {
			s.general.Down[len(s.edges)+v] = needs&failed != 0
		}
		return s.general.Up()
	}
	joined := s.joined
	joined.Separate()
	for _, e := range s.edges {
		if e.needs&failed == 0 {
			joined.Join(e.a, e.b)
		}
	}
	source := int32(len(s.needs))
	for _, v := range s.criterion.Sources {
		if s.needs[v]&failed == 0 {
			joined.Join(int32(v), source)
		}
	}
	for _, v := range s.criterion.Terminals {
		if joined.Find(int32(v)) != source {
			return false
		}
	}
	return true
}

// Contracted returns the structure function of up to 32 parts, where bit i says
// that parts[i] has failed. Under plain connectivity, links that cannot fail
// are contracted, so a call's cost depends on the parts alone and not on the size of the network.
func Contracted(net *network.Network, parts []Part) (up func(failed Set) bool) {
	whole, small := NewStructure(net), &Structure{}
	whole.assign(parts, func(i int) Set { return 1 << i })
	if whole.general != nil {
		return whole.up
	}
	whole.joined.Separate()
	for _, e := range whole.edges {
		if e.needs == 0 {
			whole.joined.Join(e.a, e.b)
		}
	}
	numbers := map[int32]int32{}
	number := func(node int32) int32 {
		root := whole.joined.Find(node)
		if _, ok := numbers[root]; !ok {
			numbers[root] = int32(len(numbers))
			small.needs = append(small.needs, whole.needs[root])
		}
		return numbers[root]
	}
	for _, e := range whole.edges {
		if whole.joined.Find(e.a) != whole.joined.Find(e.b) {
			small.edges = append(small.edges, edge{number(e.a), number(e.b), e.needs})
		}
	}
	renumber := func(nodes []int) (list []int) {
		for _, v := range nodes {
			list = append(list, int(number(int32(v))))
		}
		slices.Sort(list)
		return slices.Compact(list)
	}
	small.criterion = network.Criterion{Sources: renumber(whole.criterion.Sources), Terminals: renumber(whole.criterion.Terminals)}
	small.joined = disjoint.New(len(numbers) + 1)
	return small.up
}

// Pair returns the two nodes whose connection is all that the network needs:
// its two terminals, or its one terminal and one gateway.
func Pair(net *network.Network) (from, to int, ok bool) {
	c := net.Criterion()
	ends := c.Terminals
	if len(c.Sources) == 1 && len(ends) == 1 {
		ends = []int{ends[0], c.Sources[0]}
	}
	if !c.Connectivity || len(c.Sources) != 1 || len(ends) != 2 || ends[0] == ends[1] || !slices.Contains(ends, c.Sources[0]) {
		return 0, 0, false
	}
	return ends[0], ends[1], true
}
