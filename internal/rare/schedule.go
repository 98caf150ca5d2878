package rare

import (
	"context"
	"errors"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// A schedule is the proposal for the long run of a network under maintenance.
//
// The timetable is fixed beforehand, so the parts fail as they would without it,
// unless it is a [rota].
// Its time is therefore stratified by the outages that are under way, and each
// stratum has the proposal of the network without those members. A draw picks a
// stratum, and forces one outage at a random instant of it and another where one
// of its stretches begins. That one counts as an outage that maintenance begins, if
// the network was up just before.
//
// A renewed part's chances depend on the instant. Proposals are made with its
// average ones, and each draw's weight is corrected to those of its own instant.
type schedule struct {
	timetable *renewal.Timetable
	causes    renewal.Causes
	strata    []stratum
	picks     discrete
	renewed   []renewedPart
}

// A stratum leaves out those in which the network cannot be down. Its proposal
// is certain if the network cannot be up.
type stratum struct {
	renewal.Stratum
	slots    []renewal.Slot // under way
	proposal *Proposal
}

// A renewedPart is one of the system's parts, with its true law.
type renewedPart struct {
	part  int32
	law   *network.Law
	cycle *renewal.Cycle
	slots []int // that renew it
}

// A setting is the instant of a draw. It is zero with no maintenance.
type setting struct {
	*schedule
	underWay []renewal.Slot
	moment   renewal.Moment
	// rates has, for each renewed member of the cut, the density of its failure
	// over its chance of being down.
	rates map[int32]float64
}

// mostStrata bounds the searches, and stratifiedParts the worlds that a sampler keeps.
const mostStrata, stratifiedParts = 400, 400_000

func strataOf(net *network.Network) (*renewal.Timetable, []renewal.Stratum, error) {
	timetable := renewal.NewTimetable(net)
	if timetable == nil {
		return nil, nil, errors.New("the maintenance has no members")
	}
	strata, err := timetable.Strata(min(mostStrata, stratifiedParts/(len(net.Nodes)+len(net.Links))))
	return timetable, strata, err
}

// without returns a network in which the members of some slots are down for
// certain. They keep their laws, and so their claims on the crews.
func without(net *network.Network, slots []renewal.Slot) *network.Network {
	closed := network.Group{Law: &network.Law{Unavailability: 1}}
	for _, s := range slots {
		if s.Part.IsLink() {
			closed.Links = append(closed.Links, s.Part.Index())
		} else {
			closed.Nodes = append(closed.Nodes, s.Part.Index())
		}
	}
	rest := *net
	if len(slots) > 0 {
		rest.Groups = append(slices.Clip(net.Groups), closed)
	}
	return &rest
}

// shareOf divides a budget among strata. A few may each have much of it, since most need little.
func shareOf(budget int64, strata []renewal.Stratum) int64 { return budget / int64(1+len(strata)/8) }

func newScheduled(ctx context.Context, net *network.Network, seeds sim.Seeds, budget int64) (*Proposal, error) {
	averaged := renewal.Averaged(net)
	if err := averaged.Within(accounted|coupling, "importance sampling under maintenance"); err != nil {
		return nil, err
	}
	timetable, strata, err := strataOf(net)
	if err != nil {
		return nil, err
	}
	guide := averaged
	if averaged.Features()&coupling != 0 {
		guide, _ = guideTo(averaged)
	}
	sys, err := newSystem(guide)
	if err != nil {
		return nil, err
	}
	c := &schedule{timetable: timetable, causes: renewal.CausesOf(net)}
	if err := c.findRenewed(net, sys); err != nil {
		return nil, err
	}
	neverUp := 0
	for _, s := range strata {
		slots := slotsAt(timetable, s.UnderWay)
		p, err := proposalWithout(ctx, averaged, timetable, &s, seeds, shareOf(budget, strata))
		switch {
		case errors.Is(err, ErrAlwaysUp):
			continue
		case err != nil:
			return nil, err
		case p.certain:
			neverUp++
		}
		c.strata = append(c.strata, stratum{s, slots, p})
	}
	if len(c.strata) == 0 {
		return nil, ErrAlwaysUp
	} else if neverUp == len(strata) {
		return nil, ErrNeverUp
	}
	c.weighStrata()
	p := &Proposal{system: sys, schedule: c}
	if err := p.try(ctx, LongRun, seeds.Stream("pilot of the schedule", 0), budget); err != nil {
		return nil, err
	}
	return p, nil
}

// proposalWithout returns that of a stratum.
func proposalWithout(ctx context.Context, net *network.Network, timetable *renewal.Timetable, in *renewal.Stratum, seeds sim.Seeds, budget int64) (*Proposal, error) {
	if net.Features()&coupling != 0 {
		return newCoupledProposal(ctx, net, timetable, in, LongRun, seeds, budget)
	}
	slots := slotsAt(timetable, in.UnderWay)
	p, err := NewProposal(ctx, without(net, slots), LongRun, seeds, budget)
	if errors.Is(err, ErrNeverUp) {
		p = &Proposal{Down: 1, certain: true, warmup: renewal.Scales(net, nil).Warmup}
		p.system, err = newSystem(without(net, slots))
	}
	return p, err
}

// findRenewed lists the renewed parts, or says why their failures cannot be forced.
func (c *schedule) findRenewed(net *network.Network, sys *system) error {
	periods := renewal.Renewals(net)
	if periods != nil && renewal.Crews(net, nil)+sys.crews > 0 {
		return errors.New("maintenance renews parts, and frees the crews that others wait for")
	}
	if periods != nil && net.Features()&coupling != 0 {
		return errors.New("maintenance renews parts, beside coverage, standby, travel or priorities")
	}
	for part, law := range renewal.Laws(net) {
		if renewal.Timed(law) && duration.Locked(law) {
			return errInStep
		}
		if periods[part] > 0 && !duration.HasHazard(law.Life) {
			return errors.New("renewed lifetimes must be exponential, lognormal, or Weibull or gamma with a shape of 1 or more")
		}
	}
	for i, p := range sys.parts {
		if slots := renewing(c.timetable, p); slots != nil && periods[p.members[0]] > 0 {
			law := renewal.LawOf(net, p.members[0])
			c.renewed = append(c.renewed, renewedPart{int32(i), law, renewal.NewCycle(law, nil, 0), slots})
		}
	}
	return nil
}

// weighStrata picks strata by their rough shares in the downtime and in the
// outages, and a tenth of the time evenly in case those are too low.
func (c *schedule) weighStrata() {
	var down, outages []float64
	for _, s := range c.strata {
		down = append(down, math.Log(s.Share*s.proposal.Down))
		outages = append(outages, math.Log(s.Share*s.proposal.Frequency+s.Rate*s.proposal.Down))
	}
	chances := make([]float64, len(c.strata))
	addShares(chances, 0.45, down, 1)
	addShares(chances, 0.45, outages, 1)
	addShares(chances, 0.1, make([]float64, len(chances)), 1)
	c.picks = newDiscrete(chances)
}
