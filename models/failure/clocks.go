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
// any law, repair crews, and links that come and go.
type clocks struct {
	w     *world.World
	timer *timer
	// parts holds the listed parts, then a place for each added link.
	parts   []clock
	listed  int
	streams []uint64     // of the listed parts
	means   [][2]float64 // of life and repair

	addedLaw *network.Law
	timers   []sim.Event // of the added links
	births   uint64      // links added in this replication
	started  bool

	crews, busy int     // crews is 0 if no repair waits
	waiting     []int32 // for a crew, longest first
}

type clock struct {
	law    *network.Law
	random sim.Stream
	part   world.Part
	state  condition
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

func newClocks(w *world.World, added *network.Law, crews int, t *timer, ids func() *identities, mine func(*network.Law) bool) *clocks {
	c := &clocks{w: w, crews: crews, timer: t}
	for _, law := range renewal.Laws(w.Network()) {
		if mine(law) {
			c.listed++
		}
	}
	c.parts, c.streams = make([]clock, 0, c.listed), make([]uint64, 0, c.listed)
	c.means = make([][2]float64, 1)
	places := map[*network.Law]uint16{}
	for p, law := range renewal.Laws(w.Network()) {
		if !mine(law) {
			continue
		}
		if places[law] == 0 && crews == 0 && law.Repair != nil && renewal.Memoryless(law) && len(c.means) <= math.MaxUint16 {
			places[law], c.means = uint16(len(c.means)), append(c.means, [2]float64{law.Life.Mean, law.Repair.Mean})
		}
		c.parts = append(c.parts, clock{law: law, part: p, plain: places[law]})
		c.streams = append(c.streams, ids().of(p))
	}
	if renewal.Timed(added) {
		c.addedLaw = added
		w.OnReset(func() { c.started = false })
		w.WatchLinks(c.linkChanged)
	} else if c.listed == 0 {
		return nil
	}
	return c
}

func (c *clocks) start() {
	w := c.w
	c.parts, c.timers, c.waiting = c.parts[:c.listed], c.timers[:0], c.waiting[:0]
	c.busy, c.births, c.started = 0, 0, true
	for i := range c.parts {
		k := &c.parts[i]
		k.random = w.Stream("failure", c.streams[i])
		c.begin(i, c.startsSteady(k.law))
	}
	for link := len(w.Network().Links); c.addedLaw != nil && link < w.Links(); link++ {
		if w.Present(link) {
			c.linkChanged(link, true)
		}
	}
}

func (c *clocks) startsSteady(law *network.Law) bool {
	return c.w.Steady() && !duration.Locked(law)
}

// begin starts part i's clock, at its age or in its long run.
func (c *clocks) begin(i int, steady bool) {
	k := &c.parts[i]
	k.state = working
	if !steady || k.law.Repair == nil {
		if rest := c.timer.restOfLife(k.law, &k.random); rest > 0 {
			c.schedule(i, rest)
		} else {
			c.Handle(i)
		}
		return
	}
	down, _, rest := duration.Phase(k.law, &k.random)
	switch {
	case !down:
		c.schedule(i, rest)
	case c.crews > 0 && c.busy == c.crews:
		c.Handle(i)
	default:
		k.state = underRepair
		c.busy++
		c.schedule(i, rest)
		fail(c.w, k.part)
	}
}

func (c *clocks) schedule(i int, after float64) {
	e := c.timer.start(after, c, i)
	if i >= c.listed {
		c.timers[i-c.listed] = e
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
		k.state = working
		c.schedule(i, k.draw(k.law.Life))
		repair(c.w, k.part)
		c.freeCrew()
		return
	}
	k.state = broken
	switch {
	case k.law.Repair == nil:
	case c.crews > 0 && c.busy == c.crews:
		c.waiting = append(c.waiting, int32(i))
	default:
		c.beginRepair(i)
	}
	fail(c.w, k.part)
}

func (c *clocks) beginRepair(i int) {
	k := &c.parts[i]
	k.state = underRepair
	c.busy++
	c.schedule(i, k.draw(k.law.Repair))
}

// freeCrew sends a crew that has finished to the part that has waited longest.
func (c *clocks) freeCrew() {
	c.busy--
	if len(c.waiting) > 0 {
		next := int(c.waiting[0])
		c.waiting = c.waiting[1:]
		c.w.Note("crew arrives", c.parts[next].part, "")
		c.beginRepair(next)
	}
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
	c.timer.cancel(c.timers[added], c, i)
	switch c.parts[i].state {
	case underRepair:
		c.freeCrew()
	case broken:
		c.waiting = slices.DeleteFunc(c.waiting, func(j int32) bool { return int(j) == i })
	}
}
