package service

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// Outages are rare if plain simulation would need more events than this,
// which take some seconds. It chooses a method, and moves no interval.
const patience = 1e8

// A choice decides between plain simulation and importance sampling. It goes
// by pilot runs of both, and never by the analytic side.
type choice struct {
	p     *study.Point
	goal  rare.Goal
	pilot pilot
}

func (c choice) seeds() sim.Seeds { return sim.Seeds{Seed: uint64(c.p.Seed)}.Derive("rare events") }

// outagesNeeded is roughly how many a plain run must see to reach its precision.
func (c choice) outagesNeeded() float64 {
	return 2 * math.Pow(mathext.NormalQuantile((1+c.p.Run.Confidence)/2)/c.p.Run.Precision, 2)
}

// choose returns the proposal for importance sampling, or nil for plain
// simulation, and what the rows should say of that.
func (c choice) choose(ctx context.Context) (_ *rare.Proposal, notes []string) {
	p, net := c.p, c.p.Network
	forced := p.Run.RareEvents == "on"
	if p.Run.RareEvents == "off" || p.Traits().Deterministic || fateOf(p) != uncertain {
		return nil, nil
	}
	// A horizon asks for runs to first failure that are censored there.
	if !forced && (len(net.Nodes)+len(net.Links) > rare.MaxParts || c.goal == rare.FirstFailure && p.Run.Horizon > 0) {
		return nil, nil
	}
	tooBrief := c.belowResolution()
	forced = forced || tooBrief
	// The limits keep the pilot between 10⁴ and 4·10⁵ events.
	perOutage := min(max(patience/c.outagesNeeded(), 500), 20_000)
	if !forced && !c.seldomFails(ctx, perOutage) {
		return nil, nil
	}
	proposal, err := c.newProposal(ctx)
	if err != nil {
		if tooBrief {
			notes = append(notes, "repairs are so brief beside lifetimes that the clock may lose outages")
		}
		return nil, append(notes, fmt.Sprintf("no rare-event method applies (%v), so this is plain simulation%s", err, c.effort(ctx, forced, perOutage)))
	}
	if !forced && (c.plainEvents(proposal) < perOutage/2 || !c.pays(proposal)) {
		return nil, nil
	}
	return proposal, caveats(p)
}

// belowResolution reports whether a plain run lasts so long that its clock
// cannot resolve a repair, however few events an outage takes.
func (c choice) belowResolution() bool {
	const events, resolution = 10_000, 0x1p-52
	scale := renewal.Scales(c.p.Network, nil)
	return scale.EventRate > 0 && events/scale.EventRate*resolution > scale.Briefest/1000
}

func (c choice) budget() int64 { return min(rare.MaxEvents, c.p.Run.MaxEvents/4) }

func (c choice) newProposal(ctx context.Context) (*rare.Proposal, error) {
	described := c.p.Described()
	if described.Unsolved != "" {
		return nil, errors.New(described.Unsolved)
	}
	return rare.NewProposal(ctx, described.Network, c.goal, c.seeds(), c.budget())
}

// plainEvents returns the events that plain simulation spends on one outage.
func (c choice) plainEvents(proposal *rare.Proposal) float64 {
	if !sampled(c.p) {
		return c.p.Traits().EventRate / proposal.Frequency
	}
	return (1 + float64(len(c.p.Network.Nodes)+len(c.p.Network.Links))/8) / proposal.Down
}

// pays reports whether the proposal beats plain simulation. A stated effort is
// left plain if it will see enough outages for an interval.
func (c choice) pays(proposal *rare.Proposal) bool {
	stated, each := float64(c.p.Run.Replications), proposal.Down
	if stated > 0 && c.goal == rare.FirstFailure {
		return c.plainEvents(proposal)*stated > patience
	}
	if stated > 0 && !sampled(c.p) {
		each = proposal.Frequency * study.LongRun(c.p, nil).Length
	}
	return each*stated < 100 && proposal.Effort < c.plainEvents(proposal)
}

// effort says what a plain estimate would take. It asks a simpler network
// that importance sampling can handle, or else goes by the plain pilot.
func (c choice) effort(ctx context.Context, forced bool, perOutage float64) string {
	const need = ", which needs %s %.0e events to reach the precision"
	if net := c.p.Described().Network; net != nil && c.p.Traits().NoLongRun == "" {
		if proposal, err := rare.NewProposal(ctx, rare.Simplified(net), rare.LongRun, c.seeds(), c.budget()/4); err == nil {
			return fmt.Sprintf(need, "very roughly", c.outagesNeeded()*c.plainEvents(proposal))
		}
	}
	if forced {
		return ""
	}
	return fmt.Sprintf(need, "more than", c.outagesNeeded()*perOutage)
}
