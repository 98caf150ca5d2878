package markov

import (
	"errors"
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/solve/disjoint"
	"dessim.example/dessim.git/internal/solve/laws"
	"dessim.example/dessim.git/models/network"
)

// A set has one bit for each failed part.
type set = uint32

// A system is a network reduced to its failing parts. Repairable parts take
// the low bits, so that ascending sets are in the order of a generator's blocks.
type system struct {
	parts           int
	failure, repair [maxParts]float64
	// repairable holds the parts that are repaired, and crewed those of them
	// that need one of the crews. crews is 0 if no repair ever waits.
	repairable, crewed set
	crews              int

	// Nodes joined by links that cannot fail are merged into one vertex.
	// An edge or a site is unusable while any part in its needs has failed.
	edges               []edge
	terminals, gateways []site
	anyGateway          bool
	joined              disjoint.Sets
}

type edge struct {
	a, b  int32
	needs set
}

type site struct {
	vertex int32
	needs  set
}

func newSystem(net *network.Network) (*system, error) {
	parts := laws.Failing(net)
	for _, p := range parts {
		if _, _, ok := laws.Rates(p.Law); !ok {
			return nil, fmt.Errorf("%s is not exponential in both failure and repair, so there is no Markov chain", p.Name(net))
		}
		if p.Holdup > 0 {
			return nil, errors.New("a hold-up is a fixed delay, so there is no Markov chain")
		}
	}
	if len(parts) > maxParts {
		return nil, fmt.Errorf("%w: %d parts can fail, and its limit is %d", ErrTooLarge, len(parts), maxParts)
	}
	var repaired, unrepaired []laws.Part
	for _, p := range parts {
		if p.Law.Repair != nil {
			repaired = append(repaired, p)
		} else {
			unrepaired = append(unrepaired, p)
		}
	}
	s := &system{parts: len(parts), repairable: 1<<len(repaired) - 1}
	if laws.Queues(net) {
		s.crews = net.Crews
	}
	nodeNeeds, linkNeeds := make([]set, len(net.Nodes)), make([]set, len(net.Links))
	for i, p := range slices.Concat(repaired, unrepaired) {
		s.failure[i], s.repair[i], _ = laws.Rates(p.Law)
		if p.Kind != laws.Group {
			s.crewed |= 1 << i & s.repairable
		}
		nodes, links := p.Members(net)
		for _, v := range nodes {
			nodeNeeds[v] |= 1 << i
		}
		for _, l := range links {
			linkNeeds[l] |= 1 << i
		}
	}
	s.contract(net, nodeNeeds, linkNeeds)
	return s, nil
}

// contract sets up the graph for [system.up], whose cost then depends on the
// failing parts alone and not on the size of the network.
func (s *system) contract(net *network.Network, nodeNeeds, linkNeeds []set) {
	needs := func(l int) set {
		return linkNeeds[l] | nodeNeeds[net.Links[l].From] | nodeNeeds[net.Links[l].To]
	}
	s.joined = disjoint.New(len(net.Nodes))
	for l, link := range net.Links {
		if needs(l) == 0 {
			s.joined.Join(link.From, link.To)
		}
	}
	vertices := map[int32]int32{}
	vertex := func(node int32) int32 {
		root := s.joined.Find(node)
		if _, ok := vertices[root]; !ok {
			vertices[root] = int32(len(vertices))
		}
		return vertices[root]
	}
	for l, link := range net.Links {
		if s.joined.Find(link.From) != s.joined.Find(link.To) {
			s.edges = append(s.edges, edge{vertex(link.From), vertex(link.To), needs(l)})
		}
	}
	sites := func(nodes []int) (list []site) {
		seen := map[site]bool{}
		for _, v := range nodes {
			if at := (site{vertex(int32(v)), nodeNeeds[v]}); !seen[at] {
				seen[at], list = true, append(list, at)
			}
		}
		return list
	}
	s.terminals, s.gateways = sites(net.Terminals), sites(net.Gateways)
	s.anyGateway = len(net.Gateways) > 0
	s.joined = disjoint.New(len(vertices) + 1) // the last stands for all gateways
}

// up reports whether the network is up while the given parts have failed.
func (s *system) up(failed set) bool {
	if len(s.terminals) == 0 {
		return true
	}
	s.joined.Separate()
	for _, e := range s.edges {
		if e.needs&failed == 0 {
			s.joined.Join(e.a, e.b)
		}
	}
	hub := s.terminals[0].vertex
	if s.anyGateway {
		hub = int32(len(s.joined) - 1)
	}
	for _, g := range s.gateways {
		if g.needs&failed == 0 {
			s.joined.Join(g.vertex, hub)
		}
	}
	hub = s.joined.Find(hub)
	for _, t := range s.terminals {
		if t.needs&failed != 0 || s.joined.Find(t.vertex) != hub {
			return false
		}
	}
	return true
}

func (s *system) all() set { return 1<<s.parts - 1 }

// newGenerator returns an empty generator with the system's rates: that of
// part i's failure at index i, and that of its repair at maxParts + i.
func (s *system) newGenerator(budget Budget, states, moves int) *generator {
	g := &generator{
		budget: budget,
		moves:  make([]move, 0, moves),
		first:  make([]uint32, 0, states+1),
		split:  make([]uint32, 0, states),
		kill:   make([]float64, 0, states),
		exit:   make([]float64, 0, states),
	}
	copy(g.rates[:], s.failure[:])
	copy(g.rates[maxParts:], s.repair[:])
	return g
}
