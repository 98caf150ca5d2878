// Package service measures when the network is up: in the long run, and over
// time from a start with everything up.
package service

import (
	"slices"

	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// Model holds the measures of the network's up and down times.
var Model = study.Model{
	Tables: tables, Read: readSLA, Review: review, Defaults: defaults, Words: words,
	Measures: slices.Concat(
		remarked(study.InTheLongRun, longRunMeasures, outageMeasures, blameMeasures),
		remarked(study.FromAllUp, transientMeasures, downtimeMeasures, []*study.Measure{windowDowntime}),
		structureMeasures),
}

// remarked gives a remark to the measures that have none of their own.
func remarked(remark func(*study.Point) string, lists ...[]*study.Measure) []*study.Measure {
	measures := slices.Concat(lists...)
	for _, m := range measures {
		if m.Remark == nil {
			m.Remark = remark
		}
	}
	return measures
}

func defaults(p *study.Point) []string {
	if p.HasOwnQuestion() {
		return []string{"sla_breach"}
	}
	return []string{"availability", "mtff", "mtbf", "mean_up_time", "mean_down_time", "reliability", "point_availability", "sla_breach"}
}

var needsCycles = study.All(study.NeedsClock, study.NeedsLongRun)

var longRunMeasures = []*study.Measure{
	{
		Name: "availability", Family: "Long run", Scale: stats.Probability, Complement: true,
		Title:      "Availability",
		Definition: "The share of time that the network is up.",
		Check:      study.NeedsLongRun, Solve: solveAvailability,
		Observe: downShare,
	},
	{
		Name: "unavailability", Family: "Long run", Scale: stats.Probability, LowerIsBetter: true,
		Title: "Unavailability", ComplementOf: "availability",
		Definition: "The share of time that the network is down.",
		Check:      study.NeedsLongRun, Solve: solveUnavailability,
		Observe: downShare,
	},
	{
		Name: "failure_frequency", Family: "Long run", Unit: study.PerTime, LowerIsBetter: true, Counts: true,
		Title:      "Failure frequency",
		Definition: "How often the network goes down.",
		Check:      needsCycles, Solve: solveFrequency,
		Observe: overCycles(func(c *cycles) study.Sample { return study.Ratio(c.failures, c.time) }),
	},
	{
		Name: "mtbf", Family: "Long run", Unit: study.Time, Counts: true,
		Title:      "Mean time between failures",
		Definition: "Mean time between failures: a whole cycle, up and down, and so 1 / failure_frequency.",
		Check:      needsCycles, Solve: solveMTBF,
		Observe: overCycles(func(c *cycles) study.Sample { return study.Ratio(c.time, c.failures) }),
	},
	{
		Name: "mean_up_time", Family: "Long run", Unit: study.Time, Counts: true,
		Title:      "Mean up time",
		Definition: "The mean time from the end of one outage to the start of the next.",
		Check:      needsCycles, Solve: solveMeanUpTime,
		Observe: overCycles(func(c *cycles) study.Sample { return study.Ratio(c.up, c.failures) }),
	},
	{
		Name: "mean_down_time", Family: "Long run", Unit: study.Time, LowerIsBetter: true, Counts: true,
		Title:      "Mean down time",
		Definition: "The mean length of an outage.",
		Check:      needsCycles, Solve: solveMeanDownTime,
		Observe: overCycles(func(c *cycles) study.Sample { return study.Ratio(c.down, c.failures) }),
	},
}

var transientMeasures = []*study.Measure{
	{
		Name: "mtff", Family: "From all-up", Unit: study.Time,
		Title:      "Mean time to first failure",
		Definition: "Mean time to first failure, from a start with everything up.",
		Check:      study.NeedsClock, Solve: solveMTFF,
		Observe: study.By(firstFailure, func(s *study.Sample, _ *study.Row) study.Sample { return *s }),
	},
	{
		Name: "reliability", Family: "From all-up", Curve: "time", Scale: stats.Probability, Complement: true,
		Title: "Reliability", SurvivalOf: "time to first failure", Mean: "mtff",
		Definition: "R(t): the chance that the network has not yet failed at time t.",
		Check:      study.All(study.NeedsClock, study.NeedsTimes), Rows: study.AtTimes, Solve: solveReliability,
		Observe: study.By(survival, func(f *failureTime, r *study.Row) study.Sample {
			if !f.failed && f.time < r.At {
				return study.Censored(0)
			}
			return study.Indicator(f.failed && f.time <= r.At)
		}),
	},
	{
		Name: "point_availability", Family: "From all-up", Curve: "time", Scale: stats.Probability, Complement: true,
		Title:      "Point availability",
		Definition: "A(t): the chance that the network is up at the instant t.",
		Check:      study.NeedsTimes, Rows: study.AtTimes, Solve: solvePointAvailability,
		Observe: orLongRun(study.By(timeline, func(h *history, r *study.Row) study.Sample {
			if r.Index >= len(h.down) {
				return study.Censored(0)
			}
			return study.Indicator(h.down[r.Index])
		})),
	},
}
