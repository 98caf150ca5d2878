package frontier

import (
	"context"
	"math"
	"slices"
)

// Served returns for each node the probabilities that it is, and is not, up
// and joined to a working gateway. Terminals play no part in it, nor do flows:
// every Frequency is NaN. Past the budget it gives bounds, node by node.
//
// A node is served if it reaches the top of its block and that top is served.
// One sweep forwards and one back settle all the nodes of a block.
func (s *Solver) Served(ctx context.Context, parts Parts) ([]Answer, error) {
	service, err := s.prepareService(ctx)
	if err != nil {
		return nil, err
	}
	values, err := service.evaluate(parts)
	if err != nil {
		return nil, err
	}
	served := slices.Repeat([]Answer{{Down: 1, Exact: true}}, len(s.graph.vertices))
	if s.graph.hub >= 0 {
		served[s.graph.hub] = Answer{Up: 1, Exact: true}
	}
	left := s.budget
	for _, d := range service.districts {
		reach, err := d.reach(ctx, values, &left)
		if err != nil {
			return nil, err
		}
		for i, station := range d.stations {
			if !station.terminal {
				served[station.vertex] = served[d.top].and(reach[i])
			}
		}
	}
	for v := range served {
		served[v] = served[v].rounded()
		served[v].Frequency = math.NaN()
	}
	return served[:len(parts.Nodes)], nil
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
	local, search := newNumbering(len(g.vertices)), newSearch()
	tops, lists := districtEdges(g)
	for i, top := range tops {
		p := local.piece(g, lists[i], func(v int32) bool { return v == top })
		p.reduce(&sv.circuit, false)
		if err := p.plan(ctx, search, true); err != nil {
			return nil, err
		}
		sv.districts = append(sv.districts, district{p, top})
	}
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
		if core = append(core, edges[i]...); b.top != g.hub {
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

// A fate says, for an edge's outcome and end, which slot leads that end's
// cluster afterwards, or that the cluster has left the frontier.
type fate [2][2]uint8

const stranded = 255

func fateOf(m *move, a, b uint8, blocked bool) fate {
	f := fate{{a, b}, {a, b}}
	if !blocked {
		if m.until[a] < m.until[b] {
			a = b
		}
		f[1] = [2]uint8{a, a}
	}
	for _, x := range m.ends {
		for i := range 4 {
			if x.leaves && f[i/2][i%2] == x.slot {
				f[i/2][i%2] = stranded
			}
		}
	}
	return f
}

// A prospect holds the probabilities that a station will be joined to the
// top, will not be, or is in a state that was pruned.
type prospect struct{ up, down, gap float64 }

func (a prospect) plus(weight float64, b prospect) prospect {
	return prospect{a.up + weight*b.up, a.down + weight*b.down, a.gap + weight*b.gap}
}

// reach returns for each station the answer to its being up and joined to the top.
func (d district) reach(ctx context.Context, values []Part, left *Budget) ([]Answer, error) {
	var moves []recorded
	var fates [][]fate
	c, err := d.sweep(ctx, values, left, &options{
		keptBytes: 20, layerBytes: int64(24 * d.slots),
		before: func(m *move, l layer, states int) {
			var f []fate
			if m.ends[0].leaves || m.ends[1].leaves {
				f = make([]fate, states)
				for i := range f {
					a, b, blocked := l.leaders(m, i)
					f[i] = fateOf(m, a, b, blocked)
				}
			}
			fates = append(fates, f)
		},
		after: func(step int, arcs []int32, mass []float64, next int) error {
			moves = append(moves, recorded{step, slices.Clone(arcs), slices.Clone(mass), next})
			return nil
		},
	})
	if err != nil {
		return nil, err
	}
	reach := slices.Repeat([]Answer{{Gap: 1}}, len(d.stations))
	if moves == nil {
		return reach, nil
	}
	// A row for each state, with a prospect for each slot. The top is in slot 0.
	w := d.slots
	var now []prospect
	later := slices.Repeat([]prospect{{gap: 1}}, w*len(c.mass))
	for i := range c.mass {
		later[i*w] = prospect{up: 1}
	}
	for i, m := range slices.Backward(moves) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		st := &d.steps[m.step]
		now = resize(now, w*len(m.mass))
		copy(now, later[:w*sinks])
		m.prospects(st, values[st.part], fates[i], w, later, now[w*sinks:])
		for _, x := range st.ends {
			if x.leaves {
				var sum prospect
				for state, mass := range m.mass {
					sum = sum.plus(mass, now[state*w+int(x.slot)])
				}
				reach[x.station] = Answer{Up: min(1, sum.up), Down: min(1, sum.down), Gap: min(1, sum.gap), Exact: sum.gap == 0}
			}
		}
		now, later = later, now
	}
	return reach, nil
}

// prospects finds the rows of the states before a move from those after it.
func (m *recorded) prospects(st *step, p Part, fates []fate, w int, later, now []prospect) {
	for i := range len(m.arcs) / 2 {
		row := now[i*w:][:w]
		down, up := later[int(m.arcs[2*i])*w:][:w], later[int(m.arcs[2*i+1])*w:][:w]
		for slot := range row {
			row[slot] = prospect{}.plus(p.Down, down[slot]).plus(p.Up, up[slot])
		}
		for side, x := range st.ends {
			if x.leaves {
				row[x.slot] = prospect{}.plus(p.Down, inherit(down, fates[i][0][side])).plus(p.Up, inherit(up, fates[i][1][side]))
			}
		}
	}
}

func inherit(row []prospect, leader uint8) prospect {
	if leader == stranded {
		return prospect{down: 1}
	}
	return row[leader]
}
