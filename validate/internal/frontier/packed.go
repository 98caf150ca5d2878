package frontier

import "math/bits"

// A move is a step with its switches placed in the key.
//
// A key has a label for each slot, then a bit for each switch that is down.
// The stations that are joined so far form a cluster, led by the one that
// will leave the frontier last. A follower's label is its leader's slot. A
// leader's is the highest label if its cluster holds a terminal, and its own
// slot otherwise, as is a free slot's. So a state has just one key, and no
// label needs renaming when a station leaves.
type move struct {
	*step
	index int // of the step
	slots int
	bit   []int               // each switch's bit, or −1 if it cannot fail
	until [maxSlots + 6]int32 // of the station in each slot
}

// A codec applies moves to keys of one type.
type codec[K comparable] interface {
	// start returns the key of the empty frontier.
	start(slots int) K
	// children writes the keys that follow from each key's part being down
	// and up, and their hashes. It sets an arc that ends the sweep to its sink.
	children(m *move, keys []K, arcs []int32, kids []K, hashes []uint32)
	// leaders returns the leaders of the move's ends, and whether a switch
	// blocks its edge.
	leaders(m *move, key *K) (a, b uint8, blocked bool)
}

// packed is the codec for keys of one word, with four bits to a label.
type packed struct{}

const (
	packedSlots = 15
	nibbles     = 0x1111111111111111
)

func (packed) start(slots int) uint64 { return 0xedcba9876543210 & (1<<(4*slots) - 1) }

func (packed) mask(m *move, switches ...int32) (mask uint64) {
	for _, sw := range switches {
		if m.bit[sw] >= 0 {
			mask |= 1 << (4*m.slots + m.bit[sw])
		}
	}
	return mask
}

func (c packed) leaders(m *move, key *uint64) (a, b uint8, blocked bool) {
	return uint8(leader(*key, uint64(m.ends[0].slot))), uint8(leader(*key, uint64(m.ends[1].slot))), *key&c.mask(m, m.needs...) != 0
}

func label(key, slot uint64) uint64 { return key >> (4 * slot & 63) & 15 }

func leader(key, slot uint64) uint64 {
	l := label(key, slot)
	if l == 15 {
		l = slot
	}
	return l
}

// full returns the lowest bit of each label that is 15.
func full(key uint64) uint64 {
	key &= key >> 2
	return key & (key >> 1) & nibbles
}

func (c packed) children(m *move, keys []uint64, arcs []int32, kids []uint64, hashes []uint32) {
	if m.sets >= 0 {
		down := c.mask(m, m.sets)
		for i, key := range keys {
			kids[2*i], kids[2*i+1] = key|down, key
		}
	} else {
		c.join(m, keys, arcs, kids)
		c.leave(m, arcs, kids)
	}
	for i, kid := range kids {
		hashes[i] = uint32(mix(kid) >> 32)
	}
}

// join decides the move's edge.
func (c packed) join(m *move, keys []uint64, arcs []int32, kids []uint64) {
	var marks uint64
	for _, x := range m.ends {
		if x.marks {
			marks |= 15 << (4 * x.slot)
		}
	}
	labels := nibbles & (uint64(1)<<(4*m.slots) - 1)
	needs := c.mask(m, m.needs...)
	slotA, slotB := uint64(m.ends[0].slot), uint64(m.ends[1].slot)
	for i, key := range keys {
		key |= marks
		winner, loser := leader(key, slotA), leader(key, slotB)
		if m.until[winner] < m.until[loser] {
			winner, loser = loser, winner
		}
		mark := full(key) >> (4 * loser & 63) & 1
		// The loser becomes an unmarked leader, then all its cluster follows the winner.
		up := key ^ mark*(15^loser)<<(4*loser&63)
		up ^= full(^(up ^ loser*nibbles)) & labels * (winner ^ loser)
		up |= mark * 15 << (4 * winner & 63)
		if key&needs != 0 {
			up = key
		}
		kids[2*i], kids[2*i+1] = key, up
		if m.complete && bits.OnesCount64(full(up)&labels) == 1 && arcs[2*i+1] == pending {
			arcs[2*i+1] = sinkUp
		}
	}
}

// leave frees the slots and switches that the move is the last to use. A
// marked leader that leaves takes a terminal out of reach of the others.
func (c packed) leave(m *move, arcs []int32, kids []uint64) {
	var slots, free uint64
	for _, x := range m.ends {
		if x.leaves {
			slots |= 15 << (4 * x.slot)
			free |= uint64(x.slot) << (4 * x.slot)
		}
	}
	keep := ^(slots | c.mask(m, m.frees...))
	if keep == ^uint64(0) {
		return
	}
	for i, kid := range kids {
		arc := arcs[i]
		if full(kid)&slots != 0 && arc == pending {
			arc = sinkDown
		}
		arcs[i], kids[i] = arc, kid&keep|free
	}
}
