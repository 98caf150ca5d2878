package study

import (
	"fmt"
	"math"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A Window is the stretch of the long run that one replication watches.
//
// Start-up bias is removed by starting each process in its long-run state
// where that can be done exactly, and by a warm-up where it cannot.
type Window struct {
	// Length is the time watched after the Warmup, cut into Batches that
	// count as independent. It is 0 if nothing has a clock.
	Warmup, Length float64
	Batches        int

	p      *Point
	traits Traits
	// gap is the mean time between observations, for [Window.Sample].
	gap float64
}

const (
	// Events in a replication of unstated length. A frozen draw, such as a
	// placement, varies more than the run that follows it, so those are short.
	windowEvents, frozenWindowEvents = 5000, 200
	// wantedSamples is how many samples a few long replications are cut into.
	wantedSamples = 32
	// batchRelaxations keeps neighbouring batches as good as independent.
	batchRelaxations = 20
)

// LongRun returns the window for the point's long-run experiments, and notes
// on the rows anything that makes it doubtful.
func LongRun(p *Point, rows []*Row) Window {
	traits := p.Traits()
	win := Window{Batches: 1, p: p, traits: traits}
	if !traits.Clock {
		return win
	}
	win.Warmup = p.Run.Warmup
	if math.IsNaN(win.Warmup) {
		win.Warmup = traits.Warmup
	} else if win.Warmup < traits.Warmup {
		for _, r := range rows {
			r.Note("run.warmup is under the %.3g %s that would be chosen, so start-up bias may remain", traits.Warmup, p.Root.TimeUnit())
		}
	}
	parts := float64(len(p.Network.Nodes) + len(p.Network.Links))
	win.Length = p.Run.Horizon
	if win.Length == 0 {
		events := float64(windowEvents)
		if traits.Frozen {
			events = frozenWindowEvents
		}
		events = min(max(events, parts/2), max(1, float64(p.Run.MaxEvents)/(8*wantedSamples)))
		win.Length = max(events/traits.EventRate, 3*win.Warmup)
	}
	replications := float64(p.Run.Replications)
	if replications == 0 {
		replications = float64(p.Run.MaxEvents) / (4 * win.Length * traits.EventRate)
	}
	// Batches that are short beside a schedule would share its phase.
	if memory := max(traits.Relaxation, traits.Period); !traits.Frozen && memory > 0 {
		wanted := math.Ceil(wantedSamples / max(replications, 1))
		win.Batches = int(max(1, min(wanted, win.Length/(batchRelaxations*memory))))
	}
	// Observations should take about as long as the events between them.
	win.gap = win.Length / float64(win.Batches) / 8
	if traits.EventRate > 0 {
		win.gap = min(win.gap, (1+parts/16)/traits.EventRate)
	}
	return win
}

// Span returns the window's, if it is watched throughout or else sampled.
func (win Window) Span(sampled bool) renewal.Span {
	if sampled {
		return renewal.Span{Length: win.Length, Step: win.gap}
	}
	return renewal.Span{Length: win.Length}
}

// Events returns about how many a replication takes, apart from observing it.
func (win Window) Events() float64 { return (win.Warmup + win.Length) * win.traits.EventRate }

// Setup returns the setup of an experiment that watches this window. Its risks
// are those of a measure that may depend on any part.
func (win Window) Setup() Setup {
	s := Setup{Method: "long run", Watched: win.Length, Shape: fmt.Sprint(win.Warmup, win.Length, win.Batches)}
	if !win.traits.Clock {
		s.Method, s.Once = "snapshots", win.traits.Deterministic
		return s
	}
	if win.Batches > 1 {
		s.Method = "batch means"
	}
	s.Risks = AnyRisks(win.p, win.Span(win.traits.Drawn))
	return s
}

// Watch runs one replication. It calls begin at the start of each batch, and
// end at the end of each that the trial completes.
func (win Window) Watch(t *Trial, w *world.World, begin, end func()) {
	win.batches(t, w, func(until float64) bool {
		begin()
		if !t.Run(w, until, nil) {
			return false
		}
		end()
		return true
	})
}

// Sample runs one replication and observes it at random times, or just once
// if nothing has a clock. It calls observed after each observation, and end
// after each batch. The times are a Poisson process, which sees time averages
// and cannot fall into step with a cycle.
func (win Window) Sample(t *Trial, w *world.World, observed, end func()) {
	if !win.traits.Clock {
		t.Begin(w, true)
		t.Observe(w)
		observed()
		end()
		return
	}
	clock := t.Seeds.Stream("observation times", 0)
	win.batches(t, w, func(until float64) bool {
		for at := w.Now() + win.gap*clock.Exp(); at < until; at += win.gap * clock.Exp() {
			if !t.Run(w, at, nil) {
				return false
			}
			t.Observe(w)
			observed()
		}
		if !t.Run(w, until, nil) {
			return false
		}
		end()
		return true
	})
}

func (win Window) batches(t *Trial, w *world.World, batch func(until float64) (more bool)) {
	t.Begin(w, true)
	start := win.Warmup + win.offset(t.Seeds)
	if start > 0 && !t.Run(w, start, nil) {
		return
	}
	for i := 1; i <= win.Batches && batch(start+win.Length*float64(i)/float64(win.Batches)); i++ {
	}
}

// offset moves the window at random where the processes may run in cycles,
// which a fixed window would always cut at the same phase.
func (win Window) offset(seeds sim.Seeds) float64 {
	if win.traits.Warmup == 0 {
		return 0
	}
	s := seeds.Stream("window offset", 0)
	reach := win.Warmup
	if win.traits.Deterministic {
		reach = max(win.Length, 100*win.Warmup)
	}
	if period := win.traits.Period; period > 0 && period <= win.traits.Warmup {
		reach = math.Ceil(max(reach, period)/period) * period // so that every phase is as likely
	}
	return s.Float64() * reach
}
