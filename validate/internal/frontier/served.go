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
	for v := range served {
		served[v] = served[v].rounded()
	}
	return served[:len(parts.Nodes)], nil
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
	for i, top := range tops {
		p := local.piece(g, lists[i], func(v int32) bool { return v == top })
		p.reduce(&sv.circuit, false)
		if err := p.plan(ctx, search, true); err != nil {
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

// A trail is the record of a district's sweep.
type trail struct {
	moves []recorded
	fates [][]fate // for each move at which a station leaves, each state's
	last  int      // states at the end, with the sinks
	// states counts those before all moves.
	states int
}

// trail sweeps with the given options, and adds its own needs to them.
func (d district) trail(ctx context.Context, values []Part, left *Budget, o options) (*trail, error) {
	t := new(trail)
	o.keptBytes, o.layerBytes = o.keptBytes+20, o.layerBytes+int64(24*d.slots)
	o.before = func(m *move, l layer, states int) {
		var f []fate
		if m.ends[0].leaves || m.ends[1].leaves {
			f = make([]fate, states)
			for i := range f {
				a, b, blocked := l.leaders(m, i)
				f[i] = fateOf(m, a, b, blocked)
			}
		}
		t.fates = append(t.fates, f)
	}
	o.after = func(step int, arcs []int32, mass []float64, next int) error {
		t.moves = append(t.moves, recorded{step, slices.Clone(arcs), slices.Clone(mass), next})
		t.states += len(mass)
		return nil
	}
	c, err := d.sweep(progress.Nth(ctx, 0, 2), values, left, &o)
	if err != nil {
		return nil, err
	}
	t.last = len(c.mass)
	return t, nil
}

// retrace goes back along a trail, and shows visit the prospects after and
// before each move: a row for each state, with one for each slot. The top is in
// slot 0.
func (d district) retrace(ctx context.Context, t *trail, values []Part, visit func(move int, later, now []prospect)) error {
	if t.moves == nil {
		return nil
	}
	w := d.slots
	var now []prospect
	later := slices.Repeat([]prospect{{gap: 1}}, w*t.last)
	for i := range t.last {
		later[i*w] = prospect{up: 1}
	}
	var pace pace
	done := 0
	for i, m := range slices.Backward(t.moves) {
		done += len(m.mass)
		if pace.due(len(m.mass) * w) {
			progress.Report(ctx, 0.5+0.5*float64(done)/float64(t.states))
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		st := &d.steps[m.step]
		now = resize(now, w*len(m.mass))
		copy(now, later[:w*sinks])
		m.prospects(st, values[st.part], t.fates[i], w, doomed, later, now[w*sinks:])
		visit(i, later, now)
		now, later = later, now
	}
	return nil
}

// reach returns for each station the answer to its being up and joined to the top.
func (d district) reach(ctx context.Context, values []Part, left *Budget) ([]Answer, error) {
	return either(ctx, d.piece, values, left, (*treePlan).reach, func(ctx context.Context) ([]Answer, bool, error) {
		reach, err := d.sweepReach(ctx, values, left)
		return reach, !slices.ContainsFunc(reach, func(a Answer) bool { return !a.Exact }), err
	})
}

func (d district) sweepReach(ctx context.Context, values []Part, left *Budget) ([]Answer, error) {
	t, err := d.trail(ctx, values, left, options{})
	if err != nil {
		return nil, err
	}
	reach := slices.Repeat([]Answer{{Gap: 1}}, len(d.stations))
	reach[slices.IndexFunc(d.stations, func(s station) bool { return s.terminal })] = Answer{Up: 1, Exact: true}
	return reach, d.retrace(ctx, t, values, func(i int, _, now []prospect) {
		for _, x := range d.steps[t.moves[i].step].ends {
			if x.leaves {
				var sum prospect
				for state, mass := range t.moves[i].mass {
					sum = sum.plus(mass, now[state*d.slots+int(x.slot)])
				}
				reach[x.station] = Answer{Up: min(1, sum.up), Down: min(1, sum.down), Gap: min(1, sum.gap), Exact: sum.gap == 0}
			}
		}
	})
}

// prospects finds the rows of the states before a move from those after it. lost
// stands for the prospect of a cluster that has left the frontier.
func (m *recorded) prospects(st *step, p Part, fates []fate, w int, lost prospect, later, now []prospect) {
	for i := range len(m.arcs) / 2 {
		row := now[i*w:][:w]
		down, up := later[int(m.arcs[2*i])*w:][:w], later[int(m.arcs[2*i+1])*w:][:w]
		for slot := range row {
			row[slot] = prospect{}.plus(p.Down, down[slot]).plus(p.Up, up[slot])
		}
		for side, x := range st.ends {
			if x.leaves {
				row[x.slot] = prospect{}.plus(p.Down, inherit(down, fates[i][0][side], lost)).plus(p.Up, inherit(up, fates[i][1][side], lost))
			}
		}
	}
}

// doomed is the prospect of a stranded station.
var doomed = prospect{down: 1}

func inherit(row []prospect, leader uint8, lost prospect) prospect {
	if leader == stranded {
		return lost
	}
	return row[leader]
}
