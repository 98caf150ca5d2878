package radio

import (
	"fmt"
	"math"

	mobile "dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// linkFixedPairs adds the links between nodes of known position to the network
// itself, where the analytic side sees them, unless the scenario lists links.
func (s *settings) linkFixedPairs(p *study.Point, t config.Value) {
	if s.written > 0 {
		if s.Model == radio.Disk {
			s.noteListedLinks(p)
		}
		return
	}
	var fixed []int
	for node := range p.Network.Nodes {
		if !mobility.Of(p).Loose(node) && !topology.Of(p).Unfixed(node) {
			fixed = append(fixed, node)
		}
	}
	source := topology.Of(p)
	pairs := radio.Pairs(p.Network, fixed, s.radio.Reach(), p.MaxLinks+1)
	if source.Room(t, 0, len(pairs)) {
		for _, pair := range pairs {
			source.AddLink(pair[0], pair[1])
		}
	}
}

// noteListedLinks points out where listed links keep the disk from acting.
func (s *settings) noteListedLinks(p *study.Point) {
	if mobility.Of(p).Process.New == nil {
		p.Note("The links are listed and no node is random or moves, so the disk adds none. Leave them out to link every pair in range.")
	}
	long := 0
	for link, l := range p.Network.Links {
		if topology.Of(p).Unfixed(int(l.From)) || topology.Of(p).Unfixed(int(l.To)) {
			continue
		}
		if length, fixed := fixedLength(p, link); !fixed || !radio.Within(length, s.Range) {
			long++
		}
	}
	if long > 0 {
		p.Note("The disk never breaks a listed link, and %d of them are or can be longer than radio.range.", long)
	}
}

// fixedLength returns the length of one of the network's links, unless an end is loose.
func fixedLength(p *study.Point, link int) (length float64, fixed bool) {
	net := p.Network
	a, b := int(net.Links[link].From), int(net.Links[link].To)
	return net.Distance(net.Nodes[a].X, net.Nodes[a].Y, net.Nodes[b].X, net.Nodes[b].Y), !mobility.Of(p).Loose(a) && !mobility.Of(p).Loose(b)
}

// inRange reports whether a link is one that the scenario lists, or is now at
// most [settings.Range] long. Only under a model that fades are there others.
func (s *settings) inRange(w *world.World, link int) bool {
	return link < s.written || !s.fading() || radio.Within(radio.Length(w, link), s.Range)
}

// linkLoosePairs adds the process that links the nodes that are random or move.
func (s *settings) linkLoosePairs(p *study.Point, t config.Value) {
	places := mobility.Of(p)
	if places.Process.New == nil {
		return
	}
	if links := expectedLinks(places, s.radio.Reach()); links > float64(p.MaxLinks) {
		t.Fail(fmt.Sprintf("[radio] makes about %.0f links, over the limit of %d", links, p.MaxLinks), "use fewer nodes, a larger area or a shorter range")
	}
	p.Processes = append(p.Processes, s.contactsInReach(places))
	topology.Of(p).WarnOfOneWayPairs("[radio]", func(a, b int) bool { return places.Loose(a) || places.Loose(b) })
}

// contacts describes the process that links loose pairs within a radius.
func contacts(places *mobility.Settings, radius float64) study.Process {
	q := study.Process{
		Name: "[radio]", Does: study.Links, Exposed: study.HoldsNothing, Why: "nodes are placed at random",
		Traits: study.Traits{Rewires: true, Deterministic: true, EventCost: contactCost},
		New:    func(w *world.World) world.Process { return radio.NewContacts(w, radius) },
	}
	q.Clock = places.Kind != ""
	if q.Clock {
		q.Why = "nodes move"
	}
	if q.Clock && places.Kind != mobile.Trace {
		// A link lasts about as long as it takes to travel the radius.
		across := max(places.Width, places.Height)
		movingShare := float64(places.Moving()) / float64(places.Count((*mobile.Role).Loose))
		q.EventRate = expectedLinks(places, radius) * movingShare * places.TypicalSpeed() / radius * max(0, 1-radius/across)
	}
	return q
}

// contactsInReach describes the process that links the loose pairs that can work.
func (s *settings) contactsInReach(places *mobility.Settings) study.Process {
	q := contacts(places, s.radio.Reach())
	q.New = func(w *world.World) world.Process { return s.linking().NewLinks(w) }
	return q
}

// expectedLinks returns roughly how many loose pairs are within a radius.
func expectedLinks(places *mobility.Settings, radius float64) float64 {
	if places.Width == 0 {
		return 0
	}
	loose := float64(places.Count((*mobile.Role).Loose))
	pairs := loose * (float64(len(places.Nodes)) - (loose+1)/2)
	side := math.Sqrt(math.Pi) * radius
	return pairs * min(1, side/places.Width) * min(1, side/places.Height)
}

// withFades returns a copy of the point in which nodes are placed, move, are
// linked and fade, and nothing fails.
func withFades(p *study.Point) *study.Point {
	s, places := settingsOf(p), mobility.Of(p)
	if places.Process.New == nil {
		return mobility.Alone(p, s.bareFades())
	}
	return mobility.Alone(p, s.contactsInReach(places), s.bareFades())
}

// inRangeOnly returns a copy of the point in which nodes are placed, move and
// are linked within range, and nothing fails or fades.
func inRangeOnly(p *study.Point, others ...study.Process) *study.Point {
	if s, places := settingsOf(p), mobility.Of(p); s.Model != "" && places.Process.New != nil {
		others = append([]study.Process{contacts(places, s.Range)}, others...)
	}
	return mobility.Alone(p, others...)
}
