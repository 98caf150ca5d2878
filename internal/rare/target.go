package rare

import (
	"cmp"
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
)

// A level forces outages that go on for some time after their cell begins. All
// but the first are for limits on downtime.
type level struct {
	hold float64
	// leads has nil for a class that is never repaired, or never so slowly.
	leads []*leads
	// endings holds the rate at which each cut's outages end.
	endings []float64
	// fineness is the number of cells in a mean outage.
	fineness float64
	// backlogs holds each cut's; it is nil without crews.
	backlogs [][]backlog
	// targets are in the order of their ends, and picks is over them.
	targets []*target
	picks   discrete
	// outages is roughly how many a history has.
	outages float64
	// chances holds that of being picked, by the number of outages that are forced.
	chances [1 + mostForced]float64
}

// A target is an instant, or a stretch of time that each cut divides into cells
// about as long as its outages.
type target struct {
	from, to float64
	// earliest is the least from of this and the later targets.
	earliest float64
	level    *level
	classes  []presence
	cuts     discrete
	// chance is that of being picked from its level.
	chance float64
}

// A presence is how a class shows in a target. If it is never repaired, down is
// the exact chance that it has failed by the end. Otherwise it fails at about this
// rate, and so is down with a chance of about rate × down.
type presence struct{ rate, down float64 }

// cells returns how many a cut has.
func (g *target) cells(cut int32) float64 {
	return max(1, math.Ceil((g.to-g.from)*g.level.endings[cut]*g.level.fineness))
}

// touch returns roughly the chance that a class is down in a cell of some width.
func (g *target) touch(c *class, k int32, width float64) float64 {
	p := g.classes[k]
	if c.once {
		return p.down
	}
	if l := g.level.leads[k]; l != nil {
		return min(1, p.rate*(p.down+width*l.lasting))
	}
	return 0
}

// addLevels adds those that are new, and in which some cut can be down.
func (t *Transient) addLevels(ctx context.Context, holds []float64) error {
	for _, hold := range holds {
		if slices.ContainsFunc(t.levels, func(l *level) bool { return l.hold == hold }) {
			continue
		}
		l, asks := t.newLevel(hold), t.asksAt(hold)
		// Fine cells pick an outage by its length, which suits downtime. To count
		// outages they must be about as long as one.
		l.targets, l.fineness = t.targetsOf(l, asks), 16
		if slices.ContainsFunc(asks, func(a Ask) bool { return a.Kind == Failed }) {
			l.fineness = 1
		}
		if len(l.targets)*(len(t.cuts)+len(t.classes))*(1+len(t.levels)) > mostEntries {
			return errTooManyCuts
		}
		if err := t.weigh(ctx, l, asks); err != nil {
			return err
		}
		if len(l.targets) > 0 {
			t.levels = append(t.levels, l)
		}
	}
	slices.SortFunc(t.levels, func(a, b *level) int { return cmp.Compare(a.hold, b.hold) })
	return nil
}

func (t *Transient) newLevel(hold float64) *level {
	l := &level{hold: hold, leads: make([]*leads, len(t.classes)), endings: make([]float64, len(t.cuts))}
	rates := make([]float64, len(t.classes))
	for k, c := range t.classes {
		if c.once {
			continue
		}
		l.leads[k], rates[k] = newLeads(c.law.Repair, c.holdup+hold, t.horizon), 1/c.law.Repair.Mean
		if l.leads[k] != nil {
			rates[k] = min(1/l.leads[k].rest, 0x1p40/t.horizon)
		}
	}
	for n, cut := range t.cuts {
		for _, i := range cut {
			l.endings[n] += rates[t.classOf[i]]
		}
	}
	t.listBacklogs(l)
	return l
}

// asksAt returns what a level aims at. To break a limit, an outage must come at all.
func (t *Transient) asksAt(hold float64) (asks []Ask) {
	for _, a := range t.Asks {
		switch {
		case a.Kind == Breach && a.To-hold > t.From:
			a = Ask{Kind: Failed, To: a.To - hold}
		case a.Kind == Breach || hold > 0:
			continue
		case a.Kind == DownShare && a.To == t.From:
			a.Kind = DownAt
		}
		if len(asks) == 0 || asks[len(asks)-1] != a {
			asks = append(asks, a)
		}
	}
	return asks
}

// targetsOf returns the instants and stretches that some asks turn on.
func (t *Transient) targetsOf(l *level, asks []Ask) (targets []*target) {
	var instants, ends, edges []float64
	for _, a := range asks {
		switch a.Kind {
		case DownAt:
			instants = append(instants, a.To)
		case Failed:
			ends = append(ends, a.To)
		}
		if a.Kind != DownAt && a.To > t.From {
			edges = append(edges, a.To)
		}
	}
	const mostEdges = 16
	slices.Sort(ends)
	slices.Sort(edges)
	instants = append(instants, thinned(ends, mostEdges)...)
	slices.Sort(instants)
	for _, at := range slices.Compact(instants) {
		targets = append(targets, &target{from: at, to: at, level: l})
	}
	from := t.From
	for _, to := range t.refined(thinned(edges, mostEdges)) {
		targets, from = append(targets, &target{from: from, to: to, level: l}), to
	}
	slices.SortStableFunc(targets, func(a, b *target) int { return cmp.Compare(a.to, b.to) })
	return targets
}

// refined adds edges so that no chance changes much from one to the next. They
// grow as powers of the time, and faster where parts wear out.
func (t *Transient) refined(edges []float64) (all []float64) {
	if len(edges) == 0 {
		return nil
	}
	const mostSteps = 24
	first, last, growth := (edges[0]-t.From)/4, edges[len(edges)-1]-t.From, 4.0
	if slices.ContainsFunc(t.classes, func(c *class) bool { return c.law.Life != nil && c.law.Life.Family != network.Exponential }) {
		first, growth = first/4, 1.25
	}
	growth = max(growth, math.Pow(last/first, 1.0/mostSteps))
	all = slices.Clone(edges)
	for length := last / growth; length >= first; length /= growth {
		if at := t.From + length; at > t.From {
			all = append(all, at)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}
