package service

import (
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/scenarios/internal/study"
)

// pilotOutages is how many a plain pilot waits for. That gives their rate to
// about a quarter, which is enough to choose a method by.
const pilotOutages = 20

// A pilot runs plain replications until the trial is spent or they have seen
// pilotOutages outages, and returns what they showed together.
type pilot func(*study.Point, *study.Trial) cycles

// pilotOf makes a pilot from a plain design.
func pilotOf[O any](plain func(*study.Point) study.Design[O], read func(*O) cycles) pilot {
	return func(p *study.Point, t *study.Trial) (seen cycles) {
		replicate := plain(p).Worker()
		for ; seen.failures < pilotOutages && t.Spend(1); t.Seeds.Replication++ {
			replicate(t, func(o *O) {
				c := read(o)
				seen = newCycles(seen.time+c.time, seen.down+c.down, seen.failures+c.failures)
			})
		}
		return seen
	}
}

// runPilot runs the pilot for as long as its outages would take at so many events each.
func (c choice) runPilot(ctx context.Context, perOutage float64) (seen cycles, events float64) {
	q := c.p.Variant()
	q.Run.Replications, q.Run.Horizon, q.Run.Warmup, q.Run.MaxEvents = 0, 0, 0, study.PatientEvents
	q.Processes = slices.Clone(q.Processes)
	for i := range q.Processes {
		q.Processes[i].Warmup = 0
	}
	t := study.NewTrial(ctx, study.RareSeeds(q), int64(pilotOutages*perOutage))
	seen = c.pilot(q, t)
	return seen, float64(t.Spent())
}

// hides reports whether outages, though the pilot saw many, have much of their
// time or number in visits too seldom for a plain run. The cuts must then
// promise it an error that misses the precision, and that is over twice what so
// many like outages would give.
func (c choice) hides(seen cycles) bool {
	x, run := c.exposure, c.p.Run
	if x == nil || x.Length() == 0 || c.p.Described().Network == nil {
		return false
	}
	replications := study.Patience(c.p) / study.LongRun(c.p, nil).Events()
	if run.Replications > 0 {
		replications = float64(run.Replications)
	}
	piloted := seen.time / x.Length()
	if sampled(c.p) {
		piloted = 1 // its time counts observations, and it makes at least about one
	}
	ofDown, ofOutages := x.WorstErrors(replications, piloted, seen.down/seen.time, seen.failures/piloted)
	if ofDown <= run.Precision && (sampled(c.p) || ofOutages <= run.Precision) {
		return false
	}
	census := x.Census(nil)
	if census == nil {
		return false
	}
	worst := x.HalfWidth(&census.Downtime, replications) / census.Down
	if !sampled(c.p) {
		worst = max(worst, x.HalfWidth(&census.Failures, replications)/census.Frequency)
	}
	alike := run.Precision * math.Sqrt(c.outagesNeeded()/(census.Frequency*replications))
	return worst > max(run.Precision, 2*alike)
}
