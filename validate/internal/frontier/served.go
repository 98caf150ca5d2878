package frontier

import (
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/progress"
)

// Served returns for each node the probabilities that it is, and is not, up
// and joined to a working gateway. Terminals play no part in it, nor do flows:
// every Frequency is NaN. Past the budget it gives bounds, node by node.
//
// A node is served if it reaches the top of its block and that top is served.
// One sweep forwards and one back settle all the nodes of a block.
func (s *Solver) Served(ctx context.Context, parts Parts) ([]Answer, error) {
	if s.net != nil {
		return s.servedUnderCriterion(ctx, parts, (*Solver).Served)
	}
	served, err := s.servedBy(ctx, parts, district.reach)
	for v := range served {
		served[v].Frequency = math.NaN()
	}
	return served, err
}

// A reachFunc answers for each station of a district.
type reachFunc func(district, context.Context, []Part, *Budget) ([]Answer, error)

func (s *Solver) servedBy(ctx context.Context, parts Parts, within reachFunc) ([]Answer, error) {
	service, err := s.prepareService(ctx)
	if err != nil {
		return nil, err
	}
	values, err := service.evaluate(parts)
	if err != nil {
		return nil, err
	}
	left := s.budget
	served, _, err := s.serve(ctx, service, values, &left, within)
	if err != nil {
		return nil, err
	}
	return s.ofNodes(served), nil
}

// ofNodes rounds the answers of the vertices, and leaves out the hub.
func (s *Solver) ofNodes(served []Answer) []Answer {
	for v := range served {
		served[v] = served[v].rounded()
	}
	return served[:s.graph.nodes]
}

// serve returns the answer for each vertex, and the reach within each district.
func (s *Solver) serve(ctx context.Context, sv *service, values []Part, left *Budget, within reachFunc) (served []Answer, reaches [][]Answer, err error) {
	served = slices.Repeat([]Answer{{Down: 1, Exact: true}}, len(s.graph.vertices))
	if s.graph.hub >= 0 {
		served[s.graph.hub] = Answer{Up: 1, Exact: true}
	}
	for _, d := range sv.districts {
		reach, err := within(d, ctx, values, left)
		if err != nil {
			return nil, nil, err
		}
		for i, station := range d.stations {
			if !station.terminal {
				served[station.vertex] = served[d.top].and(reach[i])
			}
		}
		reaches = append(reaches, reach)
	}
	return served, reaches, nil
}

// A service is the hub's component, split into districts that share no part.
// Each comes after the one that holds its top.
type service struct {
	circuit
	districts []district
}

// A district is a piece whose one terminal is its top.
type district struct {
	*piece
	top int32
}

func (s *Solver) prepareService(ctx context.Context) (*service, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.service != nil {
		return s.service, nil
	}
	g := s.graph
	sv := &service{circuit: g.fork()}
	local, search := newNumbering(len(g.vertices)), newChooser(s.budget)
	tops, lists := districtEdges(g)
	pieces := make([]*piece, len(tops))
	nextStep := byEdges(progress.Next(ctx, setUpShare), lists)
	for i, top := range tops {
		step := nextStep(lists[i])
		p := local.piece(g, lists[i], func(v int32) bool { return v == top })
		p.reduce(&sv.circuit, false)
		if err := p.plan(step, search, true); err != nil {
			return nil, err
		}
		sv.districts, pieces[i] = append(sv.districts, district{p, top}), p
	}
	apportion(pieces)
	s.service = sv
	return sv, nil
}

// districtEdges returns the top and edges of each district. A district is a
// block, except that blocks which share a group with another, and all those
// above them, form a single one at the hub.
func districtEdges(g *graph) (tops []int32, lists [][]edge) {
	if g.hub < 0 {
		return nil, nil
	}
	blocks, home := g.blocks(g.hub)
	edges := make([][]edge, len(blocks))
	coupled := make([]bool, len(blocks))
	lastBlock := slices.Repeat([]int{-1}, g.groups)
	for i, b := range blocks {
		for _, id := range b.edges {
			e := g.groupedEdge(b, id)
			for _, group := range e.groups {
				if j := lastBlock[group]; j >= 0 && j != i {
					coupled[i], coupled[j] = true, true
				}
				lastBlock[group] = i
			}
			edges[i] = append(edges[i], e)
		}
	}
	var core []edge
	for i, b := range blocks {
		if !coupled[i] {
			tops, lists = append(tops, b.top), append(lists, edges[i])
			continue
		}
		core = append(core, edges[i]...)
		if b.top != g.hub {
			coupled[home[b.top]] = true
		}
	}
	if core != nil {
		tops, lists = append(tops, g.hub), append(lists, core)
	}
	slices.Reverse(tops)
	slices.Reverse(lists)
	return tops, lists
}
