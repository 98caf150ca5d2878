package tree

import (
	"math"
)

// A program says, for each table of a plan, which state each pair of states from
// below gives.
type program struct {
	outcomes []outcome
	steps    []step
	// last lists the states of the last table.
	last []state

	pairs, work, bytes int64
	// states counts those of all tables, and cells their columns.
	states, cells int64
	// mostStates and mostCells are the most in tables that are made and not yet
	// joined. A pass down needs the same tables at once.
	mostStates, mostCells int64
}

// A step makes a table. Its states are numbered case by case.
type step struct {
	*table
	// first is the place of its states among those of all tables.
	first, states int
	// a is the table below with more states, and b the other.
	a, b *step
	// slotsA and slotsB say where their boundaries are among the vertices.
	slotsA, slotsB []uint8
	// summed lists the parts that leave the boundary here and may be down.
	summed []int32
	blocks []block
	// next has the state that each pair gives, block by block and row by row.
	next []int32
	// heirs has, in a rooted graph, a column for each pair and leaving vertex: that of
	// its block's leader, or stranded.
	heirs []uint8

	// These serve only until the step above is made. Bit i of a case says that
	// open[i] is down, and the case's states are keys[starts[case]:starts[case+1]].
	open   []int32
	starts []int32
	keys   []state
}

// A block is all pairs of a range of a's states, its rows, and a range of b's.
type block struct {
	// down has a bit for each of the summed parts.
	down           uint32
	a0, a1, b0, b1 int32
}

func (b *block) pairs() int { return int(b.a1-b.a0) * int(b.b1-b.b0) }

// A row of numbers for a state has a column for blocks that have left the boundary,
// and then one for each slot.
const stranded = 0

func (s *step) columns() int { return 1 + s.keptVertices }

// of returns the step's share of something that has an entry for every state.
func of[T any](s *step, all []T) []T { return all[s.first:][:s.states] }

// A footprint is the bytes that a pass needs for each state and cell of all
// tables, and of those in use at once.
type footprint struct{ state, cell, liveState, liveCell int64 }

func (p *program) fits(pass footprint, b *Budget) bool {
	// Compiling needs a key and up to three entries for a state, and room to grow them.
	const compiling = 96
	passing := pass.state*p.states + pass.cell*p.cells + pass.liveState*p.mostStates + pass.liveCell*p.mostCells
	return p.work <= b.Work && p.bytes+max(passing, compiling*p.mostStates) <= b.Memory && p.mostStates < math.MaxInt32/2
}

const (
	// mostOpen is the most parts whose cases a table can list.
	mostOpen = 20
	// blockPairs is about how many pairs a block has at most. A pass looks at the
	// context, and the compiler at the budget, between blocks.
	blockPairs = 2048
)
