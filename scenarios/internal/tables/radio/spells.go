package radio

import (
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/sim"
)

// spells is the process under which each link works and is out by turns, for
// exponential times. A fade says nothing of how long it lasts, so the mean time
// of working is the one that gives the link its calculated outage.
type spells struct {
	*channel
	// known holds each link's outage, if that is the same in every replication.
	known  []chance
	clocks []spell
}

type spell struct {
	meanUp float64
	random sim.Stream
	out    bool
}

// Start implements [world.Process].
func (s *spells) Start(w *world.World) {
	s.channel.Start(w)
	s.clocks = s.clocks[:0]
	for link := range w.Links() {
		s.clocks = append(s.clocks, spell{random: w.Stream("outages", uint64(link))})
		if !s.s.fades(link) || !w.Present(link) {
			continue
		}
		k, c := &s.clocks[link], s.outage(link)
		k.meanUp = s.s.outageTime * c.works / c.fails
		if w.Steady() && k.random.Float64() < c.fails || c.works == 0 {
			s.Handle(link)
		} else {
			w.Calendar().After(k.meanUp*k.random.Exp(), s, link)
		}
	}
}

func (s *spells) outage(link int) chance {
	if s.known != nil {
		return s.known[link]
	}
	return s.s.pathOutage(s.path(link))
}

// Handle starts or ends a link's outage.
func (s *spells) Handle(link int) {
	k := &s.clocks[link]
	mean := k.meanUp
	k.out = !k.out
	if k.out {
		mean = s.s.outageTime
	}
	if k.meanUp > 0 {
		s.w.Calendar().After(mean*k.random.Exp(), s, link)
	}
	setOut(s.w, link, k.out)
}

// clock makes q the process under which outages last for a time.
func (s *Settings) clock(p *study.Point, q *study.Process, links []int) {
	q.Drawn, q.Clock, q.Relaxation = false, true, s.outageTime
	// Where outages differ from one replication to the next, a link is taken
	// to be out a quarter of the time.
	outages := expectedLinks(mobility.Of(p), s.reach) / 4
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
	q.EventRate = 2 * max(outages, 1e-100) / s.outageTime
	q.New = func(w *world.World) world.Process { return &spells{channel: newChannel(p, w), known: known} }
	if poor > 0 || s.written == 0 && known == nil {
		p.Note("Under radio.outage_time even a link that is nearly always out comes back briefly after each outage, which shortens the network's up and down times. List the links to leave such pairs out.")
	}
}
