package region

import (
	"dessim.example/dessim.git/models/region"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// A sampler runs the replications of a survey.
type sampler struct {
	hazard  *hazard
	traffic *traffic
	strata  []region.Span
	window  study.Window
	// still says that no process changes the world. continuous says to weigh
	// each state by how long it lasts, and not to observe now and then.
	still, continuous bool
	// rounds is how many windows a random demand set is kept for.
	rounds int64
	// ofOffered is the survey's.
	ofOffered bool

	// The rest is one worker's.
	w      *world.World
	router *region.Router
	trial  *study.Trial
	random sim.Stream
	point  cubePoint
	seen   delivery
	down   []world.Part
	// While watching, the state has stood since that time.
	watching bool
	since    float64
}

// worker returns the replications of a copy of s, which feed so many rows.
func (s sampler) worker(w *world.World, router *region.Router, rows int) func(*study.Trial, func(*delivery)) {
	s.w, s.router, s.seen = w, router, make(delivery, len(s.strata))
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
			if !router.Stopped {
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
	if err := s.traffic.begin(s.router, t.Seeds, t.Spend); err != nil {
		t.Fail(err)
		return
	}
	if !s.traffic.random() {
		s.round(report)
		return
	}
	seed, seeds := t.Seeds.Seed, t.Seeds.Stream("rounds", 0)
	defer func() { t.Seeds.Seed = seed }()
	s.point = drawPoint(&seeds)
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

// A cubePoint is a point of the unit cube, which picks an epicentre and a radius.
type cubePoint [3]float64

func drawPoint(random *sim.Stream) cubePoint {
	return cubePoint{random.Float64(), random.Float64(), random.Float64()}
}

// next steps along a Kronecker sequence (Roberts' R₃), by the inverse powers of
// the root of x⁴ = x + 1. From a uniform start, a Cranley–Patterson rotation,
// each point is uniform, and together they fill the cube more evenly than chance.
func (u cubePoint) next() cubePoint {
	const root = 1.2207440846057596
	for i, step := range [...]float64{1 / root, 1 / root / root, 1 / root / root / root} {
		u[i] += step
		if u[i] >= 1 {
			u[i]--
		}
	}
	return u
}

// observe tries a strike of each stratum on the world as it is.
func (s *sampler) observe() {
	// The strikes on one random demand set make one sample between them, so
	// they need not be independent, and can be randomised quasi-Monte Carlo.
	s.point = s.point.next()
	if !s.traffic.random() {
		s.point = drawPoint(&s.random)
	}
	held := s.listHeld(world.None)
	for i, radius := range s.strata {
		s.down = s.down[:held]
		if radius != (region.Span{}) {
			s.down = s.hazard.AppendVictims(s.down, s.hazard.Strike(s.point, radius), s.w, &s.random)
			s.trial.Spend(s.hazard.Events())
		}
		s.judge(&s.seen[i], s.router, s.down, 1)
	}
}

// judge routes one state, and weighs it into a histogram.
func (s *sampler) judge(h *histogram, router *region.Router, down []world.Part, weight float64) {
	if s.ofOffered {
		h.addLoss(1-router.Carried(down)/s.traffic.Offered(), weight)
	} else {
		h.add(router.Percent(down), weight)
	}
}

// catchUp accounts for the time up to now, in which the world was as it is but
// for the part that has just changed.
func (s *sampler) catchUp(changed world.Part) {
	if now := s.w.Now(); s.watching && now > s.since {
		s.listHeld(changed)
		s.judge(&s.seen[0], s.router, s.down, now-s.since)
		s.since = now
		if !s.trial.Spend(0) {
			s.router.Stopped = true // the world runs on for a while, and must not route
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
