package routing

import (
	"dessim.example/dessim.git/models/internal/mac"
	"dessim.example/dessim.git/models/world"
)

// An oracle routes without any messages. For ShortestPath every node knows at
// once which links are usable; for Direct the next hop is the destination.
type oracle struct {
	*Layer
	// version counts the world's changes. A tree of an older one is stale.
	version int64
	trees   map[int]*tree
	queue   []int32
}

// A tree holds every node's next hop towards one destination.
type tree struct {
	version int64
	grown   mac.Tick
	next    []int32
}

// maxTreeEntries keeps the trees of a large network to some 250 MB.
const maxTreeEntries = 1 << 26

func newOracle(l *Layer) *oracle {
	o := &oracle{Layer: l, version: 1, trees: map[int]*tree{}}
	l.w.WatchLinks(func(int, bool) { o.version++ })
	l.w.WatchParts(func(world.Part, bool) { o.version++ })
	return o
}

func (o *oracle) start() { clear(o.trees) }

func (o *oracle) send(p *Packet) { o.route(p.From, p) }

func (o *oracle) route(node int, p *Packet) {
	if next := o.nextHop(node, p.To); next == none {
		o.ledger.Dropped(node, p, NoRoute)
	} else {
		o.forward(node, next, p)
	}
}

func (o *oracle) nextHop(node, destination int) int {
	if o.config.Protocol == Direct {
		return destination
	}
	t := o.trees[destination]
	if t == nil {
		nodes := len(o.w.Network().Nodes)
		if len(o.trees)*nodes > maxTreeEntries {
			clear(o.trees)
		}
		t = &tree{next: make([]int32, nodes)}
		o.trees[destination] = t
	}
	if now := o.clock.Now(); t.version != o.version || o.config.Drifts && t.grown != now {
		t.version, t.grown = o.version, now
		o.grow(t.next, int32(destination))
	}
	return int(t.next[node])
}

// grow searches breadth first from the destination.
func (o *oracle) grow(next []int32, destination int32) {
	for v := range next {
		next[v] = none
	}
	o.Visits += int64(len(next) / 16)
	next[destination] = destination
	o.queue = append(o.queue[:0], destination)
	for i := 0; i < len(o.queue); i++ {
		neighbours := o.w.Neighbours(int(o.queue[i]))
		o.Visits += 1 + int64(len(neighbours)/4)
		for _, n := range neighbours {
			if next[n.Node] == none && o.open(int(n.Link), int(n.Node)) {
				next[n.Node] = o.queue[i]
				o.queue = append(o.queue, n.Node)
			}
		}
	}
}

func (o *oracle) open(link, from int) bool {
	usable := o.Medium.Carries(link, from)
	if !usable || o.config.Eligible == nil {
		return usable
	}
	o.Visits++
	return o.config.Eligible(o.w, link)
}

func (o *oracle) Receive(node, _ int, f mac.Frame) {
	if p := o.admit(node, f.Payload.(*Packet)); p != nil {
		o.route(node, p)
	}
}

// Finish routes afresh the packets that were queued for a hop since abandoned.
func (o *oracle) Finish(node int, f mac.Frame, outcome mac.Outcome) {
	p := f.Payload.(*Packet)
	if outcome != mac.Unanswered || f.Arrived || o.nextHop(node, p.To) == f.To {
		o.settle(node, f, outcome)
		return
	}
	behind := o.Medium.Recall(node, f.To)
	o.route(node, p)
	for _, f := range behind {
		o.route(node, f.Payload.(*Packet))
	}
}

func (o *oracle) Switch(int, bool) {}
