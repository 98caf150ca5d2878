package rare

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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

// A way is a component of the mixture: one outage in a target, or a number of
// them, which may be 0.
type way struct {
	target  *target
	outages int
}

const (
	// mostForced is the most outages that one draw forces.
	mostForced = 8
	// mostEntries bounds the table of cuts by targets to some 50 MB.
	mostEntries = 3_000_000
	// mostUneven is the greatest [class.unevenness] of a cut that matters. A pilot
	// then meets its large weights a hundred times.
	mostUneven = 300
)

// mix sets the chances of the mixture.
func (t *Transient) mix(ctx context.Context) error {
	t.listQueues()
	var limits []float64
	for _, a := range t.Asks {
		if a.Kind == Breach {
			limits = append(limits, a.Limit)
		}
	}
	slices.Sort(limits)
	limits = thinned(slices.Compact(limits), 6)
	if err := t.addLevels(ctx, append([]float64{0}, limits...)); err != nil {
		return err
	}
	if len(t.levels) == 0 {
		return errors.New("the chance of an outage is below 1e-278")
	}
	if err := t.addLevels(ctx, t.steps(limits)); err != nil {
		return err
	}
	t.shareLevels(limits)
	chances := []float64{plainShare}
	t.ways = []way{{}}
	for _, l := range t.levels {
		for _, g := range l.targets {
			t.ways, chances = append(t.ways, way{g, 1}), append(chances, l.chances[1]*g.chance)
		}
	}
	for k, chance := range t.several {
		t.ways, chances = append(t.ways, way{nil, k + 2}), append(chances, chance)
	}
	t.wayPicks = newDiscrete(chances)
	return nil
}

// thinned returns at most so many of some sorted numbers, with the first and the last.
func thinned(all []float64, most int) (kept []float64) {
	if len(all) <= most {
		return all
	}
	for k := range most {
		kept = append(kept, all[k*(len(all)-1)/(most-1)])
	}
	return kept
}

// steps returns holds below the greatest limit, if one outage seldom passes it.
// Each is about e² times as rare as the last.
func (t *Transient) steps(limits []float64) (holds []float64) {
	const mostSteps = 12
	if len(limits) == 0 {
		return nil
	}
	limit, steps := limits[len(limits)-1], float64(mostSteps)
	if last := t.levels[len(t.levels)-1]; last.hold == limit {
		steps = min(steps, math.Ceil(math.Log(t.levels[0].outages/last.outages)/2))
	}
	for k := 1.0; k < steps; k++ {
		holds = append(holds, limit*k/steps)
	}
	return holds
}

// shareLevels divides the forced draws among the levels and the numbers of outages.
func (t *Transient) shareLevels(limits []float64) {
	one, limit := 1-plainShare, 0.0
	if len(limits) > 0 {
		limit = limits[len(limits)-1]
	}
	// Where one outage seldom breaks a limit, several together may do so more often.
	if last := t.levels[len(t.levels)-1]; last.hold < limit || last.outages < t.levels[0].outages/10 {
		for outages := 2; outages <= mostForced; outages++ {
			t.several = append(t.several, 1/float64(outages))
		}
		one /= 2
		floats.Scale(one/floats.Sum(t.several), t.several)
	}
	for outages := 1; outages <= 1+len(t.several); outages++ {
		shares := make([]float64, len(t.levels))
		for k, l := range t.levels {
			switch {
			case outages > 1: // as one of so many that share the limit at random
				shares[k] = math.Pow(1-0.9*l.hold/limit, float64(outages-1))
			case k == 0 || slices.Contains(limits, l.hold):
				shares[k] = 1
			default:
				shares[k] = 1 / float64(len(t.levels))
			}
		}
		for k, l := range t.levels {
			l.chances[outages] = shares[k] / floats.Sum(shares)
		}
	}
	for _, l := range t.levels {
		l.chances[1] *= one
	}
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

// masses are a cut's rough shares in what can be asked of a target: its chance of
// being down, and the number of its outages that end there.
type masses struct{ down, ends float64 }

// of returns the mass that counts for an ask.
func (m masses) of(a Ask, g *target, from float64) float64 {
	switch instant := g.from == g.to; {
	case instant && g.to == a.To && a.Kind != DownShare:
		return m.down
	case instant || g.from >= a.To || a.Kind == DownAt:
		return 0
	case a.Kind == Failed:
		return m.ends
	}
	return m.down * (g.to - g.from) / (a.To - from)
}

func (t *Transient) presences(g *target) (all []presence) {
	for k, c := range t.classes {
		from, to := g.from-c.holdup, g.to-c.holdup
		switch l := g.level.leads[k]; {
		case c.once:
			all = append(all, presence{down: c.fails(to)})
		case l == nil:
			all = append(all, presence{rate: c.rate(from, to)})
		default:
			_, down := l.at(max(0, (from+to)/2))
			all = append(all, presence{c.rate(from-2*l.rest, to), down})
		}
	}
	return all
}

func (t *Transient) massesOf(g *target, n int32) (m masses) {
	length := g.to - g.from
	width, alone, crewed, rates := length/g.cells(n), 1.0, 1.0, 1.0
	for _, i := range t.cuts[n] {
		k := t.classOf[i]
		if c := t.classes[k]; c.crewed {
			crewed, rates = crewed*g.touch(c, k, width), rates*g.classes[k].rate
		} else {
			alone *= g.touch(c, k, width)
		}
	}
	m = masses{alone * crewed, alone * crewed * length * g.level.endings[n]}
	for _, b := range g.level.backlogsOf(n)[1:] {
		if b.queue.length <= g.to {
			m.down, m.ends = m.down+alone*rates*b.down, m.ends+alone*rates*b.ends*length
		}
	}
	return m
}

// weigh gives the level's targets and cuts their chances, and drops the targets
// that have none. Each ask has a share of the draws, which it spends as its masses lie.
func (t *Transient) weigh(ctx context.Context, l *level, asks []Ask) error {
	all, sums := make([][]masses, len(l.targets)), make([]masses, len(l.targets))
	for k, g := range l.targets {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		g.classes, all[k] = t.presences(g), make([]masses, len(t.cuts))
		for n := range t.cuts {
			m := t.massesOf(g, int32(n))
			all[k][n], sums[k] = m, masses{sums[k].down + m.down, sums[k].ends + m.ends}
		}
	}
	// An instant counts only for the asks that end at it.
	every, endingAt := make([]int, len(asks)), map[float64][]int{}
	for i, a := range asks {
		every[i], endingAt[a.To] = i, append(endingAt[a.To], i)
	}
	asksOf := func(g *target) []int {
		if g.from == g.to {
			return endingAt[g.to]
		}
		return every
	}
	totals := make([]float64, len(asks))
	for k, g := range l.targets {
		for _, i := range asksOf(g) {
			totals[i] += sums[k].of(asks[i], g, t.From)
			if asks[i].Kind == Failed {
				l.outages = max(l.outages, totals[i])
			}
		}
	}
	shares, byCut := askShares(totals), make([]float64, len(t.cuts))
	var kept []*target
	var chances []float64
	for k, g := range l.targets {
		var worth masses
		for _, i := range asksOf(g) {
			if a := asks[i]; shares[i] > 0 {
				worth.down += shares[i] / totals[i] * masses{down: 1}.of(a, g, t.From)
				worth.ends += shares[i] / totals[i] * masses{ends: 1}.of(a, g, t.From)
			}
		}
		cuts := make([]float64, len(t.cuts))
		for n, m := range all[k] {
			cuts[n] = worth.down*m.down + worth.ends*m.ends
		}
		if sum := floats.Sum(cuts); sum > 0 {
			floats.Add(byCut, cuts)
			g.cuts, kept, chances = newDiscrete(hedged(cuts)), append(kept, g), append(chances, sum)
		}
	}
	if l.targets = kept; len(kept) == 0 {
		return nil
	}
	l.picks = newDiscrete(hedged(chances))
	earliest := math.Inf(1)
	for k, g := range slices.Backward(kept) {
		earliest = min(earliest, g.from)
		g.chance, g.earliest = l.picks.chances[k], earliest
	}
	if l.hold == 0 {
		t.findSpikes(byCut)
	}
	return t.even(byCut)
}

// askShares gives each ask some of the draws, and most to those that are
// furthest from 0 and 1, since the precision of a curve goes by them.
func askShares(totals []float64) []float64 {
	sizes, possible := make([]float64, len(totals)), 0.0
	for i, total := range totals {
		if total > math.Exp(leastLogMass) {
			sizes[i], possible = min(total, 1/(1+total)), possible+1
		}
	}
	if possible == 0 {
		return sizes
	}
	norm := floats.Norm(sizes, 2)
	for i, size := range sizes {
		if size > 0 {
			sizes[i] = 0.35/possible + 0.65*(size/norm)*(size/norm)
		}
	}
	return sizes
}

// hedged returns chances that mostly follow some masses, and partly their roots
// in case a mass is too low.
func hedged(masses []float64) []float64 {
	chances := make([]float64, len(masses))
	for i, mass := range masses {
		chances[i] = math.Sqrt(mass)
	}
	floats.Scale(0.15/floats.Sum(chances), chances)
	sum := floats.Sum(masses)
	for i, mass := range masses {
		chances[i] += 0.85 * (mass / sum)
	}
	return chances
}

// even returns an error if forcing would too seldom bring down cuts that matter.
func (t *Transient) even(shares []float64) error {
	byClass, lost := make([]float64, len(t.classes)), 0.0
	for k, c := range t.classes {
		byClass[k] = c.unevenness(t.horizon)
	}
	for n, cut := range t.cuts {
		unevenness := 1.0
		for _, i := range cut {
			unevenness *= byClass[t.classOf[i]]
		}
		if unevenness > mostUneven {
			lost += shares[n]
		}
	}
	if lost > missedShare {
		return errors.New("some repaired parts fail too regularly, or too much in bursts, to be forced")
	}
	return nil
}
