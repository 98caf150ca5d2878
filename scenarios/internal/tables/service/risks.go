package service

import (
	"math"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// cycleRisks returns the risks of a plain long run: downtime and bursts of
// outages that it has not met, and the outages that such downtime displaces.
func cycleRisks(p *study.Point, x *study.Exposure) study.Risks {
	return func(r *study.Row, sharp bool) []study.Risk {
		downtime := x.Downtime(nil, sharp)
		if r.Measure.Scale == stats.Probability {
			return append(study.Effect{Shifts: 1}.Of(downtime...), x.Lulls()...)
		}
		// The samples are linear in the cycles, so a difference gives an effect.
		length := x.Length()
		base := study.SampleOf(p, r, new(newCycles(length, 0, 0)))
		adds := func(c cycles) study.Effect {
			s := study.SampleOf(p, r, &c)
			return study.Effect{Adds: study.Ratio(s.Y-base.Y, s.X-base.X)}
		}
		return slices.Concat(
			adds(newCycles(length, length, 0)).Of(downtime...),
			adds(newCycles(length, 0, 1)).Of(x.Failures(sharp)...),
			study.Effect{Scales: 1}.EitherWay(downtime...), x.Lulls(),
		)
	}
}

// burstRisks returns the risks to a share of the outages: a burst of them may
// all be longer, or all shorter.
func burstRisks(x *study.Exposure) study.Risks {
	return func(_ *study.Row, sharp bool) []study.Risk {
		bursts := x.Failures(sharp)
		return append(study.Effect{Adds: study.Ratio(1, 1)}.Of(bursts...), study.Effect{Adds: study.Ratio(0, 1)}.Of(bursts...)...)
	}
}

// seldomBlamed returns the risks to a cause's share in forced outages. The draws aim
// at the whole, so the few that show a minor cause say nothing of the weight of
// those that have not come. Until it has been seen as often as Cochran's rule asks,
// any sample may be wholly its own, as if it had never been.
func seldomBlamed(r *study.Row, _ bool) []study.Risk {
	const enough = 25
	e := r.Tally.Estimate(stats.Probability, 0.5)
	if r.Measure.Each == "" || e.Sightings == 0 || e.Sightings >= enough {
		return nil
	}
	every := &renewal.Spectrum{}
	every.Add(1, 1)
	return study.Effect{Shifts: math.Copysign(1, 0.5-e.Value)}.Of(study.Cause{Visits: every, Weight: 1, Unknown: true})
}
