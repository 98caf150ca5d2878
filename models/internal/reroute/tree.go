package reroute

import "slices"

// A tree holds the chosen paths from one source.
type tree struct {
	distance []int64
	// via is the last step of the path to each node that is in reach.
	via []step
}

// A step is an arc with its tail, which spares a walk one look-up in two.
type step struct{ arc, tail int32 }

var noStep = step{-1, -1}

func newTree(nodes int) tree { return tree{make([]int64, nodes), make([]step, nodes)} }

// An intactTree is a tree with nothing down, in which the nodes whose paths
// pass through v are order[start[v]:][:size[v]].
type intactTree struct {
	tree
	order, start, size []int32
}

func (t *intactTree) branch(v int32) []int32 { return t.order[t.start[v]:][:t.size[v]] }

// A search finds paths over the arcs that are open.
type search struct {
	*Graph
	// price is an arc's cost while it is open, and else far.
	price []int64
	queue queue
	// pending lists the nodes that are settled by grow, or orphaned in mend.
	pending []int32
	// steps counts the work done.
	steps int64
}

func (g *Graph) growIntactTrees() []intactTree {
	n := g.nodes()
	if n > mendedNodes || slices.Contains(g.cost, 0) {
		return nil
	}
	s := search{Graph: g, price: g.cost}
	trees, next := make([]intactTree, n), make([]int32, n)
	for source := range int32(n) {
		t := intactTree{newTree(n), make([]int32, n), make([]int32, n), make([]int32, n)}
		s.grow(&t.tree, source)
		for _, v := range slices.Backward(s.pending) {
			t.size[v]++
			if v != source {
				t.size[t.via[v].tail] += t.size[v]
			}
		}
		for _, v := range s.pending {
			if parent := t.via[v].tail; v != source {
				t.start[v] = next[parent]
				next[parent] += t.size[v]
			}
			t.order[t.start[v]], next[v] = v, t.start[v]+1
		}
		trees[source] = t
	}
	return trees
}

// grow makes t the source's tree by Dijkstra's search.
func (s *search) grow(t *tree, source int32) {
	for v := range t.distance {
		t.distance[v], t.via[v] = far, noStep
	}
	t.distance[source], s.pending = 0, s.pending[:0]
	s.queue.push(entry{0, s.rank[source], source})
	for len(s.queue) > 0 {
		e := s.queue.pop()
		if e.distance > t.distance[e.node] {
			continue
		}
		s.pending = append(s.pending, e.node)
		for _, in := range s.arcs[s.first[e.node]:s.first[e.node+1]] {
			if v, d := in.tail, e.distance+s.price[in.back]; d < t.distance[v] {
				t.distance[v], t.via[v] = d, step{in.back, e.node}
				s.queue.push(entry{d, s.rank[v], v})
			}
		}
	}
	s.steps += int64(len(s.arcs) + 16*len(s.pending) + len(t.via))
}

// mend makes t what grow would, from the source's intact tree, given the
// nodes that are down and the other arcs that are closed.
func (s *search) mend(t *tree, intact *intactTree, down, closed []int32) {
	copy(t.distance, intact.distance)
	copy(t.via, intact.via)
	s.pending = s.pending[:0]
	for _, v := range down {
		t.distance[v], t.via[v] = far, noStep
	}
	for _, v := range down {
		s.orphan(t, intact.branch(v))
	}
	for _, a := range closed {
		if v := s.head(a); t.via[v].arc == a {
			s.orphan(t, intact.branch(v))
		}
	}
	for _, v := range s.pending {
		s.adopt(t, v)
	}
	s.steps += int64(len(t.via)/4 + len(down) + len(closed) + 24*len(s.pending))
	for len(s.queue) > 0 {
		if e := s.queue.pop(); e.distance == t.distance[e.node] {
			s.offer(t, e)
		}
	}
}

func (s *search) orphan(t *tree, branch []int32) {
	for _, v := range branch {
		if t.distance[v] < far {
			t.distance[v], t.via[v] = far, noStep
			s.pending = append(s.pending, v)
		}
	}
}

// adopt gives an orphan its best path through the neighbours as they stand.
func (s *search) adopt(t *tree, v int32) {
	first, distance := s.first[v], t.distance
	arcs := s.arcs[first:s.first[v+1]]
	best, via, price := int64(far), int64(-1), s.price[first:][:len(arcs)]
	for i, in := range arcs {
		// A branch here would be mispredicted half of the time.
		d := distance[in.tail] + price[i]
		better := (d - best) >> 63
		best, via = best+(d-best)&better, via+(int64(i)-via)&better
	}
	if via >= 0 {
		via := first + int32(via)
		t.distance[v], t.via[v] = best, step{via, s.arcs[via].tail}
		s.queue.push(entry{best, 0, v})
	}
}

// offer passes a settled orphan's path on to its neighbours. They hear in no
// particular order, so ties go by the arcs' numbers.
func (s *search) offer(t *tree, e entry) {
	for _, in := range s.arcs[s.first[e.node]:s.first[e.node+1]] {
		v, d := in.tail, e.distance+s.price[in.back]
		if d < t.distance[v] {
			t.distance[v], t.via[v] = d, step{in.back, e.node}
			s.queue.push(entry{d, 0, v})
		} else if d == t.distance[v] && in.back < t.via[v].arc {
			t.via[v] = step{in.back, e.node}
		}
	}
}
