package tree

import (
	"cmp"
	"container/heap"
	"context"
	"math/rand/v2"
	"slices"

	"dessim.example/dessim.git/internal/progress"
)

// An elimination removes vertices one by one, each time linking the neighbours
// of the one removed. A vertex and those neighbours are a bag of a tree
// decomposition.
type elimination struct {
	neighbours [][]int32 // with removed ones among them
	degree     []int32
	removed    []bool
	linked     map[uint64]struct{}
	queue      candidates
}

// A candidate is a vertex with the score that it had when it was queued.
type candidate struct {
	score  float32
	vertex int32
}

// eliminationOrder orders the vertices by the min-fill heuristic: next is the one
// whose removal adds the fewest links. Each vertex's count is raised by a random
// amount below noise. A root comes last. It returns nil if a bag is too wide.
func eliminationOrder(ctx context.Context, g *Graph, r *rand.Rand, noise float32) ([]int32, error) {
	n := len(g.Vertices)
	e := &elimination{neighbours: make([][]int32, n), degree: make([]int32, n), removed: make([]bool, n), linked: make(map[uint64]struct{}, 2*len(g.Edges))}
	for _, edge := range g.Edges {
		e.link(edge.A, edge.B)
	}
	order, root := make([]int32, 0, n), g.root()
	bias, score := make([]float32, n), make([]float32, n)
	offer := func(v int32) {
		score[v] = -1
		if v != root && e.degree[v] < widestJoin {
			score[v] = float32(e.fill(v)) + bias[v]*float32(max(0, e.degree[v]-2))
			heap.Push(&e.queue, candidate{score[v], v})
		}
	}
	for v := range int32(n) {
		bias[v] = noise * r.Float32()
		offer(v)
	}
	for len(e.queue) > 0 {
		next := heap.Pop(&e.queue).(candidate)
		v := next.vertex
		if e.removed[v] || next.score != score[v] {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		order = append(order, v)
		if len(order)%256 == 0 {
			progress.Report(ctx, float64(len(order))/float64(n))
		}
		for _, w := range e.remove(v) {
			offer(w)
		}
	}
	if root >= 0 {
		order = append(order, root)
	}
	if len(order) < n {
		return nil, nil
	}
	return order, nil
}

// root returns −1 unless the graph is rooted.
func (g *Graph) root() int32 {
	return int32(slices.IndexFunc(g.Vertices, func(v Vertex) bool { return v.Terminal && g.Rooted }))
}

func pairOf(a, b int32) uint64 { return uint64(min(a, b))<<32 | uint64(max(a, b)) }

func (e *elimination) link(a, b int32) {
	if _, known := e.linked[pairOf(a, b)]; known {
		return
	}
	e.linked[pairOf(a, b)] = struct{}{}
	e.neighbours[a], e.neighbours[b] = append(e.neighbours[a], b), append(e.neighbours[b], a)
	e.degree[a]++
	e.degree[b]++
}

func (e *elimination) around(v int32) []int32 {
	e.neighbours[v] = slices.DeleteFunc(e.neighbours[v], func(w int32) bool { return e.removed[w] })
	return e.neighbours[v]
}

// fill counts the links that removing v would add.
func (e *elimination) fill(v int32) (links int) {
	around := e.around(v)
	for i, a := range around {
		for _, b := range around[:i] {
			if _, known := e.linked[pairOf(a, b)]; !known {
				links++
			}
		}
	}
	return links
}

// remove returns the neighbours that v had.
func (e *elimination) remove(v int32) []int32 {
	around := e.around(v)
	e.removed[v] = true
	for i, a := range around {
		e.degree[a]--
		for _, b := range around[:i] {
			e.link(a, b)
		}
	}
	return around
}

// candidates is a heap, with the least score first.
type candidates []candidate

func (q candidates) Len() int      { return len(q) }
func (q candidates) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *candidates) Push(c any)   { *q = append(*q, c.(candidate)) }

func (q candidates) Less(i, j int) bool {
	return q[i].score < q[j].score || q[i].score == q[j].score && q[i].vertex < q[j].vertex
}

func (q *candidates) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// grow builds the tree for an order by bucket elimination. Each branch waits at
// the first of its boundary vertices, and all that wait at a vertex are joined.
// It reports false if some boundary is hopelessly long.
func (s *shape) grow(order []int32) bool {
	place, buckets := make([]int32, len(order)), make([][]int32, len(order)+1)
	for i, v := range order {
		place[v] = int32(i)
	}
	wait := func(b, after int32) {
		first := int32(len(order))
		for _, u := range s.branches[b].boundary {
			if u.id < s.vertices && place[u.id] > after {
				first = min(first, place[u.id])
			}
		}
		buckets[first] = append(buckets[first], b)
	}
	s.branches = s.branches[:s.leaves]
	for b := range s.leaves {
		wait(b, -1)
	}
	for i := range buckets {
		if len(buckets[i]) > 0 {
			s.top = s.gather(buckets[i])
			if s.hopeless(s.top) {
				return false
			}
			if i < len(order) {
				wait(s.top, int32(i))
			}
		}
	}
	return true
}

func (s *shape) hopeless(b int32) bool { return len(s.branches[b].boundary) > 2*(widestJoin+mostOpen) }

// gather joins the branches into one: first those with the same boundary, which
// makes no table wider, and then the rest into the widest, until that is hopeless.
func (s *shape) gather(bucket []int32) int32 {
	widestFirst := func(a, b int32) int {
		x, y := s.branches[a].boundary, s.branches[b].boundary
		return cmp.Or(len(y)-len(x), slices.CompareFunc(x, y, func(u, w use) int { return cmp.Compare(u.id, w.id) }))
	}
	slices.SortStableFunc(bucket, widestFirst)
	distinct := bucket[:1]
	for _, b := range bucket[1:] {
		if last := &distinct[len(distinct)-1]; widestFirst(*last, b) == 0 {
			*last = s.add(*last, b)
		} else {
			distinct = append(distinct, b)
		}
	}
	all := distinct[0]
	for _, b := range distinct[1:] {
		if !s.hopeless(all) {
			all = s.add(all, b)
		}
	}
	return all
}
