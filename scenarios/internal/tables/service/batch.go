package service

import (
	"dessim.example/dessim.git/internal/sliced"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// inBatches returns the batching of a long run that has no clock, or nil.
func inBatches(p *study.Point, rows []*study.Row) *study.Batching {
	// A snapshot is up or down, so each row has only two samples.
	samples := map[*study.Row][2]study.Sample{}
	for _, r := range rows {
		samples[r] = [2]study.Sample{study.SampleOf(p, r, &cycles{time: 1}), study.SampleOf(p, r, &cycles{time: 1, down: 1})}
	}
	return study.InBatches(p, false, func(s *sliced.Sampler) study.BatchReader { return &downReader{sampler: s, samples: samples} })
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
