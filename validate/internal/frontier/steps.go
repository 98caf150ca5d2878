package frontier

import (
	"cmp"
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/progress"
)

// maxSlots is the widest frontier that a key can describe.
const maxSlots = 250

// A step decides one part: an edge, or a switch that blocks later edges.
type step struct {
	part term
	sets int32 // the switch that this step decides, or −1 for an edge

	ends [2]end
	// complete says that every terminal has reached the frontier.
	complete bool
	// needs lists the switches that block the edge, and frees those among
	// them that block no later edge.
	needs, frees []int32
}

// An end is a station as one step sees it.
type end struct {
	station int32
	until   int32 // ranks stations by when they leave the frontier
	slot    uint8
	marks   bool // a terminal enters the frontier here
	leaves  bool
}

// plan chooses between a tree and a sweep, and prepares the cheaper. If pinned is
// set, the piece's one terminal keeps slot 0 throughout and is not marked.
func (p *piece) plan(ctx context.Context, s *search, pinned bool) error {
	p.choice = &choice{pinned: pinned}
	order, cost, err := s.order(ctx, p, pinned, func(cost float64) (float64, error) { return p.planTree(progress.Next(ctx, 0.9), s, cost) })
	p.cost = p.choice.cheaper(cost)
	if p.choice.first == nil {
		p.follow(order)
	}
	return err
}

// readySweep must come before any use of the steps or the edges. Where a tree is the
// cheaper, the search for an order is put off until then.
func (p *piece) readySweep(ctx context.Context) error {
	c := p.choice
	if c == nil || c.first == nil {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ordered {
		return nil
	}
	s := newSearch()
	s.effort = int(float64(s.effort) * (p.span[1] - p.span[0]))
	order, _, err := s.order(progress.Next(ctx, setUpShare), p, c.pinned, nil)
	c.ordered = err == nil
	p.follow(order)
	return err
}

// follow orders the edges and turns them into steps, unless there is no order.
func (p *piece) follow(order []int32) {
	if order == nil {
		return
	}
	p.sortEdges(order)
	steps := p.edgeSteps(p.choice.pinned)
	if p.slots <= maxSlots {
		p.steps = p.withSwitches(steps)
	}
}

// sortEdges takes each edge when its later station comes in the order, and
// first those that let their other station leave.
func (p *piece) sortEdges(order []int32) {
	place, done := make([]int32, len(order)), make([]int32, len(order))
	for i, v := range order {
		place[v] = int32(i)
	}
	for i := range p.edges {
		e := &p.edges[i]
		if place[e.a] > place[e.b] {
			e.a, e.b, e.backward = e.b, e.a, !e.backward
		}
		done[e.a] = max(done[e.a], place[e.b])
	}
	// In a small dense piece all stations meet on the frontier in any order.
	// Finishing them one by one leaves few ways in which the rest can be joined.
	dense := len(order) <= hopelessSlots && 5*len(p.edges) >= 2*len(order)*(len(order)-1)
	slices.SortStableFunc(p.edges, func(e, f edge) int {
		if dense {
			return cmp.Or(cmp.Compare(place[e.a], place[f.a]), cmp.Compare(place[e.b], place[f.b]))
		}
		return cmp.Or(cmp.Compare(place[e.b], place[f.b]), cmp.Compare(done[e.a], done[f.a]), cmp.Compare(place[e.a], place[f.a]))
	})
}

// edgeSteps gives each station a slot from its first edge to its last.
func (p *piece) edgeSteps(pinned bool) []step {
	until := make([]int32, len(p.stations))
	for i, e := range p.edges {
		until[e.a], until[e.b] = int32(2*i), int32(2*i+1)
	}
	slot := slices.Repeat([]int{-1}, len(p.stations))
	var slots pool
	waiting := 0 // terminals
	for v, s := range p.stations {
		if s.terminal && pinned {
			slot[v], until[v] = slots.take(), math.MaxInt32
		} else if s.terminal {
			waiting++
		}
	}
	steps := make([]step, len(p.edges))
	for i, e := range p.edges {
		st := &steps[i]
		for side, v := range [2]int32{e.a, e.b} {
			enters := slot[v] < 0
			if enters {
				slot[v] = slots.take()
			}
			st.ends[side] = end{
				station: v, until: until[v], slot: uint8(slot[v]),
				marks: enters && p.stations[v].terminal, leaves: int(until[v]) == 2*i+side,
			}
			if st.ends[side].marks {
				waiting--
			}
		}
		for _, x := range st.ends {
			if x.leaves {
				slots.give(slot[x.station])
			}
		}
		st.part, st.sets, st.complete = e.part, -1, waiting == 0
	}
	p.slots = slots.size
	return steps
}

// withSwitches decides each station and group just before its first edge.
func (p *piece) withSwitches(edges []step) []step {
	steps := make([]step, 0, len(edges)+len(p.stations))
	number := map[term]int32{}
	var lastUse []int
	for i, st := range edges {
		need := func(part term) {
			if part == always {
				return
			}
			sw, known := number[part]
			if !known {
				sw = int32(len(lastUse))
				number[part], lastUse = sw, append(lastUse, 0)
				steps = append(steps, step{part: part, sets: sw})
			}
			st.needs, lastUse[sw] = append(st.needs, sw), i
		}
		e := p.edges[i]
		need(p.stations[e.a].part)
		if e.b != e.a {
			need(p.stations[e.b].part)
		}
		for _, g := range e.groups {
			need(p.firstGroup + term(g))
		}
		steps = append(steps, st)
	}
	i := 0
	for j := range steps {
		if st := &steps[j]; st.sets < 0 {
			for _, sw := range st.needs {
				if lastUse[sw] == i {
					st.frees = append(st.frees, sw)
				}
			}
			i++
		}
	}
	p.switches = len(lastUse)
	return steps
}

// A pool hands out small numbers, reusing those given back.
type pool struct {
	size int
	free []int
}

func (p *pool) take() int {
	if n := len(p.free); n > 0 {
		i := p.free[n-1]
		p.free = p.free[:n-1]
		return i
	}
	p.size++
	return p.size - 1
}

func (p *pool) give(i int) { p.free = append(p.free, i) }

// switchBits gives a bit of the key to each switch that may fail, and −1 to
// the others. A probe also needs one for a switch with an edge that cannot fail,
// since no other state stands for its being down. count is how many are used.
func (p *piece) switchBits(values []Part, o *options) (bit []int, count int) {
	probed := make([]bool, p.switches)
	for i := 0; o.probe && i < len(p.steps); i++ {
		for _, sw := range p.steps[i].needs {
			probed[sw] = probed[sw] || !values[p.steps[i].part].mayFail()
		}
	}
	bit = slices.Repeat([]int{-1}, p.switches)
	var bits pool
	for i := range p.steps {
		st := &p.steps[i]
		if st.sets >= 0 && (o.everySwitch || probed[st.sets] || values[st.part].mayFail()) {
			bit[st.sets] = bits.take()
		}
		for _, sw := range st.frees {
			if bit[sw] >= 0 {
				bits.give(bit[sw])
			}
		}
	}
	return bit, bits.size
}

func (p *piece) totalFlow(values []Part) (sum float64) {
	for i := range p.steps {
		sum += values[p.steps[i].part].Flow
	}
	return sum
}
