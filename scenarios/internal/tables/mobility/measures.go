package mobility

import (
	"context"
	"slices"

	"dessim.example/dessim.git/internal/motion"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// wallBand is the share of each side that counts as near a wall.
const wallBand = 0.05

var measures = []*study.Measure{
	{
		Name: "mean_speed", Family: "Movement", Unit: "m/s",
		Title:      "Mean speed",
		Definition: "The speed of the nodes that move, averaged over time, pauses included.",
		Check:      NeedsMovement, Solve: solveMeanSpeed,
		Observe: overTravel(func(t *travel) float64 { return t.speed }),
	},
	{
		Name: "point_speed", Family: "Movement", Unit: "m/s", Curve: "time",
		Title:      "Mean speed at an instant",
		Definition: "The mean speed at the instant t of the nodes that move, from mobility.start.",
		Check:      study.All(NeedsMovement, study.NeedsTimes), Rows: study.AtTimes, Solve: solvePointSpeed,
		Observe: study.By(speedTimeline, func(sums *[]travel, r *study.Row) study.Sample {
			return study.Ratio((*sums)[r.Index].speed, (*sums)[r.Index].time)
		}),
	},
	{
		Name: "paused_share", Family: "Movement", Scale: stats.Probability,
		Title:      "Share of time paused",
		Definition: "The share of time for which a node that moves is at rest.",
		Check:      NeedsMovement, Solve: solvePausedShare,
		Observe: overTravel(func(t *travel) float64 { return t.paused }),
	},
	{
		Name: "wall_share", Family: "Movement", Scale: stats.Probability,
		Title:      "Share of time near a wall",
		Definition: "The share of time that a node that moves spends within 5% of the area's width or height of a wall; 0.19 if nodes are uniform.",
		Check:      study.All(NeedsMovement, needsArea), Solve: solveWallShare,
		Observe: overTravel(func(t *travel) float64 { return t.nearWall }),
	},
}

func defaults(p *study.Point) []string {
	if p.HasOwnQuestion() {
		return nil
	}
	return []string{"mean_speed"}
}

// NeedsMovement is the check for a measure of nodes that move.
func NeedsMovement(p *study.Point) *study.Refusal {
	switch {
	case slices.Contains(movers(p), true):
		return nil
	case p.Root.Has("mobility"):
		return &study.Refusal{Problem: "is about movement, and no node moves", Remedy: "check mobility.fixed, the trace and the plan's candidates"}
	}
	return &study.Refusal{Problem: "is about movement, and there is no [mobility]", Remedy: `add one, such as model = "random-waypoint" with a speed`}
}

func needsArea(p *study.Point) *study.Refusal {
	if Of(p).Width == 0 {
		return &study.Refusal{Problem: "needs to know where the walls are", Remedy: "add area = [width, height] to [network]"}
	}
	return nil
}

// A travel holds integrals over time, summed over the nodes that move.
type travel struct{ time, speed, paused, nearWall float64 }

func overTravel(read func(*travel) float64) func(*study.Point) study.Observer {
	return study.By(travelled, func(t *travel, _ *study.Row) study.Sample { return study.Ratio(read(t), t.time) })
}

var travelled = &study.Experiment[travel]{Name: "travel", Design: designTravel}

func designTravel(_ context.Context, p *study.Point, rows []*study.Row) study.Design[travel] {
	s, alone, counts := Of(p), Alone(p), movers(p)
	window, setup := Window(alone, rows)
	design, seconds := study.Design[travel]{Setup: setup}, p.Root.Seconds()
	design.Once = s.Kind == motion.Trace // random nodes that stay do not count
	inner := motion.Box{MinX: wallBand * s.Width, MinY: wallBand * s.Height, MaxX: (1 - wallBand) * s.Width, MaxY: (1 - wallBand) * s.Height}
	design.Worker = func() func(*study.Trial, func(*travel)) {
		w := alone.NewWorld()
		var (
			sum   travel
			start float64
		)
		count := func(node int, leg *motion.Leg) {
			if !counts[node] {
				return
			}
			from, speed := max(start, leg.From), leg.Speed()
			time := w.Now() - from
			sum.time += time
			sum.speed += time * speed / seconds
			sum.nearWall += max(0, time-leg.TimeIn(inner, from, w.Now()))
			if speed == 0 {
				sum.paused += time
			}
		}
		fleet := motion.FleetOf(w)
		fleet.WatchTurns(count)
		return func(t *study.Trial, emit func(*travel)) {
			window.Watch(t, w, func() { sum, start = travel{}, w.Now() }, func() {
				for node := range counts {
					count(node, fleet.Leg(node))
				}
				emit(&sum)
			})
		}
	}
	return design
}

// movers marks the nodes that move, other than those that a plan has yet to add.
func movers(p *study.Point) []bool {
	moves := make([]bool, len(p.Network.Nodes))
	for node, role := range Of(p).Nodes {
		moves[node] = role.Moves && !slices.Contains(p.Absent, world.Node(node))
	}
	return moves
}

// speedTimeline yields the speeds at each of run.times, as if over a unit of time.
var speedTimeline = &study.Experiment[[]travel]{Name: "speed timeline", Design: designSpeedTimeline}

func designSpeedTimeline(_ context.Context, p *study.Point, _ []*study.Row) study.Design[[]travel] {
	alone, counts := Alone(p), movers(p)
	worker := func() func(*study.Trial, func(*[]travel)) {
		w, sums := alone.NewWorld(), make([]travel, len(p.Run.Times))
		fleet := motion.FleetOf(w)
		return func(t *study.Trial, emit func(*[]travel)) {
			t.Begin(w, false)
			clear(sums)
			for i, at := range p.Run.Times {
				if !t.Run(w, at, nil) || !t.Spend(int64(len(counts)/8)) {
					return
				}
				for node, moves := range counts {
					if moves {
						sums[i].time++
						sums[i].speed += fleet.Leg(node).Speed()
					}
				}
				sums[i].speed /= p.Root.Seconds()
			}
			emit(&sums)
		}
	}
	return study.Design[[]travel]{Setup: study.Setup{Method: "replications", Once: Of(p).Kind == motion.Trace}, Worker: worker}
}
