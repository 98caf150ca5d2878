package frontier

import (
	"slices"
	"sync/atomic"

	"dessim.example/dessim.git/validate/internal/disjoint"
)

// A station is a vertex of a piece. A terminal is perfect there, because its
// own failure is counted outside the piece.
type station struct {
	vertex   int32 // in the whole graph
	part     term
	terminal bool
}

// A piece is a connected graph that is swept as a whole.
type piece struct {
	stations []station
	edges    []edge
	// firstGroup is the term of group 0.
	firstGroup term

	steps    []step  // nil if the frontier is too wide for any key
	slots    int     // the most stations on the frontier at once
	switches int     // how many the steps set
	cost     float64 // a rough guess at the states in all layers

	// choice is nil for any criterion but connectivity.
	choice *choice
	// span is the piece's share of a call's progress.
	span [2]float64

	// spec makes the states of any criterion but connectivity, at a cost of so
	// many words each.
	spec  func() spec
	words int

	tape atomic.Pointer[tape]
}

// A numbering is scratch space that maps vertices to stations.
type numbering []int32

func newNumbering(vertices int) numbering { return slices.Repeat(numbering{-1}, vertices) }

// piece makes a piece of the edges, which it takes over and renumbers.
func (local numbering) piece(g *graph, edges []edge, terminal func(v int32) bool) *piece {
	p := &piece{edges: edges, firstGroup: g.group(0), stations: make([]station, 0, len(edges)+1)}
	number := func(v int32) int32 {
		if local[v] < 0 {
			local[v] = int32(len(p.stations))
			s := station{vertex: v, part: always, terminal: terminal(v)}
			if !s.terminal {
				s.part = g.vertices[v].part
			}
			p.stations = append(p.stations, s)
		}
		return local[v]
	}
	for i := range edges {
		edges[i].a, edges[i].b = number(edges[i].a), number(edges[i].b)
	}
	for _, s := range p.stations {
		local[s.vertex] = -1
	}
	return p
}

// connect chains blocks that share only a group by perfect edges between
// terminals. As bridges these change nothing in any block.
func (p *piece) connect() {
	joined := disjoint.New(len(p.stations))
	for _, e := range p.edges {
		joined.Join(e.a, e.b)
	}
	last := int32(-1)
	for v, s := range p.stations {
		if !s.terminal {
			continue
		}
		if last >= 0 && joined.Join(last, int32(v)) {
			p.edges = append(p.edges, edge{a: last, b: int32(v), part: always})
		}
		last = int32(v)
	}
}

// A reducer applies series and parallel reductions to a piece.
type reducer struct {
	*piece
	circuit *circuit
	at      [][]int32 // edges at each station, with removed ones among them
	degree  []int32
	removed []bool
	between map[[2]int32]int32 // an edge, perhaps removed, for each pair
	uses    map[int32]int      // edges in each group
	queue   []int32            // stations whose degree has fallen
}

// reduce merges parallel edges and, if series is set, bypasses stations of
// degree two that are not terminals, until neither is possible.
func (p *piece) reduce(c *circuit, series bool) {
	r := reducer{
		piece: p, circuit: c,
		at:      incidence(len(p.stations), p.edges),
		degree:  make([]int32, len(p.stations)),
		removed: make([]bool, len(p.edges)),
		between: make(map[[2]int32]int32, len(p.edges)),
		uses:    map[int32]int{},
		queue:   make([]int32, len(p.stations)),
	}
	for v := range p.stations {
		r.degree[v], r.queue[v] = int32(len(r.at[v])), int32(v)
	}
	for _, e := range p.edges {
		r.count(e.groups, 1)
	}
	for e := range p.edges {
		r.settle(int32(e))
	}
	for i := 0; series && i < len(r.queue); i++ {
		if v := r.queue[i]; !p.stations[v].terminal && r.degree[v] <= 2 {
			r.bypass(v)
		}
	}
	r.compact()
}

func (r *reducer) count(groups []int32, change int) {
	for _, g := range groups {
		r.uses[g] += change
	}
}

func (r *reducer) remove(id int32) {
	e := &r.edges[id]
	r.removed[id] = true
	r.count(e.groups, -1)
	r.degree[e.a]--
	r.degree[e.b]--
	r.queue = append(r.queue, e.a, e.b)
}

// settle merges a new or changed edge with a parallel one in the same groups.
func (r *reducer) settle(id int32) {
	e := &r.edges[id]
	r.fold(e)
	pair := [2]int32{min(e.a, e.b), max(e.a, e.b)}
	twin, found := r.between[pair]
	if !found || r.removed[twin] || !slices.Equal(e.groups, r.edges[twin].groups) {
		r.between[pair] = id
		return
	}
	r.edges[twin].part = r.circuit.parallel(r.edges[twin].part, e.part)
	r.remove(id)
	r.fold(&r.edges[twin])
}

// fold puts the groups that have no other edge in series with this one.
func (r *reducer) fold(e *edge) {
	var shared []int32
	for _, g := range e.groups {
		if r.uses[g] == 1 {
			e.part = r.circuit.series(e.part, r.circuit.group(int(g)))
		} else {
			shared = append(shared, g)
		}
	}
	e.groups = shared
}

// bypass removes a station with at most two edges.
func (r *reducer) bypass(v int32) {
	ids := slices.DeleteFunc(r.at[v], func(e int32) bool { return r.removed[e] })
	r.at[v] = nil
	if len(ids) < 2 || r.edges[ids[0]].other(v) == r.edges[ids[1]].other(v) {
		for _, id := range ids { // a dead end
			r.remove(id)
		}
		return
	}
	first, second := r.edges[ids[0]], r.edges[ids[1]]
	through := edge{
		a: first.other(v), b: second.other(v),
		part:   r.circuit.series(r.circuit.series(first.part, r.stations[v].part), second.part),
		groups: union(first.groups, second.groups),
	}
	r.count(first.groups, -1)
	r.count(second.groups, -1)
	r.count(through.groups, 1)
	r.edges[ids[0]], r.removed[ids[1]], r.degree[v] = through, true, 0
	r.at[through.b] = append(r.at[through.b], ids[0])
	r.settle(ids[0])
}

// compact drops what the reductions have removed.
func (r *reducer) compact() {
	stations, number := r.stations[:0], r.degree
	for v, s := range r.stations {
		if r.degree[v] > 0 {
			number[v] = int32(len(stations))
			stations = append(stations, s)
		}
	}
	edges := r.edges[:0]
	for id, e := range r.edges {
		if !r.removed[id] {
			e.a, e.b = number[e.a], number[e.b]
			edges = append(edges, e)
		}
	}
	r.stations, r.edges = stations, edges
}
