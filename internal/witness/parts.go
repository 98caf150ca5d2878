package witness

import (
	"math"
	"math/bits"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/sim"
)

// parts holds what is known of each part's state, and the clocks of those that
// are watched.
type parts struct {
	*Network
	// known starts at the part first, which is past the nodes if only links fail.
	known []knowledge
	first int32
	// watched lists the watched parts by the class of the rate of their next change.
	watched [][]int32
	// replication tells what was learnt in this one from what was left by others.
	replication uint32
	// origin is when everything was up: long ago, in a steady start.
	origin, now float64
	random      sim.Stream
	// steps counts work, such as a look at a part.
	steps int64
}

// knowledge is in one place, since a search that looks at a part seldom finds it in the cache.
type knowledge struct {
	// The part was in the state at the time seen, and is now if it has watchers.
	seen        float64
	replication uint32
	law         int32
	place       int32    // among the watched of its class
	ends        [2]int32 // of a link
	// watchers times two, plus the state.
	status uint32
}

const oneWatcher = 2

func (k *knowledge) state() uint32 { return k.status & 1 }

func (k *knowledge) watched() bool { return k.status >= oneWatcher }

func newParts(n *Network) parts {
	p := parts{Network: n, watched: make([][]int32, len(n.ceilings))}
	if n.onlyLinks {
		p.first = n.nodes()
	}
	p.known = make([]knowledge, len(n.lawOf[p.first:]))
	for i, law := range n.lawOf[p.first:] {
		p.known[i].law = law
	}
	for i := range n.net.Links {
		p.of(n.nodes() + int32(i)).ends = [2]int32{n.net.Links[i].From, n.net.Links[i].To}
	}
	return p
}

func (p *parts) of(part int32) *knowledge { return &p.known[part-p.first] }

// begin forgets everything, in a time that does not grow with the network. No
// part may be watched.
func (p *parts) begin(random sim.Stream, steady bool) {
	p.random, p.origin, p.now = random, 0, 0
	if steady {
		p.origin = math.Inf(-1)
	}
	p.replication++
	if p.replication == 0 {
		for i := range p.known {
			p.known[i].replication = 0
		}
		p.replication = 1
	}
}

// none stands for no part, and for no node.
const none = -1

// blocker returns a part that makes a node or a link unusable now, or none.
func (p *parts) blocker(part int32) int32 {
	if part >= p.first && p.isDown(part) {
		return part
	}
	for i := 0; p.groupsOf != nil && i < len(p.groupsOf[part]); i++ {
		if g := p.groupsOf[part][i]; p.isDown(g) {
			return g
		}
	}
	return none
}

// barrier returns a part that bars the way along an arc now, or none.
func (p *parts) barrier(a arc) int32 {
	if p.onlyLinks {
		if p.isDown(a.link) {
			return a.link
		}
		return none
	}
	if part := p.blocker(a.link); part != none {
		return part
	}
	return p.blocker(a.head)
}

// isDown looks at a part.
//
// A part with rates λ and μ moves as if it were drawn afresh from its long run at
// the rate λ + μ. So it has left its state if such a draw gives the other one, and
// an exponential time of that rate has passed since it was seen.
func (p *parts) isDown(part int32) bool {
	k := p.of(part)
	if k.law == 0 || k.watched() {
		return k.state() == down
	}
	p.steps++
	if k.replication != p.replication {
		k.replication, k.status, k.seen = p.replication, up, p.origin
	}
	l := &p.laws[k.law]
	if p.random.Float64() < l.share[k.state()^1] && p.random.Exp() < (p.now-k.seen)*(l.rate[up]+l.rate[down]) {
		k.status ^= 1
	}
	k.seen = p.now
	return k.state() == down
}

// rely watches all that keeps a node or a link usable, which has just been seen to be so.
func (p *parts) rely(part int32) {
	p.watch(part)
	for i := 0; p.groupsOf != nil && i < len(p.groupsOf[part]); i++ {
		p.watch(p.groupsOf[part][i])
	}
}

// release undoes rely.
func (p *parts) release(part int32) {
	p.unwatch(part)
	for i := 0; p.groupsOf != nil && i < len(p.groupsOf[part]); i++ {
		p.unwatch(p.groupsOf[part][i])
	}
}

func (p *parts) relyOnNode(v int32) {
	if !p.onlyLinks {
		p.rely(v)
	}
}

func (p *parts) releaseNode(v int32) {
	if !p.onlyLinks {
		p.release(v)
	}
}

// watch gives a clock to a part whose state has been seen at this instant.
func (p *parts) watch(part int32) {
	k := p.of(part)
	if k.law == 0 {
		return
	}
	p.steps++
	if !k.watched() {
		p.list(part, k)
	}
	k.status += oneWatcher
}

func (p *parts) unwatch(part int32) {
	k := p.of(part)
	if k.law == 0 {
		return
	}
	k.status -= oneWatcher
	if !k.watched() {
		p.unlist(k)
		k.seen = p.now
	}
}

func (p *parts) list(part int32, k *knowledge) {
	class := &p.watched[p.laws[k.law].class[k.state()]]
	k.place, *class = int32(len(*class)), append(*class, part)
}

func (p *parts) unlist(k *knowledge) {
	class := &p.watched[p.laws[k.law].class[k.state()]]
	last := (*class)[len(*class)-1]
	(*class)[k.place], p.of(last).place = last, k.place
	*class = (*class)[:len(*class)-1]
}

// flip changes a watched part's state.
func (p *parts) flip(part int32) {
	k := p.of(part)
	p.unlist(k)
	k.status ^= 1
	p.list(part, k)
}

// next draws the next change of a watched part, or +Inf for none. The clocks are
// superposed: each part is picked at its class's greatest rate, and a slower one
// then declines with the right probability.
func (p *parts) next() (at float64, part int32) {
	total := 0.0
	for class, members := range p.watched {
		total += p.ceilings[class] * float64(len(members))
	}
	if total == 0 {
		return math.Inf(1), none
	}
	for wait := 0.0; ; {
		p.steps += int64(2 + len(p.watched)/4)
		wait += p.random.Exp() / total
		class := p.pickClass(p.random.Float64() * total)
		i, _ := bits.Mul64(p.random.Uint64(), uint64(len(p.watched[class])))
		part = p.watched[class][i]
		k := p.of(part)
		if rate := p.laws[k.law].rate[k.state()]; rate == p.ceilings[class] || p.random.Float64()*p.ceilings[class] < rate {
			return duration.End(p.now, wait), part
		}
	}
}

// pickClass returns the class in whose stretch of the total rate a point falls.
func (p *parts) pickClass(point float64) (picked int) {
	for class, members := range p.watched {
		if len(members) > 0 && point >= 0 {
			picked, point = class, point-p.ceilings[class]*float64(len(members))
		}
	}
	return picked
}
