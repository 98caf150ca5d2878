// Package region reads [region] and [demands], and has the measures of region
// failures and of the traffic that survives them (Rak 2014).
package region

import (
	"fmt"
	"slices"

	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// Model reads [region] and [demands]. It comes after the models that add
// nodes, links, processes or candidates.
var Model = study.Model{Tables: tables, OwnQuestion: true, Read: read, Assumptions: assumptions, Words: words, Measures: slices.Concat(measures, amountMeasures), Defaults: defaults}

func assumptions(p *study.Point) []string {
	h := study.Get[hazard](p)
	if h == nil || h.Rate == 0 && !p.Asks(func(m *study.Measure) bool { return m.Family == family }) {
		return nil
	}
	disc := len(h.Rings) == 1 && h.Rings[0].Chance == 1
	return []string{
		study.When(disc, "A strike fails every node within its radius."),
		study.When(!disc, "A strike fails nodes independently, by their distance from its epicentre."),
	}
}

func defaults(p *study.Point) (names []string) {
	if !p.Root.Has("region", "demands") {
		return nil
	}
	switch h := study.Get[hazard](p); {
	case h == nil || h.Rate > 0:
		return []string{"flow_delivered", "availability", "mtff", "mtbf", "mean_down_time", "reliability"}
	case study.Get[traffic](p) == nil:
		return []string{"hit_probability"}
	}
	return []string{"flow_delivered", "rfs", "pfrs", "epfd"}
}

func needsTraffic(p *study.Point) *study.Refusal {
	if tr := study.Get[traffic](p); tr != nil {
		return tr.unroutable(p)
	}
	return &study.Refusal{Problem: "measures traffic, and there are no demands", Remedy: "add [demands] with a capacity, and a list or a share"}
}

func needsHazard(p *study.Point) *study.Refusal {
	if study.Get[hazard](p) == nil {
		return &study.Refusal{Problem: "is about region failures, and there are none", Remedy: "add a [region] table, which may be empty"}
	}
	return nil
}

func needsRange(p *study.Point) *study.Refusal {
	if study.Get[hazard](p).Radius.Length() == 0 {
		return &study.Refusal{Problem: "cuts the range of the radius into bands, and the radius is fixed", Remedy: "write region.radius as [min, max], or ask for rfs"}
	}
	return nil
}

func needsSettledPositions(p *study.Point) *study.Refusal {
	if roaming(p) == "" {
		return nil
	}
	return study.NeedsLongRun(p)
}

const family = "Regions"

var (
	needsDelivery = study.All(needsTraffic, study.NeedsLongRun)

	overallExperiment, radiusExperiment, bandExperiment = overall.experiment(), byRadius.experiment(), byBand.experiment()

	rfs = &study.Measure{
		Name: "rfs", Family: family, Curve: "percent", Scale: stats.Probability, Complement: true,
		Title: "Chance of delivering at least this", Axis: "share delivered", AxisUnit: "%",
		Definition: "Region failure survivability: the chance that at least this percentage of the traffic is delivered.",
		Check:      needsDelivery, Rows: percentRows, Observe: study.By(overallExperiment, shortfall), Solve: overall.solver(answerShare),
	}
)

var measures = []*study.Measure{
	{
		Name: "flow_delivered", Family: family, Unit: "%",
		Title:      "Mean traffic delivered",
		Definition: "The mean percentage of the intact network's traffic that is still delivered, rounded down in each state: after one strike, or else in the long run.",
		Check:      needsDelivery, Observe: study.By(overallExperiment, delivered), Solve: overall.solver(answerMean),
		Derive: percentDelivered, From: &study.Measure{Name: "share_lost", Scale: stats.Probability, Observe: study.By(overallExperiment, lost)},
	},
	rfs,
	{
		Name: "pfrs", Family: family, Unit: "%", Curve: "fractile",
		Title:      "Traffic delivered at a fractile",
		Definition: "The fractile of region failure survivability: the least percentage such that no more than it is delivered with at least this chance.",
		Check:      needsDelivery, Rows: fractileRows,
		Derive: fractile, From: rfs, Solve: overall.solver(answerFractile),
	},
	{
		Name: "epfd", Family: family, Unit: "%", Curve: "radius",
		Title: "Mean traffic delivered after a strike", AxisUnit: "m",
		Definition: "The expected percentage of flow delivered after a strike of this radius.",
		Check:      study.All(needsHazard, needsDelivery), Rows: radiusRows, Observe: study.By(radiusExperiment, delivered), Solve: byRadius.solver(answerMean),
		Derive: percentDelivered, From: &study.Measure{
			Name: "share_lost_by_radius", Curve: "radius", Scale: stats.Probability, Rows: radiusRows, Observe: study.By(radiusExperiment, lost),
		},
	},
	{
		Name: "rfs_by_radius", Family: family, Curve: "percent", Each: "band", Scale: stats.Probability, Complement: true,
		Title: "Chance of delivering at least this, by radius", Axis: "share delivered", AxisUnit: "%",
		Definition: "The chance that at least this percentage is delivered after a strike whose radius lies in each tenth of its range.",
		Check:      study.All(needsHazard, needsRange, needsDelivery), Rows: bandRows, Observe: study.By(bandExperiment, shortfall), Solve: byBand.solver(answerShare),
	},
	{
		Name: "hit_probability", Family: family, Each: "node", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Chance of being hit",
		Definition: "The chance that one strike brings the node down.",
		Check:      study.All(needsHazard, needsSettledPositions), Rows: study.EachNode, Solve: solveHits,
		Observe: study.By(hitting, func(h *hits, r *study.Row) study.Sample { return study.Ratio(h.of[r.Index], h.strikes) }),
	},
}

// In the rows of a survey, Index is the stratum.

func percentRows(*study.Point) (keys []study.Key) {
	for percent := range 101 {
		keys = append(keys, study.Key{At: float64(percent)})
	}
	return keys
}

func fractileRows(p *study.Point) (keys []study.Key) {
	for _, fractile := range *study.Get[fractiles](p) {
		keys = append(keys, study.Key{At: fractile})
	}
	return keys
}

func radiusRows(p *study.Point) []study.Key { return study.At(study.Get[hazard](p).radii) }

func bandRows(p *study.Point) (keys []study.Key) {
	for i, band := range study.Get[hazard](p).bands() {
		for percent := 10.0; percent <= 100; percent += 10 {
			keys = append(keys, study.Key{At: percent, Of: fmt.Sprintf("%.7g to %.7g m", band.Low, band.High), Index: i})
		}
	}
	return keys
}

func delivered(d *delivery, r *study.Row) study.Sample {
	s := &(*d)[r.Index]
	return study.Ratio(s.delivered, s.total())
}

func lost(d *delivery, r *study.Row) study.Sample {
	s := &(*d)[r.Index]
	return study.Ratio(s.lost, s.total())
}

func shortfall(d *delivery, r *study.Row) study.Sample {
	s := &(*d)[r.Index]
	return study.Ratio(s.below[int(r.At)], s.total())
}
