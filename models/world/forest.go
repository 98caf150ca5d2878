package world

import "math"

// A forest spans the nodes that reach a root: a working gateway, or without
// gateways the first terminal. Every node ranks above its parent. When a node
// loses the link to its parent, any node of lower rank is therefore outside
// its subtree and still attached, and the search for a way round ends there.
type forest struct {
	*graph
	current bool // false while changes are not being followed
	missing int  // terminals that reach no root

	nodes []vertex
	roles []role
	roots []int
	queue []int32
	// effort counts the nodes searched since the last build. Mending bends
	// the ranks and so lengthens searches; a build straightens them.
	effort int
}

type vertex struct {
	rank   int64
	parent int32 // the link towards the root, or noLink
	via    int32 // the link by which the present search came, or noLink
}

type role uint8

const (
	terminal role = 1 << iota
	root
)

const (
	noLink    = -1
	unreached = math.MaxInt64
	// rankStep leaves room for ranks in between. Ranks are kept below
	// maxRank, so that even a path through every node cannot overflow.
	rankStep = 1 << 30
	maxRank  = 1 << 61
)

func (f *forest) init(w *World) {
	n := len(w.net.Nodes)
	f.graph = &w.graph
	f.nodes, f.roles, f.queue = make([]vertex, n), make([]role, n), make([]int32, n+1)
	f.roots = w.criterion.Sources
	for _, v := range w.criterion.Terminals {
		f.roles[v] |= terminal
	}
	for _, v := range f.roots {
		f.roles[v] |= root
	}
}

// build grows the forest afresh, breadth first.
func (f *forest) build(w *World) {
	if f.graph == nil {
		f.init(w)
	}
	f.current, f.missing, f.effort = true, 0, 0
	for v, r := range f.roles {
		f.nodes[v] = vertex{unreached, noLink, noLink}
		f.missing += int(r & terminal)
	}
	count := 0
	for _, v := range f.roots {
		if f.holds[v] == 0 && f.nodes[v].rank == unreached {
			f.attach(int32(v), noLink, 0)
			f.queue[count] = int32(v)
			count++
		}
	}
	f.spread(count)
}

func (f *forest) attach(v, parent int32, rank int64) {
	f.nodes[v].rank, f.nodes[v].parent = rank, parent
	f.missing -= int(f.roles[v] & terminal)
}

func (f *forest) detach(v int32) {
	f.nodes[v] = vertex{unreached, noLink, noLink}
	f.missing += int(f.roles[v] & terminal)
}

// spread attaches all that can be reached from the first count nodes of the queue.
func (f *forest) spread(count int) {
	nodes, links, queue := f.nodes, f.links, f.queue
	for head := 0; head < count; head++ {
		v := queue[head]
		rank := nodes[v].rank + rankStep
		for _, n := range f.neighbours(v) {
			if nodes[n.Node].rank == unreached && links[n.Link].state == 0 {
				f.attach(n.Node, n.Link, rank)
				queue[count] = n.Node
				count++
			}
		}
	}
}

// nodeChanged follows the failure or return of a node whose links are down.
func (f *forest) nodeChanged(v int32) {
	switch {
	case f.roles[v]&root == 0:
	case f.holds[v] > 0:
		f.detach(v)
	default:
		f.attach(v, noLink, 0)
	}
}

// linkUp follows link i, which is l, becoming usable.
func (f *forest) linkUp(i int32, l *edge) {
	if (f.nodes[l.a].rank == unreached) != (f.nodes[l.b].rank == unreached) {
		f.join(i, l.a, l.b)
	}
}

// join attaches the unreached one of a and b, and all beyond it, by link i.
func (f *forest) join(i, a, b int32) {
	if f.nodes[a].rank == unreached {
		a, b = b, a
	}
	if f.nodes[a].rank > maxRank {
		f.current = false
		return
	}
	f.attach(b, i, f.nodes[a].rank+rankStep)
	f.queue[0] = b
	f.spread(1)
}

// linkDown follows link i, which is l, ceasing to be usable.
func (f *forest) linkDown(i int32, l *edge) {
	if f.nodes[l.a].parent == i {
		f.adopt(l.a)
	} else if f.nodes[l.b].parent == i {
		f.adopt(l.b)
	}
}

// adopt finds v, which has lost its parent, another way to a root, or else
// detaches its whole component.
func (f *forest) adopt(v int32) {
	nodes, links := f.nodes, f.links
	rank := nodes[v].rank
	for _, n := range f.neighbours(v) {
		if nodes[n.Node].rank < rank && links[n.Link].state == 0 {
			nodes[v].parent = n.Link
			return
		}
	}
	seen, last, exit := f.search(v)
	if exit.Link == noLink {
		for _, u := range seen {
			f.detach(u)
		}
		return
	}
	f.reroute(v, last, exit)
	for _, u := range seen {
		nodes[u].via = noLink
	}
	f.effort += len(seen)
	if f.effort > 4*len(nodes)+64 {
		f.current = false
	}
}

// search goes breadth first from v until it meets a node of lower rank. It
// returns the nodes seen, and the step from last to that node if there is one.
func (f *forest) search(v int32) (seen []int32, last int32, exit Neighbour) {
	nodes, links, queue := f.nodes, f.links, f.queue
	rank, count := nodes[v].rank, 1
	queue[0], nodes[v].via = v, nodes[v].parent
	for head := 0; head < count; head++ {
		for _, n := range f.neighbours(queue[head]) {
			u := &nodes[n.Node]
			if u.via != noLink || links[n.Link].state != 0 {
				continue
			}
			if u.rank < rank {
				return queue[:count], queue[head], n
			}
			u.via, queue[count] = n.Link, n.Node
			count++
		}
	}
	return queue[:count], v, Neighbour{Link: noLink}
}

// reroute hangs the path that search found from its exit. The path's ranks
// are spread between the exit's and v's. None rises, so every child still
// ranks above its parent.
func (f *forest) reroute(v, last int32, exit Neighbour) {
	back := func(u int32) int32 {
		l := &f.links[f.nodes[u].via]
		return l.a ^ l.b ^ u
	}
	length := int64(1)
	for u := last; u != v; u = back(u) {
		length++
	}
	rank := f.nodes[exit.Node].rank
	step := (f.nodes[v].rank - rank) / length
	if step == 0 {
		f.current = false
		return
	}
	parent := exit.Link
	for u := last; u != v; u = back(u) {
		rank += step
		f.nodes[u].rank, f.nodes[u].parent, parent = rank, parent, f.nodes[u].via
	}
	f.nodes[v].parent = parent
}
