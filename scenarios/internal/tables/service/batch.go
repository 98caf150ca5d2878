package service

import (
	"context"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/sliced"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// inBatches returns the batching of a long run that has no clock, or nil.
func inBatches(p *study.Point, rows []*study.Row) *study.Batching {
	// A snapshot is up or down, so each row has only two samples.
	samples := map[*study.Row][2]study.Sample{}
	for _, r := range rows {
		samples[r] = [2]study.Sample{study.SampleOf(p, r, &cycles{time: 1, up: 1}), study.SampleOf(p, r, &cycles{time: 1, down: 1})}
	}
	return study.InBatches(p, false, func(s *sliced.Sampler) study.BatchReader { return &downReader{sampler: s, samples: samples} })
}

// batchesWillDo reports whether a run in batches would see enough outages, and for
// less work than a search for cuts. In a large network that search takes seconds.
func (c choice) batchesWillDo(ctx context.Context) bool {
	batching := study.InBatches(c.p, false, nil)
	if batching == nil {
		return false
	}
	// A search takes a few times its least, in events that are dearer than a batch's.
	// A plain run sees about half of the outages that outagesNeeded allows for.
	events, outages := 8*float64(rare.LeastEvents(c.p.Network)), c.outagesNeeded()/2
	stated := float64(c.p.Run.Replications)
	if stated > 0 {
		outages = 100 // as for any stated effort
	}
	t := study.NewTrial(ctx, study.RareSeeds(c.p), int64(min(events, study.Patience(c.p))*min(pilotOutages/outages, 1.0/16)))
	snapshots, down := batching.Pilot(t, pilotOutages)
	return down >= pilotOutages && (stated == 0 || stated*down/snapshots >= outages)
}

type downReader struct {
	sampler *sliced.Sampler
	samples map[*study.Row][2]study.Sample
	down    sliced.Lanes
}

func (d *downReader) Drawn() (events int64) {
	d.down = d.sampler.Down()
	return 0
}

func (d *downReader) Samples(r *study.Row, lanes sliced.Lanes, record func(study.Sample, int64)) {
	samples := d.samples[r]
	record(samples[0], lanes.Without(d.down).Count())
	record(samples[1], lanes.And(d.down).Count())
}
