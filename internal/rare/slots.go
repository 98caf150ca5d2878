package rare

import (
	"slices"

	"dessim.example/dessim.git/internal/renewal"
)

func slotsAt(t *renewal.Timetable, places []int) (slots []renewal.Slot) {
	for _, i := range places {
		slots = append(slots, t.Slots[i])
	}
	return slots
}

// renewing returns the slots that make a part new.
func renewing(t *renewal.Timetable, p part) (slots []int) {
	for k, s := range t.Slots {
		if s.Renew && !p.group && s.Part == p.members[0] {
			slots = append(slots, k)
		}
	}
	return slots
}

// beginning returns the schedules that have a slot under way which was not before.
func beginning(before, underWay []renewal.Slot) (schedules []int) {
	for _, slot := range underWay {
		if !slices.Contains(before, slot) && !slices.Contains(schedules, slot.Schedule) {
			schedules = append(schedules, slot.Schedule)
		}
	}
	return schedules
}

// exchange puts the members of some slots back in use, and takes those of others out.
func (s *state) exchange(ending, beginning []renewal.Slot) {
	for _, slot := range beginning {
		s.w.Hold(slot.Part)
	}
	for _, slot := range ending {
		s.w.Release(slot.Part)
	}
}

// criticalSchedules returns those whose members would bring the network up, if
// they were put back in use.
func (s *state) criticalSchedules(underWay []renewal.Slot) (critical []int) {
	for _, schedule := range beginning(nil, underWay) {
		members := slices.DeleteFunc(slices.Clone(underWay), func(slot renewal.Slot) bool { return slot.Schedule != schedule })
		s.exchange(members, nil)
		if s.w.Up() {
			critical = append(critical, schedule)
		}
		s.exchange(nil, members)
	}
	return critical
}
