package world

import (
	"cmp"
	"math"
	"slices"
)

// distances keeps each node's hops from the sources, along links in their
// direction and up to the limit. It is the dynamic shortest-path method of
// Ramalingam and Reps: a change costs in proportion to the nodes that it moves.
type distances struct {
	*service
	limit int32
	nodes []label
	// Scratch space: a search's queue, and the nodes that have lost their distance.
	queue []int32
	lost  []waiting
}

type label struct {
	hops   int32
	parent int32 // the last link of a shortest path, or noLink
}

type waiting struct{ node, hops int32 }

const far = math.MaxInt32 / 2

func newDistances(s *service) *distances {
	limit := min(cmp.Or(s.w.criterion.MaxHops, far), far-1)
	return &distances{service: s, limit: int32(limit), nodes: make([]label, len(s.source))}
}

func (d *distances) build() {
	for v := range d.nodes {
		d.nodes[v] = label{far, noLink}
	}
	d.queue = d.queue[:0]
	for _, v := range d.w.criterion.Sources {
		if d.w.holds[v] == 0 {
			d.offer(int32(v), label{0, noLink})
		}
	}
	d.spread(nil)
}

// offer gives v a label, and queues it, if that brings it nearer.
func (d *distances) offer(v int32, l label) {
	if l.hops >= d.nodes[v].hops || l.hops > d.limit {
		return
	}
	if d.nodes[v].hops == far {
		d.grant(v)
	}
	d.nodes[v], d.queue = l, append(d.queue, v)
}

// spread goes breadth first from the queue and from more nodes, nearest first.
func (d *distances) spread(more []waiting) {
	for head := 0; head < len(d.queue) || len(more) > 0; {
		var v int32
		if len(more) > 0 && (head == len(d.queue) || more[0].hops < d.nodes[d.queue[head]].hops) {
			v, more = more[0].node, more[1:]
		} else {
			v, head = d.queue[head], head+1
		}
		next := d.nodes[v].hops + 1
		for _, n := range d.w.neighbours(v) {
			if next < d.nodes[n.Node].hops && d.leaves(n.Link, v) {
				d.offer(n.Node, label{next, n.Link})
			}
		}
	}
}

func (d *distances) nodeChanged(v int32) {
	switch {
	case !d.source[v]:
	case d.w.holds[v] > 0:
		d.nodes[v].hops = far
		d.revoke(v)
	default:
		d.offer(v, label{0, noLink})
	}
}

func (d *distances) linkChanged(i int32, l *edge) {
	near, other := l.a, l.b
	if d.nodes[near].hops > d.nodes[other].hops {
		near, other = other, near
	}
	hops := d.nodes[near].hops + 1
	switch {
	case d.nodes[other].parent == i:
		d.lengthen(other)
	case hops < d.nodes[other].hops && d.leaves(i, near):
		d.queue = d.queue[:0]
		d.offer(other, label{hops, i})
		d.spread(nil)
	}
}

// nearest returns the best label that v's neighbours can give it. It stops at
// one of so many hops, which none can beat.
func (d *distances) nearest(v, least int32) label {
	best := label{far, noLink}
	for _, n := range d.w.neighbours(v) {
		if hops := d.nodes[n.Node].hops + 1; hops < best.hops && d.leaves(n.Link, n.Node) {
			best = label{hops, n.Link}
			if hops == least {
				break
			}
		}
	}
	return best
}

// lengthen follows v's loss of the link to its parent. It finds, level by
// level, the nodes with no other path as short, and labels them afresh.
func (d *distances) lengthen(v int32) {
	d.queue, d.lost = append(d.queue[:0], v), d.lost[:0]
	for head := 0; head < len(d.queue); head++ {
		u := d.queue[head]
		if other := d.nearest(u, d.nodes[u].hops); other.hops == d.nodes[u].hops {
			d.nodes[u] = other
			continue
		}
		d.nodes[u], d.lost = label{far, noLink}, append(d.lost, waiting{node: u})
		d.revoke(u)
		for _, n := range d.w.neighbours(u) {
			if d.nodes[n.Node].parent == n.Link {
				d.queue = append(d.queue, n.Node)
			}
		}
	}
	found := d.lost[:0]
	for _, u := range d.lost {
		if l := d.nearest(u.node, 0); l.hops <= d.limit {
			d.offer(u.node, l)
			found = append(found, waiting{u.node, l.hops})
		}
	}
	slices.SortFunc(found, func(a, b waiting) int { return int(a.hops - b.hops) })
	d.queue = d.queue[:0]
	d.spread(found)
}
