package service

import (
	"context"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// cyclesInSnapshots serves a small network whose cuts are not forced: one that is
// mostly down, or whose parts change at very different paces.
func cyclesInSnapshots(ctx context.Context, p *study.Point, rows []*study.Row, window study.Window, x *study.Exposure) (_ study.Design[cycles], chosen bool) {
	if fateOf(p) != uncertain {
		return study.Design[cycles]{}, false
	}
	return study.Snapshots[cycles]{
		Exposure: x, Events: window.Events(), Conditions: 1, Cost: 2, Weighted: true,
		NewLook: func(s *rare.SnapshotSampler) study.SnapshotLook {
			return func(held []int) ([]int, float64) {
				if s.World().Up() {
					return held, 0
				}
				return append(held, 0), s.Recoveries()
			}
		},
		Outcome: func(s *study.Shares, rate float64) *cycles { return &cycles{s.Total, s.Held[0], rate} },
	}.Design(ctx, p, rows)
}
