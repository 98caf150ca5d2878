package frontier

import (
	"cmp"
	"encoding/binary"
)

// reach is the spec for service along links in their direction, at any
// distance, and for counts of the terminals so served.
//
// A state says which slots are reached from a source, which of the others each
// could pass that on to, and which terminals wait for one of which slots. It
// keeps only what an undecided edge could make use of.
type reach struct {
	*layout
	reached slotSet
	leadsTo [64]slotSet
	ledger[slotSet]
}

// As a route, a set of slots serves its terminals once any of them is reached.
func (s slotSet) implies(other slotSet) bool { return s&^other == 0 }
func (s slotSet) compare(other slotSet) int  { return cmp.Compare(s, other) }

func (r *reach) child(step int, key []byte, usable bool, out []byte) ([]byte, int32) {
	c := &r.crossings[step]
	leading := r.load(key)
	for _, x := range c.entering {
		r.claims = append(r.claims, claim[slotSet]{1 << x.slot, x.worth})
	}
	if usable && c.opens {
		r.arrive(c.a)
	}
	if usable && c.forward {
		leading = r.join(c.a, c.b, leading)
	}
	if usable && c.back {
		leading = r.join(c.b, c.a, leading)
	}
	return r.store(c, leading, out)
}

// arrive reaches a slot, and all that it leads to.
func (r *reach) arrive(slot uint8) {
	r.reached |= 1<<slot | r.leadsTo[slot]
	r.serve(func(s *slotSet) bool { return s.has(slot) })
}

// join adds an arc. leading is the slots whose leadsTo is set.
func (r *reach) join(from, to uint8, leading slotSet) slotSet {
	if r.reached.has(from) {
		r.arrive(to)
		return leading
	}
	before := slotSet(1) << from
	for rest := leading; rest != 0; rest &= rest - 1 {
		if r.leadsTo[rest.first()].has(from) {
			before |= 1 << rest.first()
		}
	}
	for rest, onward := before, 1<<to|r.leadsTo[to]; rest != 0; rest &= rest - 1 {
		r.leadsTo[rest.first()] |= onward
	}
	for i := range r.claims {
		if r.claims[i].route.has(to) {
			r.claims[i].route |= before
		}
	}
	return leading | before
}

func (r *reach) load(key reader) (leading slotSet) {
	clear(r.leadsTo[:r.slots])
	r.reached, r.ledger.needed, r.claims = 0, r.layout.needed, r.claims[:0]
	if len(key) == 0 {
		return 0
	}
	r.ledger.needed, r.reached, leading = key.tally(), slotSet(key.number()), slotSet(key.number())
	for rest := leading; rest != 0; rest &= rest - 1 {
		r.leadsTo[rest.first()] = slotSet(key.number())
	}
	for len(key) > 0 {
		r.claims = append(r.claims, claim[slotSet]{slotSet(key.number()), key.tally()})
	}
	return leading
}

func (r *reach) store(c *crossing, leading slotSet, key []byte) ([]byte, int32) {
	for i := range r.claims {
		r.claims[i].route &= c.in &^ r.reached
	}
	if arc := r.close(c.future); arc != pending {
		return key, arc
	}
	leading &= c.in &^ r.reached
	for rest := leading; rest != 0; rest &= rest - 1 {
		slot := rest.first()
		r.leadsTo[slot] &= c.out &^ r.reached &^ (1 << slot)
		if r.leadsTo[slot] == 0 {
			leading &^= 1 << slot
		}
	}
	key = binary.AppendUvarint(r.ledger.needed.appendTo(key), uint64(r.reached&c.out))
	key = binary.AppendUvarint(key, uint64(leading))
	for rest := leading; rest != 0; rest &= rest - 1 {
		key = binary.AppendUvarint(key, uint64(r.leadsTo[rest.first()]))
	}
	for _, x := range r.claims {
		key = x.worth.appendTo(binary.AppendUvarint(key, uint64(x.route)))
	}
	return key, pending
}
