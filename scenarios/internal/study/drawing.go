package study

import (
	"cmp"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// A Graph is a network as it stands at one instant of one placement or movement.
type Graph struct {
	// Network has its nodes where they are. Its first Listed links are the
	// point's own, and the rest are the pairs that are in reach.
	*network.Network
	Listed int
	// LongRun says that the instant is one of the long run, and not a time
	// since all-up.
	LongRun bool
}

// Undrawable says why the point is not described by the graphs of a [Drawing],
// or returns "".
func (p *Point) Undrawable() string {
	switch {
	case p.Predicate != nil || !p.Does(Links):
		return p.Described().Unsolved
	case len(p.Absent) > 0:
		return "some parts are absent, and the graph is not fixed"
	case p.Network.Crews > 0:
		return "repairs can queue for a crew, and the graph is not fixed"
	}
	for _, q := range p.Processes {
		if !q.shapesGraph() && q.Account != Inert && q.DescribeGraph == nil {
			return cmp.Or(q.Why, q.Name+" is only simulated where the graph is not fixed")
		}
	}
	return ""
}

func (q Process) shapesGraph() bool { return q.Does == Places || q.Does == Links }

// A Drawing places, moves and links the nodes as the simulation does, and
// leaves all failures to the analytic side. It is for one goroutine.
type Drawing struct {
	p *Point
	w *world.World
	// Traits are those of the placing, moving and linking alone.
	Traits
}

// NewDrawing returns a drawing of a point that is not [Point.Undrawable].
func (p *Point) NewDrawing() *Drawing {
	alone := p.Variant()
	alone.Processes = slices.DeleteFunc(slices.Clone(p.Processes), func(q Process) bool { return !q.shapesGraph() })
	return &Drawing{p, alone.NewWorld(), alone.Traits()}
}

// LongRun draws a graph of the long run. Where there is none it says why.
func (d *Drawing) LongRun(t *Trial) (g Graph, why string) {
	if d.Deterministic && d.Clock {
		return Graph{}, "the links follow a fixed schedule"
	}
	t.Begin(d.w, true)
	return d.graph(t, d.Warmup, true)
}

// Events returns how many the present history has taken.
func (d *Drawing) Events() int64 { return d.w.Events() }

// Begin starts a history from time 0.
func (d *Drawing) Begin(t *Trial) { t.Begin(d.w, false) }

// At returns the history's graph at a time, which must not go back.
func (d *Drawing) At(t *Trial, at float64) (g Graph, why string) { return d.graph(t, at, false) }

func (d *Drawing) graph(t *Trial, at float64, longRun bool) (Graph, string) {
	if !t.Run(d.w, at, nil) {
		return Graph{}, "the movement is beyond the budget of events"
	}
	// A link takes some hundred bytes and a microsecond to describe and solve.
	const mostDrawnLinks = 250_000
	if !d.Deterministic && d.w.Links() > mostDrawnLinks {
		return Graph{}, "the graphs are too large to solve enough of them"
	}
	net := *d.p.Network
	g := Graph{&net, len(net.Links), longRun}
	net.Nodes, net.Groups = slices.Clone(net.Nodes), slices.Clone(net.Groups)
	net.Links = append(make([]network.Link, 0, d.w.Links()), net.Links...)
	for v := range net.Nodes {
		net.Nodes[v].X, net.Nodes[v].Y = d.w.Position(v)
		if !d.w.Usable(world.Node(v)) { // as before it enters a trace
			net.Nodes[v].Law = &network.Law{Unavailability: 1}
		}
	}
	for link := g.Listed; link < d.w.Links(); link++ {
		if a, b := d.w.Ends(link); d.w.Present(link) {
			net.Links = append(net.Links, network.Link{From: int32(min(a, b)), To: int32(max(a, b))})
		}
	}
	// The laws come first, since a fade is cheaper to describe on a link with none.
	for _, q := range slices.Backward(d.p.Processes) {
		if q.DescribeGraph == nil {
			continue
		}
		if why := q.DescribeGraph(g); why != "" {
			return Graph{}, why
		}
	}
	return g, ""
}
