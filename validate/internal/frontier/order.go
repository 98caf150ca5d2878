package frontier

import (
	"cmp"
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/progress"
)

// growth[w] is a guess at the states on a frontier of w stations.
var growth = func() (g [maxSlots + 2]float64) {
	for w := range g {
		g[w] = math.Pow(3.3, float64(w)) / 30
	}
	return g
}()

// A search orders the stations of pieces so that frontiers stay narrow. It is
// a beam search: of the ways to extend its partial orders by one station it
// keeps the most promising. The beam widens while that is likely to save the
// sweep more than it costs.
type search struct {
	// effort is what may still be spent on widening, in neighbours looked at.
	effort int
	// treeEffort is the same for tree decompositions, in pairs of states.
	treeEffort float64
	// budget is what a tree has to fit.
	budget Budget

	neighbours [][]int32
	marks      []bool // the terminals, unless all stations are
	closes     []int32
	trail      []placing
	options    []option
	reached    []int32
	spare      []*partial
}

// orderEffort takes under a second.
const orderEffort = 100_000_000

func newSearch() *search { return &search{effort: orderEffort} }

// newChooser returns a search that also looks for trees.
func newChooser(b Budget) *search {
	s := newSearch()
	s.treeEffort, s.budget = float64(b.searchPairs()), b
	return s
}

// A placing is one station of an order, and the index of the one before.
type placing struct{ station, previous int32 }

// A partial is the beginning of an order.
type partial struct {
	summary
	// open counts each station's unplaced neighbours; for a placed station
	// it is complemented.
	open     []int32
	frontier []int32
	last     int32 // in the trail
	heirs    int   // chosen extensions that are yet to be made
}

// A summary sums up a partial order.
type summary struct {
	set   uint64 // a hash of the placed stations
	cut   int32  // neighbours across the frontier
	marks int32  // terminals placed
	cost  float64
}

// An option is a partial order with one more station.
type option struct {
	summary
	parent  *partial
	station int32
	rank    float64
}

// order returns the piece's stations in a good order and a guess at the cost
// of sweeping them, or nil if no order that it finds is narrow enough.
//
// rival, if not nil, is told the cost once narrow beams have been tried. It returns
// that of another method, beyond which a better order would save nothing.
func (s *search) order(ctx context.Context, p *piece, pinned bool, rival func(cost float64) (float64, error)) (best []int32, cost float64, err error) {
	starts := s.load(p, pinned)
	cost = math.Inf(1)
	other := cost
	// A sweep costs several times the guess, and far more if stations fail.
	worth := 4.0
	if slices.Contains(s.marks, true) {
		worth = 30
	}
	for beam, stale := 1, 0; ; beam *= 4 {
		before := s.effort
		order, c, err := s.run(progress.Next(ctx, 0.3), starts, beam)
		if err != nil {
			return nil, 0, err
		}
		stale++
		if c < 0.95*cost {
			stale = 0
		}
		if c < cost {
			best, cost = order, c
		}
		next := 4 * (before - s.effort)
		hopeless := cost > growth[40] && beam >= 4
		enough := func() bool {
			return hopeless || next > s.effort || float64(next) > worth*min(cost, other)/float64(1+stale*stale*stale) || beam >= 1024
		}
		if rival != nil && (beam >= 4 || enough()) {
			other, err = rival(cost)
			if err != nil {
				return nil, 0, err
			}
			rival = nil
		}
		if enough() {
			return best, cost, nil
		}
	}
}

// load prepares for a piece and returns the stations to start from, the most
// promising first: those far from the middle.
func (s *search) load(p *piece, pinned bool) []int32 {
	n := len(p.stations)
	s.neighbours, s.spare = incidence(n, p.edges), nil
	s.closes, s.marks = make([]int32, n), make([]bool, n)
	some := slices.ContainsFunc(p.stations, func(s station) bool { return !s.terminal })
	for v, list := range s.neighbours {
		for i, e := range list {
			list[i] = p.edges[e].other(int32(v))
		}
		slices.Sort(list)
		s.neighbours[v], s.marks[v] = slices.Compact(list), some && p.stations[v].terminal
	}
	first := int32(slices.IndexFunc(p.stations, func(s station) bool { return s.terminal }))
	starts := s.farthestFirst(first)
	if !pinned && !some {
		starts = s.farthestFirst(starts[0])
	}
	return starts
}

func (s *search) farthestFirst(from int32) []int32 {
	seen := make([]bool, len(s.neighbours))
	queue := append(make([]int32, 0, len(seen)), from)
	seen[from] = true
	for i := 0; i < len(queue); i++ {
		for _, w := range s.neighbours[queue[i]] {
			if !seen[w] {
				seen[w], queue = true, append(queue, w)
			}
		}
	}
	slices.Reverse(queue)
	return queue
}

// run is one search with a beam of the given width.
func (s *search) run(ctx context.Context, starts []int32, width int) ([]int32, float64, error) {
	n, before := len(starts), s.effort
	empty := &partial{open: make([]int32, n), last: -1}
	for v, list := range s.neighbours {
		empty.open[v] = int32(len(list))
	}
	s.trail, s.options = s.trail[:0], s.options[:0]
	for i := range min(width, n) {
		s.offer(empty, starts[i*n/min(width, n)], 0)
	}
	beam := s.choose(nil, width)
	for placed := 1; placed < n; placed++ {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		if placed%64 == 0 {
			progress.Report(ctx, float64(before-s.effort)/orderEffort)
		}
		s.options = s.options[:0]
		for _, p := range beam {
			s.extend(p)
		}
		if len(s.options) == 0 || width > 1 && s.effort < 0 {
			return nil, math.Inf(1), nil
		}
		beam = s.choose(beam, width)
	}
	order := make([]int32, n)
	for i, at := n-1, beam[0].last; i >= 0; i, at = i-1, s.trail[at].previous {
		order[i] = s.trail[at].station
	}
	return order, beam[0].cost, nil
}

// extend offers each neighbour of the frontier as the next station. One that
// does not widen the frontier never widens a later one either, so if there is
// such a station it is the only offer.
func (s *search) extend(p *partial) {
	s.reached = s.reached[:0]
	for _, u := range p.frontier {
		s.effort -= len(s.neighbours[u])
		for _, v := range s.neighbours[u] {
			if p.open[v] < 0 {
				continue
			}
			if s.closes[v] == 0 {
				s.closes[v], s.reached = 1, append(s.reached, v)
			}
			if ^p.open[u] == 1 {
				s.closes[v]++
			}
		}
	}
	change := func(v int32) int32 { return min(p.open[v], 1) - (s.closes[v] - 1) }
	best := slices.MinFunc(s.reached, func(v, w int32) int { return cmp.Compare(change(v), change(w)) })
	if change(best) <= 0 {
		s.offer(p, best, s.closes[best]-1)
	} else if len(p.frontier) < maxSlots-2 {
		for _, v := range s.reached {
			s.offer(p, v, 0)
		}
	}
	for _, v := range s.reached {
		s.closes[v] = 0
	}
}

// offer adds the option of placing v, which lets `closed` stations leave.
func (s *search) offer(p *partial, v, closed int32) {
	o := option{summary: p.summary, parent: p, station: v}
	ahead := p.open[v]
	behind := int32(len(s.neighbours[v])) - ahead
	width := int32(len(p.frontier)) + min(ahead, 1) - closed
	o.set ^= mix(uint64(v) + 1)
	o.cut += ahead - behind
	if s.marks[v] {
		o.marks++
	}
	// States also differ in which of their parts hold a terminal.
	states := growth[width] * float64(1+2*min(o.marks, 3))
	o.cost += float64(behind) * states
	o.rank = o.cost + 8*states*(1+0.2*float64(o.cut-width))
	s.options = append(s.options, o)
	s.effort -= 16
}

// choose replaces the beam by its best options with distinct sets of stations.
func (s *search) choose(beam []*partial, width int) []*partial {
	byRank := func(a, b option) int { return cmp.Compare(a.rank, b.rank) }
	chosen := s.options[:0]
	if width == 1 {
		chosen = append(chosen, slices.MinFunc(s.options, byRank))
	} else {
		slices.SortFunc(s.options, byRank)
		seen := make(map[uint64]bool, width)
		for _, o := range s.options {
			if len(chosen) < width && !seen[o.set] {
				seen[o.set], chosen = true, append(chosen, o)
			}
		}
	}
	for _, o := range chosen {
		o.parent.heirs++
	}
	for _, p := range beam {
		if p.heirs == 0 {
			s.spare = append(s.spare, p)
		}
	}
	beam = beam[:0]
	for _, o := range chosen {
		beam = append(beam, s.place(o))
	}
	return beam
}

// place carries out an option. The last heir of a partial order takes it over.
func (s *search) place(o option) *partial {
	p := o.parent
	p.heirs--
	if p.heirs > 0 {
		p = new(partial)
		if n := len(s.spare); n > 0 {
			p, s.spare = s.spare[n-1], s.spare[:n-1]
		}
		p.open = append(p.open[:0], o.parent.open...)
		p.frontier = append(p.frontier[:0], o.parent.frontier...)
		s.effort -= len(p.open) / 16
	}
	s.trail = append(s.trail, placing{o.station, o.parent.last})
	p.summary, p.last = o.summary, int32(len(s.trail)-1)
	p.open[o.station] = ^p.open[o.station]
	for _, w := range s.neighbours[o.station] {
		if p.open[w] < 0 {
			p.open[w]++
		} else {
			p.open[w]--
		}
	}
	p.frontier = slices.DeleteFunc(append(p.frontier, o.station), func(u int32) bool { return ^p.open[u] == 0 })
	return p
}

// mix scrambles the bits of x.
func mix(x uint64) uint64 {
	x *= 0x9e3779b97f4a7c15
	x ^= x >> 32
	return x * 0xd6e8feb86659fd93
}
