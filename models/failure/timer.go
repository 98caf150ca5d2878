package failure

import (
	"math"
	"slices"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A timer ends the sojourns of parts and groups, however brief.
//
// The clock resolves one part in 10¹⁶ of its reading, and most draws from a
// gamma law of shape 0.01 are far shorter than that. Such a sojourn would end in
// the instant in which it began, and nobody would see it. So brief sojourns wait in
// a list, each with what is left of it. They end in the order of their true
// lengths, each at a later reading of the clock than the last.
type timer struct {
	w *world.World
	lattice

	brief []sojourn
	since float64   // when the list was brought up to date
	alarm sim.Event // for the first of them to end
}

// A sojourn ends by calling handler with arg.
type sojourn struct {
	left, rounding float64
	handler        sim.Handler
	arg            int
}

// briefShare of the clock's reading is about a thousand of its steps. The few
// steps by which brief sojourns are stretched then hardly ever overtake another.
const briefShare = 0x1p-42

// rounding is the share by which fixed times may differ that are meant to be equal.
const rounding = 0x1p-48

func (t *timer) reset() { t.brief, t.alarm = t.brief[:0], sim.Event{} }

// start begins a sojourn of length d. It returns its event, unless it is brief.
func (t *timer) start(d float64, h sim.Handler, arg int) sim.Event {
	now := t.w.Now()
	end := t.after(now, d)
	if end-now > briefShare*now || d == 0 {
		return t.w.Calendar().At(end, 0, h, arg)
	}
	t.pass(now - t.since)
	t.brief = append(t.brief, sojourn{d, rounding * d, h, arg})
	t.setAlarm()
	return sim.Event{}
}

// cancel withdraws a sojourn, given what start took and returned.
func (t *timer) cancel(e sim.Event, h sim.Handler, arg int) {
	if t.w.Calendar().Cancel(e) || len(t.brief) == 0 {
		return
	}
	t.pass(t.w.Now() - t.since)
	t.brief = slices.DeleteFunc(t.brief, func(s sojourn) bool { return s.handler == h && s.arg == arg })
	t.setAlarm()
}

func (t *timer) pass(time float64) {
	t.since = t.w.Now()
	for i := range t.brief {
		t.brief[i].left -= time
	}
}

func (t *timer) soonest() float64 {
	left := never
	for _, s := range t.brief {
		left = min(left, s.left)
	}
	return max(left, 0)
}

func (t *timer) setAlarm() {
	now, calendar := t.w.Now(), t.w.Calendar()
	calendar.Cancel(t.alarm)
	t.alarm = calendar.At(max(t.after(now, t.soonest()), math.Nextafter(now, never)), 0, t, 0)
}

// Handle ends the brief sojourns that are due.
func (t *timer) Handle(int) {
	t.pass(t.soonest())
	for {
		i := slices.IndexFunc(t.brief, func(s sojourn) bool { return s.left <= s.rounding })
		if i < 0 {
			break
		}
		due := t.brief[i]
		t.brief = slices.Delete(t.brief, i, i+1)
		due.handler.Handle(due.arg)
	}
	t.setAlarm()
}
