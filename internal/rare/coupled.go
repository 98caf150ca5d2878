package rare

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// coupling lists the features for which every failure of a cut is forced in
// time, on a [coupledLine].
const coupling = network.ImperfectCoverage | network.Spares | network.Travel | network.Priorities

// Coupled reports whether a network has such features. No [Census] is taken
// under them, though [NewTotalsProposal] may well force its outages.
func Coupled(net *network.Network) bool { return net.Features()&coupling != 0 }

// A coupled is what a proposal knows of a network with such features. The
// proposal's system is a guide without them, which has the same cuts and
// roughly their chances.
type coupled struct {
	travel *network.Dist
	// parts is parallel to the system's.
	parts []coupledPart
	sets  []coupledSet
	rota  *rota
	// risky picks a part to fail unhandled, as it is in a riskyShare of the draws.
	risky      discrete
	riskyShare float64
}

type coupledPart struct {
	law *network.Law
	// warmed says that its long run depends on other parts.
	warmed bool
	// dormant is its speed as a spare, and needs lists the parts without which it
	// cannot serve; nil if it is in no set.
	dormant float64
	needs   []int32
	// order is the power of a short time with which its chance of failing grows,
	// once it has taken over.
	order float64
}

// NewTotalsProposal is [NewProposal] for a caller that wants only
// [Sampler.LongRun], [Sampler.Account] or [Sampler.FirstFailure]. It also takes imperfect coverage,
// travel, priorities, and standby among members that are interchangeable.
func NewTotalsProposal(ctx context.Context, net *network.Network, goal Goal, seeds sim.Seeds, budget int64) (*Proposal, error) {
	if slices.ContainsFunc(net.Standby, func(set network.Standby) bool { return !renewal.Interchangeable(net, set) }) {
		return nil, errRolesMatter
	}
	if len(net.Standby) > 0 {
		net = new(*net)
		net.Standby = slices.DeleteFunc(slices.Clone(net.Standby), func(set network.Standby) bool { return set.Dormant == 1 })
	}
	if !Coupled(net) {
		return NewProposal(ctx, net, goal, seeds, budget)
	}
	if goal == LongRun && len(net.Maintenance) > 0 {
		return newScheduled(ctx, net, seeds, budget)
	}
	return newCoupledProposal(ctx, net, nil, nil, goal, seeds, budget)
}

// newCoupledProposal takes the members of a stratum, if there is one, to be unusable,
// though they go on failing. If they are a cut, the proposal is certain.
func newCoupledProposal(ctx context.Context, net *network.Network, timetable *renewal.Timetable, in *renewal.Stratum, goal Goal, seeds sim.Seeds, budget int64) (*Proposal, error) {
	const forced = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup | network.Crews |
		network.GeneralLaws | network.Ages | network.AnyCriterion | coupling
	if err := net.Within(forced, "importance sampling with coverage, standby, travel or priorities"); err != nil {
		return nil, err
	}
	guide, laws := guideTo(net)
	sys, err := newSystem(guide)
	if err != nil {
		return nil, err
	}
	c, err := newCoupled(net, sys, laws)
	if err != nil {
		return nil, err
	}
	scale, maintained := renewal.Scales(net, nil), in != nil && len(in.UnderWay) > 0
	if in != nil {
		for _, slot := range slotsAt(timetable, in.UnderWay) {
			sys.dead = append(sys.dead, slot.Part)
		}
		if c.rota, err = newRota(net, sys, c, timetable, in); err != nil {
			return nil, err
		}
	}
	if c.rota != nil {
		scale.Warmup = min(scale.Warmup, c.rota.warmup(net, sys, c))
	}
	switch {
	case scale.Unsettled || scale.Warmup*c.warmedRate() > float64(budget)/leastEffective:
		return nil, errUnsettled
	case 0x1p-52*(scale.Warmup+scale.Settling) > scale.Briefest/1e4:
		return nil, errTooBrief
	}
	p := &Proposal{system: sys, coupled: c, warmup: scale.Warmup, memory: scale.Settling / 2}
	if err := p.listCauses(ctx, seeds, budget); errors.Is(err, ErrNeverUp) && maintained {
		p.certain, p.Down = true, 1
		return p, nil
	} else if err != nil {
		return nil, err
	}
	if sys.crews > 0 {
		p.blockers = sys.blockerPicks()
	}
	if err := p.try(ctx, goal, seeds.Stream("pilot", 0), budget); err != nil {
		return nil, err
	}
	return p, nil
}

// guideTo returns the guide to a network, and the true law of each of its laws.
func guideTo(net *network.Network) (*network.Network, map[*network.Law]*network.Law) {
	guide, laws := *net, map[*network.Law]*network.Law{}
	guide.Nodes, guide.Links, guide.Groups = slices.Clone(net.Nodes), slices.Clone(net.Links), slices.Clone(net.Groups)
	guide.TravelTime, guide.Standby = nil, nil
	replace := func(law **network.Law, travel *network.Dist) {
		if *law != nil {
			plain := &network.Law{Life: (*law).Life, Repair: renewal.LengthenedLaw(*law, travel).Repair}
			laws[plain], *law = *law, plain
		}
	}
	for i := range guide.Nodes {
		replace(&guide.Nodes[i].Law, net.TravelTime)
	}
	for i := range guide.Links {
		replace(&guide.Links[i].Law, net.TravelTime)
	}
	for i := range guide.Groups {
		replace(&guide.Groups[i].Law, nil)
	}
	for _, set := range net.Standby {
		for k, part := range renewal.InStandby(set) {
			if law := renewal.LawOf(&guide, part); law != nil && k >= set.Active {
				law.Life = &network.Dist{Family: law.Life.Family, Mean: law.Life.Mean / freshness(law, set.Dormant)}
			}
		}
	}
	return &guide, laws
}

// freshness returns roughly how a spare's hazard, during the repair that it
// stands in for, compares with its mean one. A spare that has hardly aged is
// far safer, if its law wears out.
func freshness(law *network.Law, dormant float64) float64 {
	return min(1, max(1e-30, law.Life.Mean*duration.Hazard(law.Life, max(law.Repair.Mean, dormant*law.Life.Mean/2))))
}

// newCoupled takes each of the system's parts to have the law that laws gives for its own.
func newCoupled(net *network.Network, sys *system, laws map[*network.Law]*network.Law) (*coupled, error) {
	c := &coupled{travel: net.TravelTime, parts: make([]coupledPart, len(sys.parts))}
	for i, p := range sys.parts {
		c.parts[i] = coupledPart{law: laws[p.law], warmed: p.crewed, order: 1}
		if !duration.HasHazard(laws[p.law].Life) {
			return nil, errNoHazard
		}
	}
	sets, err := sys.standbySets(net.Standby)
	if err != nil {
		return nil, err
	}
	c.sets = sets
	for _, set := range sets {
		for k, i := range set.members {
			p := &c.parts[i]
			p.warmed, p.dormant, p.needs = true, set.dormant, set.needs[k]
			if err := p.setOrder(renewal.LengthenedLaw(p.law, c.travel)); err != nil {
				return nil, err
			}
		}
	}
	for i := 0; i < len(c.parts) && slices.ContainsFunc(sets, coupledSet.uneven); i++ {
		c.parts[i].warmed = true
	}
	return c, nil
}

func (p *coupledPart) setOrder(law *network.Law) error {
	// A guide that is out by a factor of ten costs little.
	switch fresh := freshness(law, p.dormant) < 0.1; {
	case fresh && law.Life.Family == network.Lognormal:
		return errors.New("a lognormal spare that has hardly aged fails only in repairs too long to be drawn")
	case fresh:
		p.order = max(1, law.Life.Shape)
	}
	return nil
}

// warmedRate returns the events in a unit of time of the parts that each draw warms up.
func (c *coupled) warmedRate() (rate float64) {
	for _, p := range c.parts {
		if p.warmed {
			rate += 2 / (p.law.Life.Mean + p.law.Repair.Mean)
		}
	}
	if c.rota != nil { // of which about a period is run for each of those events
		rate += c.rota.timetable.EventRate() * min(1, c.rota.period*rate)
	}
	return rate
}

// listCauses finds the likely cuts, and shares the draws between them and the
// unhandled failures.
func (p *Proposal) listCauses(ctx context.Context, seeds sim.Seeds, budget int64) (err error) {
	c := p.coupled
	downs, rates := make([]float64, len(c.parts)), make([]float64, len(c.parts))
	for i, part := range c.parts {
		downs[i] = math.Log(part.law.Uncovered * p.system.parts[i].chance)
		rates[i] = downs[i] - math.Log(p.system.parts[i].outage)
	}
	mass := math.Inf(-1)
	if len(downs) > 0 && floats.Max(downs) > mass {
		chances := make([]float64, len(downs))
		addShares(chances, 1, downs, 1)
		addShares(chances, 1, rates, 1)
		addShares(chances, 0.3, downs, 0.5) // a spare's guide may be far too low
		c.risky, mass = newDiscrete(chances), floats.LogSumExp(downs)
	}
	p.catalogue, err = p.system.search(ctx, seeds, budget)
	switch {
	case errors.Is(err, ErrAlwaysUp) && c.risky.sums != nil && len(p.system.criterion.Terminals) > 0:
		c.riskyShare = 1 - unlistedShare
		return nil
	case err != nil:
		return err
	case max(mass, p.catalogue.best[0]) < leastLogMass:
		return errTooRare
	case c.risky.sums != nil:
		c.riskyShare = min(0.85, max(0.15, 1/(1+math.Exp(floats.LogSumExp(p.catalogue.logs[0])-mass))))
	}
	p.picks = p.catalogue.picks()
	return nil
}
