package products

import (
	"context"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/criterion"
	"dessim.example/dessim.git/validate/internal/flow"
	"dessim.example/dessim.git/validate/internal/laws"
)

// A Cut is a set of parts whose failure brings the network down, and of which
// none can be spared. It is empty if the network is down with everything up.
type Cut []laws.Part

// An Order ranks cuts.
type Order int

const (
	// Smallest ranks by the number of parts, and then as Likeliest.
	Smallest Order = iota
	// Likeliest ranks by the product of the parts' chances of being down.
	Likeliest
)

// Cuts returns the first count minimal cuts among the given parts, or all if
// there are fewer. down gives a part's chance of being down. complete is false
// if the search ran out of work; the cuts it returns are still the first ones.
//
// Each step is a minimum cut by maximum flow. Lawler's partition then yields
// the next best: for each part of a cut, the cuts that spare it and take the
// parts before it. Shared risks do not fit a flow, so their sets are tried in
// the same order of cost. Under a hop limit, a least flow or a quorum the
// search branches on witnesses instead; see [cutSearch.branchOnWitness].
func Cuts(ctx context.Context, net *network.Network, parts []laws.Part, down func(laws.Part) float64, order Order, count int) (cuts []Cut, complete bool, err error) {
	if err := net.Within(pairFeatures|network.SharedRisks|network.Holdup|network.AnyCriterion, "the search for minimal cuts"); err != nil {
		return nil, false, err
	}
	s := newCutSearch(ctx, net, parts, down, order)
	s.start()
	seen := map[string]bool{}
	for s.open.Len() > 0 && len(cuts) < count {
		s.found = float64(len(cuts)) / float64(count)
		if s.exhausted() {
			return cuts, false, ctx.Err()
		}
		elements, found := s.advance(s.open.take())
		slices.Sort(elements)
		if key := fmt.Sprint(elements); found && !seen[key] {
			seen[key] = true
			if s.minimal(elements) {
				cuts = append(cuts, s.partsOf(elements))
			}
		}
	}
	return cuts, true, ctx.Err()
}

// A problem stands for the cuts that take some elements and spare others.
type problem struct {
	stage         stage
	taken, spared []int
	// terminal is the place in cutSearch.sinks of the first that is cut off.
	terminal int
	// rest completes the cheapest of these cuts, once it is solved.
	rest []int
}

type stage int

const (
	groupsChosen stage = iota // taken holds all the cut's groups
	unsolved
	solved
	finished // taken is a cut
	untried  // the network may survive what is taken
)

// A cutSearch numbers its elements as links, then nodes, then groups.
type cutSearch struct {
	ctx       context.Context
	net       *network.Network
	structure *laws.Structure
	parts     []laws.Part // by element
	cost      []int64
	graph     *flow.Graph
	evaluator *criterion.Evaluator // only where cuts are not those of a flow
	open      queue[problem]
	// sinks are the terminals other than sources. place gives each node's place
	// among them, and −1 for a source.
	sinks, place []int
	// found is the share of the cuts that were asked for.
	found float64
	// guided says that the graph has the sources for its guide.
	guided bool
}

func newCutSearch(ctx context.Context, net *network.Network, parts []laws.Part, down func(laws.Part) float64, order Order) *cutSearch {
	links, nodes := len(net.Links), len(net.Nodes)
	s := &cutSearch{
		ctx: ctx, net: net, structure: laws.NewStructure(net), parts: make([]laws.Part, links+nodes+len(net.Groups)),
		cost: slices.Repeat([]int64{flow.Unlimited}, links+nodes+len(net.Groups)), place: slices.Repeat([]int{math.MaxInt}, nodes),
	}
	for _, p := range parts {
		e := p.Index + [...]int{laws.Link: 0, laws.Node: links, laws.Group: links + nodes}[p.Kind]
		s.parts[e], s.cost[e] = p, 1+int64(1e6*min(1000, -math.Log(down(p))))
		if order == Smallest {
			s.cost[e] += 1e12
		}
	}
	for _, v := range net.Criterion().Sources {
		s.place[v] = -1
	}
	s.graph = flow.New(net, slices.Clone(s.cost))
	// Among many terminals a supply is near in any direction, and in a small
	// network no search is long.
	s.guided = nodes >= 100*len(net.Terminals)
	if s.guided {
		s.graph.Guide(net.Criterion().Sources)
	}
	return s
}

// start queues the first problems.
func (s *cutSearch) start() {
	c, links := s.net.Criterion(), len(s.net.Links)
	if s.net.Features()&network.AnyCriterion&^network.OneWayLinks != 0 {
		s.evaluator = criterion.New(s.net)
		s.queue(problem{stage: untried})
		return
	}
	for _, v := range c.Terminals {
		// A terminal is a cut by itself, and so is in no other.
		s.graph.Capacity[links+v] = flow.Unlimited
		if s.cost[links+v] < flow.Unlimited {
			s.queue(problem{stage: finished, taken: []int{links + v}})
		}
		if s.place[v] == math.MaxInt {
			s.place[v], s.sinks = len(s.sinks), append(s.sinks, v)
		}
	}
	s.queue(problem{})
}

func (s *cutSearch) exhausted() bool {
	spent := max(float64(s.graph.Work)/maxWork, float64(s.open.Len())/1e6)
	progress.Report(s.ctx, max(s.found, spent))
	return spent > 1 || s.ctx.Err() != nil
}

func (s *cutSearch) total(elements ...[]int) (sum float64) {
	for _, e := range slices.Concat(elements...) {
		sum += float64(s.cost[e])
	}
	return sum
}

func (s *cutSearch) queue(p problem) { s.open.add(s.total(p.taken, p.rest), p) }

// advance takes a problem one stage further, and returns any cut it completes.
func (s *cutSearch) advance(p problem) (cut []int, found bool) {
	switch p.stage {
	case finished:
		return p.taken, true
	case groupsChosen:
		if !s.up(p.taken) {
			return p.taken, true
		}
		s.branch(p.taken)
	case untried:
		return p.taken, !s.branchOnWitness(p)
	case unsolved:
		s.solve(p)
	case solved:
		for i, e := range p.rest {
			child := problem{stage: unsolved, terminal: p.terminal, taken: slices.Concat(p.taken, p.rest[:i]), spared: slices.Concat(p.spared, []int{e})}
			// It costs at least what p does, and waits unsolved behind its equals.
			s.open.add(s.total(p.taken, p.rest), child)
		}
		return slices.Concat(p.taken, p.rest), true
	}
	return nil, false
}

// branch queues the cuts with exactly these groups, and those with later ones too.
func (s *cutSearch) branch(groups []int) {
	for i := 0; i < len(s.sinks) && !s.exhausted(); i++ {
		s.solve(problem{taken: groups, terminal: i})
	}
	next := len(s.net.Links) + len(s.net.Nodes)
	if len(groups) > 0 {
		next = groups[len(groups)-1] + 1
	}
	for g := next; g < len(s.cost); g++ {
		if s.cost[g] < flow.Unlimited {
			s.queue(problem{taken: slices.Concat(groups, []int{g})})
		}
	}
}

// solve queues p with its cheapest cut, if it has one.
func (s *cutSearch) solve(p problem) {
	costs := s.graph.Capacity
	changed := slices.Concat(p.spared, s.members(p.taken))
	saved := make([]int64, len(changed))
	for i, e := range changed {
		saved[i], costs[e] = costs[e], 0
		if i < len(p.spared) {
			costs[e] = flow.Unlimited
		}
	}
	rest, ok := s.cheapest(p.terminal)
	for i, e := range slices.Backward(changed) {
		costs[e] = saved[i]
	}
	if ok {
		p.stage, p.rest = solved, rest
		s.queue(p)
	}
}

// cheapest parts a sink from the sources and from the sinks before it.
func (s *cutSearch) cheapest(terminal int) (elements []int, ok bool) {
	if s.guided && terminal == 0 {
		return s.graph.CutOff(s.sinks[0])
	}
	return s.graph.Cut(s.sinks[terminal], func(v int) bool { return s.place[v] < terminal })
}

// members returns the links and nodes that fail with the given elements.
func (s *cutSearch) members(elements []int) (failed []int) {
	for _, e := range elements {
		nodes, links := s.parts[e].Members(s.net)
		failed = append(failed, links...)
		for _, v := range nodes {
			failed = append(failed, len(s.net.Links)+v)
		}
	}
	return failed
}

// up reports whether the network survives the failure of the given elements.
func (s *cutSearch) up(elements []int) bool {
	s.graph.Work += 4 * len(s.cost)
	return s.structure.Survives(s.partsOf(elements))
}

func (s *cutSearch) minimal(cut []int) bool {
	for i := range cut {
		if s.ctx.Err() != nil || !s.up(slices.Concat(cut[:i], cut[i+1:])) {
			return false
		}
	}
	return true
}

func (s *cutSearch) partsOf(elements []int) Cut {
	cut := make(Cut, len(elements))
	for i, e := range elements {
		cut[i] = s.parts[e]
	}
	return cut
}
