package rare

import (
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// A coupledLine runs the parts' clocks under coverage, standby, travel and
// priorities, on a timeline's calendar and state. Spares are not held in that
// state, since with interchangeable members it makes no difference.
type coupledLine struct {
	*coupled
	s      *timeline
	clocks []coupledClock
	// warmup and memory are as in a [Proposal].
	warmup, memory float64
	// clock is set under a rota.
	clock *rotaClock

	busy    int
	waiting []int32
	// unhandled lists the parts that hold the network down by themselves.
	unhandled []int32
	// ended says that a forced part has been repaired.
	ended bool
	// latest is the part that last went down.
	latest int32
}

type coupledClock struct {
	event sim.Event
	// While it works, it had the age at time since, and fails at the age of life.
	age, life, since, speed float64
	// Once it has failed, its job takes so long and, unless it waits, is done then.
	job, done float64
	failures  int
	// last is how it was when it last failed.
	last struct{ time, age, speed float64 }

	failed, waits, unhandled, spare, forced bool
}

func newCoupledLine(c *coupled, t *timeline) coupledLine {
	return coupledLine{coupled: c, s: t, clocks: make([]coupledClock, len(c.parts))}
}

func (l *coupledLine) now() float64 { return l.s.cal.Now() }

func (l *coupledLine) up() bool { return len(l.unhandled) == 0 && l.s.w.Up() }

// restart puts every part up and the first members in use, with no clock running.
func (l *coupledLine) restart() {
	l.s.reset()
	l.s.cal.Reset()
	l.busy, l.waiting, l.unhandled, l.ended = 0, l.waiting[:0], l.unhandled[:0], false
	for i := range l.clocks {
		l.clocks[i] = coupledClock{speed: 1}
	}
	for _, set := range l.sets {
		for _, i := range set.members[set.active:] {
			l.clocks[i].spare, l.clocks[i].speed = true, l.parts[i].dormant
		}
	}
}

// startAllUp restarts with every part up at its age.
func (l *coupledLine) startAllUp() {
	l.restart()
	for i, p := range l.parts {
		l.live(int32(i), p.law.Age, duration.Rest(p.law.Life, p.law.Age, &l.s.random))
	}
}

// startSteady restarts in the long run. The parts that go their own way start
// exactly there, and so need not run during the others' warm-up.
func (l *coupledLine) startSteady() {
	l.restart()
	if l.clock != nil {
		l.clock.warmUp()
		return
	}
	for _, warmed := range [...]bool{true, false} {
		for i, p := range l.parts {
			if p.warmed == warmed {
				l.settle(int32(i))
			}
		}
		l.rearrange()
		l.s.cal.RunUntil(l.warmup)
	}
}

func (l *coupledLine) settle(i int32) {
	law, r := l.parts[i].law, &l.s.random
	if l.clocks[i].speed == 0 {
		l.live(i, 0, duration.Draw(law.Life, r))
	} else if down, past, rest := duration.PhaseWithTravel(law, l.travelOf(i), r); down {
		l.fail(i, rest, l.s.parts[i].holdup-past, l.drawUnhandled(i))
	} else {
		l.live(i, past, rest)
	}
}

func (l *coupledLine) travelOf(i int32) *network.Dist { return l.s.parts[i].travel(l.travel) }

func (l *coupledLine) drawJob(i int32) float64 {
	repair := l.parts[i].law.Repair
	if repair == nil {
		return math.Inf(1)
	}
	return duration.Job(repair, l.travelOf(i), &l.s.random)
}

func (l *coupledLine) drawUnhandled(i int32) bool {
	uncovered := l.parts[i].law.Uncovered
	return uncovered > 0 && l.s.random.Float64() < uncovered
}

// live starts a part that has aged by so much, and has so much to go.
func (l *coupledLine) live(i int32, age, rest float64) {
	c := &l.clocks[i]
	c.age, c.life, c.since = age, age+rest, l.now()
	l.s.work++
	if c.speed > 0 {
		c.event = l.s.cal.After(rest/c.speed, l, int(i))
	}
}

func (l *coupledLine) ageOf(i int32) float64 {
	c := &l.clocks[i]
	return min(c.life, c.age+c.speed*(l.now()-c.since))
}

// fail starts a job of the given length, once a crew takes it. A battery has so
// much time left.
func (l *coupledLine) fail(i int32, job, battery float64, unhandled bool) {
	c := &l.clocks[i]
	c.last.time, c.last.age, c.last.speed = l.now(), l.ageOf(i), c.speed
	c.failed, c.job, c.unhandled = true, job, unhandled
	c.failures++
	switch {
	case battery > 0:
		c.done = l.now() + job
		c.event = l.s.cal.After(min(battery, job), l, int(i))
		return
	case l.s.parts[i].crewed && l.busy == l.s.crews:
		behind := func(j int32) bool { return l.parts[j].law.Priority < l.parts[i].law.Priority }
		place := slices.IndexFunc(l.waiting, behind)
		if place < 0 {
			place = len(l.waiting)
		}
		c.waits, l.waiting = true, slices.Insert(l.waiting, place, i)
	default:
		l.serve(i)
	}
	l.takeDown(i)
}

func (l *coupledLine) serve(i int32) {
	c := &l.clocks[i]
	if l.s.parts[i].crewed {
		l.busy++
	}
	c.waits, c.done = false, l.now()+c.job
	c.event = l.s.cal.At(c.done, 0, l, int(i))
}

func (l *coupledLine) takeDown(i int32) {
	l.s.set(i, true)
	l.latest = i
	if l.clocks[i].unhandled {
		l.unhandled = append(l.unhandled, i)
	}
}

// Handle moves a part on: to its failure, the end of its battery or its repair.
func (l *coupledLine) Handle(arg int) {
	i := int32(arg)
	l.s.work += stepsPerEvent
	switch c := &l.clocks[i]; {
	case !c.failed:
		l.fail(i, l.drawJob(i), l.s.parts[i].holdup, l.drawUnhandled(i))
	case l.now() < c.done:
		l.takeDown(i)
		c.event = l.s.cal.At(c.done, 0, l, arg)
	default:
		l.repair(i)
	}
	l.rearrange()
}

func (l *coupledLine) repair(i int32) {
	c := &l.clocks[i]
	c.failed, l.ended = false, l.ended || c.forced
	l.s.set(i, false)
	l.unhandled = slices.DeleteFunc(l.unhandled, func(j int32) bool { return j == i })
	l.live(i, 0, duration.Draw(l.parts[i].law.Life, &l.s.random))
	if !l.s.parts[i].crewed {
		return
	}
	l.busy--
	if len(l.waiting) > 0 {
		l.serve(l.waiting[0])
		l.waiting = slices.Delete(l.waiting, 0, 1)
	}
}

// rearrange has spares take over, by the rule of the failure process.
func (l *coupledLine) rearrange() {
	works := func(i int32) bool { return !l.clocks[i].failed }
	canServe := func(i int32) bool {
		if l.clock != nil && l.rota.holds(l.clock.Agenda, i) {
			return false
		}
		return len(l.unhandled) == 0 && !slices.ContainsFunc(l.parts[i].needs, func(j int32) bool { return l.s.down[j] })
	}
	for _, set := range l.sets {
		l.s.work++
		callUp := func(fit func(int32) bool) bool {
			k := slices.IndexFunc(set.members, func(i int32) bool { return l.clocks[i].spare && fit(i) })
			if k >= 0 {
				l.assign(set.members[k], false)
			}
			return k >= 0
		}
		vacant := set.active
		for _, i := range set.members {
			if !works(i) {
				l.assign(i, true)
			} else if !l.clocks[i].spare {
				vacant--
			}
		}
		for vacant > 0 && callUp(canServe) {
			vacant--
		}
		for _, i := range set.members {
			if !l.clocks[i].spare && !canServe(i) && callUp(canServe) {
				l.assign(i, true)
			}
		}
		for vacant > 0 && callUp(works) {
			vacant--
		}
	}
}

// assign makes a member a spare, or puts it in use.
func (l *coupledLine) assign(i int32, spare bool) {
	c, age := &l.clocks[i], l.ageOf(i)
	if c.spare == spare {
		return
	}
	c.spare, c.speed = spare, 1
	if spare {
		c.speed = l.parts[i].dormant
	}
	if !c.failed {
		l.s.cal.Cancel(c.event)
		l.live(i, age, c.life-age)
	}
}

// upFor runs on until the network is down, and returns how long that took, or
// +Inf if it lasts for the memory.
func (l *coupledLine) upFor() float64 {
	start := l.now()
	for l.up() {
		if l.s.cal.Next() > start+l.memory {
			return math.Inf(1)
		}
		l.s.cal.Step()
	}
	return l.now() - start
}
