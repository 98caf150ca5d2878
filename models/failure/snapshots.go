package failure

import (
	"math"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// snapshots draws the parts and groups whose law is an availability alone, at each
// observation and for each frame.
type snapshots struct {
	w      *world.World
	random sim.Stream
	// If parts are to be paired, each coin has a stream of its own.
	own     []sim.Stream
	streams []uint64
	perPart bool

	coins      []coin // the listed parts, then the groups
	firstGroup int
	groups     []*network.Group

	addedLaw  *network.Law
	addedDown []bool

	// The coins with imperfect coverage, and whether an added link's failure is unhandled.
	blackout       *blackout
	risky          []riskyCoin
	addedUnhandled bool

	// The groups that a frame depends on through each node and listed link.
	groupsOf map[world.Part][]int
	frame    frame
}

type coin struct {
	odds uint64 // of being down, out of 2⁶³
	part world.Part
	down bool
}

// A riskyCoin is one whose failure may not be handled.
type riskyCoin struct {
	coin      int
	law       *network.Law
	unhandled bool
}

func clockless(law *network.Law) bool { return law != nil && law.Life == nil }

func odds(law *network.Law) uint64 { return uint64(math.Ldexp(law.Unavailability, 63)) }

func toss(r *sim.Stream, odds uint64) (down bool) { return r.Uint64()>>1 < odds }

func newSnapshots(w *world.World, o Options, b *blackout, ids func() *identities) *snapshots {
	s := &snapshots{w: w, blackout: b, perPart: o.PerPart, groupsOf: map[world.Part][]int{}}
	for p, law := range renewal.Laws(w.Network()) {
		if clockless(law) {
			s.addCoin(law, p)
			if o.PerPart {
				s.streams = append(s.streams, ids().of(p))
			}
		}
	}
	s.firstGroup = len(s.coins)
	for i := range w.Network().Groups {
		if g := &w.Network().Groups[i]; clockless(g.Law) {
			s.addGroup(g, i)
			if o.PerPart {
				s.streams = append(s.streams, ids().groups[i])
			}
		}
	}
	if clockless(o.AddedLinks) {
		s.addedLaw = o.AddedLinks
		w.WatchLinks(s.linkChanged)
	} else if len(s.coins) == 0 {
		return nil
	}
	w.OnObserve(s.observe)
	w.OnFrame(s.delivers)
	return s
}

func (s *snapshots) addGroup(g *network.Group, index int) {
	for _, v := range g.Nodes {
		s.groupsOf[world.Node(v)] = append(s.groupsOf[world.Node(v)], len(s.groups))
	}
	for _, l := range g.Links {
		s.groupsOf[world.Link(l)] = append(s.groupsOf[world.Link(l)], len(s.groups))
	}
	s.groups = append(s.groups, g)
	// A negative part tells the group from every node and link.
	s.addCoin(g.Law, world.Part(^index))
}

func (s *snapshots) addCoin(law *network.Law, p world.Part) {
	if law.Uncovered > 0 {
		s.risky = append(s.risky, riskyCoin{coin: len(s.coins), law: law})
	}
	s.coins = append(s.coins, coin{odds: odds(law), part: p})
}

func (s *snapshots) start() {
	s.random, s.own, s.addedDown = s.w.Stream("bare", 0), s.own[:0], s.addedDown[:0]
	s.frame.from, s.addedUnhandled = -1, false
	for i := range s.risky {
		s.risky[i].unhandled = false
	}
	for i := range s.coins {
		s.coins[i].down = false
		if s.perPart {
			s.own = append(s.own, s.w.Stream("bare part", s.streams[i]))
		}
	}
}

func (s *snapshots) observe() {
	r := &s.random
	for i := range s.coins {
		if s.perPart {
			r = &s.own[i]
		}
		if c := &s.coins[i]; toss(r, c.odds) != c.down {
			c.down = !c.down
			if i < s.firstGroup {
				setFailed(s.w, c.part, c.down)
			} else {
				setMembers(s.w, s.groups[i-s.firstGroup], c.down)
			}
		}
	}
	if s.addedLaw != nil {
		s.observeAdded()
	}
	s.observeCoverage()
}

// observeCoverage draws afresh which of the failures are unhandled.
func (s *snapshots) observeCoverage() {
	for i := range s.risky {
		k, r := &s.risky[i], &s.random
		if s.perPart {
			r = &s.own[k.coin]
		}
		s.blackout.clear(&k.unhandled)
		k.unhandled = s.coins[k.coin].down && s.blackout.strikes(k.law, r, world.None)
	}
	s.blackout.clear(&s.addedUnhandled)
	for i := 0; i < len(s.addedDown) && s.addedLaw.Uncovered > 0 && !s.addedUnhandled; i++ {
		s.addedUnhandled = s.addedDown[i] && s.blackout.strikes(s.addedLaw, &s.random, world.None)
	}
}

func (s *snapshots) observeAdded() {
	listed, odds := len(s.w.Network().Links), odds(s.addedLaw)
	for len(s.addedDown) < s.w.Links()-listed {
		s.addedDown = append(s.addedDown, false)
	}
	for i, was := range s.addedDown {
		if s.w.Present(listed+i) && toss(&s.random, odds) != was {
			s.addedDown[i] = !was
			setFailed(s.w, world.Link(listed+i), !was)
		}
	}
}

func (s *snapshots) linkChanged(link int, _ bool) {
	if i := link - len(s.w.Network().Links); i >= 0 && i < len(s.addedDown) {
		s.addedDown[i] = false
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
func (s *snapshots) delivers(link, from int) bool {
	f, net, law := &s.frame, s.w.Network(), s.addedLaw
	if f.from != from || f.time != s.w.Now() || slices.Contains(f.links, link) {
		*f = frame{from, s.w.Now(), f.links[:0], f.up[:0], f.down[:0]}
	}
	f.links = append(f.links, link)
	if link < len(net.Links) {
		law = net.Links[link].Law
	}
	if clockless(law) && toss(&s.random, odds(law)) || !s.groupsUp(world.Link(link)) {
		return false
	}
	u, v := s.w.Ends(link)
	for _, end := range [...]int{u, v} {
		if law := net.Nodes[end].Law; clockless(law) && !s.upForFrame(world.Node(end), odds(law)) || !s.groupsUp(world.Node(end)) {
			return false
		}
	}
	return true
}

func (s *snapshots) groupsUp(p world.Part) bool {
	for _, g := range s.groupsOf[p] {
		if c := &s.coins[s.firstGroup+g]; !s.upForFrame(c.part, c.odds) {
			return false
		}
	}
	return true
}

func (s *snapshots) upForFrame(p world.Part, odds uint64) bool {
	switch f := &s.frame; {
	case slices.Contains(f.up, p):
	case slices.Contains(f.down, p):
		return false
	case toss(&s.random, odds):
		f.down = append(f.down, p)
		return false
	default:
		f.up = append(f.up, p)
	}
	return true
}
