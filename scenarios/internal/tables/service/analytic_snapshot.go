package service

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
	"dessim.example/dessim.git/validate/exact"
)

// A snapshot is a network with its parts' chances at one instant, as bare laws.
// A shared risk of just one link counts in that link's.
type snapshot struct {
	net                  *network.Network
	nodes, links, groups []network.Law
}

var neverDown, alwaysDown = network.Law{Availability: 1}, network.Law{Unavailability: 1}

func newSnapshot(net *network.Network, chances []exact.Chance) *snapshot {
	perfect := func(n int) []network.Law { return slices.Repeat([]network.Law{neverDown}, n) }
	s := &snapshot{net, perfect(len(net.Nodes)), perfect(len(net.Links)), perfect(len(net.Groups))}
	for _, c := range chances {
		law := &[...][]network.Law{exact.Link: s.links, exact.Node: s.nodes, exact.Group: s.groups}[c.Kind][c.Index]
		if c.Kind == exact.Group && len(net.Groups[c.Index].Nodes) == 0 && len(net.Groups[c.Index].Links) == 1 {
			law = &s.links[net.Groups[c.Index].Links[0]]
		}
		*law = inSeries(*law, network.Law{Availability: c.Up, Unavailability: c.Down})
	}
	return s
}

func inSeries(a, b network.Law) network.Law {
	return network.Law{Availability: a.Availability * b.Availability, Unavailability: a.Unavailability + a.Availability*b.Unavailability}
}

// repaired reports whether any part of the snapshot's network ever is.
func (s *snapshot) repaired() bool {
	is := func(law *network.Law) bool { return law != nil && law.Repair != nil }
	return slices.ContainsFunc(s.net.Nodes, func(n network.Node) bool { return is(n.Law) }) ||
		slices.ContainsFunc(s.net.Links, func(l network.Link) bool { return is(l.Law) }) ||
		slices.ContainsFunc(s.net.Groups, func(g network.Group) bool { return is(g.Law) })
}

// bare returns the network under the snapshot's laws.
func (s *snapshot) bare() *network.Network {
	net := *s.net
	net.Nodes, net.Links, net.Groups = slices.Clone(net.Nodes), slices.Clone(net.Links), nil
	for v := range net.Nodes {
		net.Nodes[v].Law = &s.nodes[v]
	}
	for l := range net.Links {
		net.Links[l].Law = &s.links[l]
	}
	for i, g := range s.net.Groups {
		if s.groups[i] != neverDown {
			net.Groups = append(net.Groups, network.Group{Name: g.Name, Law: &s.groups[i], Nodes: g.Nodes, Links: g.Links})
		}
	}
	return &net
}

// answer gives a row the chance of being up, with the whole budget of a solver.
func (s *snapshot) answer(ctx context.Context, p *study.Point, r *study.Row) error {
	solver, err := exact.New(s.bare(), optionsOf(ctx, p))
	if err != nil {
		return err
	}
	up, err := solver.Availability(ctx)
	if err == nil {
		Answer([]*study.Row{r}, up)
	}
	return err
}

const (
	// Of a graph that is too wide, the nodes nearest the terminals are solved
	// exactly, until they have so many links.
	nearLinks = 20
	// A link that works less often than this does not count as near.
	faint = 0.05
	// The least cost of a link, in events: to describe it, and to solve it.
	describeCost, solveCost = 10, 60
)

// wholeCost guesses the work, in events, of solving a graph of nodes in a plane.
// It decides only how a graph is solved. The frontier is about as wide as a
// neighbourhood or as the graph's side, and each node on it multiplies the
// states by three, or by four if nodes fail. Where a state holds more than who
// is joined to whom, it is about twice that.
func wholeCost(net *network.Network) int64 {
	degree, links, growth := make([]float64, len(net.Nodes)), float64(len(net.Links)), 3.0
	for _, l := range net.Links {
		degree[l.From]++
		degree[l.To]++
	}
	if slices.ContainsFunc(net.Nodes, func(n network.Node) bool { return n.Law != nil }) {
		growth = 4
	}
	if !net.Criterion().Connectivity {
		growth *= 2
	}
	width := max(floats.Dot(degree, degree)/(1+2*links), math.Sqrt(links/2))
	return int64(min(1e15, (1+links)*(solveCost+math.Pow(growth, width)/5)))
}

// downChance returns the chance that a snapshot is down or, if it is too wide,
// that chance given a draw of its far parts, which has the same mean. That is
// conditional Monte Carlo.
func (d *draw) downChance(ctx context.Context, s *snapshot) (float64, error) {
	var net *network.Network
	cost, declined := wholeCost(s.net), s.net.Within(contractible, "the calculation on a wide drawn graph")
	switch {
	case cost <= d.allowance || len(s.links) <= nearLinks || declined != nil && cost <= mostWholeCost:
		net = s.bare()
	case declined != nil:
		return 0, declined
	default:
		s.drawFarParts(&d.random)
		net = s.contracted()
		cost = describeCost*int64(len(s.links)) + solveCost*int64(1+len(net.Links))
		d.conditioned++
	}
	d.work += cost
	result, err := exact.LongRun(ctx, net)
	if err == nil && result.Gap > 0 {
		err = errors.New("a drawn graph is too large to solve exactly")
	}
	return result.Unavailability, err
}

// contractible lists the features under which two nodes that are surely joined
// may be taken as one.
const contractible = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup |
	network.BareAvailability | network.Unrepaired | network.GeneralLaws | network.Ages

// near marks the nodes on which the answer is likely to hang: the terminals and
// gateways, the worst linked first, and then their neighbours.
func (s *snapshot) near() []bool {
	n := len(s.nodes)
	degree, strength, hops := make([]int, n), make([]float64, n), slices.Repeat([]int{2}, n)
	for _, v := range slices.Concat(s.net.Terminals, s.net.Gateways) {
		hops[v] = 0
	}
	for i, l := range s.net.Links {
		if works := s.links[i].Availability; works >= faint {
			for _, end := range [][2]int32{{l.From, l.To}, {l.To, l.From}} {
				degree[end[0]]++
				strength[end[0]] += works
				hops[end[0]] = min(hops[end[0]], hops[end[1]]+1)
			}
		}
	}
	order := make([]int, n)
	for v := range order {
		order[v] = v
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(hops[a], hops[b]), cmp.Compare(strength[a], strength[b]), cmp.Compare(a, b))
	})
	near, links := make([]bool, n), 0
	for _, v := range order {
		if links >= nearLinks {
			break
		}
		near[v], links = true, links+degree[v]
	}
	return near
}

// drawFarParts makes every part surely up or down, but for the near nodes and
// their links. Which are near does not depend on any draw.
func (s *snapshot) drawFarParts(random *sim.Stream) {
	near := s.near()
	settle := func(law *network.Law) {
		if random.Float64() < law.Unavailability {
			*law = alwaysDown
		} else {
			*law = neverDown
		}
	}
	for v := range s.nodes {
		if !near[v] {
			settle(&s.nodes[v])
		}
	}
	for i, l := range s.net.Links {
		if !near[l.From] && !near[l.To] || s.links[i].Availability < faint {
			settle(&s.links[i])
		}
	}
	for i, g := range s.net.Groups {
		settle(&s.groups[i])
		for _, v := range g.Nodes {
			s.nodes[v] = inSeries(s.nodes[v], s.groups[i])
		}
		for _, l := range g.Links {
			s.links[l] = inSeries(s.links[l], s.groups[i])
		}
	}
}

// contracted returns the bare network of a snapshot whose shared risks are
// drawn, with the nodes that are surely joined as one, and no useless link.
func (s *snapshot) contracted() *network.Network {
	sure := network.Network{Nodes: s.net.Nodes}
	for i, l := range s.net.Links {
		if s.links[i].Unavailability+s.nodes[l.From].Unavailability+s.nodes[l.To].Unavailability == 0 {
			sure.Links = append(sure.Links, l)
		}
	}
	of, count := sure.Components()
	net := &network.Network{Nodes: make([]network.Node, count)}
	for v := range s.nodes {
		net.Nodes[of[v]].Law = &s.nodes[v]
	}
	for i, l := range s.net.Links {
		if of[l.From] != of[l.To] && min(s.links[i].Availability, s.nodes[l.From].Availability, s.nodes[l.To].Availability) > 0 {
			net.Links = append(net.Links, network.Link{From: of[l.From], To: of[l.To], Law: &s.links[i]})
		}
	}
	renumber := func(nodes []int) (list []int) {
		for _, v := range nodes {
			list = append(list, int(of[v]))
		}
		slices.Sort(list)
		return slices.Compact(list)
	}
	net.Terminals, net.Gateways = renumber(s.net.Terminals), renumber(s.net.Gateways)
	return net
}
