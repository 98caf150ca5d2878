package service

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// cyclesInSnapshots serves a small network whose cuts are not forced, or only with
// the effort of rival: one that is mostly down, or whose parts change at very different paces.
func cyclesInSnapshots(ctx context.Context, p *study.Point, rows []*study.Row, x *study.Exposure, rival float64) (_ study.Design[cycles], chosen bool) {
	if fateOf(p) != uncertain {
		return study.Design[cycles]{}, false
	}
	return study.Snapshots[cycles]{
		Exposure: x, Events: study.LongRun(p, nil).Events(), Rival: rival,
		Conditions: 1, Cost: 2, Weighted: true, Counted: counts(rows),
		NewLook: func(s *rare.SnapshotSampler) study.Look {
			return func(held []int) []int {
				if s.World().Up() {
					return held
				}
				return append(held, 0)
			}
		},
		Outcome: func(s *study.Shares, begun []float64) *cycles {
			return &cycles{s.Total, s.Held[0], s.Lacking[0], floats.Sum(begun)}
		},
	}.Design(ctx, p, rows)
}

// counts reports whether some row needs the number of outages.
func counts(rows []*study.Row) bool {
	return slices.ContainsFunc(rows, func(r *study.Row) bool { return r.Measure.Counts || r.Measure.Name == outageShare })
}

// blameInSnapshots is its counterpart for a ledger.
func blameInSnapshots(ctx context.Context, p *study.Point, rows []*study.Row, x *study.Exposure, rival float64) (_ study.Design[rare.Ledger], chosen bool) {
	if p.Described().Network == nil || len(watchedSets(p)) > 0 {
		return study.Design[rare.Ledger]{}, false
	}
	own, err := ownCauses(p)
	if err != nil {
		return study.Design[rare.Ledger]{}, false
	}
	// The conditions are that each cause is critical, and then that the network is down.
	down := renewal.CausesOf(p.Network).Count()
	return study.Snapshots[rare.Ledger]{
		Exposure: x, Events: study.LongRun(p, nil).Events(), Rival: rival,
		Conditions: down + 1, Cost: 2, Weighted: true, Within: true, Counted: counts(rows),
		NewLook: func(s *rare.SnapshotSampler) study.Look {
			var critical []int
			return func(held []int) []int {
				if s.World().Up() {
					return held
				}
				critical = s.Critical(critical[:0])
				for _, cause := range critical {
					if own[cause] >= 0 {
						held = append(held, own[cause])
					}
				}
				return append(held, down)
			}
		},
		Outcome: func(s *study.Shares, begun []float64) *rare.Ledger {
			l := newLedger(p)
			l.Time, l.Down, l.Frequency = s.Total, s.Held[down], floats.Sum(begun)
			l.Critical, l.Uncritical = s.Held[:down], s.Lacking[:down]
			for cause, rate := range begun {
				if own[cause] >= 0 {
					l.Begun[own[cause]] += rate
				}
			}
			return l
		},
	}.Design(ctx, p, rows)
}
