package tree

import "math/bits"

// A state is a partition of a boundary. A vertex's slot is its place there, and
// the least slot of a block leads it. Vertices that leave have the last slots of
// a join, so a block that stays on the boundary keeps its leader.
//
// The low bits hold each slot's leader, four bits to a slot. Then comes a mark for
// each leader whose block holds a terminal, unless the graph is rooted. A state
// whose outcome is settled is just one of the two verdicts.
type state uint64

const (
	marksAt = 4 * widestBoundary

	connected state = 1 << 62
	cutOff    state = 1 << 63
	verdicts        = connected | cutOff
)

// A partition is a state in the slots of a join.
type partition struct {
	leaders uint64
	marks   uint32
}

const (
	nibbles   = 0x1111111111111111
	singleton = 0xfedcba9876543210 // each slot leads itself
)

func (p partition) leader(slot uint8) uint64 { return p.leaders >> (4 * slot & 63) & 15 }

// spread moves a state's slots to the given ones, which ascend. The others are
// left alone in their blocks.
func (s state) spread(slots []uint8) partition {
	marks := uint32(s>>marksAt) & (1<<widestBoundary - 1)
	if n := len(slots); n == 0 || int(slots[n-1]) == n-1 {
		low := uint64(1)<<(4*n) - 1
		return partition{uint64(s)&low | singleton&^low, marks}
	}
	p := partition{leaders: singleton}
	for _, slot := range slots {
		p.leaders ^= uint64(slot^slots[s&15]) << (4 * slot & 63)
		s >>= 4
	}
	for ; marks != 0; marks &= marks - 1 {
		p.marks |= 1 << slots[bits.TrailingZeros32(marks)]
	}
	return p
}

// unite joins the blocks of two slots, which may be one block already.
func (p partition) unite(a, b uint8) partition {
	x, y := p.leader(a), p.leader(b)
	winner, loser := min(x, y), max(x, y)
	others := p.leaders ^ loser*nibbles
	led := ^((others&(7*nibbles) + 7*nibbles) | others) >> 3 & nibbles
	mark := p.marks >> loser & 1
	return partition{p.leaders ^ led*(winner^loser), p.marks&^(1<<loser) | mark<<winner}
}

// An overlay is a state as the changes that it makes to another.
type overlay struct {
	verdict state
	marks   uint32
	count   uint8
	// unions holds pairs of slots, four bits to each.
	unions [widestBoundary - 1]uint8
}

func (s state) overlay(slots []uint8) overlay {
	if s&verdicts != 0 {
		return overlay{verdict: s}
	}
	p := s.spread(slots)
	o := overlay{marks: p.marks}
	for _, slot := range slots {
		if leader := uint8(p.leader(slot)); leader != slot {
			o.unions[o.count] = leader<<4 | slot
			o.count++
		}
	}
	return o
}

// with returns the finest partition that joins whatever either does.
func (p partition) with(o *overlay) partition {
	for marks := o.marks; marks != 0; marks &= marks - 1 {
		p.marks |= 1 << p.leader(uint8(bits.TrailingZeros32(marks)))
	}
	for _, u := range o.unions[:o.count] {
		p = p.unite(u>>4, u&15)
	}
	return p
}

// settle returns the state of the first kept slots. complete says that no
// terminal is yet to come.
func (p partition) settle(kept uint8, complete bool) state {
	switch {
	case complete && p.marks&(p.marks-1) == 0:
		return connected
	case p.marks>>kept != 0:
		return cutOff
	}
	return state(p.leaders&(1<<(4*kept&63)-1) | uint64(p.marks)<<marksAt)
}

// An index numbers the distinct states of a table, one case after another.
type index struct {
	states  []state
	entries []entry
	shift   uint8
	// first is the first state of the case. Entries for earlier ones count as empty.
	first int32
	// fetched only keeps some loads from being optimised away.
	fetched int32
}

type entry struct {
	state state
	after int32 // its number, plus 1
}

// reserve makes room for so many more states in the case.
func (x *index) reserve(more int) {
	needed := 3 * (len(x.states) - int(x.first) + more) / 2
	if needed < len(x.entries) {
		return
	}
	size := bits.Len(uint(needed))
	x.shift = uint8(64 - size)
	if 1<<size <= cap(x.entries) {
		x.entries = x.entries[:1<<size]
		clear(x.entries)
	} else {
		x.entries = make([]entry, 1<<size)
	}
	for i, s := range x.states[x.first:] {
		*x.find(s) = entry{s, x.first + int32(i) + 1}
	}
}

func (x *index) home(s state) uint64 {
	return (uint64(s) ^ uint64(s)>>25) * 0x9e3779b97f4a7c15 >> (x.shift & 63)
}

func (x *index) find(s state) *entry {
	for at := x.home(s); ; at++ {
		if e := &x.entries[at&uint64(len(x.entries)-1)]; e.after <= x.first || e.state == s {
			return e
		}
	}
}

// number finds the number of each state, and gives new states the next ones.
func (x *index) number(states []state, numbers []int32) {
	x.reserve(len(states))
	// A loop with no branch lets the processor wait for many cache misses at once.
	const cached = 1 << 15
	if len(x.entries) > cached {
		for _, s := range states {
			x.fetched += x.entries[x.home(s)].after
		}
	}
	for i, s := range states {
		e := x.find(s)
		if e.after <= x.first {
			x.states = append(x.states, s)
			*e = entry{s, int32(len(x.states))}
		}
		numbers[i] = e.after - 1
	}
}
