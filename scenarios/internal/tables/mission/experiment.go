package mission

import (
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/scenarios/internal/study"
)

// An outcome is what became of one mission.
type outcome struct {
	ending ending
	// slots is how many it took.
	slots int64
	// distance is that between the terminals at the start, and draws is how
	// many placements it took to find them within max_hops.
	hops, distance, draws float64
}

// A mission is simulated in two steps, under either set of assumptions.
type mission interface {
	// place starts a replication that has a path, unless the trial is cut off.
	place(t *study.Trial, o *outcome) bool
	// send runs it to its end.
	send(t *study.Trial, o *outcome)
}

// run runs the world until the transfer is over or the trial is cut off.
func (t *transfer) run(trial *study.Trial, o *outcome) {
	trial.Run(t.w, math.Inf(1), &t.over)
	o.ending, o.slots = t.ending, t.slot
}

// missions serves every measure but the quantiles.
var missions = &study.Experiment[outcome]{Name: "mission", Design: design}

func design(_ context.Context, p *study.Point, rows []*study.Row) (d study.Design[outcome]) {
	s, f := study.Get[settings](p), forecastOf(p)
	if f.settled && f.start.hops == 0 {
		return withoutPath(p, rows)
	}
	d.Fixed, d.Why = f.whole, "nothing is left to chance"
	if d.Fixed == nil {
		for _, r := range rows {
			f.fix(s, r)
		}
	}
	asks := func(names ...string) bool {
		return slices.ContainsFunc(rows, func(r *study.Row) bool { return slices.Contains(names, r.Measure.Name) })
	}
	sends, measures := asks(reliability, failure, meanDelay, delayCDF, gridName), asks(meanDistance, distancePerHop, pathProbability)
	newMission := func() mission { return newPlacer(p, p.NewWorld()) }
	d.Method = "physical missions"
	if s.assumed {
		d.Method, newMission = "missions under the analytic assumptions", func() mission { return newAssumed(p, measures) }
	}
	d.Worker = func() func(*study.Trial, func(*outcome)) {
		m, o := newMission(), &outcome{}
		return func(t *study.Trial, emit func(*outcome)) {
			*o = (outcome{ending: running})
			if !m.place(t, o) {
				return
			}
			if sends {
				m.send(t, o)
			}
			emit(o)
		}
	}
	return d
}

// withoutPath is the design for terminals that start too far apart every time.
// That is a mistake, unless a plan may yet add the parts that join them.
func withoutPath(p *study.Point, rows []*study.Row) (d study.Design[outcome]) {
	err := study.Get[settings](p).unreachable(p, "are never within mission.max_hops of each other at the start")
	d.Worker = func() func(*study.Trial, func(*outcome)) {
		return func(t *study.Trial, _ func(*outcome)) { t.Fail(err) }
	}
	if len(p.Absent) == 0 {
		return d
	}
	d.Skip = "without the absent parts the terminals are not within mission.max_hops"
	for _, r := range rows {
		if r.Measure.Name == reliability || r.Measure.Name == pathProbability {
			r.Fix(0, "there is no path")
		}
	}
	return d
}

// noSuccesses stands in for the experiment of a measure of successful missions.
var noSuccesses = &study.Experiment[outcome]{Name: "no successes", Design: func(context.Context, *study.Point, []*study.Row) study.Design[outcome] {
	return study.Design[outcome]{Setup: study.Setup{Skip: noneInTime}}
}}

// ofSuccesses returns the observer of a mean over the missions that succeed.
func ofSuccesses(e *study.Experiment[outcome], read func(*settings, *outcome, *study.Row) float64) func(*study.Point) study.Observer {
	return func(p *study.Point) study.Observer {
		s, e := study.Get[settings](p), e
		if forecastOf(p).hopeless() {
			e = noSuccesses
		}
		return study.Observe(e, func(o *outcome, r *study.Row) study.Sample {
			switch o.ending {
			case success:
				return study.Value(read(s, o, r))
			case running:
				return study.Censored(0)
			}
			return study.Ratio(0, 0)
		})
	}
}

// ended returns the sample of whether a mission ended in some way.
func (o *outcome) ended(so bool) study.Sample {
	if o.ending == running {
		return study.Censored(0)
	}
	return study.Indicator(so)
}
