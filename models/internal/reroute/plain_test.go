package reroute_test

import (
	"math"
	"strconv"

	"dessim.example/dessim.git/models/internal/reroute"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// plain is the procedure as it is stated, and the reference for the router:
// one heap-based Dijkstra search for each path, which stops at its target and
// allocates nothing. Node ids must be whole numbers.
type plain struct {
	// Arc 2i is link i forwards, and arc 2i+1 backwards.
	out             [][]plainArc
	tail, id        []int
	capacity, spare []int64
	failed, cut     []bool
	distance, unmet []int64
	via             []int
	heap            []plainEntry
}

type plainArc struct {
	number, head int
	cost         int64
}

type plainEntry struct {
	distance int64
	id, node int
}

func newPlain(net *network.Network, capacity []int64) *plain {
	n, arcs := len(net.Nodes), 2*len(net.Links)
	p := &plain{
		out: make([][]plainArc, n), failed: make([]bool, n), distance: make([]int64, n), via: make([]int, n),
		spare: make([]int64, arcs), cut: make([]bool, arcs),
	}
	for _, node := range net.Nodes {
		id, _ := strconv.Atoi(node.ID)
		p.id = append(p.id, id)
	}
	for i, l := range net.Links {
		a, b := net.Nodes[l.From], net.Nodes[l.To]
		cost := int64(1)
		if a.Placed {
			cost = int64(math.Round(1000 * math.Hypot(a.X-b.X, a.Y-b.Y)))
		}
		p.out[l.From] = append(p.out[l.From], plainArc{2 * i, int(l.To), cost})
		p.out[l.To] = append(p.out[l.To], plainArc{2*i + 1, int(l.From), cost})
		p.tail, p.capacity = append(p.tail, int(l.From), int(l.To)), append(p.capacity, capacity[i], capacity[i])
	}
	return p
}

func (p *plain) carry(demands []reroute.Demand, down []world.Part) (carried int64) {
	copy(p.spare, p.capacity)
	clear(p.failed)
	clear(p.cut)
	for _, part := range down {
		if i := part.Index(); part.IsLink() {
			p.cut[2*i], p.cut[2*i+1] = true, true
		} else {
			p.failed[i] = true
		}
	}
	p.unmet = p.unmet[:0]
	for _, d := range demands {
		var sent int64
		if p.failed[d.From] || p.failed[d.To] {
			d.Amount = 0
		} else if p.search(d, 0) {
			sent = p.send(d, d.Amount)
		}
		carried, p.unmet = carried+sent, append(p.unmet, d.Amount-sent)
	}
	for i, d := range demands {
		for p.unmet[i] > 0 && p.search(d, 1) {
			sent := p.send(d, p.unmet[i])
			carried, p.unmet[i] = carried+sent, p.unmet[i]-sent
		}
	}
	return carried
}

func (p *plain) send(d reroute.Demand, amount int64) int64 {
	for v := int(d.To); v != int(d.From); v = p.tail[p.via[v]] {
		amount = min(amount, p.spare[p.via[v]])
	}
	for v := int(d.To); v != int(d.From); v = p.tail[p.via[v]] {
		p.spare[p.via[v]] -= amount
	}
	return amount
}

// search finds the shortest path over the arcs with that much to spare.
func (p *plain) search(d reroute.Demand, spare int64) bool {
	for v := range p.distance {
		p.distance[v] = math.MaxInt64
	}
	p.distance[d.From], p.heap = 0, append(p.heap[:0], plainEntry{0, p.id[d.From], int(d.From)})
	for len(p.heap) > 0 {
		e := p.pop()
		if e.node == int(d.To) {
			return true
		}
		if e.distance > p.distance[e.node] {
			continue
		}
		for _, a := range p.out[e.node] {
			further := e.distance + a.cost
			if further < p.distance[a.head] && !p.failed[a.head] && !p.cut[a.number] && p.spare[a.number] >= spare {
				p.distance[a.head], p.via[a.head] = further, a.number
				p.push(plainEntry{further, p.id[a.head], a.head})
			}
		}
	}
	return false
}

func earlier(a, b *plainEntry) bool {
	if a.distance != b.distance {
		return a.distance < b.distance
	}
	return a.id < b.id
}

func (p *plain) push(e plainEntry) {
	p.heap = append(p.heap, e)
	for h, i := p.heap, len(p.heap)-1; i > 0 && earlier(&h[i], &h[(i-1)/2]); i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
}

func (p *plain) pop() plainEntry {
	top, h := p.heap[0], p.heap[:len(p.heap)-1]
	p.heap[0], p.heap = p.heap[len(h)], h
	for i := 0; ; {
		least := i
		for child := 2*i + 1; child < min(2*i+3, len(h)); child++ {
			if earlier(&h[child], &h[least]) {
				least = child
			}
		}
		if least == i {
			return top
		}
		h[i], h[least], i = h[least], h[i], least
	}
}
