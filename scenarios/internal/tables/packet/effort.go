package packet

import (
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

const (
	// leastRuns is the fewest replications that a run to a precision makes.
	leastRuns = 100
	// losslessRuns is the effort where losses are too rare for any precision.
	losslessRuns = 1000
	// surelyMet is a chance of missing a failure that is too small to allow for.
	surelyMet = 0.01
)

var lossMeasures = []string{"delivery_ratio", "delivery_by_flow", "drops_by_cause"}

// lossless reports whether the run would spend its default budget waiting for
// losses: nothing fails, fades or moves, and a pilot loses no packet. The pilot
// has its own seeds, so choosing the effort by it biases nothing.
func (s *settings) lossless(ctx context.Context, p *study.Point, rows []*study.Row) bool {
	awaitsLosses := slices.ContainsFunc(rows, func(r *study.Row) bool { return slices.Contains(lossMeasures, r.Measure.Name) })
	if !awaitsLosses || len(p.Processes) > 0 || p.Run.Replications > 0 || p.Root.Get("run").Has("max_events") {
		return false
	}
	run := s.replicator(p)
	// A pilot that needs more shows that the budget ends the run as soon.
	trial := study.NewTrial(ctx, sim.Seeds{Seed: uint64(p.Seed)}.Derive("packet pilot"), p.Run.MaxEvents/losslessRuns*leastRuns)
	for i := range int64(leastRuns) {
		trial.Seeds.Replication = i
		if o := run(trial); o == nil || o.Total.Delivered < o.Total.Generated {
			return false
		}
	}
	return true
}

// seldom returns the chances of the failures that a run may be too short to
// meet. Replications without them can agree so closely that the samples give no
// sign of this.
func seldom(p *study.Point, horizon float64) []float64 {
	return slices.DeleteFunc(failureChances(p, horizon), func(chance float64) bool {
		// Even a few replications are sure to meet what is nearly certain.
		return chance == 0 || math.Pow(1-chance, float64(p.Run.Replications)) < surelyMet
	})
}

// failureChances returns, for each law and each other process with a clock,
// the chance that it strikes between all-up and the horizon.
func failureChances(p *study.Point, horizon float64) (chances []float64) {
	index := map[*network.Law]int{}
	add := func(law *network.Law) {
		if law == nil || law.Life == nil {
			return
		}
		if _, known := index[law]; !known {
			index[law], chances = len(chances), append(chances, 0)
		}
		own := 1.0
		if alive := duration.Survival(law.Life, law.Age); alive > 0 {
			own = 1 - duration.Survival(law.Life, law.Age+horizon)/alive
		}
		chances[index[law]] += (1 - chances[index[law]]) * own
	}
	for _, n := range p.Network.Nodes {
		add(n.Law)
	}
	for _, l := range p.Network.Links {
		add(l.Law)
	}
	for _, g := range p.Network.Groups {
		add(g.Law)
	}
	for _, q := range p.Processes {
		if q.Clock && !q.Rewires && q.BeyondLaws() {
			// Every failure is at least two events.
			chances = append(chances, -math.Expm1(-q.EventRate/2*horizon))
		}
	}
	return chances
}
