package frontier

import (
	"cmp"
	"context"
	"slices"

	"dessim.example/dessim.git/validate/internal/disjoint"
)

// A system is a graph taken apart. It is up while the required term and all
// the pieces are, and these share no part.
type system struct {
	circuit
	required term
	pieces   []*piece // cheapest first, so that a hopeless one cannot starve the rest
}

func newSystem(ctx context.Context, g *graph, b Budget) (*system, error) {
	sys := &system{circuit: g.fork(), required: always}
	if len(g.terminals) == 0 {
		return sys, nil
	}
	root := g.terminals[0]
	blocks, home := g.blocks(root)
	terminal := make([]bool, len(g.vertices))
	for _, v := range g.terminals {
		if v != root && home[v] < 0 {
			sys.required = never
			return sys, nil
		}
		terminal[v] = true
	}
	blocks = neededBlocks(g, blocks, home, terminal)
	factored := sys.factor(g, blocks, terminal)

	local := newNumbering(len(g.vertices))
	search := newChooser(b)
	lists := independentEdges(g, blocks, factored)
	nextStep := byEdges(ctx, lists)
	for _, edges := range lists {
		step := nextStep(edges)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if len(edges) == 1 && len(edges[0].groups) == 0 {
			sys.require(edges[0].part)
			continue
		}
		p := local.piece(g, edges, func(v int32) bool { return terminal[v] })
		p.connect()
		p.reduce(&sys.circuit, true)
		if len(p.edges) == 1 && len(p.edges[0].groups) == 0 {
			sys.require(p.edges[0].part)
			continue
		}
		if err := p.plan(step, search, false); err != nil {
			return nil, err
		}
		sys.pieces = append(sys.pieces, p)
	}
	slices.SortStableFunc(sys.pieces, func(a, b *piece) int { return cmp.Compare(a.cost, b.cost) })
	apportion(sys.pieces)
	return sys, ctx.Err()
}

func (sys *system) require(t term) { sys.required = sys.series(sys.required, t) }

// neededBlocks keeps the blocks that lie between terminals, and makes their
// tops terminals too.
func neededBlocks(g *graph, blocks []block, home []int32, terminal []bool) []block {
	needed := make([]bool, len(blocks))
	for _, v := range g.terminals {
		for home[v] >= 0 && !needed[home[v]] {
			needed[home[v]] = true
			v = blocks[home[v]].top
			terminal[v] = true
		}
	}
	kept := blocks[:0]
	for i, b := range blocks {
		if needed[i] {
			kept = append(kept, b)
		}
	}
	return kept
}

// factor requires the terminals, and the groups that hold a terminal or a
// bridge. The pieces may then take these to be up. It returns the groups.
func (sys *system) factor(g *graph, blocks []block, terminal []bool) []bool {
	factored := make([]bool, g.groups)
	requireGroups := func(groups []int32) {
		for _, i := range groups {
			if !factored[i] {
				factored[i] = true
				sys.require(sys.group(int(i)))
			}
		}
	}
	for v, is := range terminal {
		if is {
			sys.require(g.vertices[v].part)
			requireGroups(g.vertices[v].groups)
		}
	}
	for _, b := range blocks {
		if len(b.edges) == 1 {
			requireGroups(g.edges[b.edges[0]].groups)
		}
	}
	return factored
}

// independentEdges returns the edges of the blocks, in one list for blocks
// that share a group. Factored groups are left out.
func independentEdges(g *graph, blocks []block, factored []bool) [][]edge {
	isFactored := func(i int32) bool { return factored[i] }
	lists := make([][]edge, len(blocks))
	together := disjoint.New(len(blocks))
	firstBlock := slices.Repeat([]int32{-1}, g.groups)
	for i, b := range blocks {
		lists[i] = make([]edge, len(b.edges))
		for j, id := range b.edges {
			e := g.groupedEdge(b, id)
			e.groups = slices.DeleteFunc(slices.Clone(e.groups), isFactored)
			for _, group := range e.groups {
				if firstBlock[group] < 0 {
					firstBlock[group] = int32(i)
				}
				together.Join(firstBlock[group], int32(i))
			}
			lists[i][j] = e
		}
	}
	for i := range lists {
		if j := together.Find(int32(i)); int(j) != i {
			lists[j], lists[i] = append(lists[j], lists[i]...), nil
		}
	}
	return slices.DeleteFunc(lists, func(edges []edge) bool { return edges == nil })
}
