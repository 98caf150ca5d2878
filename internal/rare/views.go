package rare

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/sim"
)

// A view gives each class a rough chance of being down, and the length of its
// outages. Which cuts are likely changes with the time, with how long an outage
// must last and with the crews' backlog, so the search takes several.
type view struct{ chances, outages []float64 }

// viewOf is for being down at some time from From on, and then for hold more.
// Crewed parts stay down for at least wait.
func (t *Transient) viewOf(to, hold, wait float64) (v view) {
	for _, c := range t.classes {
		chance, outage := c.fails(to-c.holdup), math.Inf(1)
		if !c.once {
			further := c.holdup + hold
			down := min(duration.Excess(c.law.Repair, further), to*survival(c.law.Repair, further))
			if c.crewed {
				down = max(down, wait)
			}
			chance, outage = c.rate(t.From, to-c.holdup)*down, c.law.Repair.Mean
		}
		v.chances, v.outages = append(v.chances, min(max(chance, 1e-300), 0.9)), append(v.outages, outage)
	}
	return v
}

func (t *Transient) views() []view {
	views := []view{t.viewOf(t.horizon, 0, 0)}
	if len(t.classes) == 1 && t.system.crews == 0 {
		return views // smaller chances would only shorten the list
	}
	first, limit := t.horizon, 0.0
	for _, a := range t.Asks {
		if a.To > 0 {
			first = min(first, a.To)
		}
		limit = max(limit, a.Limit)
	}
	const apart, mostTimes = 4, 4
	times := min(mostTimes, math.Ceil(math.Log(t.horizon/first)/math.Log(apart)))
	for k := range int(times) {
		views = append(views, t.viewOf(first*math.Pow(t.horizon/first, float64(k)/times), 0, 0))
	}
	if limit > 0 {
		views = append(views, t.viewOf(t.horizon, limit, 0), t.viewOf(t.horizon, limit/3, 0))
	}
	if t.system.crews > 0 {
		wait := 0.0
		for _, c := range t.classes {
			if c.crewed {
				wait = max(wait, c.law.Repair.Mean+duration.Variance(c.law.Repair)/c.law.Repair.Mean)
			}
		}
		views = append(views, t.viewOf(t.horizon, 0, min(wait, t.horizon)))
	}
	return views
}

// Only the plain draws meet a cut that is not listed, so all such cuts together
// must be lost in the finest interval that a run can afford. The search's last
// round may add missedShare of the mass, and droppedShare is left off its list.
const missedShare, droppedShare = 5e-4, 2e-5

// findCuts lists the cuts that are likely in any view.
func (t *Transient) findCuts(ctx context.Context, seeds sim.Seeds, budget int64) error {
	listed, views := map[string]bool{}, t.views()
	t.cutsOf = make([][]int32, len(t.classOf))
	for _, v := range views {
		cuts, spent, err := t.search(ctx, v, seeds, budget)
		if err != nil {
			return err
		}
		budget -= spent
		for _, cut := range cuts {
			slices.Sort(cut)
			if key := string(keyOf(nil, cut)); !listed[key] {
				listed[key] = true
				for _, i := range cut {
					t.cutsOf[i] = append(t.cutsOf[i], int32(len(t.cuts)))
				}
				t.cuts = append(t.cuts, cut)
			}
		}
	}
	return nil
}

// search returns the likely cuts of one view, and the events that it took.
func (t *Transient) search(ctx context.Context, v view, seeds sim.Seeds, budget int64) (cuts [][]int32, spent int64, err error) {
	s := &system{net: t.system.net, criterion: t.system.criterion, dead: t.system.dead, parts: slices.Clone(t.system.parts)}
	for i, k := range t.classOf {
		s.parts[i].chance, s.parts[i].outage = v.chances[k], min(v.outages[k], max(t.horizon, 1e-300))
	}
	s.findSeries()
	state := s.newState()
	if err := state.uncertain(); err != nil {
		return nil, 0, err
	}
	catalogue, added := findCuts(ctx, state, seeds.Stream("search", 0), budget*stepsPerEvent)
	switch {
	case ctx.Err() != nil:
		return nil, 0, ctx.Err()
	case added == 1:
		return nil, 0, errShortSearch
	case added > missedShare:
		return nil, 0, errTooManyCuts
	}
	found := &Cuts{system: s}
	for _, cut := range likeliest(catalogue.cuts, catalogue.shares(1)) {
		if !found.expand(cut, nil) {
			return nil, 0, errTooManyCuts
		}
	}
	return found.cuts, state.work / stepsPerEvent, nil
}

// likeliest leaves the least likely cuts off a long list.
func likeliest(cuts [][]int32, shares []float64) (kept [][]int32) {
	const short = 100
	order := make([]int, len(cuts))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(shares[j], shares[i]) })
	left := floats.Sum(shares)
	for _, i := range order {
		if len(kept) >= short && left < droppedShare {
			break
		}
		kept, left = append(kept, cuts[i]), left-shares[i]
	}
	return kept
}
