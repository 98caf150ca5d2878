package failure

import (
	"math"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// bare draws the parts and groups whose law is an availability alone, at each
// observation and for each frame.
type bare struct {
	w       *world.World
	random  sim.Stream
	own     []sim.Stream // one for each coin, if parts are to be paired
	perPart bool

	coins      []coin // the listed parts, then the groups
	firstGroup int
	groups     []*network.Group

	addedLaw  *network.Law
	addedDown []bool

	// The groups that a frame depends on through each node and listed link.
	groupsOf map[world.Part][]int
	frame    frame
}

type coin struct {
	odds uint64 // of being down, out of 2⁶³
	part world.Part
	down bool
}

func odds(law *network.Law) uint64 { return uint64(math.Ldexp(law.Unavailability, 63)) }

func toss(r *sim.Stream, odds uint64) (down bool) { return r.Uint64()>>1 < odds }

func newBare(w *world.World, o Options) *bare {
	b := &bare{w: w, perPart: o.PerPart, groupsOf: map[world.Part][]int{}}
	for p, law := range renewal.Laws(w.Network()) {
		if clockless(law) {
			b.coins = append(b.coins, coin{odds: odds(law), part: p})
		}
	}
	b.firstGroup = len(b.coins)
	for i := range w.Network().Groups {
		if g := &w.Network().Groups[i]; clockless(g.Law) {
			b.addGroup(g, i)
		}
	}
	if clockless(o.AddedLinks) {
		b.addedLaw = o.AddedLinks
		w.WatchLinks(b.linkChanged)
	} else if len(b.coins) == 0 {
		return nil
	}
	w.OnObserve(b.observe)
	w.OnFrame(b.delivers)
	return b
}

func (b *bare) addGroup(g *network.Group, index int) {
	for _, v := range g.Nodes {
		b.groupsOf[world.Node(v)] = append(b.groupsOf[world.Node(v)], len(b.groups))
	}
	for _, l := range g.Links {
		b.groupsOf[world.Link(l)] = append(b.groupsOf[world.Link(l)], len(b.groups))
	}
	b.groups = append(b.groups, g)
	// A negative part gives the group a stream that no node or link has.
	b.coins = append(b.coins, coin{odds: odds(g.Law), part: world.Part(^index)})
}

func (b *bare) start() {
	b.random, b.own, b.addedDown = b.w.Stream("bare", 0), b.own[:0], b.addedDown[:0]
	b.frame.from = -1
	for i := range b.coins {
		b.coins[i].down = false
		if b.perPart {
			b.own = append(b.own, b.w.Stream("bare part", uint64(b.coins[i].part)))
		}
	}
}

func (b *bare) observe() {
	r := &b.random
	for i := range b.coins {
		if b.perPart {
			r = &b.own[i]
		}
		if c := &b.coins[i]; toss(r, c.odds) != c.down {
			c.down = !c.down
			if i < b.firstGroup {
				b.set(c.part, c.down)
			} else {
				setMembers(b.w, b.groups[i-b.firstGroup], c.down)
			}
		}
	}
	if b.addedLaw != nil {
		b.observeAdded()
	}
}

func (b *bare) observeAdded() {
	listed, odds := len(b.w.Network().Links), odds(b.addedLaw)
	for len(b.addedDown) < b.w.Links()-listed {
		b.addedDown = append(b.addedDown, false)
	}
	for i, was := range b.addedDown {
		if b.w.Present(listed+i) && toss(&b.random, odds) != was {
			b.addedDown[i] = !was
			b.set(world.Link(listed+i), !was)
		}
	}
}

func (b *bare) set(p world.Part, down bool) {
	if down {
		fail(b.w, p)
	} else {
		repair(b.w, p)
	}
}

func (b *bare) linkChanged(link int, _ bool) {
	if i := link - len(b.w.Network().Links); i >= 0 && i < len(b.addedDown) {
		b.addedDown[i] = false
	}
}

// A frame remembers what has been drawn for one transmission, which may reach
// many links that share nodes and groups.
type frame struct {
	from  int
	time  float64
	links []int
	// up and down list the nodes drawn so far, and the groups by their coin's part.
	up, down []world.Part
}

// delivers draws all that a frame needs to cross a link: the link, its ends,
// and the groups that any of them is in. It is the same frame as the last if
// it has the same sender and time, and has not yet been on this link.
func (b *bare) delivers(link, from int) bool {
	f, net, law := &b.frame, b.w.Network(), b.addedLaw
	if f.from != from || f.time != b.w.Now() || slices.Contains(f.links, link) {
		*f = frame{from, b.w.Now(), f.links[:0], f.up[:0], f.down[:0]}
	}
	f.links = append(f.links, link)
	if link < len(net.Links) {
		law = net.Links[link].Law
	}
	if clockless(law) && toss(&b.random, odds(law)) || !b.groupsUp(world.Link(link)) {
		return false
	}
	u, v := b.w.Ends(link)
	for _, end := range [...]int{u, v} {
		if law := net.Nodes[end].Law; clockless(law) && !b.upForFrame(world.Node(end), odds(law)) || !b.groupsUp(world.Node(end)) {
			return false
		}
	}
	return true
}

func (b *bare) groupsUp(p world.Part) bool {
	for _, g := range b.groupsOf[p] {
		if c := &b.coins[b.firstGroup+g]; !b.upForFrame(c.part, c.odds) {
			return false
		}
	}
	return true
}

func (b *bare) upForFrame(p world.Part, odds uint64) bool {
	switch f := &b.frame; {
	case slices.Contains(f.up, p):
	case slices.Contains(f.down, p):
		return false
	case toss(&b.random, odds):
		f.down = append(f.down, p)
		return false
	default:
		f.up = append(f.up, p)
	}
	return true
}
