package service

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// A fate is what the network's structure alone says of its being up.
type fate int

const (
	uncertain fate = iota
	neverUp
	alwaysUp
)

func (f fate) String() string {
	if f == neverUp {
		return "the network is down even with everything up that can be"
	}
	return "the network stays up whatever fails"
}

// fateOf tries the world with everything up, and with everything down that
// can be. Between the two, more working parts never do harm.
func fateOf(p *study.Point) fate {
	f, _ := study.Memo(p, func() (fate, error) {
		switch w := p.Structure(); {
		case w == nil:
		case surelyDown(p, w, 0):
			return neverUp, nil
		case surelyUp(p, w, math.Inf(1)), upInEveryStratum(p, w):
			return alwaysUp, nil
		}
		return uncertain, nil
	})
	return f
}

// surelyDown reports whether the network must be down from time t onwards.
// It uses w, which comes from [study.Point.Structure].
func surelyDown(p *study.Point, w *world.World, t float64) bool {
	if p.Traits().Rewires {
		return false
	}
	w.Begin(sim.Seeds{}, false)
	for _, part := range renewal.MustBeDown(p.Network, t) {
		w.Hold(part)
	}
	return !w.Up()
}

// surelyUp is the same for being up until time t, from the point's start.
func surelyUp(p *study.Point, w *world.World, t float64) bool {
	if p.Run.Stationary {
		t = math.Inf(1)
	}
	w.Begin(sim.Seeds{}, false)
	for _, process := range p.Processes {
		var parts []world.Part
		switch {
		case t == 0 && len(p.Network.Standby) == 0 && process.Period == 0 && !process.Drawn && !process.Frozen && !process.Rewires:
		case process.Exposed == nil:
			return false
		default:
			parts = process.Exposed(t)
		}
		for _, part := range parts {
			w.Hold(part)
		}
	}
	return w.Up()
}

// upInEveryStratum is [surelyUp] for ever, where that takes the members of a
// schedule to be in maintenance only when they are, and not all at once.
func upInEveryStratum(p *study.Point, w *world.World) bool {
	const mostStrata = 1000
	timetable := renewal.NewTimetable(p.Network)
	if timetable == nil {
		return false
	}
	unplanned := *p.Network
	unplanned.Maintenance = nil
	q := p.Again()
	q.Processes = slices.Clone(p.Processes)
	for i := range q.Processes {
		if q.Processes[i].Does == study.Fails && q.Processes[i].Exposed != nil {
			q.Processes[i].Exposed = func(by float64) []world.Part { return renewal.MayBeDown(&unplanned, by) }
		}
	}
	if len(unplanned.Standby) > 0 || !surelyUp(q, w, math.Inf(1)) {
		return false
	}
	strata, err := timetable.Strata(mostStrata)
	return err == nil && !slices.ContainsFunc(strata, func(s renewal.Stratum) bool {
		for _, slot := range s.UnderWay {
			w.Hold(timetable.Slots[slot].Part)
			defer w.Release(timetable.Slots[slot].Part)
		}
		return !w.Up()
	})
}

const (
	tooEarly = "nothing that matters can have failed by then"
	tooLate  = "too much must have failed for good by then"
)

// fixEnds fixes the rows of a curve of being up that are so early that it is
// 1 and, if late is set, those so late that it is 0.
func fixEnds(p *study.Point, rows []*study.Row, late bool) {
	w, times := p.Structure(), p.Run.Times
	if w == nil || fateOf(p) != uncertain {
		return
	}
	first := sort.Search(len(times), func(i int) bool { return !surelyUp(p, w, times[i]) })
	end := sort.Search(len(times), func(i int) bool { return late && surelyDown(p, w, times[i]) })
	for _, r := range rows {
		if r.Index < first {
			r.Fix(1, tooEarly)
		} else if r.Index >= end {
			r.Fix(0, tooLate)
		}
	}
}

// noteStartsDown says how often the network is down at time 0, where that is
// left to chance. It looks at starts of its own.
func noteStartsDown(ctx context.Context, p *study.Point, rows []*study.Row) {
	if p.Run.Stationary || p.Predicate == nil && !p.Traits().Rewires && !p.Traits().Frozen && len(p.Network.Standby) == 0 || fateOf(p) != uncertain {
		return
	}
	note := study.Aside(ctx, "starts down", func() string {
		const mostStarts, budget = 4000, 50_000
		w, down := p.NewWorld(), 0
		t := study.NewTrial(ctx, sim.Seeds{Seed: uint64(p.Seed)}.Derive("starts"), budget)
		for ; t.Seeds.Replication < mostStarts && t.Spend(1); t.Seeds.Replication++ {
			t.Begin(w, false)
			if !w.Up() {
				down++
			}
		}
		starts := t.Seeds.Replication
		return study.When(down > 0, fmt.Sprintf("a share of %.2g of runs start disconnected (%d of %d starts tried), and their first failure is at time 0",
			float64(down)/float64(starts), down, starts))
	})
	for i := 0; i < len(rows) && note != ""; i++ {
		rows[i].Note("%s", note)
	}
}
