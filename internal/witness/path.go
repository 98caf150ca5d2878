package witness

import "math"

// A path joins a terminal to a source, and relies on each of its nodes and links.
type path struct {
	terminal int32
	stops    []stop // by node
	// hops is its length, and longest that beyond which a fresh one is sought.
	hops, longest int32
}

// A stop is a node's place on a path. The next one is nearer to the source, along the link.
type stop struct {
	// rank grows towards the source, and is 0 off the path. Gaps leave room for detours.
	rank                 uint32
	previous, next, link int32
}

// drop gives the whole path up, if there is one.
func (s *simulation) drop(p *path) {
	if p.stops[p.terminal].rank == 0 {
		return
	}
	s.cutOut(p, p.terminal, none)
	s.releaseNode(p.terminal)
	p.stops[p.terminal].rank = 0
}

// cutOut removes what lies between two of a path's nodes, or after the first.
func (s *simulation) cutOut(p *path, first, end int32) {
	for v := first; p.stops[v].next != none; {
		s.release(p.stops[v].link)
		p.hops--
		v = p.stops[v].next
		if v == end {
			return
		}
		s.releaseNode(v)
		p.stops[v].rank = 0
	}
}

// splice puts in the way by which the last search came from first to end, in so
// many hops. Both are on the path, and have ranks that leave room.
func (s *simulation) splice(p *path, first, end, hops int32) {
	rank := p.stops[end].rank
	gap := (rank - p.stops[first].rank) / uint32(hops)
	for v := end; v != first; {
		came := &s.visits[v]
		p.stops[v].previous = came.from
		s.rely(came.link)
		stop := &p.stops[came.from]
		stop.next, stop.link, v = v, came.link, came.from
		rank -= gap
		if v != first {
			stop.rank = rank
			s.relyOnNode(v)
		}
	}
	p.hops += hops
}

// lay makes a path of the way by which the last search came from its terminal to a source.
func (s *simulation) lay(p *path, source int32) {
	hops := int32(0)
	for v := source; v != p.terminal; v = s.visits[v].from {
		hops++
	}
	// Detours add hops, and with them failures. A fresh path is sought once they
	// have added a half; from a third to the whole, the speed is much the same.
	p.hops, p.longest = 0, hops+hops/2+4
	p.stops[p.terminal] = stop{rank: 1, previous: none, next: none}
	s.relyOnNode(p.terminal)
	if hops > 0 {
		p.stops[source] = stop{rank: math.MaxUint32, next: none}
		s.relyOnNode(source)
		s.splice(p, p.terminal, source, hops)
	}
}

// broken reports whether a node or a link is on the path, and returns the last
// node before it: none if it is one of the path's ends.
func (s *simulation) broken(p *path, part int32) (before int32, on bool) {
	if part < s.nodes() {
		stop := &p.stops[part]
		if stop.next == none {
			return none, stop.rank != 0
		}
		return stop.previous, stop.rank != 0
	}
	for _, v := range &s.of(part).ends {
		if stop := &p.stops[v]; stop.rank != 0 && stop.next != none && stop.link == part {
			return v, true
		}
	}
	return none, false
}

// detour mends a path that is broken just after a node, by the shortest way to
// any later one. It gives up where a fresh path would cost less.
//
// It looks at an arc only when it goes on from there, or the arc would end the search.
func (s *simulation) detour(p *path, before int32) (mended bool) {
	mark, visits, stops, rank := s.newMark(), s.visits, p.stops, p.stops[before].rank
	visits[before].mark = mark
	tried, leads := 0, s.leads[:0]
	for v := before; ; {
		arcs := s.around(v)
		s.steps += int64(1 + len(arcs)/4)
		for _, a := range arcs {
			if stops[a.head].rank <= rank {
				leads = append(leads, lead{v, a})
			} else if s.barrier(a) == none {
				visits[a.head].from, visits[a.head].link, s.leads = v, a.link, leads
				return s.rejoin(p, a.head)
			}
		}
		for v = none; v == none; tried++ {
			if tried == len(leads) || tried > 4*int(p.longest) {
				s.leads = leads
				return false
			}
			if l := &leads[tried]; visits[l.head].mark != mark && s.barrier(l.arc) == none {
				v = l.head
				visits[v].mark, visits[v].from, visits[v].link = mark, l.tail, l.link
			}
		}
	}
}

// rejoin takes the detour that has come to a later node, from where it last left the path.
func (s *simulation) rejoin(p *path, end int32) (mended bool) {
	first, hops := s.visits[end].from, int32(1)
	for ; p.stops[first].rank == 0; hops++ {
		first = s.visits[first].from
	}
	if p.stops[end].rank-p.stops[first].rank < uint32(hops) {
		return false
	}
	s.cutOut(p, first, end)
	s.splice(p, first, end, hops)
	return p.hops <= p.longest
}
