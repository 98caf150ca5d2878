package mission

import (
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/motion"
	mobile "dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/sim"
)

// A placer runs physical missions, each in a world drawn until it has a path.
type placer struct {
	*physical
	plan *mobile.Model
	// startCost and nodeCost are the work of starting the world and one node.
	startCost, nodeCost int64
}

func newPlacer(p *study.Point, w *world.World) *placer {
	m := &placer{physical: newPhysical(p, w), plan: &mobility.Of(p).Model, nodeCost: 1}
	w.Add(m.physical)
	m.alone = true
	nodes := int64(len(p.Network.Nodes))
	if m.plan.Kind != "" {
		m.nodeCost = 4
	}
	if m.plan.Wall == mobile.Uniform && slices.ContainsFunc(m.plan.Nodes, func(r mobile.Role) bool { return r.Stationary }) {
		m.nodeCost = 80 // its stationary start takes many bounces
	}
	m.startCost = nodes * (m.nodeCost + min(nodes, 200)/4)
	return m
}

// tooFar reports whether the world of these seeds would put the terminals
// farther apart than any path can span. It spares starting most such worlds.
func (m *placer) tooFar(seeds sim.Seeds) bool {
	if m.everyone != nil || m.plan.Nodes == nil {
		return false
	}
	sourceX, sourceY := m.plan.Origin(seeds, m.source)
	targetX, targetY := m.plan.Origin(seeds, m.target)
	return m.p.Network.Distance(sourceX, sourceY, targetX, targetY) > float64(m.maxHops)*m.reach*(1+2*motion.Slack)
}

// place implements [mission].
func (m *placer) place(t *study.Trial, o *outcome) bool {
	// A search for a path is given up after this many draws, or after this much
	// work if the draws are costly.
	const mostDraws, fewestDraws, mostWork = 3 / practicallyNever, 1000, 40_000_000
	redraws, work := t.Seeds.Stream("placements", 0), int64(0)
	for o.draws = 1; ; o.draws++ {
		seeds, cost := sim.Seeds{Seed: redraws.Uint64(), Replication: t.Seeds.Replication}, 2*m.nodeCost
		if !m.tooFar(seeds) {
			m.w.Begin(seeds, false)
			cost += m.startCost + int64(m.w.Links())
			if len(m.path) > 0 {
				m.describe(o)
				return t.Spend(cost)
			}
		}
		work += cost
		if o.draws >= mostDraws || o.draws >= fewestDraws && work >= mostWork {
			t.Fail(m.unreachable(m.p, fmt.Sprintf("can practically never be within mission.max_hops of each other: in %.0f placements they never were", o.draws)))
		}
		if !t.Spend(cost) {
			return false
		}
	}
}

// describe records the path of a mission that has just begun.
func (m *placer) describe(o *outcome) {
	x, y := m.w.Position(m.source)
	o.hops, o.distance = float64(m.hops), m.distanceFrom(x, y, m.target)
}

// send implements [mission].
func (m *placer) send(t *study.Trial, o *outcome) {
	m.work = 0
	m.run(t, o)
	t.Spend(m.work / 4)
}
