package mission

import (
	"fmt"
	"slices"

	"dessim.example/dessim.git/models/mission"
	mobile "dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/sim"
)

// A placer runs physical missions, each in a world drawn until it has a path.
type placer struct {
	*runner
	*settings
	p    *study.Point
	plan *mobile.Model
	// startCost and nodeCost are the work of starting the world and one node.
	startCost, nodeCost int64
}

func physicalRunner(p *study.Point) *runner {
	r := &runner{w: p.NewWorld()}
	m := &placer{runner: r, settings: study.Get[settings](p), p: p, plan: &mobility.Of(p).Model, nodeCost: 1}
	r.Mission, r.place = must(mission.New(r.w, r.stopping(m.Options))), m.redraw
	r.w.Add(r.Mission)
	nodes := int64(len(p.Network.Nodes))
	if m.plan.Kind != "" {
		m.nodeCost = 4
	}
	if m.plan.Wall == mobile.Uniform && slices.ContainsFunc(m.plan.Nodes, func(r mobile.Role) bool { return r.Stationary }) {
		m.nodeCost = 80 // its stationary start takes many bounces
	}
	m.startCost = nodes * (m.nodeCost + min(nodes, 200)/4)
	return r
}

// tooFar reports whether the world of these seeds would put the terminals
// farther apart than any path can span. It spares starting most such worlds.
func (m *placer) tooFar(seeds sim.Seeds) bool {
	if len(m.p.Network.Links) > 0 || m.plan.Nodes == nil || m.settings.Start > 0 && m.plan.Kind != "" {
		return false
	}
	sourceX, sourceY := m.plan.Origin(seeds, m.Source)
	targetX, targetY := m.plan.Origin(seeds, m.Target)
	return m.p.Network.Distance(sourceX, sourceY, targetX, targetY) > m.MaxDistance()
}

// redraw conditions on a path by rejection sampling.
func (m *placer) redraw(t *study.Trial) (draws int64, ok bool) {
	// A search for a path is given up after this many draws, or after this much
	// work if the draws are costly.
	const mostDraws, fewestDraws, mostWork = 3 / practicallyNever, 1000, 40_000_000
	redraws, work := t.Seeds.Stream("placements", 0), int64(0)
	for draws = 1; ; draws++ {
		seeds, cost := sim.Seeds{Seed: redraws.Uint64(), Replication: t.Seeds.Replication}, 2*m.nodeCost
		if !m.tooFar(seeds) {
			m.w.Begin(seeds, false)
			cost += m.startCost + int64(m.w.Links())
			if m.settings.Start > 0 && !t.Run(m.w, m.settings.Start, nil) {
				return draws, false
			}
			work += m.w.Events()
			if m.Outcome().Hops > 0 {
				return draws, t.Spend(cost)
			}
		}
		work += cost
		if draws >= mostDraws || draws >= fewestDraws && work >= mostWork {
			t.Fail(m.unreachable(m.p, fmt.Sprintf("can practically never be within mission.max_hops of each other: in %d placements they never were", draws)))
		}
		if !t.Spend(cost) {
			return draws, false
		}
	}
}
