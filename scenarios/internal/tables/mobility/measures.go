package mobility

import (
	"cmp"
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/models/mobility"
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
		Check:      NeedsMovement, Solve: solveMeanSpeed, Ceiling: topSpeed,
		Observe: overTravel(func(t *mobility.Travel) float64 { return t.Distance }),
	},
	{
		Name: "point_speed", Family: "Movement", Unit: "m/s", Curve: "time",
		Title:      "Mean speed at an instant",
		Definition: "The mean speed at the instant t of the nodes that move, from mobility.start.",
		Check:      study.All(NeedsMovement, study.NeedsTimes), Rows: study.AtTimes, Solve: solvePointSpeed, Ceiling: topSpeed,
		Observe: study.By(speedTimeline, func(sums *[]mobility.Travel, r *study.Row) study.Sample {
			return study.Ratio((*sums)[r.Index].Distance, (*sums)[r.Index].Time)
		}),
	},
	{
		Name: "paused_share", Family: "Movement", Scale: stats.Probability,
		Title:      "Share of time paused",
		Definition: "The share of time for which a node that moves is at rest.",
		Check:      NeedsMovement, Solve: solvePausedShare,
		Observe: overTravel(func(t *mobility.Travel) float64 { return t.Paused }),
	},
	{
		Name: "wall_share", Family: "Movement", Scale: stats.Probability,
		Title:      "Share of time near a wall",
		Definition: "The share of time that a node that moves spends within 5% of the area's width or height of a wall; 0.19 if nodes are uniform.",
		Check:      study.All(NeedsMovement, needsArea), Solve: solveWallShare,
		Observe: overTravel(func(t *mobility.Travel) float64 { return t.NearWall }),
	},
}

// topSpeed is in m/s. A trace states none.
func topSpeed(p *study.Point, _ study.Key) float64 {
	return cmp.Or(Of(p).MaxSpeed/p.Root.Seconds(), math.Inf(1))
}

func defaults(p *study.Point) []string {
	if p.HasOwnQuestion() {
		return nil
	}
	if Of(p).Contacts != nil {
		return []string{"link_changes", "mean_degree"}
	}
	return []string{"mean_speed"}
}

// NeedsMovement is the check for a measure of nodes that move.
func NeedsMovement(p *study.Point) *study.Refusal {
	switch {
	case slices.Contains(movers(p), true):
		return nil
	case Of(p).Contacts != nil:
		return &study.Refusal{Problem: "is about movement, and a trace of contacts has no positions", Remedy: `use model = "trace" with a movement file, or ask for link_changes`}
	case Of(p).Stated:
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

func overTravel(read func(*mobility.Travel) float64) func(*study.Point) study.Observer {
	return study.By(travelled, func(t *mobility.Travel, _ *study.Row) study.Sample { return study.Ratio(read(t), t.Time) })
}

var travelled = &study.Experiment[mobility.Travel]{Name: "travel", Design: designTravel}

func designTravel(_ context.Context, p *study.Point, rows []*study.Row) study.Design[mobility.Travel] {
	s, alone, counts := Of(p), Alone(p), movers(p)
	window, setup := Window(alone, rows)
	design, seconds := study.Design[mobility.Travel]{Setup: setup}, p.Root.Seconds()
	design.Once = s.Kind == mobility.Trace // random nodes that stay do not count
	design.Worker = func() func(*study.Trial, func(*mobility.Travel)) {
		w := alone.NewWorld()
		odometer := mobility.NewOdometer(mobility.FleetOf(w), counts, wallBand)
		var sum mobility.Travel
		return func(t *study.Trial, emit func(*mobility.Travel)) {
			window.Watch(t, w, odometer.Reset, func() {
				sum = odometer.Read()
				sum.Distance /= seconds // so that over Time it gives metres per second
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
var speedTimeline = &study.Experiment[[]mobility.Travel]{Name: "speed timeline", Design: designSpeedTimeline}

func designSpeedTimeline(_ context.Context, p *study.Point, _ []*study.Row) study.Design[[]mobility.Travel] {
	alone, counts := Alone(p), movers(p)
	worker := func() func(*study.Trial, func(*[]mobility.Travel)) {
		w, sums := alone.NewWorld(), make([]mobility.Travel, len(p.Run.Times))
		fleet := mobility.FleetOf(w)
		return func(t *study.Trial, emit func(*[]mobility.Travel)) {
			t.Begin(w, false)
			clear(sums)
			for i, at := range p.Run.Times {
				if !t.Run(w, at, nil) || !t.Spend(int64(len(counts)/8)) {
					return
				}
				for node, moves := range counts {
					if moves && Of(p).Nodes[node].Present(at) {
						sums[i].Time++
						sums[i].Distance += fleet.Leg(node).Speed()
					}
				}
				sums[i].Distance /= p.Root.Seconds()
			}
			emit(&sums)
		}
	}
	return study.Design[[]mobility.Travel]{Setup: study.Setup{Method: "replications", Basis: study.OnPositions, Once: Of(p).Kind == mobility.Trace}, Worker: worker}
}
