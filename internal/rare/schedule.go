package rare

import (
	"context"
	"errors"
	"fmt"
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

func slotsAt(t *renewal.Timetable, places []int) (slots []renewal.Slot) {
	for _, i := range places {
		slots = append(slots, t.Slots[i])
	}
	return slots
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
			return errors.New("parts whose lifetime and repair time are both fixed or empirical may keep in step")
		}
		if periods[part] > 0 && !duration.HasHazard(law.Life) {
			return errors.New("renewed lifetimes must be exponential, lognormal, or Weibull or gamma with a shape of 1 or more")
		}
	}
	slots := map[int][]int{}
	for k, s := range c.timetable.Slots {
		if s.Renew && periods[s.Part] > 0 {
			slots[c.causes.Part(s.Part)] = append(slots[c.causes.Part(s.Part)], k)
		}
	}
	for i, p := range sys.parts {
		if own := slots[p.cause]; own != nil {
			c.renewed = append(c.renewed, renewedPart{int32(i), renewal.LawOf(net, p.members[0]), own})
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

// scheduledOutage makes one draw for LongRun.
func (s *Sampler) scheduledOutage() (down, frequency float64) {
	var l Ledger
	s.drawScheduled(&l, 1)
	return l.Down, l.Frequency
}

func (s *Sampler) drawScheduled(l *Ledger, factor float64) {
	c := s.proposal.schedule
	if s.strata == nil {
		s.strata, s.at = make([]*Sampler, len(c.strata)), &setting{schedule: c, rates: map[int32]float64{}}
	}
	k, chance := c.picks.pick(&s.random)
	if s.strata[k] == nil {
		s.strata[k] = c.strata[k].proposal.NewSampler()
	}
	in, within := &c.strata[k], s.strata[k]
	within.random, within.work, s.at.underWay = s.random, 0, in.slots
	in.Anywhere(&within.random, &s.at.moment)
	within.drawInstant(l, factor*in.Share/chance, s.at)
	if len(in.slots) > 0 {
		in.Beginning(&within.random, &s.at.moment)
		within.drawBeginning(l, factor*in.Rate/chance, s.at)
	}
	s.random, s.work = within.random, s.work+within.work
}

// sinceRenewal is as [renewal.Moment.SinceEnd].
func (at *setting) sinceRenewal(p renewedPart, before bool) float64 {
	since := math.Inf(1)
	for _, slot := range p.slots {
		since = min(since, at.moment.SinceEnd(slot, before))
	}
	return since
}

// drawRenewed draws the renewed parts outside the cut again, as they are at the
// instant. It returns the factor that corrects the weight for those in the cut.
func (s *Sampler) drawRenewed(at *setting) (factor float64) {
	if at.schedule == nil {
		return 1
	}
	clear(at.rates)
	factor = 1
	for _, p := range at.renewed {
		since := at.sinceRenewal(p, false)
		s.work += 2 * stepsPerEvent
		if !slices.Contains(s.cut, p.part) {
			down, _, _ := renewal.AfterRenewal(p.law, nil, since, &s.random)
			s.set(p.part, down)
			continue
		}
		chance, density := renewal.DownAfterRenewal(p.law, since, &s.random)
		factor, at.rates[p.part] = factor*chance/s.parts[p.part].chance, density/chance
	}
	return factor
}

// drawBeginning forces an outage just after a change of the timetable, and enters
// it if the network was up just before.
func (s *Sampler) drawBeginning(l *Ledger, factor float64, at *setting) {
	before := slotsAt(at.timetable, at.moment.Before)
	var plans []int
	for _, slot := range at.underWay {
		if !slices.Contains(before, slot) && !slices.Contains(plans, slot.Plan) {
			plans = append(plans, slot.Plan)
		}
	}
	if plans == nil {
		return
	}
	enter := func(weight float64) {
		s.exchange(at.underWay, before)
		for i := 0; i < len(plans) && s.w.Up(); i++ {
			l.addOutages(at.causes.Plan(plans[i]), factor*weight/float64(len(plans)))
		}
		s.exchange(before, at.underWay)
	}
	if f := s.coupled; f != nil {
		f.visit(&at.moment, false, func(time, _ float64) {
			if len(f.unhandled) == 0 {
				enter(time)
			}
		})
		return
	}
	_, weight, ok := s.forceState(at)
	if !ok || weight == 0 || !s.blames(s.cut, &s.repaired) {
		return
	}
	for _, p := range at.renewed {
		if at.sinceRenewal(p, false) == 0 {
			down, _, _ := renewal.AfterRenewal(p.law, nil, at.sinceRenewal(p, true), &s.random)
			s.set(p.part, down)
		}
	}
	enter(weight)
}

// exchange puts the members of some slots back in use, and takes those of others out.
func (s *Sampler) exchange(ending, beginning []renewal.Slot) {
	for _, slot := range beginning {
		s.w.Hold(slot.Part)
	}
	for _, slot := range ending {
		s.w.Release(slot.Part)
	}
}

// enterPlans enters the schedules whose members would bring the network up.
func (s *Sampler) enterPlans(l *Ledger, weight float64, at *setting) {
	for k, first := range at.underWay {
		samePlan := func(slot renewal.Slot) bool { return slot.Plan == first.Plan }
		if slices.ContainsFunc(at.underWay[:k], samePlan) {
			continue
		}
		members := slices.DeleteFunc(slices.Clone(at.underWay), func(slot renewal.Slot) bool { return !samePlan(slot) })
		s.exchange(members, nil)
		if s.w.Up() {
			l.addCritical(at.causes.Plan(first.Plan), weight)
		}
		s.exchange(nil, members)
	}
}

// FindMaintainedCuts is [FindCuts] for the long run of a network under
// maintenance. Each stratum of the timetable counts as one more part, which is
// down during its stretches and belongs to each of the cuts that it leaves.
func FindMaintainedCuts(ctx context.Context, net *network.Network, seeds sim.Seeds, budget int64) (*Cuts, error) {
	timetable, strata, err := strataOf(net)
	if err != nil {
		return nil, err
	}
	averaged := renewal.Averaged(net)
	sys, err := newSystem(averaged)
	if err != nil {
		return nil, err
	}
	if LeastEvents(net)*int64(len(strata)) > 2*budget {
		return nil, fmt.Errorf("the budget does not cover a search in each of %d strata", len(strata))
	}
	all := &Cuts{system: sys}
	for _, s := range strata {
		// The strata's systems differ only in what is dead, so their parts have the same numbers.
		found, err := FindCuts(ctx, without(averaged, slotsAt(timetable, s.UnderWay)), seeds, shareOf(budget, strata))
		if err != nil {
			return nil, err
		}
		if errors.Is(found.system.newState().uncertain(), ErrNeverUp) {
			found.cuts = [][]int32{nil}
		}
		var during []int32
		if len(s.UnderWay) > 0 && s.Share < 0.999 {
			p := part{group: true, cause: -1, law: &network.Law{
				Life:   &network.Dist{Family: network.Exponential, Mean: (1 - s.Share) / s.Rate},
				Repair: &network.Dist{Family: network.Fixed, Mean: s.Share / s.Rate},
			}}
			p.gauge()
			during, sys.parts = []int32{int32(len(sys.parts))}, append(sys.parts, p)
		}
		for _, cut := range found.cuts {
			if len(cut)+len(during) > 0 {
				all.cuts = append(all.cuts, append(cut, during...))
			}
		}
		if len(all.cuts) > mostCuts {
			return nil, errTooManyCuts
		}
	}
	return all, nil
}
