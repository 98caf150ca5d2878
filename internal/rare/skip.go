package rare

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
)

// A tier is the quickest few parts of a [cluster], whose changes a history may skip.
//
// While they can neither delay a slower part nor change its role, they run on by
// themselves, and forget their state. So a history need follow them only for their
// settling time before the next change of a slower part. That is exact but for a share
// of e⁻²⁰, and makes a history's work go with its slow parts.
type tier struct {
	// part is the one that it adds to the tier before it.
	part int32
	// margin is the settling time, and the longest lag at which a failure counts as added.
	settling, margin float64
	// load is the crews' work that they bring, and rate their changes in a unit of time.
	load, rate float64
	// from is the length of history from which it is skipped at all. Each of its
	// parts will then have failed many times by itself.
	from float64
}

const tierMemories = 20

// listTiers leaves out the parts that are tracked, as they bear on the others' roles.
func (c *cluster) listTiers(tracked []bool) {
	var order []int32
	for i, p := range c.parts {
		if !tracked[i] && p.law.Repair != nil && !c.watched {
			order = append(order, int32(i))
		}
	}
	cycle := func(i int32) float64 { return c.parts[i].law.Life.Mean + c.meanJob(i) }
	slices.SortStableFunc(order, func(i, j int32) int { return cmp.Compare(cycle(i), cycle(j)) })
	c.ranks = slices.Repeat([]int{len(order)}, len(c.parts))
	var t tier
	reach := 0.0
	for k, i := range order {
		c.ranks[i], t.part, reach = k, i, max(reach, c.reach(i))
		if c.system.parts[i].crewed {
			t.load += c.meanJob(i) / cycle(i)
		}
		for _, j := range order[:k+1] {
			t.settling = max(t.settling, tierMemories*c.memory(j, order[:k+1], t.load))
		}
		t.margin, t.rate, t.from = t.settling+reach, t.rate+2/cycle(i), 5*tierMemories*cycle(i)
		c.tiers = append(c.tiers, t)
	}
}

// mostLoad is the most work for each free crew at which a tier is skipped.
const mostLoad = 0.5

// memory returns the time over which a part of a tier with some load forgets its state.
func (c *cluster) memory(i int32, tier []int32, load float64) float64 {
	law := c.lengthened(i)
	memory := renewal.Forgetting(law)
	queues := slices.ContainsFunc(tier, func(j int32) bool { return j != i && c.system.parts[j].crewed })
	if queues && c.system.parts[i].crewed {
		idle := 1 - math.Sqrt(min(load, mostLoad)) // as for the relaxation time of a queue
		memory = max(memory, law.Repair.Mean/(idle*idle))
	}
	for _, set := range c.sets {
		if !slices.Contains(set.members, i) {
			continue
		}
		// A spare forgets at the speed at which it ages, and members that take turns
		// forget whose turn it is only in a round of their cycles.
		turns := slices.ContainsFunc(set.members, func(j int32) bool { return j != i && slices.Contains(tier, j) })
		memory = max(memory, law.Repair.Mean)
		if turns || law.Life.Family != network.Exponential {
			memory = max(memory, law.Life.Mean+law.Repair.Mean) * float64(len(set.members)) / cmp.Or(set.dormant, 1)
		}
	}
	return memory
}

// reach returns a time that a part's lags hardly ever exceed, unless they may be any.
func (c *cluster) reach(i int32) float64 {
	longest := c.meanJob(i)
	for _, l := range c.lags[i] {
		if l.kind != anyTime {
			longest = max(longest, l.scale)
		}
	}
	return tierMemories * longest
}

// longestLag returns that at which a part's failure counts as added, in a history
// of some length. What lies further back may have been skipped.
func (c *cluster) longestLag(i int32, length float64) float64 {
	if k := c.ranks[i]; k < len(c.tiers) && c.tiers[k].from < length {
		return c.reach(i)
	}
	return math.Inf(1)
}

// followedRate returns roughly the changes in a unit of time that a history of
// some length does not skip.
func (c *cluster) followedRate(length float64) (rate float64) {
	own := func(i int32) float64 { return 2 / c.meanCycle(i) }
	for i, k := range c.ranks {
		if k == len(c.tiers) {
			rate += own(int32(i))
		}
	}
	for _, t := range slices.Backward(c.tiers) {
		share := 1.0
		if t.from < length && t.load <= mostLoad*float64(c.system.crews) {
			share = min(1, t.settling*(rate+1/length))
		}
		rate += share * own(t.part)
	}
	return rate
}

// marginEvents returns about the changes that are followed before each instant.
func (c *cluster) marginEvents(length float64) (events float64) {
	for _, t := range c.tiers {
		if t.from < length {
			events += 2 * t.margin / c.meanCycle(t.part)
		}
	}
	return events
}

// skip moves the line on towards a time, if some tier can be left out until then.
func (c *cluster) skip(l *coupledLine, until, length float64) {
	if len(c.tiers) == 0 || c.tiers[0].from >= length {
		return
	}
	l.s.work++
	next := math.Inf(1) // the first change of a slower part
	for i, k := range c.ranks {
		if k == len(c.tiers) {
			next = min(next, l.due(int32(i)))
		}
	}
	for k, t := range slices.Backward(c.tiers) {
		// A skip takes about as long as a few changes.
		const worthwhile = 4
		to := min(next-t.settling, until-t.margin)
		if t.from < length && (to-l.now())*t.rate > worthwhile && c.runsAlone(l, k) {
			l.pause(to, func(i int32) bool { return c.ranks[i] <= k })
			return
		}
		next = min(next, l.due(t.part))
	}
}

// runsAlone reports whether a tier can do nothing to the slower parts until one of those changes.
func (c *cluster) runsAlone(l *coupledLine, tier int) bool {
	free := c.system.crews
	for i, clock := range l.clocks {
		if c.ranks[i] > tier && clock.waits {
			return false
		}
		if c.ranks[i] > tier && clock.failed && c.system.parts[i].crewed {
			free--
		}
	}
	if c.tiers[tier].load > mostLoad*float64(free) {
		return false
	}
	for _, set := range c.sets {
		inUse := slices.ContainsFunc(set.members, func(i int32) bool { return c.ranks[i] <= tier && !l.clocks[i].spare })
		ready := slices.ContainsFunc(set.members, func(i int32) bool { return c.ranks[i] > tier && l.clocks[i].spare && !l.clocks[i].failed })
		if inUse && ready {
			return false
		}
	}
	return true
}

// due returns the time of a part's next change, which is +Inf while it waits or does not age.
func (l *coupledLine) due(i int32) float64 {
	switch c := &l.clocks[i]; {
	case c.waits || !c.failed && c.speed == 0:
		return math.Inf(1)
	case c.failed:
		return c.done
	default:
		return c.since + (c.life-c.age)/c.speed
	}
}

// pause moves the clock on to a time, with some parts standing still until then.
// No other part may be due before it.
func (l *coupledLine) pause(until float64, still func(int32) bool) {
	gap := until - l.now()
	for i := range int32(len(l.clocks)) {
		if c := &l.clocks[i]; still(i) {
			l.s.work += stepsPerEvent
			l.s.cal.Cancel(c.event)
			c.since, c.done, c.last.time = c.since+gap, c.done+gap, c.last.time+gap
			c.event = l.s.cal.At(max(until, l.due(i)), 0, l, int(i))
		}
	}
	l.s.cal.Advance(until)
}
