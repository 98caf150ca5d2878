// Package mission reads a scenario's [mission] table and has the measures of
// Xiang and Yang's mission.
package mission

import (
	"dessim.example/dessim.git/models/mission"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// Model comes after every model that changes the world.
var Model = study.Model{Tables: tables, InSeconds: true, OwnQuestion: true, Read: read, Assumptions: assumptions, Words: words, Measures: measures, Defaults: defaults}

func assumptions(p *study.Point) []string {
	s := study.Get[settings](p)
	return []string{
		study.When(s != nil, "A mission runs between two nodes, over a path that is fixed at its start and never repaired."),
		study.When(s != nil && s.assumed, "The mission is taken as its formula assumes: links last independently, and lengths and interferers are redrawn in each slot."),
	}
}

// The measures' names.
const (
	reliability     = "mission_reliability"
	failure         = "mission_failure"
	meanDelay       = "mission_delay"
	delayCDF        = "mission_delay_cdf"
	delayQuantile   = "mission_delay_quantile"
	meanHops        = "mean_hops"
	meanDistance    = "mean_distance"
	distancePerHop  = "distance_per_hop"
	pathProbability = "path_probability"
	gridName        = "mission_delay_grid"
)

func defaults(*study.Point) []string {
	return []string{reliability, failure, meanDelay, delayCDF, delayQuantile, meanHops, meanDistance}
}

const family = "Mission"

var measures = []*study.Measure{
	{
		Name: reliability, Family: family, Scale: stats.Probability, Complement: true,
		Title:      "Mission reliability",
		Definition: "The chance that all packets arrive before the path breaks or the reservation ends, given that the terminals start within max_hops.",
		Check:      needsMission, Solve: solveReliability,
		Observe: study.By(missions, func(o *outcome, _ *study.Row) study.Sample { return ended(o, o.Ending != mission.Success) }),
	},
	{
		Name: failure, Family: family, Each: "cause", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Chance that a mission fails",
		Definition: "The chance that a mission fails for each cause. With mission_reliability they add up to 1.",
		Check:      needsMission, Rows: eachCause, Solve: solveFailure,
		Observe: study.By(missions, func(o *outcome, r *study.Row) study.Sample { return ended(o, o.Ending == mission.Ending(r.Index)) }),
	},
	{
		Name: meanDelay, Family: family, Unit: study.Time, LowerIsBetter: true,
		Title:      "Mean mission delay",
		Definition: "The mean time that a successful mission takes.",
		Check:      needsMission, Solve: solveDelay,
		Observe: ofSuccesses(missions, func(s *settings, o *outcome, _ *study.Row) float64 { return s.time(o.Slots) }),
	},
	{
		Name: delayCDF, Family: family, Curve: "time", Scale: stats.Probability,
		Title: "Share of missions that take no longer", Axis: "mission delay",
		Definition: "The share of successful missions that take at most this time.",
		Check:      study.All(needsMission, study.NeedsTimes), Rows: study.AtTimes, Solve: solveDelayCDF,
		Observe: ofSuccesses(missions, func(s *settings, o *outcome, r *study.Row) float64 {
			return study.Indicator(o.Slots <= s.SlotsBy(r.At)).Y
		}),
	},
	{
		Name: delayQuantile, Family: family, Unit: study.Time, Curve: "fractile", LowerIsBetter: true,
		Title:      "Mission delay at a fractile",
		Definition: "The least time that at least this share of successful missions keep within.",
		Check:      needsMission, Solve: solveDelayQuantile, From: delayGrid, Derive: quantile,
		Rows: func(p *study.Point) []study.Key { return study.At(study.Get[settings](p).fractiles) },
	},
	{
		Name: meanHops, Family: family, LowerIsBetter: true,
		Title:      "Mean hops of a mission",
		Definition: "The mean number of links on a mission's path.",
		Check:      needsMission, Solve: solveHops,
		Observe: study.By(missions, func(o *outcome, _ *study.Row) study.Sample { return study.Value(float64(o.Hops)) }),
	},
	{
		Name: meanDistance, Family: family, Unit: "m",
		Title:      "Mean distance between terminals",
		Definition: "The mean straight-line distance between a mission's terminals at its start.",
		Check:      needsMission, Solve: solveDistance,
		Observe: study.By(missions, func(o *outcome, _ *study.Row) study.Sample { return study.Value(o.Distance) }),
	},
	{
		Name: distancePerHop, Family: family, Unit: "m",
		Title:      "Distance per hop",
		Definition: "mean_distance over mean_hops: how far one hop takes a packet towards its target.",
		Check:      needsMission, Solve: solveDistancePerHop,
		Observe: study.By(missions, func(o *outcome, _ *study.Row) study.Sample { return study.Ratio(o.Distance, float64(o.Hops)) }),
	},
	{
		Name: pathProbability, Family: family, Scale: stats.Probability,
		Title:      "Chance of a path",
		Definition: "The chance that the terminals start within max_hops, which the mission's other measures take as given.",
		Check:      needsMission, Solve: solvePathProbability,
		Observe: study.By(missions, func(o *outcome, _ *study.Row) study.Sample { return study.Ratio(1, float64(o.Placements)) }),
	},
}

func needsMission(p *study.Point) *study.Refusal {
	s := study.Get[settings](p)
	if s == nil {
		return &study.Refusal{Problem: "needs a mission", Remedy: "add [mission]; dessim examples mission shows one"}
	}
	// A program's own process comes after the table was checked.
	if why := unassumed(p); s.assumed && why != "" {
		return &study.Refusal{Problem: "cannot have analytic assumptions: " + why, Remedy: `use assumptions = "physical"`}
	}
	return nil
}

// eachCause leaves out the failures of parts where nothing brings them down.
func eachCause(p *study.Point) (keys []study.Key) {
	last := mission.Deadline
	if downedBy(p) != "" {
		last = mission.NodeFailure
	}
	for cause := range last + 1 {
		keys = append(keys, study.Key{Of: cause.String(), Index: int(cause)})
	}
	return keys
}
