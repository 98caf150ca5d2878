package region

import (
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// A sampler runs the replications of a survey.
type sampler struct {
	hazard *hazard
	strata []span
	window study.Window
	// still says that no process changes the world. continuous says to weigh
	// each state by how long it lasts, and not to observe now and then.
	still, continuous bool
	// rounds is how many windows a random demand set is kept for.
	rounds int64

	// The rest is one worker's.
	w      *world.World
	meter  *meter
	trial  *study.Trial
	random sim.Stream
	lot    lot
	seen   delivery
	down   []world.Part
	// While watching, the state has stood since that time.
	watching bool
	since    float64
}

// worker returns the replications of a copy of s, which feed so many rows.
func (s sampler) worker(w *world.World, m *meter, rows int) func(*study.Trial, func(*delivery)) {
	s.w, s.meter, s.seen = w, m, make(delivery, len(s.strata))
	if s.still {
		w.Begin(sim.Seeds{}, false)
	}
	if s.continuous {
		w.WatchParts(func(changed world.Part, _ bool) { s.catchUp(changed) })
	}
	return func(t *study.Trial, emit func(*delivery)) {
		s.trial = t
		clear(s.seen)
		s.replicate(func() {
			for i := range s.seen {
				s.seen[i].close()
			}
			t.Spend(int64(rows/4 + 4*len(s.seen)))
			if !m.torn {
				emit(&s.seen)
			}
			clear(s.seen)
		})
	}
}

// replicate calls report after each independent stretch. All that is seen of
// one random demand set is one such, so intervals include how the sets vary.
func (s *sampler) replicate(report func()) {
	t := s.trial
	if err := s.meter.begin(t.Seeds, t.Spend); err != nil {
		t.Fail(err)
		return
	}
	if !s.meter.random() {
		s.round(report)
		return
	}
	seed, seeds := t.Seeds.Seed, t.Seeds.Stream("rounds", 0)
	defer func() { t.Seeds.Seed = seed }()
	s.lot = drawLot(&seeds)
	for range s.rounds {
		t.Seeds.Seed = seeds.Uint64()
		s.round(func() {})
		if !t.Spend(0) {
			return
		}
	}
	report()
}

// round watches one window, and calls end after each of its batches.
func (s *sampler) round(end func()) {
	s.random, s.watching = s.trial.Seeds.Stream("strikes", 0), false
	switch {
	case s.still:
		s.observe()
		end()
	case s.continuous:
		s.window.Watch(s.trial, s.w, func() { s.watching, s.since = true, s.w.Now() }, func() {
			s.catchUp(world.None)
			end()
		})
	default:
		s.window.Sample(s.trial, s.w, s.observe, end)
	}
}

// observe tries a strike of each stratum on the world as it is.
func (s *sampler) observe() {
	// The strikes on one random demand set make one sample between them, so
	// they need not be independent, and can be spread evenly.
	s.lot = s.lot.next()
	if !s.meter.random() {
		s.lot = drawLot(&s.random)
	}
	held := s.listHeld(world.None)
	for i, radius := range s.strata {
		s.down = s.down[:held]
		if radius != (span{}) {
			s.down = s.hazard.strike(s.down, s.hazard.disaster(radius, s.lot), s.w, &s.random)
			s.trial.Spend(s.hazard.events())
		}
		s.seen[i].add(s.meter.percent(s.down), 1)
	}
}

// catchUp accounts for the time up to now, in which the world was as it is but
// for the part that has just changed.
func (s *sampler) catchUp(changed world.Part) {
	if now := s.w.Now(); s.watching && now > s.since {
		s.listHeld(changed)
		s.seen[0].add(s.meter.percent(s.down), now-s.since)
		s.since = now
		if !s.trial.Spend(0) {
			s.meter.torn = true // the world runs on for a while, and must not route
		}
	}
}

// listHeld sets s.down to the parts that are held, with one of them reversed,
// and returns their number.
func (s *sampler) listHeld(reversed world.Part) int {
	s.down = s.down[:0]
	net := s.w.Network()
	for v := range net.Nodes {
		if part := world.Node(v); s.w.Held(part) != (part == reversed) {
			s.down = append(s.down, part)
		}
	}
	for i := range net.Links {
		if part := world.Link(i); s.w.Held(part) != (part == reversed) {
			s.down = append(s.down, part)
		}
	}
	s.trial.Spend(1 + int64(len(net.Nodes)+len(net.Links))/32)
	return len(s.down)
}
