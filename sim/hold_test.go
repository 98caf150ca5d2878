package sim_test

import (
	"fmt"
	"testing"

	"dessim.example/dessim.git/sim"
)

// In the hold model each event schedules one more, an exponential time later.
type hold struct {
	cal    *sim.Calendar
	random sim.Stream
}

func (h *hold) Handle(int) { h.cal.After(h.random.Exp(), h, 0) }

// warmHold returns a calendar on which so many events have been held for a while.
func warmHold(pending int) *sim.Calendar {
	h := &hold{sim.NewCalendar(), sim.Seeds{Seed: 1}.Stream("hold", 0)}
	for range pending {
		h.Handle(0)
	}
	for range pending {
		h.cal.Step()
	}
	return h.cal
}

func BenchmarkHold(b *testing.B) {
	for _, pending := range []int{1, 10, 100, 10_000, 1_000_000} {
		b.Run(fmt.Sprint("pending=", pending), func(b *testing.B) {
			cal := warmHold(pending)
			for b.Loop() {
				cal.Step()
			}
		})
	}
}

func TestEventsDoNotAllocate(t *testing.T) {
	const events = 100_000
	for _, pending := range []int{3, 100, 10_000} {
		cal := warmHold(pending)
		allocations := testing.AllocsPerRun(2, func() {
			for range events {
				cal.Step()
			}
		})
		if allocations > events/1000 {
			t.Errorf("%d pending: %v allocations in %d events", pending, allocations, events)
		}
	}
}
