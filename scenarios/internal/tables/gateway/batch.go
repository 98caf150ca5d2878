package gateway

import (
	"slices"

	"dessim.example/dessim.git/internal/sliced"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// lanesPerEvent is how many lanes can be added to their sums in the time of one event.
const lanesPerEvent = 32

// serviceInBatches returns the batching of each node's service where nothing has
// a clock, or nil. It declines a measure that it does not know.
func serviceInBatches(p *study.Point, rows []*study.Row) *study.Batching {
	var people Population
	nodeRows := int64(0)
	for _, r := range rows {
		switch r.Measure.Name {
		case "node_availability":
			nodeRows++
		case "served_share":
			people = PopulationOf(p)
		default:
			return nil
		}
	}
	return study.InBatches(p, true, func(s *sliced.Sampler) study.BatchReader {
		return &serviceReader{sampler: s, people: people, nodeRows: nodeRows}
	})
}

type serviceReader struct {
	sampler  *sliced.Sampler
	people   Population
	nodeRows int64
	// lost is each lane's share of the people that is unserved, and harmed has the lanes with any.
	lost   [sliced.Width]float64
	harmed sliced.Lanes
}

func (s *serviceReader) Drawn() (events int64) {
	s.lost, s.harmed = [sliced.Width]float64{}, sliced.Lanes{}
	total, steps := 0.0, int64(0)
	for _, m := range s.people {
		unserved := s.sampler.Unserved(m.Node)
		for lane := range unserved.All() {
			s.lost[lane] += m.Weight
		}
		s.harmed, total, steps = s.harmed.Or(unserved), total+m.Weight, steps+4+unserved.Count()
	}
	for lane := range s.harmed.All() {
		s.lost[lane] /= total
	}
	return s.nodeRows + steps/lanesPerEvent
}

func (s *serviceReader) Samples(r *study.Row, lanes sliced.Lanes, record func(study.Sample, int64)) {
	if r.Measure.Each != "" {
		study.Indicators(s.sampler.Unserved(r.Index), lanes, record)
		return
	}
	record(study.Value(0), lanes.Without(s.harmed).Count())
	for lane := range lanes.And(s.harmed).All() {
		record(study.Value(s.lost[lane]), 1)
	}
}

// sizesInBatches is the same for how many terminals are unserved.
func sizesInBatches(p *study.Point) *study.Batching {
	terminals := slices.Compact(slices.Sorted(slices.Values(p.Network.Terminals)))
	return study.InBatches(p, true, func(s *sliced.Sampler) study.BatchReader {
		return &sizeReader{sampler: s, terminals: terminals, over: make([]sliced.Lanes, len(p.Network.Terminals))}
	})
}

type sizeReader struct {
	sampler   *sliced.Sampler
	terminals []int
	// over has, at i, the lanes in which over i terminals are unserved.
	over []sliced.Lanes
}

func (s *sizeReader) Drawn() (events int64) {
	var sizes [sliced.Width]int
	steps := int64(0)
	for _, v := range s.terminals {
		for lane := range s.sampler.Unserved(v).All() {
			sizes[lane]++
			steps++
		}
	}
	clear(s.over)
	for lane, size := range sizes {
		if size > 0 {
			s.over[size-1] = s.over[size-1].Or(sliced.Between(lane, lane+1))
		}
	}
	for i := len(s.over) - 1; i > 0; i-- {
		s.over[i-1] = s.over[i-1].Or(s.over[i])
	}
	return int64(len(s.over)) + steps/lanesPerEvent
}

func (s *sizeReader) Samples(r *study.Row, lanes sliced.Lanes, record func(study.Sample, int64)) {
	study.Indicators(s.over[r.Index], lanes, record)
}
