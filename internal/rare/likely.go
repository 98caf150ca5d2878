package rare

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// Cuts lists a network's likely minimal cuts, part by part.
type Cuts struct {
	system *system
	cuts   [][]int32
}

// mostCuts bounds the time and memory that a census takes.
const mostCuts = 100_000

// FindCuts searches a network for its likely cuts, within a budget of events.
// It has none if no failure changes whether it is up. An error says why the
// list could not be trusted, or is that of ctx.
func FindCuts(ctx context.Context, net *network.Network, seeds sim.Seeds, budget int64) (*Cuts, error) {
	sys, err := newSystem(net)
	if err != nil {
		return nil, err
	}
	found := &Cuts{system: sys}
	// A census is taken in the midst of a run, whose progress it is no part of.
	listed, err := sys.search(progress.With(ctx, nil), seeds, budget)
	if errors.Is(err, ErrNeverUp) || errors.Is(err, ErrAlwaysUp) {
		return found, nil
	}
	if err != nil {
		return nil, err
	}
	for _, cut := range listed.cuts {
		if !found.expand(cut, nil) {
			return nil, errTooManyCuts
		}
	}
	return found, nil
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

// expand lists every cut that adds a member of each series to the chosen parts.
func (c *Cuts) expand(series, chosen []int32) (fits bool) {
	if len(series) == 0 {
		c.cuts = append(c.cuts, slices.Clone(chosen))
		return len(c.cuts) <= mostCuts
	}
	for _, i := range c.system.parts[series[0]].series.parts {
		if !c.expand(series[1:], append(chosen, i)) {
			return false
		}
	}
	return true
}
