package frontier

import (
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
)

// A crossing is the step of an edge as a spec sees it.
//
// A source has a loop before its other edges. The loop is usable while the
// source is up, and that is how a spec hears of it.
type crossing struct {
	a, b uint8 // slots
	// forward and back say that the edge leads from a to b, and from b to a.
	forward, back bool
	// opens says that it is the loop of a source.
	opens bool
	// entering lists the stations that come to the frontier with it.
	entering []arrival
	leaving  slotSet
	// future is the worth of the terminals that are yet to come.
	future tally

	// After this step, an undecided edge leads into each slot of in, and out of
	// each slot of out.
	in, out slotSet
	// Under a hop limit, such an edge reaches a slot in no fewer than earliest
	// hops, and is of no use to one that is reached in more than latest.
	earliest, latest [hopSlots]uint8
}

type arrival struct {
	slot    uint8
	station int32
	worth   tally
}

// A layout is a whole network as one piece, ready for any spec.
type layout struct {
	*piece
	circuit   circuit
	criterion network.Criterion
	// crossings is parallel to the steps, and needed is the quorum.
	crossings []crossing
	needed    tally

	worth  []tally // by vertex
	source []bool
	// With everything up, the hops from the sources to each vertex, and from it
	// to a terminal. limit is the most that a path may have.
	fromSource, toTerminal []int
	limit                  int
}

const unreachable = math.MaxInt32 / 2

// newLayout returns a layout with no steps if the frontier is too wide for a spec.
func newLayout(ctx context.Context, net *network.Network) (*layout, error) {
	c := net.Criterion()
	l := &layout{criterion: c, source: make([]bool, len(net.Nodes)), limit: unreachable - 1}
	l.worth, l.needed = worths(net, c)
	sources := c.Sources
	if c.AnyComponent {
		sources = c.Terminals
	}
	for _, v := range sources {
		l.source[v] = true
	}
	if c.MaxHops > 0 && c.MaxHops < len(net.Nodes)-1 {
		l.limit = c.MaxHops
	}
	l.fromSource, l.toTerminal = hopsFrom(net, sources, false), hopsFrom(net, c.Terminals, true)
	l.piece = l.usefulPiece(net)
	if len(l.edges) == 0 {
		return l, nil
	}
	if err := l.arrange(ctx); err != nil || l.steps == nil {
		return l, err
	}
	l.cross()
	return l, nil
}

// hopsFrom searches breadth first, along the links or against them.
func hopsFrom(net *network.Network, starts []int, against bool) []int {
	next := make([][]int32, len(net.Nodes))
	for _, l := range net.Links {
		if !l.OneWay || !against {
			next[l.From] = append(next[l.From], l.To)
		}
		if !l.OneWay || against {
			next[l.To] = append(next[l.To], l.From)
		}
	}
	hops, queue := slices.Repeat([]int{unreachable}, len(net.Nodes)), slices.Clone(starts)
	for _, v := range starts {
		hops[v] = 0
	}
	for head := 0; head < len(queue); head++ {
		for _, w := range next[queue[head]] {
			if hops[w] == unreachable {
				hops[w], queue = hops[queue[head]]+1, append(queue, int(w))
			}
		}
	}
	return hops
}

// usefulPiece keeps the directions of links that some serving path could take,
// and gives each source that could serve a loop.
func (l *layout) usefulPiece(net *network.Network) *piece {
	g := newBareGraph(net)
	useful := func(from, to int32) bool { return l.fromSource[from]+1+l.toTerminal[to] <= l.limit }
	var edges []edge
	for i, link := range net.Links {
		forward, back := useful(link.From, link.To), !link.OneWay && useful(link.To, link.From)
		if e := g.groupedEdge(block{top: -1}, int32(i)); forward || back {
			e.oneWay, e.backward = forward != back, !forward
			edges = append(edges, e)
		}
	}
	for v, is := range l.source {
		if is && l.toTerminal[v] <= l.limit {
			edges = append(edges, edge{a: int32(v), b: int32(v), part: always, groups: union(nil, g.vertices[v].groups)})
		}
	}
	l.circuit = g.circuit
	return newNumbering(len(net.Nodes)).piece(g, edges, func(int32) bool { return false })
}

// arrange orders the edges and makes the steps. States are fewer if the sweep
// begins at the sources, so an order is also tried backwards.
func (l *layout) arrange(ctx context.Context) error {
	isLoop := func(e edge) bool { return e.a == e.b }
	order, err := l.narrowOrder(ctx, slices.DeleteFunc(slices.Clone(l.edges), isLoop))
	if order == nil {
		return err
	}
	edges, least := l.edges, math.Inf(1)
	var best []edge
	for range 2 {
		l.edges = slices.Clone(edges)
		l.sortEdges(order)
		l.edges = loopsFirst(l.edges, len(l.stations))
		if cost := l.guessCost(l.edgeSteps(false)); cost < least || best == nil {
			best, least = l.edges, cost
		}
		slices.Reverse(order)
	}
	l.edges = best
	if steps := l.edgeSteps(false); l.slots <= 64 {
		l.steps = l.withSwitches(steps)
	}
	return nil
}

// narrowOrder orders the stations. The search needs them connected, so it is
// shown edges between the components, which the sweep never sees.
func (l *layout) narrowOrder(ctx context.Context, edges []edge) ([]int32, error) {
	if len(l.stations) == 1 {
		return []int32{0}, nil
	}
	shown := &piece{stations: slices.Clone(l.stations), edges: edges}
	for v := range shown.stations {
		shown.stations[v].terminal = l.source[shown.stations[v].vertex]
	}
	shown.connect()
	order, _, err := newSearch().order(progress.Next(ctx, setUpShare), shown, false, nil)
	return order, err
}

// loopsFirst moves each loop to just before the other edges of its station.
func loopsFirst(edges []edge, stations int) []edge {
	loops := make([]*edge, stations)
	for i, e := range edges {
		if e.a == e.b {
			loops[e.a] = &edges[i]
		}
	}
	sorted := make([]edge, 0, len(edges))
	for _, e := range edges {
		for _, v := range [2]int32{e.a, e.b} {
			if loops[v] != nil {
				sorted, loops[v] = append(sorted, *loops[v]), nil
			}
		}
		if e.a != e.b {
			sorted = append(sorted, e)
		}
	}
	return sorted
}

// guessCost guesses the states of a sweep, counting those before any source fourfold.
func (l *layout) guessCost(steps []step) (cost float64) {
	present, factor := make([]bool, len(l.stations)), 4.0
	width := 0
	for _, st := range steps {
		for _, x := range st.ends {
			if !present[x.station] {
				present[x.station], width = true, width+1
			}
			if x.leaves {
				width--
			}
		}
		if st.ends[0].station == st.ends[1].station {
			factor = 1
		}
		cost += factor * growth[min(width, maxSlots)]
	}
	return cost
}

// cross describes each edge's step, going back from the last.
func (l *layout) cross() {
	l.crossings = make([]crossing, len(l.steps))
	firstEdge := make([]int, len(l.stations))
	for i, e := range slices.Backward(l.edges) {
		firstEdge[e.a], firstEdge[e.b] = i, i
	}
	var after crossing
	next := len(l.edges)
	for i, st := range slices.Backward(l.steps) {
		if st.sets >= 0 {
			continue
		}
		next--
		e, c := l.edges[next], &l.crossings[i]
		*c = after
		c.a, c.b, c.opens = st.ends[0].slot, st.ends[1].slot, e.a == e.b
		c.forward, c.back = !c.opens && (!e.oneWay || !e.backward), !c.opens && (!e.oneWay || e.backward)
		from, to := l.stations[e.a].vertex, l.stations[e.b].vertex
		if c.opens {
			after.leadsInto(c.a, 0)
		}
		if c.forward {
			after.leadsInto(c.b, l.fromSource[from]+1)
			after.leadsOutOf(c.a, l.limit-l.toTerminal[to]-1)
		}
		if c.back {
			after.leadsInto(c.a, l.fromSource[to]+1)
			after.leadsOutOf(c.b, l.limit-l.toTerminal[from]-1)
		}
		for side, x := range st.ends {
			if x.leaves {
				c.leaving |= 1 << x.slot
			}
			if firstEdge[x.station] == next && (side == 0 || !c.opens) {
				worth := l.worth[l.stations[x.station].vertex]
				c.entering = append(c.entering, arrival{x.slot, x.station, worth})
				after.future = after.future.plus(worth)
				after.in, after.out = after.in&^(1<<x.slot), after.out&^(1<<x.slot)
			}
		}
	}
}

func (c *crossing) leadsInto(slot uint8, hops int) {
	if slot < hopSlots && (!c.in.has(slot) || hops < int(c.earliest[slot])) {
		c.earliest[slot] = uint8(min(hops, mostHops))
	}
	c.in |= 1 << slot
}

func (c *crossing) leadsOutOf(slot uint8, hops int) {
	if slot < hopSlots && (!c.out.has(slot) || hops > int(c.latest[slot])) {
		c.latest[slot] = uint8(min(hops, mostHops))
	}
	c.out |= 1 << slot
}
