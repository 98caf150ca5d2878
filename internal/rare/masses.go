package rare

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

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
