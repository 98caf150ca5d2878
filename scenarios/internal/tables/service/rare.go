package service

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

const (
	rareMethod = "importance sampling"
	// Outages are rare if plain simulation would need more events than this.
	patience = 1e8
	// pilotOutages is how many a plain pilot waits for.
	pilotOutages = 20
)

// A choice decides between plain simulation and importance sampling. It goes
// by pilot runs of both, and never by the analytic side.
type choice struct {
	p    *study.Point
	rows []*study.Row
	goal rare.Goal
	// pilot runs plain replications until the trial is spent or they have
	// seen pilotOutages outages, and returns how many they saw.
	pilot func(*study.Point, *study.Trial) float64
}

// pilotOf makes a choice's pilot from a plain design.
func pilotOf[O any](plain func(*study.Point) study.Design[O], outages func(*O) float64) func(*study.Point, *study.Trial) float64 {
	return func(p *study.Point, t *study.Trial) (seen float64) {
		replicate := plain(p).Worker()
		for ; seen < pilotOutages && t.Spend(1); t.Seeds.Replication++ {
			replicate(t, func(o *O) { seen += outages(o) })
		}
		return seen
	}
}

func (c choice) note(format string, arguments ...any) {
	for _, r := range c.rows {
		r.Note(format, arguments...)
	}
}

func (c choice) seeds() sim.Seeds { return sim.Seeds{Seed: uint64(c.p.Seed)}.Derive("rare events") }

// outagesNeeded is roughly how many a plain run must see to reach its precision.
func (c choice) outagesNeeded() float64 {
	return 2 * math.Pow(mathext.NormalQuantile((1+c.p.Run.Confidence)/2)/c.p.Run.Precision, 2)
}

// plan returns the plan for importance sampling, or nil for plain simulation.
func (c choice) plan(ctx context.Context) *rare.Plan {
	p, net := c.p, c.p.Network
	forced := p.Run.RareEvents == "on"
	if p.Run.RareEvents == "off" || p.Traits().Deterministic || fateOf(p) != uncertain {
		return nil
	}
	// A horizon asks for runs to first failure that are censored there.
	if !forced && (len(net.Nodes)+len(net.Links) > rare.MaxParts || c.goal == rare.FirstFailure && p.Run.Horizon > 0) {
		return nil
	}
	blurred := c.blurred()
	forced = forced || blurred
	perOutage := min(max(patience/c.outagesNeeded(), 500), 20_000)
	if !forced && !c.seldomFails(ctx, perOutage) {
		return nil
	}
	plan, err := c.newPlan(ctx)
	if err != nil {
		if blurred {
			c.note("repairs are so brief beside lifetimes that the clock may lose outages")
		}
		c.note("no rare-event method applies (%v), so this is plain simulation%s", err, c.effort(ctx, forced, perOutage))
		return nil
	}
	if !forced && (c.plainEvents(plan) < perOutage/2 || !c.pays(plan)) {
		return nil
	}
	if p.Run.Horizon > 0 || !math.IsNaN(p.Run.Warmup) {
		c.note("%s has no use for run.horizon or run.warmup", rareMethod)
	}
	if slices.ContainsFunc(p.Processes, func(q study.Process) bool { return q.Account == study.Equivalent }) {
		c.note("%s takes each link's chance of an outage from its model's formula", rareMethod)
	}
	return plan
}

// blurred reports whether a plain run lasts so long that its clock cannot
// resolve a repair, however few events an outage takes.
func (c choice) blurred() bool {
	const events, resolution = 10_000, 0x1p-52
	scale := renewal.Scales(c.p.Network, nil)
	return scale.EventRate > 0 && events/scale.EventRate*resolution > scale.Briefest/1000
}

// seldomFails reports whether an outage takes more than so many events.
func (c choice) seldomFails(ctx context.Context, perOutage float64) bool {
	q := c.p.Variant()
	q.Run.Replications, q.Run.Horizon, q.Run.Warmup, q.Run.MaxEvents = 0, 0, 0, patience
	q.Processes = slices.Clone(q.Processes)
	for i := range q.Processes {
		q.Processes[i].Warmup = 0
	}
	if traits := q.Traits(); traits.Clock && traits.EventRate == 0 {
		return false // nothing is repaired, so every run is short
	}
	return c.pilot(q, study.NewTrial(ctx, c.seeds(), int64(pilotOutages*perOutage))) < pilotOutages
}

func (c choice) budget() int64 { return min(rare.MaxEvents, c.p.Run.MaxEvents/4) }

func (c choice) newPlan(ctx context.Context) (*rare.Plan, error) {
	described := c.p.Described()
	if described.Unsolved != "" {
		return nil, errors.New(described.Unsolved)
	}
	return rare.NewPlan(ctx, described.Network, c.goal, c.seeds(), c.budget())
}

// plainEvents returns the events that plain simulation spends on one outage.
func (c choice) plainEvents(plan *rare.Plan) float64 {
	if !sampled(c.p) {
		return c.p.Traits().EventRate / plan.Frequency
	}
	return (1 + float64(len(c.p.Network.Nodes)+len(c.p.Network.Links))/8) / plan.Down
}

// pays reports whether the plan beats plain simulation. A stated effort is
// left plain if it will see enough outages for an interval.
func (c choice) pays(plan *rare.Plan) bool {
	if run := c.p.Run; run.Replications > 0 {
		each := plan.Down
		if c.goal == rare.FirstFailure {
			return c.plainEvents(plan)*float64(run.Replications) > patience
		} else if !sampled(c.p) {
			each = plan.Frequency * study.LongRun(c.p, nil).Length
		}
		if each*float64(run.Replications) >= 100 {
			return false
		}
	}
	return plan.Effort < c.plainEvents(plan)
}

// effort says what a plain estimate would take. It asks a simpler network
// that importance sampling can handle, or else goes by the plain pilot.
func (c choice) effort(ctx context.Context, forced bool, perOutage float64) string {
	const need = ", which needs %s %.0e events to reach the precision"
	if net := c.p.Described().Network; net != nil && c.p.Traits().NoLongRun == "" {
		if plan, err := rare.NewPlan(ctx, rare.Simplified(net), rare.LongRun, c.seeds(), c.budget()/4); err == nil {
			return fmt.Sprintf(need, "very roughly", c.outagesNeeded()*c.plainEvents(plan))
		}
	}
	if forced {
		return ""
	}
	return fmt.Sprintf(need, "more than", c.outagesNeeded()*perOutage)
}

// rareDesign returns the design that samples a plan.
func rareDesign[O any](c choice, plan *rare.Plan, sample func(*rare.Sampler, sim.Seeds) O) study.Design[O] {
	return study.Design[O]{
		Setup: study.Setup{Method: rareMethod, Shape: fmt.Sprint(c.budget())},
		Worker: func() func(*study.Trial, func(*O)) {
			sampler := plan.NewSampler()
			var outcome O
			return func(t *study.Trial, emit func(*O)) {
				outcome = sample(sampler, t.Seeds)
				t.Spend(sampler.Spent())
				emit(&outcome)
			}
		},
	}
}

// magnifier returns a factor for both sides of a ratio, which keeps their
// squares within the range of a float64 when the ratio is extreme.
func magnifier(plan *rare.Plan) float64 {
	if plan.Down > 1e-100 {
		return 1
	}
	return 1 / math.Sqrt(plan.Down)
}
