package world

import (
	"math/bits"
	"slices"

	"dessim.example/dessim.git/internal/maxflow"
)

// flows knows which nodes can get enough flow. Each has a witness, a flow or a
// cut, and is looked at again only when a change touches that.
//
// Flows stay short because, as in Hao and Orlin's method, the nodes have an
// order, and a node with enough flow serves as a source for later ones. That
// changes no verdict: a cut between the sources and the later node either has
// the earlier node behind it too, or parts the two.
type flows struct {
	*service
	// graph has every link reversed: arc 2i carries from a to b, and arc 2i+1 back.
	graph maxflow.Graph
	ends  [][2]int32 // of the links, as the graph has them

	order, rank []int32
	// doubted has a bit for each rank. Those set are in the words from first to last.
	doubted     []uint64
	first, last int
	asking      int32 // the rank of the node whose flow is sought

	// witnesses lists, for each part, the witnesses that its change would void.
	// A node's change is that of its verdict, or of the cut that it has.
	witnesses [][]witness
	version   []uint32 // of each node's witness
}

type witness struct {
	node    int32
	version uint32
}

func newFlows(s *service) *flows {
	n := len(s.source)
	f := &flows{service: s, rank: make([]int32, n), doubted: make([]uint64, (n+63)/64), version: make([]uint32, n), last: -1}
	f.graph.Reset(n)
	f.graph.Accepts = func(v int32) bool { return f.rank[v] < f.asking }
	f.witnesses = make([][]witness, 2*n)
	return f
}

// build doubts every node.
func (f *flows) build() {
	for p := range f.witnesses {
		f.witnesses[p] = f.witnesses[p][:0]
	}
	clear(f.graph.Sink)
	for i := range f.ends {
		f.setArcs(int32(i), false, false)
	}
	if f.order == nil || f.w.changed {
		f.arrange()
	}
	for i := range f.w.links {
		f.linkChanged(int32(i), &f.w.links[i])
	}
	for v := range f.rank {
		f.doubt(int32(v))
	}
}

// arrange orders the nodes breadth first from the sources. Any order is right.
func (f *flows) arrange() {
	f.order = f.order[:0]
	for v := range f.rank {
		f.rank[v] = -1
	}
	add := func(v int32) {
		if f.rank[v] < 0 {
			f.rank[v], f.order = int32(len(f.order)), append(f.order, v)
		}
	}
	for _, v := range f.w.criterion.Sources {
		add(int32(v))
	}
	for head := 0; head < len(f.order); head++ {
		for _, n := range f.w.neighbours(f.order[head]) {
			add(n.Node)
		}
	}
	for v := range f.rank {
		add(int32(v))
	}
}

func (f *flows) linkChanged(i int32, l *edge) {
	ends := [2]int32{l.a, l.b}
	if int(i) == len(f.ends) {
		f.graph.AddArc(l.b, l.a, 0)
		f.graph.AddArc(l.a, l.b, 0)
		f.ends = append(f.ends, ends)
		f.witnesses = append(f.witnesses, make([][]witness, max(0, 2*len(f.ends)-len(f.witnesses)))...)
	} else if f.ends[i] != ends {
		f.graph.MoveArc(2*int(i), l.b, l.a)
		f.graph.MoveArc(2*int(i)+1, l.a, l.b)
		f.ends[i] = ends
	}
	f.setArcs(i, f.leaves(i, l.a), f.leaves(i, l.b))
	f.void(Link(int(i)))
}

// linkAdded follows a new link, which no witness can have allowed for. It may
// cross any cut that has one of its ends behind it.
func (f *flows) linkAdded(i int32, l *edge) {
	f.linkChanged(i, l)
	if f.graph.Sink[l.a] && f.graph.Sink[l.b] {
		return
	}
	for v, enough := range f.graph.Sink {
		if !enough {
			f.doubt(int32(v))
		}
	}
}

func (f *flows) setArcs(i int32, forward, back bool) {
	carries := 1.0
	if listed := f.w.net.Links; int(i) < len(listed) {
		carries = listed[i].Carries()
	}
	for side, open := range [...]bool{forward, back} {
		capacity := 0.0
		if open {
			capacity = carries
		}
		f.graph.SetCapacity(2*int(i)+side, capacity)
	}
}

func (f *flows) doubt(v int32) {
	word := int(f.rank[v] / 64)
	f.doubted[word] |= 1 << (f.rank[v] % 64)
	f.first, f.last = min(f.first, word), max(f.last, word)
}

// void doubts the nodes whose witnesses rest on p.
func (f *flows) void(p Part) {
	for _, x := range f.witnesses[p] {
		if x.version == f.version[x.node] {
			f.doubt(x.node)
		}
	}
	f.witnesses[p] = f.witnesses[p][:0]
}

// rests notes that v's witness rests on p.
func (f *flows) rests(v int32, p Part) {
	list, x := f.witnesses[p], witness{v, f.version[v]}
	if len(list) > 0 && list[len(list)-1] == x {
		return
	}
	if len(list) == cap(list) {
		list = slices.DeleteFunc(list, func(x witness) bool { return x.version != f.version[x.node] })
		list = slices.Grow(list, len(list))
	}
	f.witnesses[p] = append(list, x)
}

// settle judges the doubted nodes in order. Each can put only later ones in doubt.
func (f *flows) settle() {
	for ; f.first <= f.last; f.first++ {
		for word := &f.doubted[f.first]; *word != 0; {
			f.judge(f.order[64*f.first+bits.TrailingZeros64(*word)])
		}
	}
	f.first, f.last = len(f.doubted), -1
}

func (f *flows) judge(v int32) {
	if f.w.holds[v] > 0 || f.source[v] {
		f.record(v, f.w.holds[v] == 0)
		return
	}
	f.asking = f.rank[v]
	needed := f.w.criterion.MinFlow
	flow, _ := f.graph.Flow(v, needed)
	if flow < needed {
		f.recordCut(v)
		return
	}
	f.record(v, true)
	for arc := range f.graph.Used() {
		f.rests(v, Link(arc/2))
		if from := f.ends[arc/2][arc%2]; f.graph.Sink[from] && f.rank[from] < f.asking {
			f.rests(v, Node(int(from)))
		}
	}
}

// recordCut gives v the cut that stopped its flow. The later nodes behind that
// cut are short of flow too, for as long as it is v's.
func (f *flows) recordCut(v int32) {
	f.record(v, false)
	for arc := range f.graph.Cut() {
		f.rests(v, Link(arc/2))
	}
	for _, u := range f.graph.Side() {
		if f.rank[u] > f.asking {
			f.record(u, false)
			f.rests(u, Node(int(v)))
		}
	}
}

// record ends the doubt about v, and begins its new witness.
func (f *flows) record(v int32, enough bool) {
	f.doubted[f.rank[v]/64] &^= 1 << (f.rank[v] % 64)
	f.version[v]++
	had := f.graph.Sink[v]
	f.graph.Sink[v] = enough
	if had && !enough {
		f.revoke(v)
	} else if enough && !had {
		f.grant(v)
	}
	if !had || !enough {
		f.void(Node(int(v)))
	}
}
