package rare

import (
	"slices"

	"dessim.example/dessim.git/internal/renewal"
)

// Critical appends the [renewal.Causes] whose repair alone would bring the network
// up from the state being looked at, in which it is down. While a failure is
// unhandled only its repair can help, and while two are, none can.
func (s *SnapshotSampler) Critical(causes []int) []int {
	if len(s.unhandled) > 1 {
		return causes
	}
	s.blackOut(false)
	defer s.blackOut(true)
	for i := range int32(len(s.parts)) {
		if s.down[i] && (len(s.unhandled) == 0 || s.unhandled[0] == i) && s.upIf(i, false) {
			causes = append(causes, s.parts[i].cause)
		}
	}
	if len(s.unhandled) > 0 {
		return causes
	}
	for _, schedule := range s.criticalSchedules(s.underWay) {
		causes = append(causes, renewal.CausesOf(s.net).Schedule(schedule))
	}
	return causes
}

// upIf reports whether the network would be up if a part changed its state, and
// the spares were then rearranged.
func (s *SnapshotSampler) upIf(i int32, down bool) (up bool) {
	s.work += stepsPerEvent
	if s.cluster != nil && len(s.cluster.sets) > 0 {
		if k := slices.Index(s.cluster.indices, i); k >= 0 {
			s.tied.suppose(int32(k), down, func() {
				s.showCluster()
				up = s.w.Up()
			})
			s.showCluster()
			return up
		}
	}
	s.set(i, down)
	defer s.set(i, !down)
	return s.w.Up()
}

// countFailures gives the rate at which each part's failure would end the present
// state, in which the network is up, with an outage.
func (s *SnapshotSampler) countFailures(weight float64, begun func(cause int, rate float64)) {
	count := func(i int32, rate float64) {
		// One count in eight is left out, and the variance that this adds is wanted:
		// shares of the outages might otherwise have none. See [unlistedShare].
		if s.down[i] || !(rate > 0) || s.random.Float64() < unlistedShare {
			return
		}
		rate /= 1 - unlistedShare
		if s.upIf(i, true) {
			rate *= s.parts[i].law.Uncovered
		}
		begun(s.parts[i].cause, weight*rate)
	}
	for n, p := range s.lone {
		count(p.index, s.chances[n].Failing/s.chances[n].Up)
	}
	for k := 0; s.tied != nil && k < len(s.cluster.indices); k++ {
		count(s.cluster.indices[k], s.tied.hazard(int32(k)))
	}
}

// countMaintenance draws states just before a stretch of a stratum begins, and
// counts those in which its beginning brings the network down.
func (s *SnapshotSampler) countMaintenance(in *renewal.Stratum, weight float64, watcher Watcher) {
	in.Beginning(&s.random, &s.moment)
	after := slotsAt(s.timetable, in.UnderWay)
	schedules := beginning(slotsAt(s.timetable, s.moment.Before), after)
	if schedules == nil {
		return
	}
	if s.tied != nil {
		weight *= s.tied.weight
	}
	s.drawStates(weight*in.Rate, s.moment.Before, true, func(weight float64) {
		if !s.w.Up() {
			return
		}
		for _, p := range s.lone {
			if s.moment.SinceAnyEnd(p.renewals, false) == 0 {
				s.set(p.index, false)
			}
		}
		s.exchange(s.underWay, after)
		for k := 0; k < len(schedules) && !s.w.Up(); k++ {
			watcher.Begun(renewal.CausesOf(s.net).Schedule(schedules[k]), weight/float64(len(schedules)))
		}
		s.exchange(after, s.underWay)
	})
}
