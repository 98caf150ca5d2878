package service

import (
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

var outageMeasures = []*study.Measure{{
	Name: "outage_cdf", Family: "Long run", Curve: "time", Scale: stats.Probability, Complement: true,
	Title: "Share of outages that are no longer", Axis: "outage length",
	Definition: "The share of outages that last at most t.",
	Check:      study.All(needsCycles, needsLengths), Rows: study.AtTimes,
	Observe: study.By(outageLengths, func(o *outages, r *study.Row) study.Sample {
		return study.Ratio(o.longer[r.Index], o.count)
	}),
}}

// outages counts those that began in a batch, and those of them that lasted
// longer than each of run.times. Counting only the ones that also ended in
// the batch would favour the short.
type outages struct {
	count  float64
	longer []float64
}

var outageLengths = &study.Experiment[outages]{Name: "outage lengths", Design: designOutages}

func designOutages(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[outages] {
	window := study.LongRun(p, rows)
	design := study.Design[outages]{Setup: window.Setup()}
	design.Risks = burstRisks(study.NewExposure(ctx, p, window.Span(false)))
	if fate := fateOf(p); fate != uncertain {
		design.Skip = "no outage begins, because " + fate.String()
	} else if !p.Traits().Clock {
		design.Skip = "no outage begins, because nothing changes with time"
	}
	design.Worker = func() func(*study.Trial, func(*outages)) {
		l := &outageLog{w: p.UpWorld(), times: p.Run.Times}
		l.w.WatchUp(l.changed)
		return func(t *study.Trial, emit func(*outages)) { l.watch(t, window, emit) }
	}
	return design
}

type outageLog struct {
	w     *world.World
	times []float64
	// batch is the one being watched, and owner the one in which the outage
	// under way began; either may be nil.
	batch, owner *outages
	since        float64
	settled      bool // the last batch's last outage is over
}

func (l *outageLog) changed(up bool) {
	switch {
	case up && l.owner != nil:
		l.measure()
		l.settled = l.batch == nil
		if l.settled {
			l.w.Stop()
		}
	case !up && l.batch != nil:
		l.owner, l.since = l.batch, l.w.Now()
		l.owner.count++
	}
}

func (l *outageLog) measure() {
	length := max(l.w.Now()-l.since-rounding(l.w.Now()), math.SmallestNonzeroFloat64)
	shorter, _ := slices.BinarySearch(l.times, length)
	for i := range shorter {
		l.owner.longer[i]++
	}
	l.owner = nil
}

func (l *outageLog) watch(t *study.Trial, window study.Window, emit func(*outages)) {
	var batches []*outages
	l.batch, l.owner, l.settled = nil, nil, false
	window.Watch(t, l.w,
		func() { l.batch = &outages{longer: make([]float64, len(l.times))} },
		func() { batches, l.batch = append(batches, l.batch), nil })
	l.batch = nil
	if l.owner != nil && t.Run(l.w, l.since+2*l.times[len(l.times)-1]+2*rounding(l.w.Now()), &l.settled) && !l.settled {
		l.measure()
	}
	for _, b := range batches {
		if b != l.owner {
			emit(b)
		}
	}
}
