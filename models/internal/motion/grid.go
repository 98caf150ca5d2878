package motion

import (
	"math"

	"dessim.example/dessim.git/models/mobility"
)

// A step is a piece of a node's leg, short enough to be filed under one cell.
// Its Until is finite.
type step struct {
	// The step lies within half of its midpoint.
	midX, midY, half float64
	mobility.Leg
	node int32
}

// A grid files each node's present step under the cell of its midpoint.
type grid struct {
	x, y  axis
	cells [][]step
	homes []home // by node
}

type home struct{ cell, slot int32 }

// nowhere is the home of a node that is not there.
var nowhere = home{cell: -1}

func (g *grid) holds(node int) bool { return g.homes[node] != nowhere }

// An axis divides one coordinate into equal cells.
type axis struct {
	origin, perMetre float64
	cells            int
	wraps            bool
}

// newGrid covers the box with cells of at least the given side, and with no
// more along an axis than there are nodes.
func newGrid(b box, side float64, torus bool, nodes int) grid {
	divide := func(low, high float64) axis {
		a := axis{origin: low, cells: int(max(1, min((high-low)/side, float64(nodes)))), wraps: torus}
		if a.cells > 1 {
			a.perMetre = float64(a.cells) / (high - low)
		}
		return a
	}
	g := grid{x: divide(b.MinX, b.MaxX), y: divide(b.MinY, b.MaxY), homes: make([]home, nodes)}
	g.cells = make([][]step, g.x.cells*g.y.cells)
	return g
}

func (a *axis) cell(at float64) int {
	return int(min(max((at-a.origin)*a.perMetre, 0), float64(a.cells-1)))
}

// cover returns the first of the cells that hold the coordinates from low to
// high, and how many they are. They may run past the last and start again.
func (a *axis) cover(low, high float64) (first, count int) {
	if a.cells == 1 {
		return 0, 1
	}
	if !a.wraps {
		first = a.cell(low)
		return first, a.cell(high) - first + 1
	}
	from, to := math.Floor((low-a.origin)*a.perMetre), math.Floor((high-a.origin)*a.perMetre)
	if to-from >= float64(a.cells) {
		return 0, a.cells
	}
	return (int(from) + a.cells) % a.cells, int(to-from) + 1
}

func (a *axis) next(cell int) int {
	if cell+1 == a.cells {
		return 0
	}
	return cell + 1
}

func (g *grid) clear() {
	for i := range g.cells {
		g.cells[i] = g.cells[i][:0]
	}
}

func (g *grid) insert(s *step) {
	cell := g.y.cell(s.midY)*g.x.cells + g.x.cell(s.midX)
	g.homes[s.node] = home{int32(cell), int32(len(g.cells[cell]))}
	g.cells[cell] = append(g.cells[cell], *s)
}

func (g *grid) remove(node int) {
	h := g.homes[node]
	cell := g.cells[h.cell]
	last := &cell[len(cell)-1]
	cell[h.slot], g.homes[last.node].slot = *last, h.slot
	g.cells[h.cell] = cell[:len(cell)-1]
}

// takeUntil removes the steps that end by time t, and appends their nodes to
// taken, cell by cell.
func (g *grid) takeUntil(t float64, taken []int32) []int32 {
	for i := range g.cells {
		for slot := len(g.cells[i]) - 1; slot >= 0; slot-- {
			if s := &g.cells[i][slot]; s.Until <= t {
				taken = append(taken, s.node)
				g.remove(int(s.node))
			}
		}
	}
	return taken
}

// A box is a rectangle with sides along the axes.
type box struct{ MinX, MinY, MaxX, MaxY float64 }

// bounds returns a box that holds every position of every node.
func bounds(p *mobility.Model) box {
	if p.Width > 0 {
		return box{0, 0, p.Width, p.Height}
	}
	b := box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}
	include := func(x, y float64) { b = box{min(b.MinX, x), min(b.MinY, y), max(b.MaxX, x), max(b.MaxY, y)} }
	for _, role := range p.Nodes {
		include(role.X, role.Y)
		for _, leg := range role.Track {
			include(leg.X, leg.Y)
		}
	}
	return b
}
