package rare

import (
	"math"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A flow finds the cheapest cut around a terminal, by augmenting paths. It
// makes sure that the search knows a bottleneck which chance would miss.
// Node v is an arc from 2v to 2v+1, and a link is an arc each way.
type flow struct {
	*state
	arcs  []arc // arc i's reverse is i^1
	out   [][]int32
	root  []bool
	via   []int32
	queue []int32
	costs []float64
}

type arc struct {
	to   int32
	of   world.Part
	part int32 // −1 unless it is the first of a series
	room float64
}

func newFlow(s *state) *flow {
	n := 2 * len(s.net.Nodes)
	f := &flow{state: s, out: make([][]int32, n), root: make([]bool, n), via: make([]int32, n), costs: make([]float64, len(s.parts))}
	own := map[world.Part]int32{}
	for _, i := range s.firsts {
		if p := &s.parts[i]; !p.group {
			own[p.members[0]] = i + 1
		}
	}
	join := func(from, to int32, of world.Part) {
		f.out[from], f.out[to] = append(f.out[from], int32(len(f.arcs))), append(f.out[to], int32(len(f.arcs)+1))
		f.arcs = append(f.arcs, arc{to: to, of: of, part: own[of] - 1}, arc{to: from})
	}
	for v := range int32(len(s.net.Nodes)) {
		join(2*v, 2*v+1, world.Node(int(v)))
	}
	for i, l := range s.net.Links {
		join(2*l.From+1, 2*l.To, world.Link(i))
		join(2*l.To+1, 2*l.From, world.Link(i))
	}
	roots := s.net.Gateways
	if len(roots) == 0 {
		roots = s.net.Terminals[:1]
	}
	for _, v := range roots {
		f.root[2*v+1] = true
	}
	return f
}

// cheapest returns the parts of the cheapest cut between a terminal and the
// roots, given that what is down in the state stays down. Each cost is first
// scaled by up to 1 ± jitter. The result is empty if nothing can cut them.
func (f *flow) cheapest(terminal int, jitter float64, r *sim.Stream) (cut []int32) {
	for _, i := range f.firsts {
		f.costs[i] = f.parts[i].series.cost * (1 + jitter*(2*r.Float64()-1))
	}
	for i := 0; i < len(f.arcs); i += 2 {
		a := &f.arcs[i]
		a.room, f.arcs[i+1].room = math.Inf(1), 0
		if f.w.Held(a.of) {
			a.room = 0
		} else if a.part >= 0 {
			a.room = f.costs[a.part]
		}
	}
	f.work += int64(len(f.arcs)) / 4
	source := int32(2 * terminal)
	for end := f.reach(source); end >= 0; end = f.reach(source) {
		if !f.augment(source, end) {
			return nil
		}
	}
	for _, u := range f.queue {
		for _, i := range f.out[u] {
			if a := f.arcs[i]; i&1 == 0 && a.part >= 0 && f.via[a.to] < 0 {
				cut = append(cut, a.part)
			}
		}
	}
	return cut
}

// reach searches breadth first along arcs with room, and returns the root
// that it meets, or −1 with all that it reached in the queue.
func (f *flow) reach(source int32) int32 {
	for u := range f.via {
		f.via[u] = -1
	}
	f.via[source], f.queue = 0, append(f.queue[:0], source)
	for head := 0; head < len(f.queue); head++ {
		out := f.out[f.queue[head]]
		f.work += 1 + int64(len(out))/16
		for _, i := range out {
			if a := &f.arcs[i]; f.via[a.to] < 0 && a.room > 0 {
				f.via[a.to] = i
				if f.root[a.to] {
					return a.to
				}
				f.queue = append(f.queue, a.to)
			}
		}
	}
	return -1
}

// augment fills the path that reach found, unless nothing on it can fail.
func (f *flow) augment(source, end int32) bool {
	room := math.Inf(1)
	for u := end; u != source; u = f.arcs[f.via[u]^1].to {
		room = min(room, f.arcs[f.via[u]].room)
	}
	if math.IsInf(room, 1) {
		return false
	}
	for u := end; u != source; u = f.arcs[f.via[u]^1].to {
		f.arcs[f.via[u]].room -= room
		f.arcs[f.via[u]^1].room += room
	}
	return true
}
