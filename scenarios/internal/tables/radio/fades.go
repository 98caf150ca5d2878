package radio

import (
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
)

// fadingLinks returns the network's links to which the radio's outage applies.
func fadingLinks(p *study.Point) (links []int) {
	for link := range p.Network.Links {
		if Of(p).fades(link) {
			links = append(links, link)
		}
	}
	return links
}

// addFades adds the process that holds links down for the radio's outages.
func (s *Settings) addFades(p *study.Point, t config.Value) {
	if !s.fading() {
		return
	}
	if s.wimax != nil {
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
		Traits:   study.Traits{Drawn: true, Frozen: s.randomTerms()},
		New:      func(w *world.World) world.Process { return newFades(newChannel(p, w)) },
		Describe: func(net *network.Network) string { return describeOutages(p, net) },
		Exposed: func(float64) (parts []world.Part) {
			for _, link := range links {
				parts = append(parts, world.Link(link))
			}
			return parts
		},
	}
	if s.outageTime > 0 && !s.randomTerms() && tooManyOutages(p) != "" {
		t.Get("outage_time").Invalid("needs every link's outage, and "+tooManyOutages(p), "list the links that matter, or raise run.max_events")
	}
	if s.outageTime > 0 && t.Err() == nil {
		s.clock(p, &q, links)
	}
	p.Processes = append(p.Processes, q)
}

// fades is the process that draws every link's fade at each observation, and
// one for each frame.
type fades struct {
	*channel
	held []bool
}

func newFades(c *channel) *fades {
	f := &fades{channel: c}
	c.w.OnObserve(f.observe)
	c.w.OnFrame(c.delivers)
	c.w.WatchLinks(func(link int, _ bool) {
		if link < len(f.held) {
			f.held[link] = false
		}
	})
	return f
}

// Start implements [world.Process].
func (f *fades) Start(w *world.World) {
	f.channel.Start(w)
	clear(f.held)
}

func (f *fades) observe() {
	for len(f.held) < f.w.Links() {
		f.held = append(f.held, false)
	}
	for link := range f.w.Links() {
		if f.w.Present(link) && f.s.fades(link) && f.works(link) == f.held[link] {
			f.held[link] = !f.held[link]
			setOut(f.w, link, f.held[link])
		}
	}
}

func setOut(w *world.World, link int, out bool) {
	if out {
		w.Note("outage", world.Link(link), "")
		w.Hold(world.Link(link))
	} else {
		w.Note("outage ends", world.Link(link), "")
		w.Release(world.Link(link))
	}
}

// A chance is the probability that a link fails, with its complement.
type chance struct{ fails, works float64 }
