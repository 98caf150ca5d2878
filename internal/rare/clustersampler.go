package rare

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/sim"
)

// A clusterSampler draws a [cluster]'s states, and leaves each on its line. In the
// long run its histories branch off a plain one, so that a sample needs one warm-up.
type clusterSampler struct {
	coupledLine
	of *cluster
	// plain is that run, which goes on by step between draws.
	plain coupledLine
	step  float64

	added []addedFailure
	draws int
	// length is that of the histories, or of the warm-up.
	length float64
	// weight is that of the last draw.
	weight float64
	saved  []coupledClock
}

type addedFailure struct {
	part     int32
	lag, job float64
	// number is its place among the part's failures.
	number int
}

func (c *cluster) newSampler() *clusterSampler {
	line := func() coupledLine { return newCoupledLine(c.coupled, newTimeline(c.system.newState())) }
	return &clusterSampler{coupledLine: line(), of: c, plain: line()}
}

// begin starts a sample of so many draws. It reports false if spend did.
func (c *clusterSampler) begin(seeds sim.Seeds, draws int, spend func(int64) bool) bool {
	c.s.random, c.s.work = seeds.Stream("cluster", 0), 0
	c.draws = c.s.random.IntN(len(forcedShares))
	if !c.of.steady {
		return true
	}
	c.plain.s.random, c.plain.s.work, c.step = seeds.Stream("cluster", 1), 0, c.of.warmup/float64(draws)
	c.length = c.of.warmup
	c.restart()
	c.plain.startSteady()
	for i := range c.plain.clocks {
		c.plain.clocks[i].failures = 0 // one from before the start has no known age
	}
	return c.run(&c.plain, c.of.warmup, spend)
}

// run reports false if spend did, or if the network is watched and went down.
func (c *clusterSampler) run(l *coupledLine, until float64, spend func(int64) bool) bool {
	for {
		if c.of.watched && !l.up() || l.s.work >= pollEvery && !l.s.pay(spend) {
			return false
		}
		c.of.skip(l, until, c.length)
		if l.s.cal.Next() > until {
			l.s.cal.RunUntil(until)
			return true
		}
		l.s.cal.Step()
	}
}

// draw returns the weight of a state at a reading of the clock, or in the long
// run. It is 0 if the added failures did not come about as their parts' last.
func (c *clusterSampler) draw(time float64, calm *calmShare, spend func(int64) bool) float64 {
	c.draws++
	share := forcedShares[c.draws%len(forcedShares)]
	c.weight = 0
	if c.history(share, time, spend) {
		c.weight = 1 / c.density(time)
	}
	if share == 0 {
		calm.of++
		if c.weight > 0 && !slices.Contains(c.s.down, true) {
			calm.draws++
		}
	}
	c.s.work += c.plain.s.work + int64(stepsPerEvent*len(c.parts))
	c.plain.s.work = 0
	c.s.pay(spend)
	return c.weight
}

func (c *clusterSampler) history(share, time float64, spend func(int64) bool) (ok bool) {
	if !c.of.steady {
		c.length = time
	}
	c.pickFailures(share, time)
	if slices.ContainsFunc(c.added, func(a addedFailure) bool { return a.lag > c.of.longestLag(a.part, c.length) }) {
		return false
	}
	lead := 0.0
	if len(c.added) > 0 {
		lead = c.added[0].lag
	}
	if c.of.steady {
		// Any instant of the long run will do, so this one is where the lags put it.
		ok, time = c.run(&c.plain, c.plain.now()+c.step, spend), lead
		c.branch(&c.plain)
	} else {
		ok = lead <= time
		c.startAllUp()
	}
	for k := 0; ok && k < len(c.added); k++ {
		ok = c.run(&c.coupledLine, time-c.added[k].lag, spend) && c.add(&c.added[k])
	}
	return ok && c.run(&c.coupledLine, time, spend) &&
		!slices.ContainsFunc(c.added, func(a addedFailure) bool { return c.clocks[a.part].failures != a.number })
}

// onward runs on from a drawn state, and returns the time until the network is down.
// That is +Inf beyond a limit, or if spend reports false. What is left of each life is
// drawn anew, so that draws from one plain run do not share it.
func (c *clusterSampler) onward(limit float64, spend func(int64) bool) float64 {
	start := c.now()
	for i := range int32(len(c.clocks)) {
		if age := c.ageOf(i); !c.clocks[i].failed {
			c.s.cal.Cancel(c.clocks[i].event)
			c.live(i, age, duration.Rest(c.parts[i].law.Life, age, &c.s.random))
		}
	}
	defer c.s.pay(spend)
	for c.up() {
		if c.s.cal.Next()-start > limit || c.s.work >= pollEvery && !c.s.pay(spend) {
			return math.Inf(1)
		}
		c.s.cal.Step()
	}
	return c.now() - start
}

// pickFailures lists them, the earliest first.
func (c *clusterSampler) pickFailures(share, time float64) {
	r := &c.s.random
	c.added = c.added[:0]
	for i := range int32(len(c.parts)) {
		if r.Float64() >= share {
			continue
		}
		a := addedFailure{part: i}
		a.lag, a.job = c.drawLag(i, time)
		c.added = append(c.added, a)
	}
	slices.SortFunc(c.added, func(a, b addedFailure) int { return cmp.Compare(b.lag, a.lag) })
}

// add reports false if the part cannot fail now.
func (c *clusterSampler) add(a *addedFailure) bool {
	clock, uncovered := &c.clocks[a.part], c.parts[a.part].law.Uncovered
	if clock.failed || clock.speed == 0 {
		return false
	}
	c.s.work += 2 * stepsPerEvent
	c.s.cal.Cancel(clock.event)
	c.fail(a.part, a.job, 0, c.s.random.Float64() < raised(uncovered, 1-uncovered, leastUnhandled))
	c.rearrange()
	a.number = clock.failures
	return true
}

// density returns that of the mixture at the history just drawn, over the network's own.
func (c *clusterSampler) density(time float64) (density float64) {
	var products [len(forcedShares)]float64
	for k := range products {
		products[k] = 1
	}
	for i := range int32(len(c.parts)) {
		ratio := c.ratio(i, time)
		for k := 1; k < len(products); k++ {
			products[k] *= 1 - forcedShares[k] + forcedShares[k]*ratio
		}
	}
	for _, product := range products {
		density += product / float64(len(products))
	}
	return density
}

// ratio returns the density with which a part's last failure would be added, over
// that with which it comes by itself.
func (c *clusterSampler) ratio(i int32, time float64) (ratio float64) {
	clock, law := &c.clocks[i], c.parts[i].law
	if before := c.now() - clock.last.time; clock.failures > 0 && before <= c.of.longestLag(i, c.length) {
		ratio = c.of.lagDensity(i, time, before, clock.job)
	}
	if ratio == 0 {
		return 0
	}
	own, other := 1-law.Uncovered, law.Uncovered
	if clock.unhandled {
		own, other = other, own
	}
	c.s.work += 2 * stepsPerEvent
	return ratio * raised(own, other, leastUnhandled) / own / (clock.last.speed * duration.Rate(law.Life, clock.last.age))
}

// hazard returns the rate at which a part would fail now.
func (c *clusterSampler) hazard(i int32) float64 {
	if clock := &c.clocks[i]; !clock.failed && clock.speed > 0 {
		return clock.speed * duration.Rate(c.parts[i].law.Life, c.ageOf(i))
	}
	return 0
}

// suppose calls look with a part's state changed, and the spares rearranged. The
// line can then be looked at, but no longer run.
func (c *clusterSampler) suppose(i int32, failed bool, look func()) {
	unhandled := c.unhandled
	c.saved, c.unhandled = append(c.saved[:0], c.clocks...), nil
	c.clocks[i].failed = failed
	c.s.set(i, failed)
	c.rearrange()
	look()
	c.s.set(i, !failed)
	copy(c.clocks, c.saved)
	c.unhandled = unhandled
}

// A calmShare counts the draws that had every part working, of those that forced nothing.
type calmShare struct{ draws, of int }

// tooLow reports whether they are under 1%. Only failures are forced, so states
// with fewer than usual would then be met too seldom to show.
func (c calmShare) tooLow() bool { return 100*c.draws < c.of }

// branch takes up another line's state, with the clock at 0. No part has a battery.
func (l *coupledLine) branch(from *coupledLine) {
	l.s.cal.Reset()
	l.busy, l.waiting, l.unhandled = from.busy, append(l.waiting[:0], from.waiting...), append(l.unhandled[:0], from.unhandled...)
	for i := range int32(len(l.clocks)) {
		c := &l.clocks[i]
		*c = from.clocks[i]
		c.event, c.done, c.last.time = sim.Event{}, c.done-from.now(), c.last.time-from.now()
		l.s.set(i, c.failed)
		if age := from.ageOf(i); !c.failed {
			l.live(i, age, c.life-age)
		} else if !c.waits {
			c.event = l.s.cal.At(c.done, 0, l, int(i))
		}
	}
}
