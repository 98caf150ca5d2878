package tree

import (
	"cmp"
	"slices"
)

// A state's key has room for a boundary of so many vertices, and a join for so
// many on both its boundaries together.
const widestBoundary, widestJoin = 12, 16

// A table is the join of two others, or else a source: the unit, which has no
// edge, or one edge with all that it uses still on the boundary.
type table struct {
	below [2]int32 // both 0 for a source
	edge  *Edge
	// vertices and parts are the boundaries below, together. Those that stay on
	// the boundary for longest come first.
	vertices, parts []int32
	// keptVertices and keptParts are how many of them are this table's boundary.
	keptVertices, keptParts int
	// complete says that each terminal has an edge here.
	complete bool
	// inner says that some vertex has left the boundary, here or below.
	inner bool
	// guess is how many pairs the join may have, by which progress is told.
	guess float64
}

// unit is the first table of every plan.
const unit = 0

func (t *table) source() bool { return t.below == [2]int32{} }

// leaving returns the vertices that leave the boundary at this table.
func (t *table) leaving() []int32 { return t.vertices[t.keptVertices:] }

// A layout makes the tables of a plan. It numbers the vertices and then the parts
// as one list of members.
type layout struct {
	graph  *Graph
	tables []table
	// open lists each table's boundary, and terminals counts those that have left it.
	open      [][]use
	terminals []int
	degree    []int32
	// until is the table at which each member leaves.
	until []int32
}

// plan returns nil if some table is too wide.
func (s *shape) plan(g Graph) *Plan {
	members := len(g.Vertices) + g.Parts
	l := &layout{graph: &g, degree: make([]int32, members), until: make([]int32, members)}
	l.tables, l.open, l.terminals = append(make([]table, 0, 3*len(g.Edges)), table{}), make([][]use, 1, 3*len(g.Edges)), []int{0}
	uses := make([][]use, len(g.Edges))
	for i := range g.Edges {
		uses[i] = l.usesOf(&g.Edges[i])
	}
	if root := g.root(); root >= 0 {
		l.degree[root]++
		l.until[root] = int32(cap(l.tables))
	}
	tableOf := make([]int32, len(s.branches))
	table := func(b int32) int32 {
		if b < s.leaves {
			return l.join(l.source(&g.Edges[b], uses[b]), unit)
		}
		return tableOf[b]
	}
	joins := s.postorder()
	for _, b := range joins {
		tableOf[b] = l.join(table(s.branches[b].below[0]), table(s.branches[b].below[1]))
	}
	if len(joins) == 0 {
		table(s.top)
	}
	if !l.arrange() {
		return nil
	}
	return &Plan{graph: g, tables: l.tables, cost: s.measure(joins)}
}

func (l *layout) usesOf(e *Edge) []use {
	uses := append(make([]use, 0, 5+len(e.Groups)), use{e.A, 1}, use{e.B, 1})
	for _, part := range append([]int32{e.Part, l.graph.Vertices[e.A].Part, l.graph.Vertices[e.B].Part}, e.Groups...) {
		if part >= 0 {
			uses = append(uses, use{int32(len(l.graph.Vertices)) + part, 1})
		}
	}
	for _, u := range uses {
		l.degree[u.id]++
	}
	return uses
}

func (l *layout) source(e *Edge, uses []use) int32 {
	t := l.listing(uses)
	t.edge, t.keptVertices, t.keptParts = e, len(t.vertices), len(t.parts)
	return l.add(t, uses, 0)
}

// listing returns a table with the members as its vertices and parts.
func (l *layout) listing(members []use) table {
	ids, vertices := make([]int32, len(members)), int32(len(l.graph.Vertices))
	first, last := 0, len(ids)
	for _, u := range members {
		if u.id < vertices {
			ids[first] = u.id
			first++
		} else {
			last--
			ids[last] = u.id - vertices
		}
	}
	return table{vertices: ids[:first], parts: ids[first:]}
}

func (l *layout) add(t table, open []use, terminals int) int32 {
	l.tables, l.open, l.terminals = append(l.tables, t), append(l.open, open), append(l.terminals, terminals)
	return int32(len(l.tables) - 1)
}

func (l *layout) join(a, b int32) int32 {
	both := l.open[a]
	for _, u := range l.open[b] {
		if i := slices.IndexFunc(both, func(w use) bool { return w.id == u.id }); i >= 0 {
			both[i].edges += u.edges
		} else {
			both = append(both, u)
		}
	}
	t, terminals := l.listing(both), l.terminals[a]+l.terminals[b]
	t.below, t.keptVertices, t.keptParts = [2]int32{a, b}, len(t.vertices), len(t.parts)
	t.inner = l.tables[a].inner || l.tables[b].inner
	open := both[:0]
	for _, u := range both {
		if u.edges < l.degree[u.id] {
			open = append(open, u)
			continue
		}
		l.until[u.id] = int32(len(l.tables))
		if int(u.id) >= len(l.graph.Vertices) {
			t.keptParts--
			continue
		}
		t.keptVertices, t.inner = t.keptVertices-1, true
		if l.graph.Vertices[u.id].Terminal {
			terminals++
		}
	}
	return l.add(t, open, terminals)
}

// arrange orders each table's members, and reports whether they all fit.
func (l *layout) arrange() bool {
	lastFirst := func(until []int32) func(a, b int32) int {
		return func(a, b int32) int { return cmp.Or(cmp.Compare(until[b], until[a]), cmp.Compare(a, b)) }
	}
	ofVertices, ofParts := lastFirst(l.until), lastFirst(l.until[len(l.graph.Vertices):])
	states := make([]float64, len(l.tables))
	for i := range l.tables {
		t := &l.tables[i]
		if t.keptVertices > widestBoundary || len(t.vertices) > widestJoin {
			return false
		}
		slices.SortFunc(t.vertices, ofVertices)
		slices.SortFunc(t.parts, ofParts)
		states[i] = 1
		if !t.source() {
			t.guess = states[t.below[0]] * states[t.below[1]]
			states[i] = min(max(2, t.guess), partitions[t.keptVertices])
		}
		met := l.terminals[i]
		for _, v := range t.vertices[:t.keptVertices] {
			if l.graph.Vertices[v].Terminal {
				met++
			}
		}
		t.complete = met == l.terminals[len(l.tables)-1]
	}
	return true
}
