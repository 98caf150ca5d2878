package rare

import (
	"slices"

	"dessim.example/dessim.git/internal/renewal"
)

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

// drawRenewed draws the renewed parts outside the cut again, as they are at the
// instant. It returns the factor that corrects the weight for those in the cut.
func (s *Sampler) drawRenewed(at *setting) (factor float64) {
	if at.schedule == nil {
		return 1
	}
	clear(at.rates)
	factor = 1
	for _, p := range at.renewed {
		since := at.moment.SinceAnyEnd(p.slots, false)
		s.work += 2 * stepsPerEvent
		if !slices.Contains(s.cut, p.part) {
			down, _, _ := renewal.AfterRenewal(p.law, nil, since, &s.random)
			s.set(p.part, down)
			continue
		}
		chances := p.cycle.ByFailures(0, since, &s.random)
		factor, at.rates[p.part] = factor*chances.Down/s.parts[p.part].chance, chances.Failing/chances.Down
	}
	return factor
}

// drawBeginning forces an outage just after a change of the timetable, and enters
// it if the network was up just before.
func (s *Sampler) drawBeginning(l *Ledger, factor float64, at *setting) {
	before := slotsAt(at.timetable, at.moment.Before)
	schedules := beginning(before, at.underWay)
	if schedules == nil {
		return
	}
	enter := func(weight float64) {
		s.exchange(at.underWay, before)
		for i := 0; i < len(schedules) && s.w.Up(); i++ {
			l.addOutages(at.causes.Schedule(schedules[i]), factor*weight/float64(len(schedules)))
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
		if at.moment.SinceAnyEnd(p.slots, false) == 0 {
			down, _, _ := renewal.AfterRenewal(p.law, nil, at.moment.SinceAnyEnd(p.slots, true), &s.random)
			s.set(p.part, down)
		}
	}
	enter(weight)
}

// enterSchedules enters the schedules whose members would bring the network up.
func (s *Sampler) enterSchedules(l *Ledger, weight float64, at *setting) {
	for _, schedule := range s.criticalSchedules(at.underWay) {
		l.addCritical(at.causes.Schedule(schedule), weight)
	}
}
