package frontier

import (
	"bytes"
	"hash/maphash"
	"math/bits"
)

// A spec is all that a sweep needs to know of a criterion: what the decided
// edges mean for the rest. Switches, hashing, budgets, frequencies and
// importances are the engine's. The empty key is the state before any edge.
type spec interface {
	// child appends to out the state that follows key when the edge of a step is
	// usable or not. The arc is pending, or else the sink that settles the matter.
	child(step int, key []byte, usable bool, out []byte) (next []byte, arc int32)
}

// A specLayer is the layer for a spec. A key is its switches and then the spec's own.
type specLayer struct {
	spec        spec
	switchBytes int
	now, next   keys
	scratch     scratch[byte]
	seed        maphash.Seed
}

// keys holds strings of bytes end to end. Key i begins at start[i].
type keys struct {
	bytes []byte
	start []int
}

func (k *keys) at(i int) []byte { return k.bytes[k.start[i]:k.start[i+1]] }

func newSpecLayer(s spec, switchBits int) *specLayer {
	size := (switchBits + 7) / 8
	return &specLayer{spec: s, switchBytes: size, now: keys{make([]byte, size), []int{0, size}}, seed: maphash.MakeSeed()}
}

func (*specLayer) leaders(*move, int) (a, b uint8, blocked bool) {
	panic("frontier: only connectivity has leaders")
}

func (l *specLayer) advance(m *move, arcs []int32) int {
	l.next = keys{l.next.bytes[:0], append(l.next.start[:0], 0)}
	index := l.scratch.emptyIndex(len(arcs))
	for i := range arcs {
		if arcs[i] != pending {
			continue
		}
		end := len(l.next.bytes)
		arcs[i] = l.appendChild(m, l.now.at(i/2), i%2 == 1)
		if arcs[i] == pending {
			arcs[i] = sinks + l.number(index, end)
		} else {
			l.next.bytes = l.next.bytes[:end]
		}
	}
	l.now, l.next = l.next, l.now
	return len(l.now.start) - 1
}

func (l *specLayer) appendChild(m *move, key []byte, up bool) (arc int32) {
	from := len(l.next.bytes)
	l.next.bytes = append(l.next.bytes, key[:l.switchBytes]...)
	switches := l.next.bytes[from:]
	if m.sets >= 0 {
		if bit := m.bit[m.sets]; !up {
			switches[bit/8] |= 1 << (bit % 8)
		}
		l.next.bytes = append(l.next.bytes, key[l.switchBytes:]...)
		return pending
	}
	for _, sw := range m.needs {
		bit := m.bit[sw]
		up = up && (bit < 0 || switches[bit/8]>>(bit%8)&1 == 0)
	}
	for _, sw := range m.frees {
		if bit := m.bit[sw]; bit >= 0 {
			switches[bit/8] &^= 1 << (bit % 8)
		}
	}
	l.next.bytes, arc = l.spec.child(m.index, key[l.switchBytes:], up, l.next.bytes)
	return arc
}

// number returns the place in the next layer of the key that was last appended,
// at from, and takes the key back if it is not new.
func (l *specLayer) number(index []int32, from int) int32 {
	key, mask := l.next.bytes[from:], uint64(len(index)-1)
	h := maphash.Bytes(l.seed, key) & mask
	for ; index[h] != 0; h = (h + 1) & mask {
		if bytes.Equal(l.next.at(int(^index[h])), key) {
			l.next.bytes = l.next.bytes[:from]
			return ^index[h]
		}
	}
	index[h] = ^int32(len(l.next.start) - 1)
	l.next.start = append(l.next.start, len(l.next.bytes))
	return ^index[h]
}

// A slotSet has a bit for each slot of the frontier.
type slotSet uint64

func (s slotSet) has(slot uint8) bool { return s>>slot&1 != 0 }

// first is for loops of the form: for rest := s; rest != 0; rest &= rest - 1.
func (s slotSet) first() uint8 { return uint8(bits.TrailingZeros64(uint64(s))) & 63 }
