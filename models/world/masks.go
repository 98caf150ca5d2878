package world

import "math/bits"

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

func bit(v int32) uint64 { return 1 << (v & (maskNodes - 1)) }

func (m *masks) init(w *World) {
	m.graph = &w.graph
	for _, v := range w.net.Terminals {
		m.terminals |= bit(int32(v))
	}
	for _, v := range roots(w.net) {
		m.roots |= bit(int32(v))
	}
	for _, l := range w.net.Links {
		m.parallel = m.parallel || m.next[l.From]&bit(l.To) != 0
		m.join(l.From, l.To, 1)
	}
}

// join adds a and b to each other's neighbours if usable is 1, and not if it is 0.
func (m *masks) join(a, b int32, usable uint64) {
	a, b = a&(maskNodes-1), b&(maskNodes-1)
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
		if m.next[v] = 0; holds > 0 {
			m.working &^= bit(int32(v))
		}
	}
	for _, l := range m.links {
		m.join(l.a, l.b, l.usable())
	}
}

// search goes breadth first from the roots, and then back to find the nodes
// on the way to a terminal.
func (m *masks) search() {
	reached, layer, done, count := m.working, m.working, uint64(0), 0
	for layer != 0 && m.terminals&^reached != 0 {
		v := bits.TrailingZeros64(layer) & (maskNodes - 1)
		m.children[v], m.order[count&(maskNodes-1)] = m.next[v]&^reached, uint8(v)
		reached |= m.next[v]
		done |= 1 << v
		count++
		if layer &= layer - 1; layer == 0 {
			layer = reached &^ done
		}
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
	if m.leaves(l.a&(maskNodes-1), l.b&(maskNodes-1)) != 0 {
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
	a, b := l.a&(maskNodes-1), l.b&(maskNodes-1)
	m.next[a] &^= 1 << b
	m.next[b] &^= 1 << a
	if m.needs(a, b) != 0 {
		m.known = false
	}
}

func (m *masks) nodeChanged(v int32) {
	if m.roots&bit(v) != 0 {
		m.working ^= bit(v)
		m.known = false
	}
}
