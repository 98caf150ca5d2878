package witness

// searcher is the memory that searches reuse.
type searcher struct {
	visits []visit // by node
	mark   uint32
	queue  []int32
	leads  []lead
	// waiting has, for each distance, the last node whose next arc leads to it.
	waiting []int32
	// ahead and behind are the arcs that were found barred from the terminal's
	// side and from the sources'.
	ahead, behind []barred
}

// A visit is how a search came to a node, if it bears that search's mark.
type visit struct {
	mark, backMark uint32
	from, link     int32
	// arc is the next to try, and below the node that waits under this one.
	arc, below int32
}

// A lead is an arc that has not been looked at.
type lead struct {
	tail int32
	arc
}

type barred struct{ head, by int32 }

func (s *searcher) newMark() uint32 {
	s.mark++
	if s.mark == 0 {
		clear(s.visits)
		s.mark = 1
	}
	return s.mark
}

// search returns a working source that a terminal reaches, or else none, and
// leaves in s.cut parts that are down and that separate it from them all.
//
// It goes best first: always along the arc that leads nearest to a source. While
// that gets no nearer, a second search spreads from the sources, since either
// side of a cut may be the small one.
func (s *simulation) search(terminal int32) (source int32) {
	s.ahead, s.behind, s.cut = s.ahead[:0], s.behind[:0], s.cut[:0]
	if part := s.blocker(terminal); part != none {
		s.cut = append(s.cut, part)
		return none
	}
	if s.distance[terminal] == 0 {
		return terminal
	}
	mark, visits := s.newMark(), s.visits
	for d := range s.waiting {
		s.waiting[d] = none
	}
	visits[terminal] = visit{mark: mark, arc: s.from[terminal]}
	level, nearest, back := s.wait(terminal), s.distance[terminal], backSearch{}
	for int(level) < len(s.waiting) {
		v := s.waiting[level]
		if v == none {
			level++
			continue
		}
		here := &visits[v]
		a := s.arcs[here.arc]
		s.waiting[level] = here.below
		here.arc++
		s.wait(v)
		s.steps++
		if visits[a.head].mark == mark {
			continue
		}
		if part := s.barrier(a); part != none {
			s.ahead = append(s.ahead, barred{a.head, part})
			continue
		}
		there := &visits[a.head]
		there.mark, there.from, there.link, there.arc = mark, v, a.link, s.from[a.head]
		switch {
		case level == 0:
			return a.head
		case level < nearest:
			nearest = level
		case !back.met && !s.stepBack(&back):
			s.keepCut(s.behind, func(v *visit) bool { return v.backMark == mark })
			return none
		}
		level = min(level, s.wait(a.head))
	}
	s.keepCut(s.ahead, func(v *visit) bool { return v.mark == mark })
	return none
}

// wait files a node under the distance to which its next arc leads, and returns
// that. With no arc left, it is past all of them.
func (s *simulation) wait(v int32) (level int32) {
	here := &s.visits[v]
	if here.arc == s.from[v+1] {
		return int32(len(s.waiting))
	}
	level = s.distance[s.arcs[here.arc].head]
	here.below, s.waiting[level] = s.waiting[level], v
	return level
}

// A backSearch goes breadth first through the sources and then the queue.
type backSearch struct {
	done int
	// met says that it has found the terminal's side, so there is no cut.
	met bool
}

// stepBack goes on from one more node. It reports false if there is none left.
func (s *simulation) stepBack(b *backSearch) (more bool) {
	if b.done == 0 {
		s.queue = s.queue[:0]
	}
	i := b.done
	b.done++
	var v int32
	switch {
	case i < len(s.sources):
		v = s.sources[i]
		if part := s.blocker(v); part != none {
			s.behind = append(s.behind, barred{v, part})
			return true
		}
	case i-len(s.sources) < len(s.queue):
		v = s.queue[i-len(s.sources)]
	default:
		return false
	}
	for _, a := range s.around(v) {
		there := &s.visits[a.head]
		if there.backMark == s.mark || s.distance[a.head] == 0 {
			continue
		}
		if part := s.barrier(a); part != none {
			s.behind = append(s.behind, barred{a.head, part})
			continue
		}
		b.met = b.met || there.mark == s.mark
		there.backMark, s.queue = s.mark, append(s.queue, a.head)
	}
	return true
}

// keepCut keeps what barred the arcs that leave a side.
func (s *simulation) keepCut(arcs []barred, inside func(*visit) bool) {
	for _, a := range arcs {
		if !inside(&s.visits[a.head]) {
			s.cut = append(s.cut, a.by)
		}
	}
}
