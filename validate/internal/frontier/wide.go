package frontier

// wideKey is the set of keys for frontiers that do not fit in one word.
type wideKey interface {
	[4]uint64 | [8]uint64 | [16]uint64 | [40]uint64
}

// wide is the codec for keys with a byte to a label.
type wide[K wideKey] struct{}

const (
	wideMark = 255
	octets   = 0x0101010101010101
)

func (wide[K]) label(key *K, slot uint8) uint8 { return uint8((*key)[slot/8] >> (slot % 8 * 8)) }

func (c wide[K]) relabel(key *K, slot, label uint8) {
	(*key)[slot/8] ^= uint64(c.label(key, slot)^label) << (slot % 8 * 8)
}

// switchAt returns the word and mask of a switch. The mask of one that cannot
// fail is 0. Switches begin at a whole word.
func (wide[K]) switchAt(m *move, sw int32) (word int, mask uint64) {
	if m.bit[sw] < 0 {
		return 0, 0
	}
	return labelWords(m.slots) + m.bit[sw]/64, 1 << (m.bit[sw] % 64)
}

func labelWords(slots int) int { return (slots + 7) / 8 }

// matching returns the lowest bit of each byte of the word that equals label.
func matching(word uint64, label uint8) uint64 {
	x := ^(word ^ uint64(label)*octets)
	x &= x >> 4
	x &= x >> 2
	return x & (x >> 1) & octets
}

func (c wide[K]) start(slots int) (key K) {
	for slot := range uint8(slots) {
		c.relabel(&key, slot, slot)
	}
	// The spare bytes of the last word must match no leader.
	for slot := slots; slot%8 != 0; slot++ {
		c.relabel(&key, uint8(slot), wideMark-1)
	}
	return key
}

func (c wide[K]) leaders(m *move, key *K) (a, b uint8, blocked bool) {
	a = c.label(key, m.ends[0].slot)
	if a == wideMark {
		a = m.ends[0].slot
	}
	b = c.label(key, m.ends[1].slot)
	if b == wideMark {
		b = m.ends[1].slot
	}
	for _, sw := range m.needs {
		word, mask := c.switchAt(m, sw)
		blocked = blocked || (*key)[word]&mask != 0
	}
	return a, b, blocked
}

func (c wide[K]) children(m *move, keys []K, arcs []int32, kids []K, hashes []uint32) {
	for i := range keys {
		if arcs[2*i] != pending && arcs[2*i+1] != pending {
			continue
		}
		down, up := &kids[2*i], &kids[2*i+1]
		*down = keys[i]
		for _, x := range m.ends {
			if x.marks {
				c.relabel(down, x.slot, wideMark)
			}
		}
		*up = *down
		if m.sets >= 0 {
			word, mask := c.switchAt(m, m.sets)
			(*down)[word] |= mask
		} else if c.join(m, up) && arcs[2*i+1] == pending {
			arcs[2*i+1] = sinkUp
		}
		for j := 2 * i; j <= 2*i+1; j++ {
			if c.leave(m, &kids[j]) && arcs[j] == pending {
				arcs[j] = sinkDown
			}
			hashes[j] = c.hash(&kids[j])
		}
	}
}

// join adds the move's edge and reports whether that unites all terminals.
func (c wide[K]) join(m *move, key *K) bool {
	winner, loser, blocked := c.leaders(m, key)
	if blocked || winner == loser {
		return false
	}
	if m.until[winner] < m.until[loser] {
		winner, loser = loser, winner
	}
	if c.label(key, loser) == wideMark {
		c.relabel(key, winner, wideMark)
	}
	c.relabel(key, loser, winner)
	marked := uint64(0)
	for w := range labelWords(m.slots) {
		(*key)[w] ^= matching((*key)[w], loser) * uint64(winner^loser)
		marked += matching((*key)[w], wideMark) * octets >> 56
	}
	return m.complete && marked == 1
}

// leave frees the slots and switches that the move is the last to use, and
// reports whether that cuts a terminal off.
func (c wide[K]) leave(m *move, key *K) (lost bool) {
	for _, x := range m.ends {
		if x.leaves {
			lost = lost || c.label(key, x.slot) == wideMark
			c.relabel(key, x.slot, x.slot)
		}
	}
	for _, sw := range m.frees {
		word, mask := c.switchAt(m, sw)
		(*key)[word] &^= mask
	}
	return lost
}

func (wide[K]) hash(key *K) uint32 {
	var h uint64
	for w := range len(*key) {
		h = (h>>29 ^ h ^ (*key)[w]) * 0x9e3779b97f4a7c15
	}
	return uint32(mix(h) >> 32)
}
