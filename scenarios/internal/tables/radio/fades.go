package radio

import (
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
)

// fadingLinks returns the network's links to which the radio's outage applies.
func fadingLinks(p *study.Point) (links []int) {
	for link := range p.Network.Links {
		if settingsOf(p).fades(link) {
			links = append(links, link)
		}
	}
	return links
}

// bareFades is the process that draws real fades, with or without radio.outage_time.
func (s *settings) bareFades() study.Process {
	return study.Process{Does: study.Fades, Traits: study.Traits{Drawn: true, Frozen: s.randomTerms()}, New: s.newFades}
}

func (s *settings) newFades(w *world.World) world.Process { return s.linking().NewFades(w) }

// addFades adds the process that holds links down for the radio's outages.
func (s *settings) addFades(p *study.Point, t config.Value) {
	if !s.fading() {
		return
	}
	if s.Model == radio.WiMAX {
		s.checkLengths(p)
	}
	links, places := fadingLinks(p), mobility.Of(p)
	if len(links) == 0 && places.Process.New == nil {
		if s.written > 0 {
			p.Note("Every link has a law of its own, so the radio's outage applies to none.")
		}
		return
	}
	q := study.Process{
		Name: "[radio]", Does: study.Fades, Account: study.Equivalent,
		Traits:        study.Traits{Drawn: true, Frozen: s.randomTerms(), EventCost: s.fadeCost(places.Process.New != nil)},
		Formula:       "the radio's outage, which link_outage checks",
		New:           s.newFades,
		Describe:      func(net *network.Network) string { return describeOutages(p, net) },
		DescribeGraph: s.describeGraph,
		Exposed: func(float64) (parts []world.Part) {
			for _, link := range links {
				parts = append(parts, world.Link(link))
			}
			return parts
		},
	}
	if s.options.OutageTime > 0 && !s.randomTerms() && tooManyOutages(p) != "" {
		t.Get("outage_time").Invalid("needs every link's outage, and "+tooManyOutages(p), "list the links that matter, or raise run.max_events")
	}
	if s.options.OutageTime > 0 && t.Err() == nil {
		s.clock(p, &q, links)
	}
	p.Processes = append(p.Processes, q)
}

// clock makes q the process under which outages last for a time.
func (s *settings) clock(p *study.Point, q *study.Process, links []int) {
	q.Drawn, q.Clock, q.Calibrated, q.Relaxation = false, true, true, s.options.OutageTime
	// Where outages differ from one replication to the next, a link is taken
	// to be out a quarter of the time.
	outages := expectedLinks(mobility.Of(p), s.radio.Reach()) / 4
	var known []chance
	if mobility.Of(p).Process.New == nil && !s.randomTerms() {
		known = networkOutages(p)
	}
	poor := 0
	for _, link := range links {
		if known == nil {
			outages += 0.25
		} else {
			outages += known[link].fails
			if known[link].fails > 0.5 {
				poor++
			}
		}
	}
	// The floor keeps a run's length finite if no link is ever out.
	q.EventRate = 2 * max(outages, 1e-100) / s.options.OutageTime
	chances := func(link int, path *radio.Path) (fails, works float64) {
		if known != nil {
			return known[link].fails, known[link].works
		}
		c := s.pathOutage(path)
		return c.fails, c.works
	}
	q.New = func(w *world.World) world.Process { return s.radio.NewOutages(w, chances) }
	if poor > 0 || s.written == 0 && known == nil {
		p.Note("Under radio.outage_time even a link that is nearly always out comes back briefly after each outage, which shortens the network's up and down times. List the links to leave such pairs out.")
	}
}
