package rare

import (
	"math"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/sim"
)

// A timeline runs the parts' clocks from a state that the sampler has set.
// Unlike the plain failure process it books a repair at the moment of failure,
// which first come, first served allows. The sampler then knows how long a
// part that it has failed will stay down.
type timeline struct {
	*state
	random sim.Stream
	cal    *sim.Calendar
	clocks []clock
	free   []float64 // when each crew has done all that it is booked for
	end    float64   // nothing after this will be looked at
	// history lists the changes since the restart, if logging is set.
	history []change
	logging bool
}

type clock struct {
	event  sim.Event
	failed bool
	// born is when the part was last new; start and done bound its repair.
	born, start, done float64
}

func newTimeline(s *state) *timeline {
	return &timeline{state: s, cal: sim.NewCalendar(), clocks: make([]clock, len(s.parts)), free: make([]float64, s.crews)}
}

// restart puts every part up, with no clock running.
func (t *timeline) restart() {
	t.reset()
	t.cal.Reset()
	clear(t.free)
	t.end, t.history = math.Inf(1), t.history[:0]
}

func (t *timeline) schedule(i int32, at float64) {
	t.work++
	if at <= t.end {
		t.clocks[i].event = t.cal.At(at, 0, t, int(i))
	}
}

// live starts a part that has worked for so long, and has so long to go.
func (t *timeline) live(i int32, past, rest float64) {
	t.clocks[i] = clock{born: t.cal.Now() - past}
	t.set(i, false)
	t.schedule(i, t.cal.Now()+rest)
}

func (t *timeline) renew(i int32) { t.live(i, 0, duration.Draw(t.parts[i].law.Life, &t.random)) }

// fail starts a repair of the given length, as soon as a crew is free. A
// battery has so much time left.
func (t *timeline) fail(i int32, repair, battery float64) {
	now := t.cal.Now()
	c := &t.clocks[i]
	*c = clock{failed: true, start: now, done: now + repair}
	if t.parts[i].crewed {
		first := &t.free[0]
		for k := range t.free {
			if t.free[k] < *first {
				first = &t.free[k]
			}
		}
		c.start = max(now, *first)
		c.done = c.start + repair
		*first = c.done
	}
	if battery > 0 {
		t.schedule(i, min(now+battery, c.done))
		return
	}
	t.set(i, true)
	t.log(i, true)
	t.schedule(i, c.done)
}

// Handle moves a part on: to its failure, the end of its battery or its repair.
func (t *timeline) Handle(arg int) {
	i := int32(arg)
	t.work += stepsPerEvent
	switch p, c := &t.parts[i], &t.clocks[i]; {
	case !c.failed:
		t.fail(i, duration.Draw(p.law.Repair, &t.random), p.holdup)
	case t.cal.Now() < c.done:
		t.set(i, true)
		t.schedule(i, c.done)
	default:
		t.log(i, false)
		t.renew(i)
	}
}

// settle puts a part in its long-run state, as if it needed no crew.
func (t *timeline) settle(i int32) {
	p := &t.parts[i]
	if down, past, rest := duration.Phase(p.law, &t.random); down {
		t.fail(i, rest, p.holdup-past)
	} else {
		t.live(i, past, rest)
	}
}

// warmUp restarts, and brings the parts that need crews to their long run.
func (t *timeline) warmUp(time float64) {
	t.restart()
	if t.crews == 0 {
		return
	}
	for i := range int32(len(t.parts)) {
		if t.parts[i].crewed {
			t.settle(i)
		}
	}
	t.cal.RunUntil(time)
}

// upFor runs on until the network is down, and returns how long that took, or
// +Inf if it lasts until the end.
func (t *timeline) upFor() float64 {
	start := t.cal.Now()
	for t.w.Up() {
		if t.cal.Next() > t.end {
			return math.Inf(1)
		}
		t.cal.Step()
	}
	return t.cal.Now() - start
}
