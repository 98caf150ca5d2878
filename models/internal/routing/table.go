package routing

import (
	"slices"

	"dessim.example/dessim.git/models/internal/mac"
)

// An entry is what one node knows of another.
//
// Routes cannot loop because, from each valid route to that of its next hop,
// the sequence number rises, or stays equal while the hop count falls. RFC 3561
// can be read in ways that break this; three rules here keep it:
//
//   - An entry is never deleted, and its number never falls.
//   - A route whose number may have been passed on gets a higher one when it
//     is lost, be that by a break, an error message, expiry or a restart.
//   - A route without a confirmed number leads straight to its destination,
//     and is not offered to others.
type entry struct {
	destination, next, hops int
	// sequence is 0 if none is known. It has too many bits ever to wrap round.
	sequence int64
	// confirmed says that the route is valid and was learnt with its number.
	valid, confirmed bool
	// keepsLost waives the second rule, as ns-3 does; see [rules].
	keepsLost bool
	// expires is when a valid route lapses, or when an invalid one was lost.
	expires mac.Tick
	// precursors are the neighbours that may be using this route.
	precursors []int

	// If the destination is a neighbour: when it was last heard, until when
	// its hellos are expected and its requests ignored, and whether it is
	// in the node's list of those watched.
	heard, expected, blacklisted mac.Tick
	watched                      bool
}

// cached is the size of a table's cache.
const cached = 32

// A table is a node's routing table.
type table struct {
	byDestination map[int]*entry
	// entries has them in an order that does not vary from run to run.
	entries []*entry
	// recent is a direct-mapped cache, since each frame heard needs a look-up.
	recent *[cached]*entry
	// keepsLost is handed to each new entry.
	keepsLost bool
}

// find returns the entry for a destination as it stands now, and makes an
// invalid one if there is none.
func (t *table) find(destination int, now mac.Tick) *entry {
	if t.recent == nil {
		t.byDestination, t.recent = map[int]*entry{}, new([cached]*entry)
	}
	slot := &t.recent[uint(destination)%cached]
	if *slot == nil || (*slot).destination != destination {
		*slot = t.lookUp(destination)
	}
	(*slot).age(now)
	return *slot
}

func (t *table) lookUp(destination int) *entry {
	e := t.byDestination[destination]
	if e == nil {
		e = &entry{destination: destination, next: none, keepsLost: t.keepsLost}
		t.byDestination[destination], t.entries = e, append(t.entries, e)
	}
	return e
}

func (t *table) emptied() table {
	clear(t.byDestination)
	if t.recent != nil {
		clear(t.recent[:])
	}
	return table{byDestination: t.byDestination, entries: t.entries[:0], recent: t.recent}
}

// age lets a route lapse. That needs no timer, since it is done before each use.
func (e *entry) age(now mac.Tick) {
	if e.valid && e.expires <= now {
		e.invalidate(e.expires)
	}
}

func (e *entry) invalidate(when mac.Tick) {
	switch {
	case !e.keepsLost:
		if e.confirmed {
			e.sequence++
		}
		e.precursors = e.precursors[:0]
	case !e.valid:
		return // or errors that go round a loop would keep it from being deleted
	}
	e.valid, e.confirmed, e.expires = false, false, when
}

// offer takes a route if it is fresher, or as fresh and shorter (section 6.2).
// The caller then gives it a lifetime.
func (e *entry) offer(sequence int64, next, hops int) (taken bool) {
	if sequence < e.sequence || sequence == e.sequence && e.confirmed && hops >= e.hops {
		return false
	}
	if e.keepsLost && !e.valid {
		e.precursors = e.precursors[:0]
	}
	e.sequence, e.next, e.hops, e.valid, e.confirmed = sequence, next, hops, true, true
	return true
}

// adjoin makes the route a single hop, on hearing from the destination itself.
func (e *entry) adjoin(until mac.Tick) {
	e.next, e.hops, e.valid = e.destination, 1, true
	e.extend(until)
}

// extend makes a valid route last at least until the given time.
func (e *entry) extend(until mac.Tick) {
	if e.valid {
		e.expires = max(e.expires, until)
	}
}

func (e *entry) addPrecursor(node int) {
	if !slices.Contains(e.precursors, node) {
		e.precursors = append(e.precursors, node)
	}
}
