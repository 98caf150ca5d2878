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
				held, rate := s.Critical(held)
				return append(held[:0], 0), rate
			}
		},
		Outcome: func(s *study.Shares, rate float64) *cycles { return &cycles{s.Total, s.Held[0], rate} },
	}.Design(ctx, p, rows)
}

// blameInSnapshots is its counterpart for a ledger. An independent part begins as
// many outages as it ends.
func blameInSnapshots(ctx context.Context, p *study.Point, rows []*study.Row, x *study.Exposure) (_ study.Design[rare.Ledger], chosen bool) {
	net := p.Described().Network
	if net == nil || len(watchedSets(p)) > 0 {
		return study.Design[rare.Ledger]{}, false
	}
	own, err := ownCauses(p)
	if err != nil {
		return study.Design[rare.Ledger]{}, false
	}
	snapshots, err := rare.NewSnapshots(net, 0)
	if err != nil {
		return study.Design[rare.Ledger]{}, false
	}
	// The conditions are that each part is critical, and then that the network is down.
	causes, rates := snapshots.Causes()
	down := len(causes)
	return study.Snapshots[rare.Ledger]{
		Exposure: x, Events: study.LongRun(p, nil).Events(), Conditions: down + 1, Cost: 2, Weighted: true, Within: true,
		NewLook: func(s *rare.SnapshotSampler) study.SnapshotLook {
			return func(held []int) ([]int, float64) {
				if s.World().Up() {
					return held, 0
				}
				return s.Critical(append(held, down))
			}
		},
		Outcome: func(s *study.Shares, rate float64) *rare.Ledger {
			l := newLedger(p)
			l.Time, l.Down, l.Frequency = s.Total, s.Held[down], rate
			for i, cause := range causes {
				if k := own[cause]; k >= 0 {
					l.Critical[k], l.Begun[k] = l.Critical[k]+s.Held[i], l.Begun[k]+s.Held[i]*rates[i]
				}
			}
			return l
		},
	}.Design(ctx, p, rows)
}
