package frontier

import (
	"bytes"
	"encoding/binary"
)

// The widest frontier and the longest path under a hop limit.
const hopSlots, mostHops = 24, 254

// hops is the spec for service within a number of hops. It is [reach] with
// lengths: the hops from a source to each slot and from slot to slot, and how
// soon each waiting terminal needs a slot to be reached.
//
// Every length is held plus one, so that 0 stands for none. A length is dropped
// when no undecided edge could make a short enough path of it, or a shorter one
// than there is.
type hops struct {
	*layout
	distance lengths
	between  [hopSlots]lengths
	ledger[lengths]
}

// lengths has one for each slot. As a route, it serves its terminals once any
// slot is reached in under that many hops.
type lengths [hopSlots]uint8

func (l lengths) compare(other lengths) int { return bytes.Compare(l[:], other[:]) }

func (l lengths) implies(other lengths) bool {
	for slot := range l {
		if l[slot] > other[slot] {
			return false
		}
	}
	return true
}

func (h *hops) child(step int, key []byte, usable bool, out []byte) ([]byte, int32) {
	c := &h.crossings[step]
	h.load(key)
	for _, x := range c.entering {
		own := claim[lengths]{worth: x.worth}
		own.route[x.slot] = uint8(h.limit + 1)
		h.claims = append(h.claims, own)
	}
	if usable && c.opens {
		h.arrive(c.a, 0)
	}
	if usable && c.forward {
		h.join(c.a, c.b)
	}
	if usable && c.back {
		h.join(c.b, c.a)
	}
	return h.store(c, out)
}

// extend shortens the lengths from somewhere by those through a slot, which is
// so many hops from there.
func (h *hops) extend(from *lengths, slot uint8, hops int) {
	for to, onward := range h.between[slot][:h.slots] {
		if length := hops + int(onward); onward != 0 && length <= h.limit+1 && (from[to] == 0 || length < int(from[to])) {
			from[to] = uint8(length)
		}
	}
}

func (h *hops) arrive(slot uint8, hops int) {
	h.extend(&h.distance, slot, hops)
	h.serve(func(l *lengths) bool { return hops < int(l[slot]) })
}

func (h *hops) join(from, to uint8) {
	// A length plus one is also the hops to the arc's far end.
	if hops := int(h.distance[from]); hops != 0 {
		h.arrive(to, hops)
	}
	for slot := range h.slots {
		hops := h.between[slot][from]
		if hops == 0 {
			continue
		}
		h.extend(&h.between[slot], to, int(hops))
		for i := range h.claims {
			if route := &h.claims[i].route; route[to] > hops {
				route[slot] = max(route[slot], route[to]-hops)
			}
		}
	}
}

func (h *hops) load(key reader) {
	h.distance, h.ledger.needed, h.claims = lengths{}, h.layout.needed, h.claims[:0]
	clear(h.between[:h.slots])
	for slot := range h.slots {
		h.between[slot][slot] = 1
	}
	if len(key) == 0 {
		return
	}
	h.ledger.needed = key.tally()
	key.lengths(&h.distance)
	for slot := key.byte(); slot != hopSlots; slot = key.byte() {
		key.lengths(&h.between[slot])
	}
	for len(key) > 0 {
		h.claims = append(h.claims, claim[lengths]{worth: key.tally()})
		key.lengths(&h.claims[len(h.claims)-1].route)
	}
}

func (h *hops) store(c *crossing, key []byte) ([]byte, int32) {
	slots := uint8(h.slots)
	for i := range h.claims {
		for slot, route := uint8(0), &h.claims[i].route; slot < slots; slot++ {
			if !c.in.has(slot) || route[slot] <= c.earliest[slot] {
				route[slot] = 0
			}
		}
	}
	if arc := h.close(c.future); arc != pending {
		return key, arc
	}
	useful := func(to uint8, length int) bool { return c.out.has(to) && length <= int(c.latest[to])+1 }
	for slot, length := range h.distance[:slots] {
		if !useful(uint8(slot), int(length)) {
			h.distance[slot] = 0
		}
	}
	key = h.distance.appendTo(h.ledger.needed.appendTo(key), slots)
	for rest := c.in; rest != 0; rest &= rest - 1 {
		from := rest.first()
		row := &h.between[from]
		row[from] = 0
		for to := range slots {
			length := int(c.earliest[from]) + int(row[to])
			if row[to] != 0 && (!useful(to, length) || h.distance[to] != 0 && length >= int(h.distance[to])) {
				row[to] = 0
			}
		}
		if *row != (lengths{}) {
			key = row.appendTo(append(key, from), slots)
		}
	}
	key = append(key, hopSlots)
	for i := range h.claims {
		key = h.claims[i].route.appendTo(h.claims[i].worth.appendTo(key), slots)
	}
	return key, pending
}

// appendTo writes the set of slots that have a length, and then those lengths.
func (l *lengths) appendTo(key []byte, slots uint8) []byte {
	var set slotSet
	for slot, length := range l[:slots] {
		set |= slotSet(min(length, 1)) << slot
	}
	key = binary.AppendUvarint(key, uint64(set))
	for ; set != 0; set &= set - 1 {
		key = append(key, l[set.first()])
	}
	return key
}

func (r *reader) lengths(l *lengths) {
	for set := slotSet(r.number()); set != 0; set &= set - 1 {
		l[set.first()] = r.byte()
	}
}
