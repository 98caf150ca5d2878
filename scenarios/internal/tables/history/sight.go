package history

import (
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// A sight follows what the log says of each part, and which parts a monitor at
// the gateways could then see.
//
// It keeps a forest of paths from the gateways. A failure costs the links of the
// nodes whose paths ran through it, and a repair those of the nodes that it brings back.
type sight struct {
	h      *history
	logged []outagelog.State
	// hidable marks the parts that can be seen with everything up, but for the gateways.
	hidable []bool
	// touched lists the parts whose view may have changed since it was last emptied.
	touched []world.Part

	out, in [][]arc
	// via is the link by which each node is reached, and feeds counts the working
	// links into it from nodes that are.
	via, feeds []int32
	gateway    []bool
	queue      []int32
}

type arc struct{ link, node int32 }

// These stand in via.
const unreached, isRoot = -1, -2

func newSight(h *history) *sight {
	nodes := len(h.net.Nodes)
	s := &sight{h: h, logged: make([]outagelog.State, len(h.absent)), hidable: make([]bool, len(h.absent))}
	if len(h.net.Gateways) == 0 {
		return s
	}
	s.out, s.in, s.via, s.feeds, s.gateway = make([][]arc, nodes), make([][]arc, nodes), make([]int32, nodes), make([]int32, nodes), make([]bool, nodes)
	for i := range h.net.Links {
		s.eachWay(int32(i), func(from, to int32) {
			s.out[from], s.in[to] = append(s.out[from], arc{int32(i), to}), append(s.in[to], arc{int32(i), from})
		})
	}
	for v := range s.via {
		s.via[v] = unreached
	}
	for _, g := range h.net.Gateways {
		s.gateway[g] = true
	}
	for _, g := range h.net.Gateways {
		s.queue = s.attach(s.queue, int32(g))
	}
	s.grow()
	for part := range topology.Parts(h.net) {
		s.hidable[part] = s.fed(part) && (part.IsLink() || !s.gateway[part.Index()])
	}
	s.touched = s.touched[:0]
	return s
}

func (s *sight) eachWay(link int32, visit func(from, to int32)) {
	l := s.h.net.Links[link]
	visit(l.From, l.To)
	if !l.OneWay {
		visit(l.To, l.From)
	}
}

// passes takes a part that nobody was watching to work.
func (s *sight) passes(part world.Part) bool {
	return s.logged[part] < outagelog.Down && !s.h.absent[part]
}

// fed reports whether a path from a gateway leads up to the part, whatever its own state.
func (s *sight) fed(part world.Part) bool {
	if !part.IsLink() {
		return s.feeds[part.Index()] > 0
	}
	l := &s.h.net.Links[part.Index()]
	return s.via[l.From] != unreached || !l.OneWay && s.via[l.To] != unreached
}

// view returns Up, Down, Unknown, or Excused for a part that is cut off.
func (s *sight) view(part world.Part) outagelog.State {
	if s.hidable[part] && !s.fed(part) {
		return outagelog.Excused
	}
	return s.logged[part]
}

func (s *sight) set(part world.Part, state outagelog.State) {
	passed := s.passes(part)
	s.logged[part], s.touched = state, append(s.touched, part)
	i := int32(part.Index())
	switch passes := s.passes(part); {
	case s.via == nil || passes == passed:
	case !part.IsLink() && passes:
		s.queue = s.attach(s.queue, i)
		s.grow()
	case !part.IsLink() && s.via[i] != unreached:
		s.uproot(i)
	case part.IsLink():
		s.setLink(i, passes)
	}
}

func (s *sight) setLink(link int32, passes bool) {
	step := int32(-1)
	if passes {
		step = 1
	}
	s.eachWay(link, func(from, to int32) {
		if s.via[from] != unreached {
			s.feeds[to], s.touched = s.feeds[to]+step, append(s.touched, world.Node(int(to)))
		}
	})
	s.eachWay(link, func(_, to int32) {
		if passes {
			s.queue = s.attach(s.queue, to)
			s.grow()
		} else if s.via[to] == link {
			s.uproot(to)
		}
	})
}

// attach adds to a queue a node that works and is not reached, if it can be now.
func (s *sight) attach(queue []int32, v int32) []int32 {
	switch {
	case s.via[v] != unreached || !s.passes(world.Node(int(v))):
		return queue
	case s.gateway[v]:
		s.via[v] = isRoot
		return append(queue, v)
	case s.feeds[v] == 0:
		return queue
	}
	for _, a := range s.in[v] {
		if s.via[a.node] != unreached && s.passes(world.Link(int(a.link))) {
			s.via[v] = a.link
			break
		}
	}
	return append(queue, v)
}

// grow searches breadth first from the nodes in the queue, and empties it.
func (s *sight) grow() {
	for k := 0; k < len(s.queue); k++ {
		for _, a := range s.out[s.queue[k]] {
			link, node := world.Link(int(a.link)), world.Node(int(a.node))
			s.touched = append(s.touched, link, node)
			if !s.passes(link) {
				continue
			}
			s.feeds[a.node]++
			if s.via[a.node] == unreached && s.passes(node) && !s.gateway[a.node] {
				s.via[a.node], s.queue = a.link, append(s.queue, a.node)
			}
		}
	}
	s.queue = s.queue[:0]
}

// uproot takes away a node's path and all those through it, and then finds what others there are.
func (s *sight) uproot(v int32) {
	lost := []int32{v}
	s.via[v] = unreached
	for k := 0; k < len(lost); k++ {
		for _, a := range s.out[lost[k]] {
			link := world.Link(int(a.link))
			s.touched = append(s.touched, link, world.Node(int(a.node)))
			if !s.passes(link) {
				continue
			}
			s.feeds[a.node]--
			if s.via[a.node] == a.link {
				s.via[a.node], lost = unreached, append(lost, a.node)
			}
		}
	}
	for _, v := range lost {
		s.queue = s.attach(s.queue, v)
	}
	s.grow()
}
