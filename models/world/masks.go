package world

import (
	"math/bits"
	"slices"

	"dessim.example/dessim.git/models/network"
)

// maskNodes is the most nodes whose sets fit in a word.
const maskNodes = 64

// masks decides whether a small network is up. A search over sets of nodes is
// so quick that nothing is mended: the last search leaves a proof of its
// verdict, and is repeated when a change touches that proof.
type masks struct {
	*graph
	current bool // next and working follow every change
	known   bool // and the proof still holds
	isUp    bool

	places           [maskNodes]uint8 // by node; all else is by place
	terminals, roots uint64
	working          uint64            // roots that are not held
	next             [maskNodes]uint64 // nodes joined to each by a usable link
	parallel         bool              // some listed links have the same ends

	// If the network is up, the proof is a forest: the needed nodes, each
	// joined to its children. If it is down, the proof is the set reached.
	needed, reached uint64
	children        [maskNodes]uint64
	order           [maskNodes]uint8
}

func (m *masks) bit(v int32) uint64 { return 1 << m.place(v) }

// place returns the number of a node's bit.
func (m *masks) place(v int32) int32 { return int32(m.places[v&(maskNodes-1)]) & (maskNodes - 1) }

func (m *masks) init(w *World) {
	m.graph = &w.graph
	m.number(w.criterion)
	for _, v := range w.criterion.Terminals {
		m.terminals |= m.bit(int32(v))
	}
	for _, v := range w.criterion.Sources {
		m.roots |= m.bit(int32(v))
	}
	for _, l := range w.net.Links {
		m.parallel = m.parallel || m.next[m.place(l.From)]&m.bit(l.To) != 0
		m.join(l.From, l.To, 1)
	}
}

// number gives the lowest bits to the nodes nearest to a terminal that is not
// a root. A search that takes the lowest first then heads straight for them.
func (m *masks) number(c network.Criterion) {
	var order []int
	add := func(v int) {
		if !slices.Contains(order, v) {
			m.places[v], order = uint8(len(order)), append(order, v)
		}
	}
	for _, v := range c.Terminals {
		if !slices.Contains(c.Sources, v) {
			add(v)
		}
	}
	for head := 0; head < len(order); head++ {
		for _, n := range m.listed[m.start[order[head]]:m.start[order[head]+1]] {
			add(int(n.Node))
		}
	}
	for v := range m.holds {
		add(v)
	}
}

// join adds a and b to each other's neighbours if usable is 1, and not if it is 0.
func (m *masks) join(a, b int32, usable uint64) {
	a, b = m.place(a), m.place(b)
	m.next[a] |= usable << b
	m.next[b] |= usable << a
}

func (m *masks) up(w *World) bool {
	if !m.current {
		m.build(w)
	}
	if !m.known {
		m.search()
	}
	return m.isUp
}

func (m *masks) build(w *World) {
	if m.graph == nil {
		m.init(w)
	}
	m.current, m.working = true, m.roots
	for v, holds := range m.holds {
		m.next[v] = 0
		if holds > 0 {
			m.working &^= m.bit(int32(v))
		}
	}
	for _, l := range m.links {
		m.join(l.a, l.b, l.usable())
	}
}

// search goes out from the roots, and then back to find the nodes
// on the way to a terminal.
func (m *masks) search() {
	reached, done, count := m.working, uint64(0), 0
	for reached != done && m.terminals&^reached != 0 {
		v := bits.TrailingZeros64(reached&^done) & (maskNodes - 1)
		m.children[v], m.order[count&(maskNodes-1)] = m.next[v]&^reached, uint8(v)
		reached |= m.next[v]
		done |= 1 << v
		count++
	}
	m.known, m.isUp, m.reached, m.needed = true, m.terminals&^reached == 0, reached, 0
	if !m.isUp {
		return
	}
	needed := m.terminals
	for count--; count >= 0; count-- {
		v := m.order[count&(maskNodes-1)] & (maskNodes - 1)
		if with := needed | 1<<v; m.children[v]&needed != 0 {
			needed = with
		}
	}
	// Terminals that the search did not go on from have no children.
	for leaves := m.terminals &^ done; leaves != 0; leaves &= leaves - 1 {
		m.children[bits.TrailingZeros64(leaves)&(maskNodes-1)] = 0
	}
	m.needed, m.reached = needed, 0
}

// leaves returns 1 if the network is down and a link from a to b leaves the
// set reached, and otherwise 0.
func (m *masks) leaves(a, b int32) uint64 { return (m.reached>>a ^ m.reached>>b) & 1 }

// needs returns 1 if the network is up and its proof joins a and b, and otherwise 0.
func (m *masks) needs(a, b int32) uint64 {
	return (m.children[a]>>b | m.children[b]>>a) & (m.needed >> a) & (m.needed >> b) & 1
}

func (m *masks) linkUp(l *edge) {
	m.join(l.a, l.b, 1)
	if m.leaves(m.place(l.a), m.place(l.b)) != 0 {
		m.known = false
	}
}

func (m *masks) linkDown(l *edge) {
	if m.parallel || m.changed {
		for _, n := range m.neighbours(l.a) {
			if n.Node == l.b && m.links[n.Link].state == 0 {
				return
			}
		}
	}
	a, b := m.place(l.a), m.place(l.b)
	m.next[a] &^= 1 << b
	m.next[b] &^= 1 << a
	if m.needs(a, b) != 0 {
		m.known = false
	}
}

func (m *masks) nodeChanged(v int32) {
	if m.roots&m.bit(v) != 0 {
		m.working ^= m.bit(v)
		m.known = false
	}
}
