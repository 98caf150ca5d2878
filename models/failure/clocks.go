package failure

import (
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// clocks gives parts an event each on the calendar. It is the general path:
// any law, repair crews, coverage, standby, and links that come and go.
type clocks struct {
	w        *world.World
	timer    *timer
	blackout *blackout
	// parts holds the listed parts, then a place for each added link.
	parts   []clock
	listed  int
	streams []uint64     // of the listed parts
	means   [][2]float64 // of life and repair
	ahead   *ahead       // if set, runs the plain parts in place of the calendar

	addedLaw *network.Law
	births   uint64 // links added in this replication
	started  bool

	// timers holds the events of the parts from tracked on, which can be cancelled.
	timers  []sim.Event
	tracked int
	// members has each listed part's place in a standby set; nil if there are no sets.
	members []*standbyMember
	// ages has that of each part under minimal repair at its next or present failure.
	ages map[int]float64

	crews, busy int     // crews is 0 if no repair waits
	waiting     []int32 // for a crew, the next first
	travel      *network.Dist
	// ties says that parts of different priorities may fail at the same instant.
	ties bool
}

type clock struct {
	law       *network.Law
	random    sim.Stream
	part      world.Part
	state     condition
	unhandled bool
	// plain, unless 0, is the place in clocks.means of the commonest kind of
	// part: a listed one, with exponential life and repair, that needs no crew.
	plain uint16
}

func (k *clock) draw(d *network.Dist) float64 { return duration.Draw(d, &k.random) }

type condition uint8

const (
	working condition = iota
	broken            // and not under repair
	underRepair
)

func (pr *process) newClocks(added *network.Law, crews int, ids func() *identities, mine func(world.Part, *network.Law) bool) *clocks {
	w := pr.timer.w
	c := &clocks{w: w, crews: crews, timer: pr.timer, blackout: pr.blackout, travel: w.Network().TravelTime}
	c.ties = crews > 0 && c.timer.ticks > 0 && (w.Network().Features()|added.Features())&network.Priorities != 0
	for p, law := range renewal.Laws(w.Network()) {
		if mine(p, law) {
			c.listed++
		}
	}
	if pr.standby == nil && renewal.Renewals(w.Network()) == nil {
		c.tracked = c.listed
	}
	c.timers = make([]sim.Event, c.listed-c.tracked)
	c.parts, c.streams = make([]clock, 0, c.listed), make([]uint64, 0, c.listed)
	c.means = make([][2]float64, 1)
	places := map[*network.Law]uint16{}
	for p, law := range renewal.Laws(w.Network()) {
		if !mine(p, law) {
			continue
		}
		if pr.standby != nil {
			m := pr.standby.member(p)
			if m != nil {
				m.clocks, m.clock = c, len(c.parts)
			}
			c.members = append(c.members, m)
		}
		if places[law] == 0 && c.isPlain(law) && len(c.means) <= math.MaxUint16 {
			places[law], c.means = uint16(len(c.means)), append(c.means, [2]float64{law.Life.Mean, law.Repair.Mean})
		}
		c.parts = append(c.parts, clock{law: law, part: p, plain: places[law]})
		c.streams = append(c.streams, ids().of(p))
	}
	c.ahead = newAhead(c)
	if renewal.Timed(added) {
		c.addedLaw = added
		w.OnReset(func() { c.started = false })
		w.WatchLinks(c.linkChanged)
	} else if c.listed == 0 {
		return nil
	}
	return c
}

// isPlain reports whether a law's parts just alternate between two exponential times.
func (c *clocks) isPlain(law *network.Law) bool {
	return c.crews == 0 && c.travel == nil && c.tracked == c.listed && law.Uncovered == 0 && law.Repair != nil && renewal.Memoryless(law)
}

// fewClocks take too little time to be worth counting, or running ahead.
const fewClocks = 64

func (c *clocks) start() {
	w := c.w
	c.parts, c.timers, c.waiting = c.parts[:c.listed], c.timers[:c.listed-c.tracked], c.waiting[:0]
	c.busy, c.births, c.started = 0, 0, true
	// Starting a clock takes about as long as an event. With many of them, that
	// can be nearly all of a short replication.
	if len(c.parts) > fewClocks {
		w.Charge(int64(len(c.parts) - fewClocks))
	}
	for i := range c.parts {
		k := &c.parts[i]
		k.random = w.Stream("failure", c.streams[i])
		c.begin(i, c.startsSteady(k.law))
	}
	if c.ahead != nil {
		c.ahead.start()
	}
	for link := len(w.Network().Links); c.addedLaw != nil && link < w.Links(); link++ {
		if w.Present(link) {
			c.linkChanged(link, true)
		}
	}
}

func (c *clocks) startsSteady(law *network.Law) bool {
	return c.w.Steady() && !law.MinimalRepair && (!duration.Locked(law) || c.travel != nil && !duration.Discrete(c.travel))
}

// begin starts part i's clock, at its age or in its long run.
func (c *clocks) begin(i int, steady bool) {
	k := &c.parts[i]
	k.state, k.unhandled = working, false
	if m := c.member(i); steady && m != nil && m.speed == 0 && k.law.Repair != nil {
		c.live(i, k.draw(k.law.Life)) // a cold spare has been new since its repair
		return
	}
	if !steady || k.law.Repair == nil {
		rest := c.timer.restOfLife(k.law, &k.random)
		c.willFailAt(i, k.law.Age+rest)
		if rest > 0 {
			c.live(i, rest)
		} else {
			c.Handle(i)
		}
		return
	}
	down, _, rest := duration.PhaseWithTravel(k.law, c.travel, &k.random)
	c.enter(i, down, rest)
}

// enter puts a working part with no event in a state that lasts for rest, unless it finds no crew.
func (c *clocks) enter(i int, down bool, rest float64) {
	switch k := &c.parts[i]; {
	case !down:
		c.live(i, rest)
	case k.law.Repair == nil || c.crews > 0 && c.busy == c.crews:
		c.Handle(i)
	default:
		k.state = underRepair
		c.busy++
		c.schedule(i, rest)
		c.takeDown(i)
	}
}

// member returns part i's place in a standby set, or nil.
func (c *clocks) member(i int) *standbyMember {
	if i >= len(c.members) {
		return nil
	}
	return c.members[i]
}

// live has part i work until it has aged by rest.
func (c *clocks) live(i int, rest float64) {
	c.parts[i].state = working
	if m := c.member(i); m != nil {
		m.live(rest)
	} else {
		c.schedule(i, rest)
	}
}

// takeDown tells the world of part i's failure, and bringUp of its repair.
func (c *clocks) takeDown(i int) {
	k := &c.parts[i]
	setFailed(c.w, k.part, true)
	k.unhandled = k.law.Uncovered > 0 && c.blackout.strikes(k.law, &k.random, k.part)
	if m := c.member(i); m != nil {
		m.set.changed()
	}
}

func (c *clocks) bringUp(i int) {
	k := &c.parts[i]
	setFailed(c.w, k.part, false)
	if k.unhandled {
		c.blackout.clear(&k.unhandled)
	}
	if m := c.member(i); m != nil {
		m.set.changed()
	}
}

func (c *clocks) schedule(i int, after float64) {
	if c.ahead != nil && c.parts[i].plain != 0 {
		c.ahead.due[i] = after // this is its start, at time 0
		return
	}
	e := c.timer.start(after, c, i)
	if i >= c.tracked {
		c.timers[i-c.tracked] = e
	}
}

// cancel withdraws the event of a tracked part.
func (c *clocks) cancel(i int) { c.timer.cancel(c.timers[i-c.tracked], c, i) }

// withdraw ends a tracked part's life, repair or wait, and leaves its holds.
func (c *clocks) withdraw(i int) {
	c.cancel(i)
	switch c.parts[i].state {
	case underRepair:
		c.freeCrew()
	case broken:
		c.waiting = slices.DeleteFunc(c.waiting, func(j int32) bool { return int(j) == i })
	}
}

// Handle ends part i's life or its repair.
func (c *clocks) Handle(i int) {
	k := &c.parts[i]
	if k.plain != 0 {
		// Whether a failure or a repair comes next cannot be predicted, so
		// the next event is scheduled before the processor has to know.
		k.state ^= underRepair
		if d := c.means[k.plain][k.state>>1&1] * k.random.Exp(); d > briefShare*c.w.Now() {
			c.w.Calendar().After(d, c, i)
		} else {
			c.timer.start(d, c, i)
		}
		if c.w.Tracing() {
			c.w.Note([]string{"repair", "fail"}[k.state>>1], k.part, "")
		}
		if k.state == working {
			c.w.Release(k.part)
		} else {
			c.w.Hold(k.part)
		}
		return
	}
	if k.state == underRepair {
		c.live(i, c.nextLife(i))
		c.bringUp(i)
		c.freeCrew()
		return
	}
	k.state = broken
	if k.law.Repair != nil {
		c.callCrew(i)
	}
	c.takeDown(i)
}

// linkChanged gives an added link a clock, and takes it back at its removal.
func (c *clocks) linkChanged(link int, present bool) {
	added := link - len(c.w.Network().Links)
	if !c.started || added < 0 {
		return
	}
	i := c.listed + added
	if present {
		for len(c.parts) <= i {
			c.parts, c.timers = append(c.parts, clock{}), append(c.timers, sim.Event{})
		}
		c.births++
		c.parts[i] = clock{law: c.addedLaw, part: world.Link(link)}
		c.parts[i].random = c.w.Stream("added link", c.births)
		c.begin(i, c.w.Now() > 0 || c.startsSteady(c.addedLaw))
		return
	}
	c.withdraw(i)
	c.blackout.clear(&c.parts[i].unhandled)
}
