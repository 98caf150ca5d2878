package packet

import (
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/packet"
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

// neverLost names the loss, "packet" or "frame", for which the run would wait
// until its default budget was spent: nothing fails, fades or moves, and a pilot
// meets none. The pilot has its own seeds, so choosing the effort by it biases nothing.
func (s *settings) neverLost(ctx context.Context, p *study.Point, rows []*study.Row) string {
	fades := s.MAC.SINR != nil && s.MAC.SINR.Rayleigh
	if fades || len(p.Processes) > 0 || p.Run.Replications > 0 || p.Root.Get("run").Has("max_events") {
		return ""
	}
	packets, frames := study.AnyOf(rows, lossMeasures...), study.AnyOf(rows, frameLossName, underLoadName)
	run := s.replicator(p, rows)
	// A pilot that needs more shows that the budget ends the run as soon.
	trial := study.NewTrial(ctx, sim.Seeds{Seed: uint64(p.Seed)}.Derive("packet pilot"), p.Run.MaxEvents/losslessRuns*leastRuns)
	for i := int64(0); i < leastRuns && (packets || frames); i++ {
		trial.Seeds.Replication = i
		o := run(trial)
		if o == nil {
			return ""
		}
		packets = packets && o.Total.Delivered == o.Total.Generated
		frames = frames && !slices.ContainsFunc(o.Links, func(l packet.LinkCounts) bool { return l.Failures > 0 })
	}
	switch {
	case packets:
		return "packet"
	case frames:
		return "frame"
	}
	return ""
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
