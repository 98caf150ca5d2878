package markov

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A reading says what a curve makes of a reward that states earn.
type reading int

const (
	atInstant    reading = iota // the reward is 1 in down states: its mean at t
	meanSoFar                   // the same, averaged over [0, t]
	failureSoFar                // the reward is the kill rate: its integral over [0, t]
)

// transient reads a curve from the start at the given times.
//
// Uniformisation serves every time once the chain has forgotten its start,
// however late. Where rates lie so far apart that this takes too many steps,
// the later times come from a series in the resolvent.
func (g *generator) transient(ctx context.Context, how reading, reward, times []float64) ([]Probability, error) {
	work := g.newWorkCounter(ctx)
	w := newWalk(g, how, reward)
	size := int64(len(g.moves) + 4*g.states())
	limit := float64(min(max(3000, 2e7/size), g.budget.Work/size/2))
	// Where a series needs iteration and the modes are slow, the walk is the better
	// hope, if it can last for some hundreds of the longest stays.
	if most := float64(g.budget.Work / size / 2); g.depth > 0 && !g.direct && 200*w.rate < most*slices.Min(g.exit) {
		limit = most
	}
	steps := 0.0
	for _, t := range times {
		// A chain with unrepaired parts never forgets, so do not wait for that.
		if need := g.reach(w.rate * t); need <= limit || len(g.blocks) == 2 {
			steps = max(steps, min(need, limit))
		}
	}
	if err := w.run(int(steps), work); err != nil {
		return nil, err
	}
	curve := make([]Probability, len(times))
	var late []int
	for i, t := range times {
		switch {
		case t == 0 && how == meanSoFar:
			curve[i] = Probability{Up: w.seen[0].up, Down: w.seen[0].down}
		case w.settled || g.reach(w.rate*t) <= steps:
			curve[i] = w.at(t)
		default:
			late = append(late, i)
		}
	}
	slices.SortFunc(late, func(i, j int) int { return cmp.Compare(times[j], times[i]) })
	var series *chebyshev
	for _, i := range late {
		if series == nil || !series.covers(times[i]) {
			var err error
			series, err = newChebyshev(g, reward, times[i], work)
			if err != nil {
				return nil, err
			}
		}
		curve[i] = series.at(how, times[i])
	}
	return curve, nil
}

// reach is a count that a Poisson variable with this mean all but never
// exceeds, even when weighted by a power of itself as high as maxParts, or as
// the number of moves that it takes to reach a state.
func (g *generator) reach(mean float64) float64 {
	return math.Ceil(mean+8*math.Sqrt(mean)+40) + float64(g.depth)
}

// A pair holds a value for being up and one for being down.
type pair struct{ up, down float64 }

// A walk is the chain in uniform steps, which come at the instants of a
// Poisson process.
type walk struct {
	g    *generator
	how  reading
	rate float64
	// now holds, for each starting state, the mean reward after the steps so
	// far. up is the complement or, for failureSoFar, the chance of being alive.
	now []pair
	// seen[k] is the mean of now from the start after k steps, and before[k] the sum of seen[:k].
	seen, before []pair
	// settled says that the rest of seen follows from its last entry.
	settled bool
}

func newWalk(g *generator, how reading, reward []float64) *walk {
	// The margin lets every state stay put, so that the walk cannot be periodic.
	w := &walk{g: g, how: how, rate: 1.05 * slices.Max(g.exit), now: make([]pair, len(reward))}
	for s, r := range reward {
		w.now[s] = pair{1 - r, r}
		if how == failureSoFar {
			w.now[s].up = 1
		}
	}
	w.seen, w.before = []pair{w.fromStart()}, []pair{{}}
	return w
}

func (w *walk) fromStart() (mean pair) {
	for _, s := range w.g.start {
		mean.up += s.chance * w.now[s.state].up
		mean.down += s.chance * w.now[s.state].down
	}
	return mean
}

func (w *walk) run(steps int, work *workCounter) error {
	g, next, tick := w.g, make([]pair, len(w.now)), 1/w.rate
	for k := 0; k < steps && !w.settled; k++ {
		if err := work.spend(g, 0, g.states()); err != nil {
			return err
		}
		now := w.now
		for s, here := range now {
			idle := w.rate - g.exit[s]
			up, down := idle*here.up, idle*here.down
			for _, move := range g.moves[g.first[s]:g.first[s+1]] {
				rate, there := g.rates[move.rate()], now[move.target()]
				up += rate * there.up
				down += rate * there.down
			}
			next[s] = pair{up * tick, down * tick}
		}
		w.now, next = next, now
		w.before = append(w.before, pair{w.before[k].up + w.seen[k].up, w.before[k].down + w.seen[k].down})
		w.seen = append(w.seen, w.fromStart())
		w.settled = w.forgotten()
	}
	return nil
}

// forgotten reports whether the ratio of down to up is the same from every
// starting state. A step only averages these ratios, so it then stays fixed.
func (w *walk) forgotten() bool {
	home := w.seen[len(w.seen)-1]
	if w.how == failureSoFar && home.up < 1e-280 {
		return true
	}
	ratio := home.down / home.up
	for _, p := range slices.Backward(w.now) {
		if !(math.Abs(p.down/p.up-ratio) <= 1e-11*ratio) {
			return false
		}
	}
	return true
}

// after returns the curve's value given k steps. Beyond those taken the walk
// must have settled, and then k need not be whole.
func (w *walk) after(k float64) pair {
	last := int(min(k, float64(len(w.seen)-1)))
	seen, before, more := w.seen[last], w.before[last], k-float64(last)
	switch {
	case w.how == atInstant:
		return seen
	case w.how == meanSoFar:
		return pair{before.up + more*seen.up, before.down + more*seen.down}
	case more == 0:
		return pair{seen.up, before.down / w.rate}
	}
	decay := more * math.Log1p(-w.hazard())
	return pair{seen.up * math.Exp(decay), before.down/w.rate - seen.up*math.Expm1(decay)}
}

// hazard is a settled walk's chance of ending at each step.
func (w *walk) hazard() float64 {
	last := w.seen[len(w.seen)-1]
	return last.down / last.up / w.rate
}

// at returns the curve's value at time t.
func (w *walk) at(t float64) Probability {
	mean := w.rate * t
	var sum pair
	if mean > 4*float64(len(w.seen))+5000 {
		// Every likely count is past the steps taken, where after is linear or
		// geometric in k. Its Poisson mean is then its value at one point.
		if h := w.hazard(); w.how == failureSoFar && h > 0 {
			mean *= h / -math.Log1p(-h)
		}
		sum = w.after(mean)
	} else {
		add := func(k, weight float64) {
			p := w.after(k)
			sum.up += weight * p.up
			sum.down += weight * p.down
		}
		mode := math.Floor(mean)
		for k, weight := mode, 1.0; k >= 0 && weight > 0; k, weight = k-1, weight*k/mean {
			add(k, weight)
		}
		for k, weight := mode+1, mean/(mode+1); k <= w.g.reach(mean); k, weight = k+1, weight*mean/(k+1) {
			add(k, weight)
		}
	}
	// The two sum to one, which scales the weights.
	total := sum.up + sum.down
	return Probability{Up: sum.up / total, Down: sum.down / total}
}
