// Package sliced draws snapshots of a network whose laws have no clock, many at
// a time. Each snapshot is one bit of every word (bit slicing), so one pass over
// the links spreads service in all of them.
package sliced

import (
	"errors"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// supported lists the features that a sliced network may have. Crews do nothing
// where no law has a clock.
const supported = network.BareAvailability | network.FailingNodes | network.Gateways | network.SharedRisks |
	network.Crews | network.OneWayLinks

var errClock = errors.New("bit-sliced sampling does not cover laws with a clock")

// A Network is laid out for sampling. It is read-only, so samplers may share it.
type Network struct {
	// Nodes have places in the order of their distance from the sources, which
	// come first. One that no source can reach has none, which is −1.
	place     []int32
	sources   int
	terminals []int
	// The arcs into place v are arcs[into[v]:into[v+1]], and those from it lead
	// to the places heads[from[v]:from[v+1]].
	into, from []int32
	arcs       []arc
	heads      []int32

	// A sampler has a slot for each place, and then one for each link.
	slots  int
	coins  []coin
	parts  []part
	groups []group
	// tossSteps is the work of tossing every coin.
	tossSteps int64
}

type arc struct{ tail, slot int32 }

// A part has a slot that one of the coins fills.
type part struct{ slot, coin, stream int32 }

type group struct {
	coin  int32
	slots []int32
}

// Options adjusts a [Network].
type Options struct {
	// Absent parts are left out. The others fail as they would beside them.
	Absent []world.Part
	// Paired also keeps a part's failures in step when its law changes: a better
	// law only takes some away. It is slower where failures are common.
	Paired bool
}

// New lays a network out, or says which of its features it declines.
func New(net *network.Network, o Options) (*Network, error) {
	if err := net.Within(supported, "bit-sliced sampling"); err != nil {
		return nil, err
	}
	b := &builder{net: net, absent: map[world.Part]bool{}, known: map[*network.Law]int32{}, digits: mostDigits}
	if o.Paired {
		b.digits = 0
	}
	for _, p := range o.Absent {
		b.absent[p] = true
	}
	if !b.clockless() {
		return nil, errClock
	}
	b.order()
	b.join()
	b.addLaws()
	return &b.Network, nil
}

type builder struct {
	Network
	net    *network.Network
	absent map[world.Part]bool
	known  map[*network.Law]int32
	digits int // of a coin

	nodes    []int32 // by place
	linkSlot []int32 // −1 for a link that can carry nothing
}

func (b *builder) clockless() bool {
	return !slices.ContainsFunc(b.net.Nodes, func(n network.Node) bool { return renewal.Timed(n.Law) }) &&
		!slices.ContainsFunc(b.net.Links, func(l network.Link) bool { return renewal.Timed(l.Law) }) &&
		!slices.ContainsFunc(b.net.Groups, func(g network.Group) bool { return renewal.Timed(g.Law) })
}

// eachArc calls visit for each direction in which a link that is there works.
func (b *builder) eachArc(visit func(tail, head int32, link int)) {
	for i := range b.net.Links {
		l := &b.net.Links[i]
		if len(b.absent) > 0 && (b.absent[world.Link(i)] || b.absent[world.Node(int(l.From))] || b.absent[world.Node(int(l.To))]) {
			continue
		}
		visit(l.From, l.To, i)
		if !l.OneWay {
			visit(l.To, l.From, i)
		}
	}
}

// lists gathers the items that each gives, under keys from 0 to n − 1.
func lists[T any](n int, each func(add func(key int32, item T))) (starts []int32, items []T) {
	starts = make([]int32, n+2)
	each(func(key int32, _ T) { starts[key+2]++ })
	for i := 2; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	items = make([]T, starts[n+1])
	each(func(key int32, item T) {
		items[starts[key+1]] = item
		starts[key+1]++
	})
	return starts[:n+1], items
}

// order gives the nodes their places, breadth first.
func (b *builder) order() {
	from, heads := lists(len(b.net.Nodes), func(add func(int32, int32)) {
		b.eachArc(func(tail, head int32, _ int) { add(tail, head) })
	})
	b.place = slices.Repeat([]int32{-1}, len(b.net.Nodes))
	reach := func(v int32) {
		if b.place[v] < 0 {
			b.place[v], b.nodes = int32(len(b.nodes)), append(b.nodes, v)
		}
	}
	criterion := b.net.Criterion()
	for _, v := range criterion.Sources {
		if !b.absent[world.Node(v)] {
			reach(int32(v))
		}
	}
	b.sources, b.terminals = len(b.nodes), criterion.Terminals
	for i := 0; i < len(b.nodes); i++ {
		for _, head := range heads[from[b.nodes[i]]:from[b.nodes[i]+1]] {
			reach(head)
		}
	}
}

// join lists the arcs between places, and gives the links their slots in the
// order in which a sweep meets them.
func (b *builder) join() {
	placed := func(visit func(tail, head int32, link int)) {
		b.eachArc(func(tail, head int32, link int) {
			if b.place[tail] >= 0 {
				visit(b.place[tail], b.place[head], link)
			}
		})
	}
	b.from, b.heads = lists(len(b.nodes), func(add func(int32, int32)) {
		placed(func(tail, head int32, _ int) { add(tail, head) })
	})
	b.into, b.arcs = lists(len(b.nodes), func(add func(int32, arc)) {
		placed(func(tail, head int32, link int) { add(head, arc{tail, int32(link)}) })
	})
	b.slots, b.linkSlot = len(b.nodes), slices.Repeat([]int32{-1}, len(b.net.Links))
	for i, a := range b.arcs {
		if b.linkSlot[a.slot] < 0 {
			b.linkSlot[a.slot] = int32(b.slots)
			b.slots++
		}
		b.arcs[i].slot = b.linkSlot[a.slot]
	}
}

func (b *builder) addLaws() {
	steps := 0.0
	coinOf := func(law *network.Law) int32 {
		i, known := b.known[law]
		if !known {
			i = int32(len(b.coins))
			b.known[law], b.coins = i, append(b.coins, newCoin(law, b.digits))
		}
		steps += b.coins[i].steps()
		return i
	}
	add := func(p world.Part, slot int32, law *network.Law) {
		if slot >= 0 && law != nil {
			b.parts = append(b.parts, part{slot, coinOf(law), int32(p)})
		}
	}
	for v := range b.net.Nodes {
		add(world.Node(v), b.place[v], b.net.Nodes[v].Law)
	}
	for i := range b.net.Links {
		add(world.Link(i), b.linkSlot[i], b.net.Links[i].Law)
	}
	for _, g := range b.net.Groups {
		if g.Law == nil {
			b.groups = append(b.groups, group{}) // which keeps the later ones' streams
			continue
		}
		var slots []int32
		for _, v := range g.Nodes {
			slots = append(slots, b.place[v])
		}
		for _, i := range g.Links {
			slots = append(slots, b.linkSlot[i])
		}
		b.groups = append(b.groups, group{coinOf(g.Law), slices.DeleteFunc(slots, func(slot int32) bool { return slot < 0 })})
		steps += float64(len(slots))
	}
	b.tossSteps = int64(steps)
}
