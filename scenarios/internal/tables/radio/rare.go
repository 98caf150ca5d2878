package radio

import (
	"context"
	"slices"

	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
)

// forcedFades returns the design that forces deep fades, if they are asked for or
// too rare to wait for. That takes shadowing, and links of fixed lengths.
func forcedFades(ctx context.Context, p *study.Point, rows []*study.Row) (_ study.Design[fadeCounts], chosen bool) {
	asked := p.Run.RareEvents == "on"
	if settingsOf(p).Model != radio.Shadowing || mobility.Of(p).Process.New != nil || p.Run.RareEvents == "off" || !asked && p.Run.Replications > 0 {
		return study.Design[fadeCounts]{}, false
	}
	// A sample of many draws is less skewed than one.
	const draws = 16
	design := watchChannel(p, nil, len(p.Network.Links), func(f *fadeCounts, s *settings, w *world.World, c *radio.Channel) {
		for range draws {
			f.count(s, w, c, c.Outage, 1.0/draws)
		}
	})
	// The pilot gives the greatest outage to within a half, which is enough to choose by.
	const pilotSamples, pilotEvents = 16, 100_000
	sum, replicate := fadeCounts{out: make([]float64, len(p.Network.Links))}, design.Worker()
	for t := study.NewTrial(ctx, study.RareSeeds(p), pilotEvents); t.Seeds.Replication < pilotSamples && t.Spend(int64(len(sum.out))); t.Seeds.Replication++ {
		replicate(t, func(f *fadeCounts) {
			sum.observations++
			for link, out := range f.out {
				sum.out[link] += out
			}
		})
	}
	// A plain run needs about 4/precision² outages.
	most := slices.Max(append(sum.out, 0)) / sum.observations
	precision := min(p.Run.Precision, p.Run.Tolerance/2)
	if !(most > 0) || !asked && 4/(precision*precision*most) < study.Patience(p)/10 {
		return study.Design[fadeCounts]{}, false
	}
	for _, r := range rows {
		s := study.SampleOf(p, r, &sum)
		r.Expect(s.Y / s.X)
	}
	design.Method = study.Forced(p, rows).Method
	worker, cost := design.Worker, int64(draws*len(p.Network.Links)/2)
	design.Worker = func() func(*study.Trial, func(*fadeCounts)) {
		replicate := worker()
		return func(t *study.Trial, emit func(*fadeCounts)) {
			replicate(t, emit)
			t.Spend(cost)
		}
	}
	return design, true
}
