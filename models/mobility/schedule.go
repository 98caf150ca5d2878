package mobility

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/parameter"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A Contact is a stretch of time in which nodes A and B are linked. It includes
// From but not Until, which may be +Inf.
type Contact struct {
	A, B        int
	From, Until float64
}

// A Schedule says when links come and go, with no positions. Several worlds may share it.
type Schedule struct {
	pairs   [][2]int
	changes []linkChange // in order of time
}

type linkChange struct {
	time  float64
	pair  int32
	forms bool
}

// NewSchedule returns the schedule of some contacts, which may come in any
// order. Those of one pair that overlap or touch are one.
func NewSchedule(contacts []Contact) (*Schedule, error) {
	contacts = slices.Clone(contacts)
	for i, c := range contacts {
		if c.A == c.B || min(c.A, c.B) < 0 || !(c.From >= 0 && c.From < c.Until) {
			return nil, parameter.Invalid("file", fmt.Sprintf("has the contact %+v", c), "give two different nodes, and a stretch of time from 0 or later")
		}
		contacts[i].A, contacts[i].B = min(c.A, c.B), max(c.A, c.B)
	}
	slices.SortFunc(contacts, func(c, d Contact) int { return cmp.Or(c.A-d.A, c.B-d.B, cmp.Compare(c.From, d.From)) })
	s := &Schedule{changes: make([]linkChange, 0, 2*len(contacts))}
	for _, c := range contacts {
		s.add(c)
	}
	s.changes = slices.DeleteFunc(s.changes, func(c linkChange) bool { return math.IsInf(c.time, 1) })
	slices.SortFunc(s.changes, func(c, d linkChange) int { return cmp.Or(cmp.Compare(c.time, d.time), cmp.Compare(c.pair, d.pair)) })
	return s, nil
}

// add takes contacts in order of pair, and then of start.
func (s *Schedule) add(c Contact) {
	if pair := [2]int{c.A, c.B}; len(s.pairs) == 0 || s.pairs[len(s.pairs)-1] != pair {
		s.pairs = append(s.pairs, pair)
	} else if end := &s.changes[len(s.changes)-1]; c.From <= end.time {
		end.time = max(end.time, c.Until)
		return
	}
	pair := int32(len(s.pairs) - 1)
	s.changes = append(s.changes, linkChange{c.From, pair, true}, linkChange{c.Until, pair, false})
}

// Process returns the process that adds and removes w's links as the schedule
// says. A pair that the network lists gets no second link. Add it before any
// process that acts on links. The contacts' nodes must be w's.
func (s *Schedule) Process(w *world.World) world.Process {
	p := &playback{Schedule: s, w: w, links: make([]int, len(s.pairs))}
	p.due = sim.HandlerFunc(p.next)
	return p
}

// A playback follows a schedule in one world, with only the next change on the calendar.
type playback struct {
	*Schedule
	w *world.World
	// links has the link of each pair that is in contact, or listedPair.
	links []int
	due   sim.Handler
}

const listedPair = -1

func (p *playback) Start(*world.World) {
	i := 0
	for ; i < len(p.changes) && p.changes[i].time == 0; i++ {
		p.apply(p.changes[i])
	}
	p.await(i)
}

func (p *playback) next(i int) {
	p.apply(p.changes[i])
	p.await(i + 1)
}

func (p *playback) await(i int) {
	if i < len(p.changes) {
		p.w.Calendar().At(p.changes[i].time, 0, p.due, i)
	}
}

func (p *playback) apply(c linkChange) {
	a, b, link := p.pairs[c.pair][0], p.pairs[c.pair][1], &p.links[c.pair]
	switch {
	case c.forms && p.listed(a, b):
		*link = listedPair
	case c.forms:
		*link = p.w.AddLink(a, b)
	case *link != listedPair:
		p.w.RemoveLink(*link)
	}
}

func (p *playback) listed(a, b int) bool {
	count := len(p.w.Network().Links)
	return count > 0 && slices.ContainsFunc(p.w.Neighbours(a), func(n world.Neighbour) bool { return int(n.Node) == b && int(n.Link) < count })
}
