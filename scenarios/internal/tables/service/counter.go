package service

import "dessim.example/dessim.git/models/world"

// An outageCounter adds up the outages of a world.
type outageCounter struct {
	w *world.World
	// ended is the downtime of the outages that are over, and since the start of the last.
	ended, since, failures float64
	down                   bool
}

func newOutageCounter(w *world.World) *outageCounter {
	m := &outageCounter{w: w}
	w.WatchUp(func(up bool) {
		m.down = !up
		if up {
			m.ended += w.Now() - m.since
		} else {
			m.failures++
			m.since = w.Now()
		}
	})
	return m
}

// restart counts from now. An outage under way adds downtime but no failure.
func (m *outageCounter) restart() { *m = outageCounter{w: m.w, since: m.w.Now(), down: !m.w.Up()} }

func (m *outageCounter) downtime() float64 {
	if m.down {
		return m.ended + (m.w.Now() - m.since)
	}
	return m.ended
}

// rounding bounds the error of a duration that was read off the clock near a
// time. Allowing for it, two fixed repairs of 4 h never exceed 8 h.
func rounding(time float64) float64 { return 0x1p-49 * time }
