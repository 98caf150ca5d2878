package region

import (
	"context"

	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// amountMeasures set what is carried beside what is offered, which ψ leaves out.
var amountMeasures = []*study.Measure{
	{
		Name: "offered_traffic", Family: family,
		Title:      "Traffic offered",
		Definition: "The total amount of the demands.",
		Check:      needsTraffic, Solve: solveOffered,
	},
	{
		Name: "carried_traffic", Family: family,
		Title:      "Traffic carried when intact",
		Definition: "The amount that the intact network carries, of which flow_delivered is a percentage.",
		Check:      needsTraffic, Solve: solveIntact,
		Observe: study.By(intactRouting, func(carried *float64, _ *study.Row) study.Sample { return study.Value(*carried) }),
	},
	{
		Name: "carried_share", Family: family, Scale: stats.Probability, Complement: true,
		Title:      "Share of the offered traffic carried",
		Definition: "The mean share of offered_traffic that is carried, not rounded: after one strike, or else in the long run.",
		Check:      needsDelivery, Solve: solveCarriedShare, Observe: study.By(ofOffered.experiment(), lost),
	},
}

var ofOffered = survey{name: "share of offered traffic", strata: overall.strata, variance: overall.variance, ofOffered: true}

var intactRouting = &study.Experiment[float64]{Name: "intact routing", Design: designIntact}

func designIntact(ctx context.Context, p *study.Point, rows []*study.Row) (d study.Design[float64]) {
	tr := study.Get[traffic](p)
	pilot, err := pilotOf(ctx, p)
	if err != nil {
		d.Skip = err.Error()
		study.OverBudget(rows)
		return d
	}
	d.Method, d.Replications = "demand sets", tr.sets
	if !tr.random() {
		d.Method, d.Once = "routing", true
	}
	d.Worker = func() func(*study.Trial, func(*float64)) {
		router := pilot.router.Clone()
		return func(t *study.Trial, emit func(*float64)) {
			if err := tr.begin(router, t.Seeds, t.Spend); err != nil {
				t.Fail(err)
			} else if !router.Stopped {
				emit(new(router.Carried(nil)))
			}
		}
	}
	return d
}
