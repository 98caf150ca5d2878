package rare

import (
	"math"

	"dessim.example/dessim.git/internal/maxflow"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A flow finds the minimum cut around a terminal. It makes sure that the
// search knows a bottleneck which chance would miss.
// Node v is an arc from 2v to 2v+1, and a link is an arc each way.
type flow struct {
	*state
	graph maxflow.Graph
	arcs  []arc
	costs []float64
}

type arc struct {
	of   world.Part
	part int32 // −1 unless it is the first of a series
}

func newFlow(s *state) *flow {
	f := &flow{state: s, costs: make([]float64, len(s.parts))}
	f.graph.Reset(2 * len(s.net.Nodes))
	own := map[world.Part]int32{}
	for _, i := range s.firsts {
		if p := &s.parts[i]; !p.group {
			own[p.members[0]] = i + 1
		}
	}
	join := func(from, to int32, of world.Part) {
		f.graph.AddArc(from, to, 0)
		f.arcs = append(f.arcs, arc{of, own[of] - 1})
	}
	for v := range int32(len(s.net.Nodes)) {
		join(2*v, 2*v+1, world.Node(int(v)))
	}
	for i, l := range s.net.Links {
		join(2*l.From+1, 2*l.To, world.Link(i))
		join(2*l.To+1, 2*l.From, world.Link(i))
	}
	for _, v := range s.criterion.Sources {
		f.graph.Sink[2*v+1] = true
	}
	return f
}

// cheapest returns the parts of the cheapest cut between a terminal and the
// sources, given that what is down in the state stays down. Each cost is first
// scaled by up to 1 ± jitter. The result is empty if nothing can cut them.
func (f *flow) cheapest(terminal int, jitter float64, r *sim.Stream) (cut []int32) {
	for _, i := range f.firsts {
		f.costs[i] = f.parts[i].series.cost * (1 + jitter*(2*r.Float64()-1))
	}
	for i, a := range f.arcs {
		capacity := math.Inf(1)
		if f.w.Held(a.of) {
			capacity = 0
		} else if a.part >= 0 {
			capacity = f.costs[a.part]
		}
		f.graph.SetCapacity(i, capacity)
	}
	cost, steps := f.graph.Flow(int32(2*terminal), math.Inf(1))
	f.work += steps + int64(len(f.arcs))/2
	if math.IsInf(cost, 1) {
		return nil
	}
	for i := range f.graph.Cut() {
		if part := f.arcs[i].part; part >= 0 {
			cut = append(cut, part)
		}
	}
	return cut
}
