package service

import (
	"context"
	"slices"

	"dessim.example/dessim.git/scenarios/internal/study"
)

// pilotOutages is how many a plain pilot waits for. That gives their rate to
// about a quarter, which is enough to choose a method by.
const pilotOutages = 20

// A pilot runs plain replications until the trial is spent or they have seen
// pilotOutages outages, and returns how many they saw.
type pilot func(*study.Point, *study.Trial) float64

// pilotOf makes a pilot from a plain design.
func pilotOf[O any](plain func(*study.Point) study.Design[O], outages func(*O) float64) pilot {
	return func(p *study.Point, t *study.Trial) (seen float64) {
		replicate := plain(p).Worker()
		for ; seen < pilotOutages && t.Spend(1); t.Seeds.Replication++ {
			replicate(t, func(o *O) { seen += outages(o) })
		}
		return seen
	}
}

// seldomFails reports whether an outage takes more than so many events.
func (c choice) seldomFails(ctx context.Context, perOutage float64) bool {
	q := c.p.Variant()
	q.Run.Replications, q.Run.Horizon, q.Run.Warmup, q.Run.MaxEvents = 0, 0, 0, patience
	q.Processes = slices.Clone(q.Processes)
	for i := range q.Processes {
		q.Processes[i].Warmup = 0
	}
	if traits := q.Traits(); traits.Clock && traits.EventRate == 0 {
		return false // nothing is repaired, so every run is short
	}
	return c.pilot(q, study.NewTrial(ctx, c.seeds(), int64(pilotOutages*perOutage))) < pilotOutages
}
