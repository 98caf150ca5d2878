package service

import (
	"context"
	"fmt"
	"math"

	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/sim/stats"
)

// slaTerms is the [sla] table.
type slaTerms struct {
	start, window, maxDowntime float64
	// excused says that downtime which only maintenance causes does not count.
	excused bool
}

func readSLA(p *study.Point) {
	t := p.Root.Get("sla").Keys()
	if !t.Present() {
		return
	}
	sla := &slaTerms{t.Get("start").Duration(), t.Need("window").PositiveDuration(), t.Get("max_downtime").Duration(), readExclusion(p, t.Get("exclude_maintenance"))}
	if sla.start > 1e9*sla.window {
		t.Get("start").Invalid("is so late that the clock cannot resolve the window", "start earlier")
	}
	study.Put(p, sla)
}

func needsWindow(p *study.Point) *study.Refusal {
	sla := study.Get[slaTerms](p)
	if sla == nil {
		return &study.Refusal{Problem: "needs a window of time", Remedy: `add [sla] with window, such as window = "1y"`}
	}
	if end := sla.start + sla.window; p.Run.Horizon > 0 && end > p.Run.Horizon {
		return &study.Refusal{Problem: fmt.Sprintf("has a window that ends at time %g, after run.horizon", end), Remedy: "raise the horizon, or leave it out"}
	}
	return study.NeedsClock(p)
}

func needsLimit(p *study.Point) *study.Refusal {
	if !p.Root.Get("sla").Has("max_downtime") {
		return &study.Refusal{Problem: "needs a limit on downtime", Remedy: `add max_downtime to [sla], such as max_downtime = "8h"`}
	}
	return nil
}

func aboutWindow(p *study.Point) string {
	sla := study.Get[slaTerms](p)
	window := fmt.Sprintf("in the window from time %.6g to %.6g %s", sla.start, sla.start+sla.window, p.Root.TimeUnit())
	window += study.When(sla.excused, ", leaving out what only maintenance causes")
	if ages := study.FromAllUp(p); ages != "" {
		return window + ", " + ages
	}
	return window
}

func aboutLimit(p *study.Point) string {
	return fmt.Sprintf("over %.4g %s of downtime %s", study.Get[slaTerms](p).maxDowntime, p.Root.TimeUnit(), aboutWindow(p))
}

// needsLengths is the check for a curve that reads run.times as lengths of
// time and not as instants, so that the horizon does not limit them.
func needsLengths(p *study.Point) *study.Refusal {
	if len(p.Run.Times) > 0 {
		return nil
	}
	return study.NeedsTimes(p)
}

var downtimeMeasures = []*study.Measure{
	{
		Name: "interval_availability", Family: "From all-up", Curve: "time", Scale: stats.Probability, Complement: true,
		Title:      "Interval availability",
		Definition: "The mean share of the time from 0 to t that the network is up.",
		Check:      study.NeedsTimes, Rows: study.AtTimes, Solve: solveIntervalAvailability,
		Observe: orLongRun(study.By(sharesDown, func(s *shares, r *study.Row) study.Sample {
			if r.Index >= len(s.down) {
				return study.Censored(0)
			}
			return study.Value(s.down[r.Index])
		})),
	},
	{
		Name: "sla_breach", Family: "From all-up", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Chance of breaking the downtime limit",
		Definition: "The chance that the downtime in the [sla] window exceeds max_downtime.",
		Check:      study.All(needsWindow, needsLimit), Remark: aboutLimit,
		Solve: solveDowntime(true, func(p *study.Point, _ *study.Row) downtimeLimit {
			sla := study.Get[slaTerms](p)
			return downtimeLimit{sla.start, sla.window, sla.maxDowntime}
		}),
		Observe: func(p *study.Point) study.Observer {
			limit := study.Get[slaTerms](p).maxDowntime
			return study.Observe(slaWindow, func(d *downtime, _ *study.Row) study.Sample { return d.exceeds(limit) })
		},
	},
	{
		Name: "downtime_cdf", Family: "From all-up", Curve: "time", Scale: stats.Probability, Complement: true,
		Title: "Chance of at most this downtime", Axis: "downtime in the window",
		Definition: "The chance that the downtime in the [sla] window is at most t.",
		Check:      study.All(needsWindow, needsLengths), Rows: study.AtTimes, Remark: aboutWindow,
		Solve: solveDowntime(false, func(p *study.Point, r *study.Row) downtimeLimit {
			sla := study.Get[slaTerms](p)
			return downtimeLimit{sla.start, sla.window, r.At}
		}),
		Observe: study.By(slaWindow, func(d *downtime, r *study.Row) study.Sample { return d.exceeds(r.At) }),
	},
}

// downtime is that of one window. If the run was cut off, it is a lower bound.
type downtime struct {
	total float64
	cut   bool
}

func (d *downtime) exceeds(limit float64) study.Sample {
	if d.cut {
		return study.Censored(0)
	}
	return study.Indicator(d.total > limit)
}

var slaWindow = &study.Experiment[downtime]{Name: "downtime", Design: designWindow}

func designWindow(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[downtime] {
	sla := study.Get[slaTerms](p)
	design := study.Design[downtime]{Setup: fromAllUp(p)}
	design.Risks = windowRisks(ctx, p, rows)
	switch fate, w := fateOf(p), p.Structure(); {
	case fate == neverUp:
		design.Fixed, design.Why = &downtime{total: sla.window}, fate.String()
	case fate == alwaysUp:
		design.Fixed, design.Why = &downtime{}, fate.String()
	case w == nil:
	case surelyUp(p, w, sla.start+sla.window):
		design.Fixed, design.Why = &downtime{}, tooEarly
	case surelyDown(p, w, sla.start):
		design.Fixed, design.Why = &downtime{total: sla.window}, tooLate
	}
	const manyTerminals = 20
	terminals := len(p.Network.Terminals)
	for _, r := range rows {
		if terminals >= manyTerminals && !topology.Of(p).NamedTerminals() && p.Network.Criterion().MinCount == terminals {
			r.Note("the network counts as down while any one of its %d default terminals is cut off; network.terminals narrows that", terminals)
		}
		if r.Measure.Curve == "" && !isMeanDowntime(r) && sla.maxDowntime >= sla.window {
			r.Fix(0, "the limit allows the whole window")
		} else if r.At >= sla.window {
			r.Fix(1, "downtime cannot exceed the window")
		}
	}
	start := study.StartOf(p, rows)
	design.Worker = func() func(*study.Trial, func(*downtime)) {
		w := contractWorld(p)
		m := newOutageCounter(w)
		var d downtime
		return func(t *study.Trial, emit func(*downtime)) {
			zero, reached := start.Begin(t, w)
			reached = reached && t.Run(w, zero+sla.start, nil)
			m.restart()
			d.cut = !reached || !t.Run(w, zero+sla.start+sla.window, nil)
			d.total = m.downtime() - (1+m.failures)*rounding(w.Now())
			// A whole outage is more than none, even if it is briefer than that rounding.
			if m.failures > study.Indicator(m.down).Y {
				d.total = max(d.total, math.SmallestNonzeroFloat64)
			}
			emit(&d)
		}
	}
	return forcibleWindow(ctx, p, rows, design)
}
