package radio

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
)

// byFades picks the solver of a measure of geometry.
func byFades(faded, inRange solver) solver {
	return func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		if countsFades(p) {
			return withinBudget(faded)(ctx, p, rows)
		}
		return inRange(ctx, p, rows)
	}
}

// fadingPairs returns the point's loose pairs, which may be none, or why their
// fades cannot be averaged.
func fadingPairs(p *study.Point) (loose loosePairs, unsolved string) {
	switch {
	case mobility.Of(p).Process.New == nil:
		return loose, ""
	case settingsOf(p).Model == radio.WiMAX:
		return loose, "802.16 outages are not averaged over random positions"
	}
	return uniformPairs(p)
}

// mostPanels bounds the refinement of [settings.overPairs].
const mostPanels = 50_000

// overPairs returns the expected sum, over the loose pairs at most reach apart,
// of a chance that depends on their distance, and an estimate of its error. It is
// a Stieltjes integral, by the adaptive trapezoidal rule with Richardson's step.
func (s *settings) overPairs(l loosePairs, reach float64, of func(chance) float64) (sum, doubt float64, err error) {
	type sample struct{ d, chance, pairs float64 }
	at := func(d float64) sample {
		if s.Model == radio.Formula {
			works, mistake := s.options.Availability(d)
			err = cmp.Or(err, mistake)
			return sample{d, of(chance{1 - works, works}), l.within(d)}
		}
		return sample{d, of(s.pathOutage(&radio.Path{Length: d})), l.within(d)}
	}
	trapezoid := func(a, b sample) float64 { return (a.chance + b.chance) / 2 * (b.pairs - a.pairs) }
	// The first panels grow geometrically, from where a share of 1e-16 is nearer.
	const first, growth, tolerance = 1e-8, 1.05, 1e-11
	reach = min(reach, math.Hypot(l.field.Width, l.field.Height))
	var (
		queue [][2]sample
		rough float64
	)
	for a := at(first * min(reach, s.Range)); a.d < reach; {
		b := at(min(reach, a.d*growth))
		queue, rough, a = append(queue, [2]sample{a, b}), rough+trapezoid(a, b), b
	}
	for i := 0; i < len(queue) && err == nil; i++ {
		a, b := queue[i][0], queue[i][1]
		middle := at((a.d + b.d) / 2)
		halves := trapezoid(a, middle) + trapezoid(middle, b)
		gap := halves - trapezoid(a, b)
		if math.Abs(gap) > tolerance*rough && len(queue) < mostPanels {
			queue = append(queue, [2]sample{a, middle}, [2]sample{middle, b})
			continue
		}
		sum, doubt = sum+halves+gap/3, doubt+math.Abs(gap)
	}
	return sum, doubt, err
}

// fadedGraph is what decides the degrees among links that fade.
type fadedGraph struct {
	loose loosePairs
	// fixed has the chance that some link works, for each linked pair of fixed nodes.
	fixed []fixedPair
	// looseLinks is the expected number of loose pairs that work.
	looseLinks, doubt float64
}

type fixedPair struct {
	ends [2]int32
	chance
}

// overFaded makes a Solve function for a measure of the degrees. An answer may
// be nil, with a note.
func overFaded(answer func(p *study.Point, g *fadedGraph, rows []*study.Row) *study.Answer) solver {
	return func(_ context.Context, p *study.Point, rows []*study.Row) (err error) {
		loose, why := fadingPairs(p)
		if len(p.Absent) > 0 {
			why = "some parts are absent"
		}
		if why != "" {
			study.Unsolved(rows, why)
			return nil
		}
		s, g := settingsOf(p), &fadedGraph{loose: loose, fixed: fixedPairs(p)}
		if loose.nodes > 0 {
			g.looseLinks, g.doubt, err = s.overPairs(loose, s.radio.Reach(), func(c chance) float64 { return c.works })
		}
		rows[0].Answer = answer(p, g, rows)
		return err
	}
}

// fixedPairs merges the network's parallel links.
func fixedPairs(p *study.Point) (pairs []fixedPair) {
	index := map[[2]int32]int{}
	for link, l := range p.Network.Links {
		c := chance{works: 1}
		if settingsOf(p).fades(link) {
			c = networkOutages(p)[link]
		}
		ends := [2]int32{min(l.From, l.To), max(l.From, l.To)}
		if _, seen := index[ends]; !seen {
			index[ends], pairs = len(pairs), append(pairs, fixedPair{ends, chance{fails: 1}})
		}
		pair := &pairs[index[ends]]
		pair.chance = chance{pair.fails * c.fails, pair.works + pair.fails*c.works}
	}
	return pairs
}

func (g *fadedGraph) method() string {
	if g.loose.nodes > 0 {
		return quadrature
	}
	return closedForm
}

var (
	solveFadedDegree = overFaded(func(p *study.Point, g *fadedGraph, _ []*study.Row) *study.Answer {
		links, nodes := g.looseLinks, float64(len(p.Network.Nodes))
		for _, pair := range g.fixed {
			links += pair.works
		}
		a := study.Exact(g.method(), 2*links/nodes)
		a.Error = 2 * g.doubt / nodes
		return a
	})

	solveFadedIsolated = overFaded(func(p *study.Point, g *fadedGraph, rows []*study.Row) *study.Answer {
		if g.loose.nodes == 0 {
			alone := slices.Repeat([]float64{1}, len(p.Network.Nodes))
			for _, pair := range g.fixed {
				alone[pair.ends[0]] *= pair.fails
				alone[pair.ends[1]] *= pair.fails
			}
			return study.Exact(g.method(), floats.Sum(alone))
		}
		if !g.loose.field.Torus || len(g.loose.fixed) > 0 || g.loose.nodes < 2 {
			study.Unsolved(rows, "with fades the formula is for fixed nodes, or for uniform ones on a torus")
			return nil
		}
		// On a torus every other node is a neighbour with one chance, independently.
		n := float64(g.loose.nodes)
		isolated := func(links float64) float64 { return n * math.Pow(max(0, 1-2*links/(n*(n-1))), n-1) }
		a := study.Exact(g.method(), isolated(g.looseLinks))
		a.Error = isolated(g.looseLinks-g.doubt) - a.Value
		return a
	})
)

func solveFadedConnected(_ context.Context, _ *study.Point, rows []*study.Row) error {
	study.Unsolved(rows, "the minimum-degree formula has no fades; availability, with all nodes as terminals, can be solved")
	return nil
}
