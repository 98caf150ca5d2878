package rare

import (
	"math"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/sim"
)

// A history runs a network from all-up to the horizon, with some failures added,
// and records what was down when. Like a [timeline] it books a repair at the
// moment of failure.
type history struct {
	*Transient
	*state
	random sim.Stream
	cal    *sim.Calendar
	lives  []life
	free   []float64 // when each crew has done all that it is booked for

	added []addition
	// spoilt says that a failure was to be added to a part that was down.
	spoilt bool

	spells  []spell // in the order of their starts
	members []int32 // the spells of the episodes
	// long lists, for each queue, the crewed spells whose repair is longer.
	long [][]int32
	// longest is the greatest time from a crewed failure to its repair.
	longest  float64
	episodes []episode
	outages  []outage
	up       bool
	since    float64 // the start of the outage under way
}

// A life is the present state of a part.
type life struct {
	class  *class
	event  sim.Event
	broken bool
	born   float64
	// coming is its spell while a battery lasts, and addition what caused that, or −1.
	coming   spell
	addition int
	spells   []int32
}

// A spell is a time for which a part is down, from start to done.
type spell struct {
	part                       int32
	failed, begun, start, done float64
	age, repair                float64
	// shared says that an episode which stands alone has it.
	shared bool
}

// An episode is a time for which a listed cut is down, by one spell of each member.
type episode struct {
	cut, members int32 // the first of them
	start, end   float64
	// alone says that it shares no spell with an earlier one that is alone.
	alone bool
}

// An addition is a forced failure. If its part is repaired, that takes longer
// than least and goes on beyond until.
type addition struct {
	part             int32
	at, least, until float64
	spell            int32 // −1 unless it came about
}

func (t *Transient) newHistory() *history {
	h := &history{
		Transient: t, state: t.system.newState(), cal: sim.NewCalendar(), lives: make([]life, len(t.classOf)),
		free: make([]float64, t.system.crews), long: make([][]int32, len(t.queues)),
	}
	h.reset()
	for i := range h.lives {
		h.lives[i].class = t.class(int32(i))
	}
	return h
}

// run draws a history with the additions. It reports false if spend did.
func (h *history) run(spend func(events int64) bool) bool {
	h.begin()
	for !h.spoilt && h.cal.Next() <= h.horizon {
		h.cal.Step()
		if h.work >= pollEvery && !h.pay(spend) {
			return false
		}
	}
	if !h.up {
		h.record(math.Inf(1))
	}
	return true
}

// forget puts every part up, and empties the records.
func (h *history) forget() {
	for k := range h.spells {
		i := h.spells[k].part
		h.set(i, false)
		h.lives[i].spells = h.lives[i].spells[:0]
	}
	for k := range h.long {
		h.long[k] = h.long[k][:0]
	}
	h.spells, h.members, h.episodes, h.outages = h.spells[:0], h.members[:0], h.episodes[:0], h.outages[:0]
}

func (h *history) begin() {
	h.forget()
	h.up, h.spoilt, h.longest = true, false, 0
	h.cal.Reset()
	clear(h.free)
	h.work += 2 + int64(len(h.lives))/4
	for i := range h.lives {
		l := &h.lives[i]
		l.broken, l.born = false, -l.class.law.Age
		h.schedule(int32(i), l.class.firstLife(h.horizon, &h.random))
	}
	for k, a := range h.added {
		if l := &h.lives[a.part]; l.class.once {
			h.cal.Cancel(l.event)
		}
		h.cal.At(a.at, 0, h, len(h.lives)+k)
	}
}

func (h *history) schedule(i int32, at float64) {
	h.lives[i].event = sim.Event{}
	if at <= h.horizon {
		h.lives[i].event = h.cal.At(at, 0, h, int(i))
	}
}

// Handle moves a part on to its failure, the end of its battery or its repair,
// or else makes an addition.
func (h *history) Handle(arg int) {
	h.work += stepsPerEvent
	i, now := int32(arg), h.cal.Now()
	if k := arg - len(h.lives); k >= 0 {
		l := &h.lives[h.added[k].part]
		if h.spoilt = h.spoilt || l.broken; !h.spoilt {
			h.cal.Cancel(l.event)
			h.fail(h.added[k].part, k)
		}
		return
	}
	switch l := &h.lives[i]; {
	case !l.broken:
		h.fail(i, -1)
	case now < l.coming.done:
		h.goDown(i)
	default:
		l.broken, l.born = false, now
		h.schedule(i, duration.End(now, duration.Draw(l.class.law.Life, &h.random)))
		h.set(i, false)
		if !h.up && h.w.Up() {
			h.record(now)
		}
	}
}

// fail books a part's repair. The failure is that of an addition, or of −1.
func (h *history) fail(i int32, addition int) {
	l, now := &h.lives[i], h.cal.Now()
	c, s := l.class, &l.coming
	l.broken, l.addition = true, addition
	*s = spell{part: i, failed: now, begun: now, start: now + c.holdup, done: math.Inf(1), age: now - l.born, repair: math.Inf(1)}
	if !c.once {
		var crew *float64
		if c.crewed {
			crew = h.firstFree()
			s.begun = max(now, *crew)
		}
		least := 0.0
		if addition >= 0 {
			least = max(h.added[addition].least, h.added[addition].until-s.begun)
		}
		s.repair = least + duration.Rest(c.law.Repair, least, &h.random)
		s.done = duration.End(s.begun, s.repair)
		if c.crewed {
			*crew = s.done
		}
	}
	switch {
	case c.holdup == 0:
		h.goDown(i)
	case s.repair > c.holdup*(1+tie):
		h.schedule(i, min(s.start, s.done))
	default:
		h.schedule(i, s.done)
	}
}

func (h *history) firstFree() *float64 {
	first := &h.free[0]
	for k := range h.free {
		if h.free[k] < *first {
			first = &h.free[k]
		}
	}
	return first
}

// goDown begins a part's spell.
func (h *history) goDown(i int32) {
	l, n := &h.lives[i], int32(len(h.spells))
	s := &l.coming
	h.spells, l.spells = append(h.spells, *s), append(l.spells, n)
	if l.addition >= 0 {
		h.added[l.addition].spell = n
	}
	if l.class.crewed {
		h.longest = max(h.longest, s.done-s.failed)
		for k := 0; k < len(h.long) && s.repair > h.queues[k].length; k++ {
			h.long[k] = append(h.long[k], n)
		}
	}
	h.schedule(i, s.done)
	h.set(i, true)
	if h.up {
		if h.w.Up() {
			return
		}
		h.up, h.since = false, s.start
	}
	h.work += int64(len(h.cutsOf[i])) / 8
	for _, cut := range h.cutsOf[i] {
		h.noteEpisode(cut, s.start)
	}
}

// noteEpisode records one if the cut is now down.
func (h *history) noteEpisode(cut int32, now float64) {
	for _, i := range h.cuts[cut] {
		if !h.down[i] {
			return
		}
	}
	e := episode{cut: cut, members: int32(len(h.members)), start: now, end: math.Inf(1), alone: true}
	for _, i := range h.cuts[cut] {
		spells := h.lives[i].spells
		n := spells[len(spells)-1]
		h.members, e.end, e.alone = append(h.members, n), min(e.end, h.spells[n].done), e.alone && !h.spells[n].shared
	}
	for _, n := range h.members[e.members:] {
		h.spells[n].shared = h.spells[n].shared || e.alone
	}
	h.episodes = append(h.episodes, e)
}

func (h *history) spellsOf(e *episode) []int32 {
	return h.members[e.members:][:len(h.cuts[e.cut])]
}

// record ends the outage under way.
func (h *history) record(end float64) {
	h.up = true
	o := outage{start: max(h.since, h.From), end: end}
	if n := len(h.outages); n > 0 {
		last := h.outages[n-1]
		o.before = last.before + (last.end - last.start)
	}
	if o.start < o.end {
		h.outages = append(h.outages, o)
	}
}
