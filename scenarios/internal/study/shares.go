package study

import (
	"context"

	"dessim.example/dessim.git/models/world"
)

// Shares says for how much of a stretch of the long run each of some numbered
// conditions held, in time or in observations.
type Shares struct {
	Held  []float64
	Total float64
	// Lacking has the rest of the total. It is set only where rows may be mirrored.
	Lacking []float64
}

// For returns what a row observes of each condition.
func (s *Shares) For(r *Row) []float64 {
	if r.mirrored {
		return s.Lacking
	}
	return s.Held
}

// Of is the sample of a row whose Index is its condition.
func (s *Shares) Of(r *Row) Sample { return Ratio(s.For(r)[r.Index], s.Total) }

// A Look appends the conditions that hold in its world now.
type Look func(held []int) []int

// A SharesDesign is a design, with what is needed to weigh it against another.
type SharesDesign struct {
	Design[Shares]
	Exposure *Exposure
	// Events is about how many a replication takes.
	Events float64
	// Drawn, which is for the caller to set, is as in [Snapshots].
	Drawn bool

	conditions int
	cost       int64
	newLook    func(*world.World) Look
}

// DesignShares designs a long-run experiment on conditions that take a walk
// over the whole network to check, which costs about `cost` events.
//
// Where changes are far apart compared with the outages, it looks after each
// change, since most outages would fall between two random observations.
// Otherwise the state moves slowly enough for such observations to do.
func DesignShares(ctx context.Context, p *Point, rows []*Row, conditions int, cost int64, newLook func(*world.World) Look) SharesDesign {
	traits := p.Traits()
	follow := traits.Clock && !traits.Drawn && traits.EventRate*traits.Relaxation < 2
	d := designShares(ctx, p, rows, follow, func() *sharer { return newSharer(p, conditions, cost, newLook) }, cost)
	d.conditions, d.cost, d.newLook = conditions, cost, newLook
	return d
}

// DesignOnsets is [DesignShares] for how often each condition begins, which
// stands in Held. It looks after each change, so nothing may be drawn afresh.
func DesignOnsets(ctx context.Context, p *Point, rows []*Row, conditions int, cost int64, newLook func(*world.World) Look) Design[Shares] {
	return designShares(ctx, p, rows, p.Traits().Clock, func() *sharer {
		s := newSharer(p, conditions, cost, newLook)
		s.lastHeld = make([]int64, conditions)
		return s
	}, cost).Design
}

func newSharer(p *Point, conditions int, cost int64, newLook func(*world.World) Look) *sharer {
	s := &sharer{Shares: Shares{Held: make([]float64, conditions)}, world: p.NewWorld(), cost: cost}
	s.look = newLook(s.world)
	return s
}

func designShares(ctx context.Context, p *Point, rows []*Row, follow bool, newWorker func() *sharer, cost int64) SharesDesign {
	window, traits := LongRun(p, rows), p.Traits()
	d, looks := SharesDesign{Exposure: NewExposure(ctx, p, window.Span(!follow))}, 1.0
	if follow {
		looks = window.Events()
	} else if traits.Clock {
		looks = window.Length / window.gap
	}
	d.Events = window.Events() + looks*float64(1+cost)
	d.Design = Design[Shares]{Setup: window.Setup(), Worker: func() func(*Trial, func(*Shares)) {
		s := newWorker()
		if follow {
			s.world.WatchParts(func(world.Part, bool) { s.notice() })
			s.world.WatchLinks(func(int, bool) { s.notice() })
		}
		return func(t *Trial, emit func(*Shares)) {
			s.reset()
			s.begun = false
			end := func() {
				emit(&s.Shares)
				s.reset()
			}
			if !follow {
				window.Sample(t, s.world, func() { s.observe(t); s.add(1) }, end)
				return
			}
			window.batches(t, s.world, func(until float64) bool {
				complete := s.follow(t, until)
				if complete {
					end()
				}
				return complete
			})
		}
	}}
	return d
}

// A sharer gathers one worker's Shares.
type sharer struct {
	Shares
	world              *world.World
	look               Look
	cost               int64
	held               []int
	following, changed bool
	// lastHeld is set if onsets are counted. It numbers the last state in which
	// each condition held, of so many states. A replication's first begins nothing.
	lastHeld []int64
	states   int64
	begun    bool
}

func (s *sharer) reset() {
	clear(s.Held)
	s.Total = 0
}

func (s *sharer) observe(t *Trial) {
	s.held = s.look(s.held[:0])
	t.Spend(s.cost)
}

func (s *sharer) add(weight float64) {
	s.Total += weight
	if s.lastHeld == nil {
		for _, condition := range s.held {
			s.Held[condition] += weight
		}
	} else if weight > 0 {
		s.countOnsets()
	}
}

func (s *sharer) countOnsets() {
	for _, condition := range s.held {
		if s.begun && s.lastHeld[condition] != s.states {
			s.Held[condition]++
		}
		s.lastHeld[condition] = s.states + 1
	}
	s.states, s.begun = s.states+1, true
}

func (s *sharer) notice() {
	if s.following {
		s.changed = true
		s.world.Stop()
	}
}

// follow weighs each state until the given time by how long it lasts, and
// reports whether the trial got that far.
func (s *sharer) follow(t *Trial, until float64) bool {
	s.following = true
	defer func() { s.following = false }()
	for since := s.world.Now(); since < until; since = s.world.Now() {
		s.observe(t)
		s.changed = false
		if !t.Run(s.world, until, &s.changed) {
			return false
		}
		s.add(s.world.Now() - since)
	}
	return true
}
