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
)

// A choice decides between plain simulation and importance sampling. It goes
// by pilot runs of both, and never by the analytic side.
type choice struct {
	p     *study.Point
	rows  []*study.Row
	goal  rare.Goal
	pilot pilot
	// exposure is that of a plain long run; nil for a first failure, which
	// does not depend on how long outages last.
	exposure *study.Exposure
}

// leastPerOutage is the fewest events between outages that make them rare at some precision.
const leastPerOutage = 500

// outagesNeeded is roughly how many a plain run must see to reach its precision.
func (c choice) outagesNeeded() float64 {
	return 2 * math.Pow(mathext.NormalQuantile((1+c.p.Run.Confidence)/2)/c.p.Run.Precision, 2)
}

// choose returns the proposal for importance sampling, or nil for plain
// simulation. It notes on the rows why, if that is not for want of need.
func (c choice) choose(ctx context.Context) *rare.Proposal {
	p, net, traits := c.p, c.p.Network, c.p.Traits()
	forced := p.Run.RareEvents == "on"
	if p.Run.RareEvents == "off" || traits.Deterministic || fateOf(p) != uncertain {
		return nil
	}
	// A horizon asks for runs to first failure that are censored there, and
	// where nothing is repaired every run is short.
	censored, short := c.goal == rare.FirstFailure && p.Run.Horizon > 0, traits.Clock && traits.EventRate == 0
	if !forced && (len(net.Nodes)+len(net.Links) > rare.MaxParts || censored || short) {
		return nil
	}
	if !forced && c.goal == rare.LongRun && c.batchesWillDo(ctx) {
		return nil
	}
	tooBrief := c.belowResolution()
	// The limits keep the pilot between 10⁴ and 4·10⁵ events.
	perOutage := min(max(study.PatientEvents/c.outagesNeeded(), leastPerOutage), 20_000)
	forced, hidden := forced || tooBrief, false
	if !forced {
		seen, events := c.runPilot(ctx, perOutage)
		hidden = seen.failures >= pilotOutages
		if hidden && !c.hides(seen) {
			return c.quicker(ctx, events/seen.failures)
		}
	}
	proposal, err := c.newProposal(ctx, study.RareBudget(p))
	switch {
	case err != nil && hidden:
		study.Unforced(p, c.rows, err, "")
	case err != nil:
		for i := 0; tooBrief && i < len(c.rows); i++ {
			c.rows[i].Note("repairs are so brief beside lifetimes that the clock may lose outages")
		}
		study.Unforced(p, c.rows, err, c.effort(ctx, forced, perOutage))
	case forced || hidden || c.plainEvents(proposal) >= perOutage/2 && c.pays(proposal):
		return proposal
	}
	return nil
}

// quicker returns a proposal that takes a fraction of the events of a plain run,
// if those are worth saving. With crews the weights have no bound, so outages must be
// as rare as those that are forced anyway at a fine precision.
func (c choice) quicker(ctx context.Context, perOutage float64) *rare.Proposal {
	// A plain run takes about half of what outagesNeeded allows for.
	p, net, plain := c.p, c.p.Described().Network, perOutage*c.outagesNeeded()/2
	if net == nil || net.Crews > 0 && perOutage < leastPerOutage || sampled(p) || p.Run.Replications > 0 || p.Run.Horizon > 0 || plain <= study.Quick(p) {
		return nil
	}
	const gain = 4
	proposal, err := c.newProposal(ctx, min(study.RareBudget(p), int64(plain/gain)))
	if err != nil || gain*proposal.Effort*c.outagesNeeded()/2 > plain {
		return nil
	}
	// Stored work is extended at any precision, so the proposal must not depend on that.
	proposal, _ = c.newProposal(ctx, study.RareBudget(p))
	return proposal
}

// belowResolution reports whether a plain run lasts so long that its clock
// cannot resolve a repair, however few events an outage takes.
func (c choice) belowResolution() bool {
	const events, resolution = 10_000, 0x1p-52
	scale := renewal.Scales(c.p.Network, nil)
	return scale.EventRate > 0 && events/scale.EventRate*resolution > scale.Briefest/1000
}

func (c choice) newProposal(ctx context.Context, budget int64) (*rare.Proposal, error) {
	described := c.p.Described()
	if described.Unsolved != "" {
		return nil, errors.New(described.Unsolved)
	}
	proposal, err := rare.NewTotalsProposal(ctx, described.Network, c.goal, study.RareSeeds(c.p), budget)
	if err == nil {
		proposal.Stationary = c.p.Run.Stationary
	}
	return proposal, err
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
		return c.plainEvents(proposal)*stated > study.PatientEvents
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
		if proposal, err := rare.NewProposal(ctx, rare.Simplified(net), rare.LongRun, study.RareSeeds(c.p), study.RareBudget(c.p)/4); err == nil {
			return fmt.Sprintf(need, "very roughly", c.outagesNeeded()*c.plainEvents(proposal))
		}
	}
	if forced {
		return ""
	}
	return fmt.Sprintf(need, "more than", c.outagesNeeded()*perOutage)
}
