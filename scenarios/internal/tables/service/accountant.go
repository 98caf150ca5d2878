package service

import (
	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// An accountant keeps the ledger of a plain run.
type accountant struct {
	*rare.Ledger
	w       *world.World
	window  study.Window
	tracker renewal.CauseTracker
	sampled bool

	// While down, critical and together list the causes and sets that have held since a time.
	down, pending      bool
	since              float64
	critical, together []int
	latest             []int
	work               int64
}

func newAccountant(p *study.Point, window study.Window) *accountant {
	a := &accountant{Ledger: newLedger(p), window: window, sampled: sampled(p)}
	var laws lawProcess
	a.w, laws = worldAndLaws(p)
	a.tracker = laws.TrackCauses(a.changed)
	if !a.sampled {
		a.w.OnReset(func() { a.down, a.pending = false, false })
		a.w.WatchUp(a.upChanged)
	}
	return a
}

func (a *accountant) replicate(t *study.Trial, emit func(*rare.Ledger)) {
	end := func() {
		t.Spend(a.work + int64(len(a.Critical))/8)
		emit(a.Ledger)
		a.Clear()
		a.work = 0
	}
	a.Clear()
	if a.sampled {
		a.window.Sample(t, a.w, func() {
			a.Time++
			a.look()
			a.add(1)
			a.down = false
		}, end)
		return
	}
	start := 0.0
	a.window.Watch(t, a.w, func() {
		start = a.w.Now()
		a.Clear()
		a.look()
	}, func() {
		a.add(a.w.Now() - a.since)
		a.Time = max(a.Down, a.w.Now()-start)
		end()
	})
}

// afterSpares is the priority of a look at the end of an instant.
const afterSpares = 3

func (a *accountant) changed() {
	if a.down && !a.pending {
		a.pending = true
		a.w.Calendar().At(a.w.Now(), afterSpares, a, 0)
	}
}

// Handle looks again after a change during an outage.
func (a *accountant) Handle(int) {
	a.add(a.w.Now() - a.since)
	a.look()
	a.pending = false
}

func (a *accountant) upChanged(up bool) {
	a.add(a.w.Now() - a.since)
	if !up {
		a.Frequency++
		// Causes that come at one instant share the outage.
		a.latest = a.tracker.Latest(a.latest[:0])
		for _, cause := range a.latest {
			if cause >= 0 {
				a.Begun[cause] += 1 / float64(len(a.latest))
			}
		}
	}
	a.look()
}

func (a *accountant) look() {
	a.since, a.down, a.critical, a.together = a.w.Now(), !a.w.Up(), a.critical[:0], a.together[:0]
	if !a.down {
		return
	}
	var work int64
	a.critical, work = a.tracker.Critical(a.critical)
	a.work += work + int64(len(a.Sets))/4
	for k, set := range a.Sets {
		if set.Holds(a.tracker.Out, a.tracker.Unhandled) {
			a.together = append(a.together, k)
		}
	}
}

// add enters the state of the last look, for a time or an observation.
func (a *accountant) add(weight float64) {
	if !a.down {
		return
	}
	a.Down += weight
	for _, cause := range a.critical {
		a.Critical[cause] += weight
	}
	for _, k := range a.together {
		a.Together[k] += weight
	}
}
