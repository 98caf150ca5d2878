package tree

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"dessim.example/dessim.git/internal/progress"
)

// A shape is a binary tree over the edges, with a guess at what each join costs.
type shape struct {
	vertices, leaves, top int32
	// degree counts the edges of each vertex, and then of each part that is a group.
	degree []int32
	// marks says which vertices are terminals, unless that adds no states: all are,
	// or the graph is rooted.
	marks []bool
	// branches has the edges first.
	branches []branch
	spare    branch
}

type branch struct {
	below    [2]int32
	boundary []use // by id
	// states is a guess for each case, and cost for making them all.
	states, cost float64
	// marks counts those that have left the boundary.
	marks int32
}

// A use counts a branch's edges at a vertex or in a group.
type use struct{ id, edges int32 }

// In pairs of states, a try at a shape costs so much for each edge, and each round
// of annealing so much more.
const tryCost, roundCost = 100, 5

// Worthwhile reports whether a graph of so many edges is worth decomposing within
// so many bytes, if another method would cost rival.
func Worthwhile(edges int, memory int64, rival float64) bool {
	const bytesPerEdge = 2500 // for its share of the plan and a program's steps
	return rival > 4*(tryCost+2*joinCost)*float64(edges) && int64(edges) <= memory/bytesPerEdge
}

// Decompose plans for a graph. rival is what solving it in another way would cost,
// in the unit of [Plan.Cost]. The search stops once it is unlikely to save more
// than it spends, and returns nil if it has found nothing cheaper than the rival.
// It deducts its work from effort, and makes just one try if that is used up.
// The error is [ErrBudget] if that first try is too wide, whatever the rival and effort.
func Decompose(ctx context.Context, g Graph, rival float64, effort *float64) (*Plan, error) {
	const (
		// Annealing gains up to this factor on the first try.
		mostGain = 300
		// Annealing a shape again, for longer, does better than starting anew so many times.
		reheats = 6
	)
	edges := float64(len(g.Edges))
	r := rand.New(rand.NewPCG(1, 2))
	s := newShape(&g)
	var best *Plan
	cost, spent := math.Inf(1), 0.0
	defer func() { *effort -= spent }()
	// step is the context of so much more work, as a share of the most that there may be.
	most := max(*effort, edges*tryCost)
	step := func(work float64) context.Context {
		return progress.Step(ctx, min(1, spent/most), min(1, (spent+work)/most))
	}
	for try, rounds := 0, 0; ; try++ {
		if try%reheats == 0 {
			order, err := eliminationOrder(step(edges*tryCost), &g, r, 0.01+float32(min(try, 1))/2)
			if err != nil {
				return nil, err
			}
			if order == nil || !s.grow(order) {
				spent += edges * tryCost
				if try == 0 {
					return nil, ErrBudget
				}
				break
			}
		}
		spent += edges * tryCost
		if err := s.anneal(step(edges*roundCost*float64(rounds)), r, rounds); err != nil {
			return nil, err
		}
		if c := s.measure(s.postorder()); c < cost {
			cost = c
			if c < rival && ctx.Err() == nil {
				best = s.plan(g)
			}
		}
		spent += edges * roundCost * float64(rounds)
		rounds = min(max(16, 2*rounds), 2048)
		if cost > mostGain*rival || spent+edges*(tryCost+roundCost*float64(rounds)) > min(cost/4, rival/8, *effort) {
			break
		}
	}
	return best, ctx.Err()
}

func newShape(g *Graph) *shape {
	s := &shape{vertices: int32(len(g.Vertices)), leaves: int32(len(g.Edges)), degree: make([]int32, len(g.Vertices)+g.Parts)}
	s.branches = make([]branch, len(g.Edges), 2*len(g.Edges))
	for i, e := range g.Edges {
		uses := append(make([]use, 0, 2+len(e.Groups)), use{e.A, 1}, use{e.B, 1})
		for _, group := range e.Groups {
			uses = append(uses, use{s.vertices + group, 1})
		}
		slices.SortFunc(uses, func(a, b use) int { return int(a.id - b.id) })
		for _, u := range uses {
			s.degree[u.id]++
		}
		s.branches[i] = branch{boundary: uses, states: 2}
	}
	s.marks = make([]bool, len(s.degree))
	some := !g.Rooted && slices.ContainsFunc(g.Vertices, func(v Vertex) bool { return !v.Terminal })
	for v := range g.Vertices {
		s.marks[v] = some && g.Vertices[v].Terminal
	}
	if root := g.root(); root >= 0 {
		s.degree[root]++ // so that it never leaves
	}
	for i := range s.branches {
		b := &s.branches[i]
		b.boundary = slices.DeleteFunc(b.boundary, func(u use) bool { return s.degree[u.id] == 1 })
	}
	return s
}

func (s *shape) add(a, b int32) int32 {
	joined := branch{below: [2]int32{a, b}}
	joined.boundary = make([]use, 0, len(s.branches[a].boundary)+len(s.branches[b].boundary))
	s.join(&joined, &s.branches[a], &s.branches[b])
	s.branches = append(s.branches, joined)
	return int32(len(s.branches) - 1)
}

// joinCost is what any join costs, and stateCost each state that it makes, in pairs.
const joinCost, stateCost = 40, 2

// partitions[n] is the number of partitions of n vertices, which is Bell's. Past
// the widest boundary it grows so fast that any shape which fits is cheaper.
var partitions = func() (bell [2*widestJoin + 2]float64) {
	row := []float64{1}
	for n := range bell {
		bell[n] = row[0] * math.Pow(30, float64(max(0, n-widestBoundary)))
		next := []float64{row[len(row)-1]}
		for i, x := range row {
			next = append(next, next[i]+x)
		}
		row = next
	}
	return bell
}()

// join sets the boundary, states and cost of the join of a and b.
func (s *shape) join(out, a, b *branch) {
	x, y, boundary := a.boundary, b.boundary, out.boundary[:0]
	kept, cases, marks := 0, 1.0, a.marks+b.marks
	for len(x)+len(y) > 0 {
		var u use
		switch {
		case len(y) == 0 || len(x) > 0 && x[0].id < y[0].id:
			u, x = x[0], x[1:]
		case len(x) == 0 || y[0].id < x[0].id:
			u, y = y[0], y[1:]
		default:
			u, x, y = use{x[0].id, x[0].edges + y[0].edges}, x[1:], y[1:]
		}
		if u.id >= s.vertices {
			cases *= 2
		}
		if u.edges < s.degree[u.id] {
			boundary = append(boundary, u)
			if u.id < s.vertices {
				kept++
			}
		} else if s.marks[u.id] {
			marks++
		}
	}
	pairs := a.states * b.states
	// States also differ in which of their blocks hold a terminal.
	most := partitions[min(kept, len(partitions)-1)] * float64(1+min(2*marks, 6, int32(kept)))
	out.boundary, out.states, out.marks = boundary, min(pairs, most), marks
	out.cost = joinCost + cases*(pairs+stateCost*out.states)
}

// postorder lists the joins, each after those below it.
func (s *shape) postorder() []int32 {
	order, stack := make([]int32, 0, s.leaves), []int32{s.top}
	for len(stack) > 0 {
		b := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if b >= s.leaves {
			order, stack = append(order, b), append(stack, s.branches[b].below[:]...)
		}
	}
	slices.Reverse(order)
	return order
}

// measure brings the guesses up to date, and returns their sum.
func (s *shape) measure(joins []int32) float64 {
	cost := joinCost * float64(s.leaves)
	for _, i := range joins {
		b := &s.branches[i]
		s.join(b, &s.branches[b.below[0]], &s.branches[b.below[1]])
		cost += b.cost
	}
	return cost
}

// anneal improves the tree by rotations, which turn (a·b)·c into (a·c)·b and so
// change only one boundary. One that multiplies the cost of its two joins by x is
// taken with probability x to the power −β, and β rises with each round.
func (s *shape) anneal(ctx context.Context, r *rand.Rand, rounds int) error {
	const firstBeta, lastBeta = 3.0, 20.0
	var outer branch
	for round := range rounds {
		beta := firstBeta * math.Pow(lastBeta/firstBeta, float64(round)/float64(rounds))
		if err := ctx.Err(); err != nil {
			return err
		}
		progress.Report(ctx, float64(round)/float64(rounds))
		for _, i := range s.postorder() {
			top, choice := &s.branches[i], r.Uint64()
			side, swapped := choice&1, choice>>1&1
			if top.below[side] < s.leaves {
				side ^= 1
			}
			s.join(top, &s.branches[top.below[0]], &s.branches[top.below[1]])
			if top.below[side] < s.leaves {
				continue
			}
			inner := &s.branches[top.below[side]]
			a, b, c := inner.below[swapped^1], inner.below[swapped], top.below[side^1]
			s.join(&s.spare, &s.branches[a], &s.branches[c])
			s.join(&outer, &s.spare, &s.branches[b])
			if x := (s.spare.cost + outer.cost) / (inner.cost + top.cost); x <= 1 || beta*math.Log(x) < r.ExpFloat64() {
				s.spare.below = [2]int32{a, c}
				*inner, s.spare = s.spare, *inner
				top.below[side^1], top.states, top.cost = b, outer.states, outer.cost
			}
		}
	}
	return nil
}
