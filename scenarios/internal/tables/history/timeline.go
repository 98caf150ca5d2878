package history

import (
	"cmp"
	"slices"
	"sort"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
)

// An event is a change of a part. That of monitor is Unknown as a gap begins, and Up as it ends.
type event struct {
	at    float64
	part  world.Part
	state outagelog.State
}

const monitor world.Part = -1

// merged gives each part with a record one timeline. Of several series, it is
// down while any says so, and otherwise up while any says so.
func (h *history) merged(series [][]*outagelog.Series) [][]outagelog.Change {
	timelines := make([][]outagelog.Change, len(series))
	var several []string
	for part, list := range series {
		switch len(list) {
		case 0:
		case 1:
			timelines[part] = append([]outagelog.Change{}, list[0].Changes...)
		default:
			timelines[part], several = combine(list), append(several, h.name(world.Part(part)))
		}
	}
	if several != nil {
		h.note("The log has several names or series for %s; each is down while any of them is.", firstFew(several))
	}
	return timelines
}

func combine(list []*outagelog.Series) []outagelog.Change {
	type move struct {
		outagelog.Change
		before outagelog.State
	}
	var moves []move
	for _, s := range list {
		before := outagelog.Up
		for _, c := range s.Changes {
			moves, before = append(moves, move{c, before}), c.State
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.At, b.At) })
	changes, now, count := []outagelog.Change{}, outagelog.Up, [4]int{outagelog.Up: len(list)}
	precedence := []outagelog.State{outagelog.Down, outagelog.Excused, outagelog.Up, outagelog.Unknown}
	for i, m := range moves {
		count[m.before]--
		count[m.State]++
		state := precedence[slices.IndexFunc(precedence, func(s outagelog.State) bool { return count[s] > 0 })]
		if state != now && (i == len(moves)-1 || moves[i+1].At > m.At) {
			changes, now = append(changes, outagelog.Change{At: m.At, State: state}), state
		}
	}
	return changes
}

// order makes the events of the timelines and the gaps.
func (h *history) order() {
	count := 2 * len(h.gaps)
	for _, changes := range h.timelines {
		count += len(changes)
	}
	h.events = make([]event, 0, count)
	for part, changes := range h.timelines {
		for _, c := range changes {
			h.events = append(h.events, event{c.At, world.Part(part), c.State})
		}
	}
	for _, gap := range h.gaps {
		h.events = append(h.events, event{gap[0], monitor, outagelog.Unknown}, event{gap[1], monitor, outagelog.Up})
	}
	slices.SortFunc(h.events, func(a, b event) int {
		if a.at != b.at {
			return cmp.Compare(a.at, b.at)
		}
		return cmp.Compare(a.part, b.part)
	})
}

// outageIn returns the start of the last outage that a part's timeline has between two times, or nil.
func (h *history) outageIn(part world.Part, from, to float64) *outagelog.Change {
	changes := h.timelines[part]
	for i := sort.Search(len(changes), func(i int) bool { return changes[i].At > to }) - 1; i >= 0; i-- {
		if changes[i].State >= outagelog.Down {
			return &changes[i]
		}
		if changes[i].At <= from {
			break
		}
	}
	return nil
}
