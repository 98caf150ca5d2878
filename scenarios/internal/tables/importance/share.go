package importance

import (
	"context"
	"slices"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/gateway"
	"dessim.example/dessim.git/sim"
)

// shareLost draws one node of the population by weight at each look. A part's
// loss is the share of the time that it is up and that node's service hangs on it.
var shareLost = &study.Experiment[study.Shares]{Name: "share lost", Design: func(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[study.Shares] {
	noteCrews(p, rows)
	people := gateway.PopulationOf(p)
	totals, sum := make([]float64, len(people)), 0.0
	for i, m := range people {
		sum += m.Weight
		totals[i] = sum
	}
	return designSurveys(ctx, p, rows, true, func(w *world.World) study.Look {
		s := newSurvey(w, false)
		var stream *sim.Stream
		w.OnReset(func() { stream = nil })
		return func(held []int) []int {
			if stream == nil {
				stream = new(w.Stream("population", 0))
			}
			drawn, _ := slices.BinarySearch(totals, stream.Float64()*sum)
			s.only(people[drawn].Node)
			return s.critical(held)
		}
	})
}}

// designSurveys designs an experiment that looks at each part by a survey.
// Drawn is as in [study.Snapshots].
func designSurveys(ctx context.Context, p *study.Point, rows []*study.Row, drawn bool, newLook func(*world.World) study.Look) study.Design[study.Shares] {
	if err := p.Network.Within(surveyed, "the search for critical parts"); err != nil {
		return study.Design[study.Shares]{Setup: study.Setup{Skip: err.Error()}}
	}
	parts := len(p.Network.Nodes) + len(p.Network.Links)
	cost := int64(1 + parts/2)
	plain := study.DesignShares(ctx, p, rows, parts, cost, newLook)
	plain.Drawn = drawn
	if design, chosen := plain.InSnapshots(ctx, p, rows, 0); chosen {
		return design
	}
	return plain.Design
}

// only makes one node the survey's sole terminal. The network must have gateways.
func (s *survey) only(node int) {
	for _, v := range s.roots {
		s.sites[v].terminal = false
	}
	s.roots, s.sites[node].terminal = append(s.roots[:1], int32(node)), true
}
