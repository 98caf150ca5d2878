package study

import (
	"context"
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/renewal"
)

// Snapshots describes an experiment on [rare.Snapshots], to stand in for a long
// run that its slowest parts, or its rare states, would keep from its precision.
// The observers of its probabilities must heed [Row.Mirrored].
type Snapshots[O any] struct {
	// Exposure is that of the plain run, and Events the work of one of its replications.
	Exposure *Exposure
	Events   float64
	// Rival, unless 0, is the [Effort] of a method that is to be used otherwise.
	Rival float64

	Conditions int
	// Cost is the events of a look.
	Cost    int64
	NewLook func(*rare.SnapshotSampler) Look
	// Outcome makes one from a sample. Begun is nil unless Counted is set, and then has
	// the rate at which each of the described network's [renewal.Causes] begins outages.
	Outcome func(shares *Shares, begun []float64) *O
	Counted bool
	// Weighted says that some row is not the share of one condition. It may then
	// owe much to a state that only balanced draws would meet.
	Weighted bool
	// Within says that the rows are shares of the time in which any condition
	// holds, not of all time. Only then does one count as lacking.
	Within bool
	// Drawn says that a look draws something of its own, so that to meet every state is not to see all.
	Drawn bool
}

// Design returns the design, if it applies and the other methods fall short. It
// goes by a pilot and by the laws, and never by the analytic side. Once chosen it
// withdraws any word on the rows that no method applies.
func (s Snapshots[O]) Design(ctx context.Context, p *Point, rows []*Row) (_ Design[O], chosen bool) {
	rows = slices.DeleteFunc(slices.Clone(rows), (*Row).Fixed)
	if len(rows) == 0 || !s.considered(p) {
		return Design[O]{}, false
	}
	net := p.Described().Network
	lookEvents := s.Cost + 1 + int64(len(net.Nodes)+len(net.Links))/2
	snapshots, err := rare.NewSnapshots(net, s.Counted, float64(RareBudget(p)/lookEvents))
	if err != nil {
		Unsampled(rows, err)
		return Design[O]{}, false
	}
	if !snapshots.Balanced && (s.Weighted || s.Rival > 0 || !p.Traits().Clock) {
		return Design[O]{}, false
	}
	run := &snapshotRun[O]{Snapshots: s, snapshots: snapshots, causes: renewal.CausesOf(net).Count()}
	trial, err := run.pilot(ctx, p, rows)
	if err != nil {
		Unsampled(rows, err)
		return Design[O]{}, false
	}
	asked := p.Run.RareEvents == "on" && snapshots.Balanced && s.Rival == 0
	if !asked && !run.pays(p, trial) {
		return Design[O]{}, false
	}
	for i, r := range rows {
		r.WithdrawUnforced()
		r.mirrored, r.scale = trial.rows[i].mirrored, trial.rows[i].scale
	}
	setup := Forced(p, rows)
	if !snapshots.Balanced {
		setup.Method = "snapshots"
	}
	if snapshots.Tied() || s.Drawn && snapshots.Balanced {
		// By the rule of three, a few such draws may be missing. Each is taken to add to
		// a minor row what the mean one adds to the largest, at which the run aims.
		sizes, _ := trial.sizes()
		visits := snapshots.Visits(1)
		setup.Risks = func(r *Row, _ bool) []Risk {
			return Effect{Shifts: sizes[r.Measure]}.Of(Cause{visits, 1, true})
		}
	}
	setup.Shape += fmt.Sprint(" snapshots of ", snapshots.Draws)
	return Design[O]{Setup: setup, Worker: func() func(*Trial, func(*O)) {
		w := run.newWorker()
		return func(t *Trial, emit func(*O)) {
			if w.sample(t) {
				emit(s.Outcome(&w.shares, w.begun))
			}
		}
	}}, true
}

// considered reports whether a pilot could lead to their being chosen.
func (s Snapshots[O]) considered(p *Point) bool {
	traits := p.Traits()
	switch {
	case p.Run.RareEvents == "off" || traits.Deterministic || traits.Rewires || len(p.Absent) > 0 || p.Described().Network == nil:
		return false
	case s.Rival > 0:
		return p.Run.Replications == 0 && (s.Within || WorthSnapshots(p, s.Rival, 0))
	}
	return p.Run.Replications == 0 || p.Run.RareEvents == "on"
}

// InSnapshots returns the design on snapshots of a plain one's conditions, if the
// choice falls on it. Rival is as in [Snapshots].
func (plain SharesDesign) InSnapshots(ctx context.Context, p *Point, rows []*Row, rival float64) (_ Design[Shares], chosen bool) {
	return Snapshots[Shares]{
		Exposure: plain.Exposure, Events: plain.Events, Rival: rival, Conditions: plain.conditions, Cost: plain.cost, Drawn: plain.Drawn,
		Weighted: slices.ContainsFunc(rows, func(r *Row) bool { return r.Measure.Each == "" && r.Measure.Curve == "" }),
		NewLook:  func(s *rare.SnapshotSampler) Look { return plain.newLook(s.World()) },
		Outcome:  func(shares *Shares, _ []float64) *Shares { return shares },
	}.Design(ctx, p, rows)
}

type snapshotRun[O any] struct {
	Snapshots[O]
	snapshots *rare.Snapshots
	causes    int
}

// A snapshotWorker holds one goroutine's last sample.
type snapshotWorker struct {
	sampler *rare.SnapshotSampler
	watcher rare.Watcher
	shares  Shares
	begun   []float64
	trial   *Trial
}

func (r *snapshotRun[O]) newShares() Shares {
	s := Shares{Held: make([]float64, r.Conditions), Total: 1}
	if r.snapshots.Balanced {
		s.Lacking = make([]float64, r.Conditions)
	}
	return s
}

func (r *snapshotRun[O]) newWorker() *snapshotWorker {
	w := &snapshotWorker{sampler: r.snapshots.NewSampler(), shares: r.newShares()}
	var held []int
	look, holds := r.NewLook(w.sampler), make([]bool, r.Conditions)
	w.watcher.Spend = func(events int64) bool { return w.trial.Spend(events) }
	w.watcher.Look = func(weight float64) {
		w.trial.Spend(r.Cost)
		held = look(held[:0])
		for _, condition := range held {
			w.shares.Held[condition] += weight
			holds[condition] = true
		}
		for condition := range w.shares.Lacking {
			if !holds[condition] && (len(held) > 0 || !r.Within) {
				w.shares.Lacking[condition] += weight
			}
			holds[condition] = false
		}
	}
	if r.Counted {
		w.begun = make([]float64, r.causes)
		w.watcher.Begun = func(cause int, rate float64) { w.begun[cause] += rate }
	}
	return w
}

// sample reports false if the trial was cut off.
func (w *snapshotWorker) sample(t *Trial) (whole bool) {
	clear(w.shares.Held)
	clear(w.shares.Lacking)
	clear(w.begun)
	w.trial = t
	return w.sampler.Sample(t.Seeds, w.watcher)
}
