package mission

import (
	"context"
	"math"

	"dessim.example/dessim.git/models/mission"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
)

type outcome = mission.Outcome

// A runner runs one worker's missions.
type runner struct {
	*mission.Mission
	w    *world.World
	over bool
	// place starts a replication that has a path, and returns how many placements
	// that took. It reports false if the trial is cut off.
	place func(*study.Trial) (placements int64, ok bool)
}

// stopping returns the options of a mission that stops r's world as it ends.
func (r *runner) stopping(o mission.Options) mission.Options {
	o.OnEnd = func() {
		r.over = true
		r.w.Stop()
	}
	return o
}

// assumedRunner runs missions under the formula's assumptions.
func assumedRunner(p *study.Point, hopsOnly bool) *runner {
	var trial *study.Trial
	s, r := study.Get[settings](p), &runner{w: p.StillWorld()}
	a := mission.Assumptions{Speed: speed(p), Walks: s.walks, HopsOnly: hopsOnly, Spend: func(events int64) bool { return trial.Spend(events) }}
	r.Mission = must(mission.NewAssumed(r.w, r.stopping(s.Options), a))
	r.w.Add(r.Mission)
	r.place = func(t *study.Trial) (int64, bool) {
		trial = t
		t.Begin(r.w, false)
		return r.Outcome().Placements, t.Spend(0)
	}
	return r
}

// missions serves every measure but the quantiles.
var missions = &study.Experiment[outcome]{Name: "mission", Design: design}

func design(_ context.Context, p *study.Point, rows []*study.Row) (d study.Design[outcome]) {
	s, f := study.Get[settings](p), forecastOf(p)
	if f.settled && f.start.Hops == 0 {
		return withoutPath(p, rows)
	}
	d.Fixed, d.Why = f.whole, "nothing is left to chance"
	if d.Fixed == nil {
		for _, r := range rows {
			f.fix(s, r)
		}
	}
	sends := study.AnyOf(rows, reliability, failure, meanDelay, delayCDF, gridName)
	measures := study.AnyOf(rows, meanDistance, distancePerHop, pathProbability)
	newRunner := func() *runner { return physicalRunner(p) }
	d.Method = "physical missions"
	if s.assumed {
		d.Method, newRunner = "missions under the analytic assumptions", func() *runner { return assumedRunner(p, !measures) }
	}
	d.Worker = func() func(*study.Trial, func(*outcome)) {
		r, o := newRunner(), &outcome{}
		return func(t *study.Trial, emit func(*outcome)) {
			r.over = false
			placements, ok := r.place(t)
			if !ok {
				return
			}
			if sends {
				t.Run(r.w, math.Inf(1), &r.over)
			}
			*o = r.Outcome()
			o.Placements = placements
			t.Spend(o.Work)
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
			switch o.Ending {
			case mission.Success:
				return study.Value(read(s, o, r))
			case mission.Unfinished:
				return study.Censored(0)
			}
			return study.Ratio(0, 0)
		})
	}
}

// ended returns the sample of whether a mission ended in some way.
func ended(o *outcome, so bool) study.Sample {
	if o.Ending == mission.Unfinished {
		return study.Censored(0)
	}
	return study.Indicator(so)
}
