package rare

import (
	"errors"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// A cluster is the parts of a snapshot that crews or standby tie together. Their
// state at an instant comes from a history on a [coupledLine], in which each part
// is either left to itself or has its last failure added at some lag before the instant.
//
// A failure that is added with the density q counts q over the part's hazard rate,
// whatever the other parts have done. So the density of the whole mixture, over the
// network's own, is a product with a factor for each part: the balance heuristic.
// A third of the draws force nothing, so no weight exceeds 3.
type cluster struct {
	*coupled
	system *system
	// indices has each part's number in the snapshots' system.
	indices []int32
	lags    [][]lag
	// ranks has the place of the first of the tiers that each part is in, or else their number.
	tiers []tier
	ranks []int
	// watched says that a history counts only if the network has been up throughout.
	watched bool
	// steady says that it is in its long run, which takes the warm-up to reach at
	// about so many events in a unit of time.
	steady            bool
	warmup, eventRate float64
}

// forcedShares are the chances that a part is forced, in the components of the mixture.
var forcedShares = [...]float64{0, 0.3, 0.75}

// newCluster returns nil if no part depends on another.
func newCluster(all *system, timetable *renewal.Timetable, want purpose) (*cluster, error) {
	net := all.net
	// Which of several hot, parallel links are in use bears on nothing.
	standby := slices.DeleteFunc(slices.Clone(net.Standby), func(set network.Standby) bool {
		return set.Dormant == 1 && len(set.Links) > 0 && renewal.Interchangeable(net, set)
	})
	if len(all.parts) > mostBalanced && (all.crews > 0 || len(standby) > 0 || want.follows()) {
		return nil, errTooManyStates // before the lags, which take the square of their number
	}
	if err := checkStandby(net, standby, timetable, want); err != nil {
		return nil, err
	}
	sets, err := all.standbySets(standby)
	if err != nil {
		return nil, err
	}
	c := &cluster{indices: tiedParts(all, sets, want.follows()), watched: want.first, steady: want.periods[0] == longRun}
	if len(c.indices) == 0 {
		return nil, nil
	}
	c.system, c.coupled = &system{net: net, dead: all.dead, crews: all.crews}, &coupled{travel: net.TravelTime}
	for _, i := range c.indices {
		p := all.parts[i]
		if err := checkTied(p, timetable, net.TravelTime, want); err != nil {
			return nil, err
		}
		if !want.follows() {
			p.members = nil // so its line need not keep a world up to date
		}
		c.system.parts, c.parts = append(c.system.parts, p), append(c.parts, coupledPart{law: p.law, warmed: true, order: 1})
	}
	if err := c.addSets(sets); err != nil {
		return nil, err
	}
	for i := range int32(len(c.parts)) {
		c.lags = append(c.lags, c.lagsOf(i, want.periods[len(want.periods)-1].to))
	}
	tracked := make([]bool, len(c.parts))
	for k, i := range c.indices {
		tracked[k] = slices.ContainsFunc(sets, func(set coupledSet) bool { return set.swayedBy(i, all.parts[i].law) })
	}
	c.listTiers(tracked)
	if c.steady {
		return c, c.findWarmup(standby)
	}
	return c, nil
}

// checkStandby returns an error if a line would not arrange the sets as the failure process does.
func checkStandby(net *network.Network, sets []network.Standby, timetable *renewal.Timetable, want purpose) error {
	// outside lists what is held for reasons that a line does not follow.
	var outside []world.Part
	for _, slot := range timetable.Slots {
		outside = append(outside, slot.Part)
	}
	for _, g := range net.Groups {
		if neverUp(g.Law) {
			outside = append(outside, renewal.Members(g)...)
		}
	}
	for _, set := range sets {
		if want.follows() && !renewal.Interchangeable(net, set) {
			return errRolesMatter
		}
		for _, member := range renewal.InStandby(set) {
			for _, part := range withEnds(net, member) {
				spare := part != member && slices.ContainsFunc(sets, func(other network.Standby) bool { return slices.Contains(other.Nodes, part.Index()) })
				if spare || slices.Contains(outside, part) || neverUp(renewal.LawOf(net, part)) {
					return errors.New("spares take over for maintenance, or for other spares")
				}
			}
		}
	}
	if want.follows() && len(outside) > 0 {
		return errors.New("maintenance may begin the first outage")
	}
	return nil
}

// tiedParts returns those that need a crew or bear on who is in use, or else all.
func tiedParts(s *system, sets []coupledSet, all bool) (tied []int32) {
	for i := range int32(len(s.parts)) {
		p := &s.parts[i]
		if all || p.crewed || slices.ContainsFunc(sets, func(set coupledSet) bool {
			return slices.Contains(set.members, i) || set.swayedBy(i, p.law)
		}) {
			tied = append(tied, i)
		}
	}
	return tied
}

// checkTied returns an error if a part's added failures could have weights that are
// both large and seldom.
func checkTied(p part, timetable *renewal.Timetable, travel *network.Dist, want purpose) error {
	switch law := renewal.LengthenedLaw(p.law, p.travel(travel)); {
	case law.Life == nil || !duration.HasHazard(law.Life) || !renewal.Diffuse(law.Life):
		return errNoHazard
	case p.holdup > 0 || renewing(timetable, p) != nil:
		return errors.New("a part that bears on crews or spares has a battery, or is renewed")
	case law.Repair != nil && duration.HeavyTailed(law.Repair):
		return errors.New("a part that bears on crews or spares has repairs with a heavy tail")
	case want.periods[0] == longRun:
		return nil
	}
	cycle := renewal.NewCycle(p.law, p.travel(travel), 0)
	for _, in := range want.periods {
		if cycle.BetweenLives(p.law.Age, in.from, in.to) || !renewal.Resolves(p.law.Life.Mean, in.to-in.from) {
			return errSpikes
		}
	}
	return nil
}

// addSets renumbers the sets. What all members need alike is left out of their needs.
func (c *cluster) addSets(sets []coupledSet) error {
	renumber := func(parts []int32) (kept []int32) {
		for _, i := range parts {
			if k := slices.Index(c.indices, i); k >= 0 {
				kept = append(kept, int32(k))
			}
		}
		return kept
	}
	// A weight goes as this power of an exponential lag, at most. Its relative
	// variance is then 20, and it grows fourfold with each further one.
	const mostPower = 3
	for _, set := range sets {
		set.members = renumber(set.members)
		var powers []float64
		for k, i := range set.members {
			p := &c.parts[i]
			p.dormant, p.needs = set.dormant, renumber(set.needs[k])
			if p.law.Repair != nil {
				if err := p.setOrder(renewal.LengthenedLaw(p.law, c.travel)); err != nil {
					return err
				}
			}
			powers = append(powers, p.order-1)
		}
		if slices.Max(powers)*float64(len(set.members)-set.active) > mostPower {
			return errors.New("spares that have hardly aged fail only in repairs too long to be drawn")
		}
		c.sets = append(c.sets, set)
	}
	return nil
}

// lengthened returns a part's law, with its journey counted in its repair.
func (c *cluster) lengthened(i int32) *network.Law {
	return renewal.LengthenedLaw(c.parts[i].law, c.system.parts[i].travel(c.travel))
}

func (c *cluster) meanJob(i int32) float64 {
	law := c.lengthened(i)
	if law.Repair == nil {
		return math.Inf(1)
	}
	return law.Repair.Mean
}

func (c *cluster) findWarmup(standby []network.Standby) error {
	alone := *c.system.net
	alone.Nodes, alone.Links, alone.Groups = slices.Clone(alone.Nodes), slices.Clone(alone.Links), slices.Clone(alone.Groups)
	alone.Standby, alone.Maintenance = standby, nil
	causes := renewal.CausesOf(c.system.net)
	keep := func(law **network.Law, cause int) {
		if !slices.ContainsFunc(c.system.parts, func(p part) bool { return p.cause == cause }) {
			*law = nil
		}
	}
	for i := range alone.Nodes {
		keep(&alone.Nodes[i].Law, causes.Part(world.Node(i)))
	}
	for i := range alone.Links {
		keep(&alone.Links[i].Law, causes.Part(world.Link(i)))
	}
	for i := range alone.Groups {
		keep(&alone.Groups[i].Law, causes.Group(i))
	}
	scale := renewal.Scales(&alone, nil)
	c.warmup = scale.Warmup
	if scale.Unsettled {
		c.warmup = scale.Settling
	}
	for i, p := range c.parts {
		if p.law.Repair == nil {
			return errNoLongRun
		}
		// A failure that could count as added must lie within the run, even if the start is exact.
		c.warmup = max(c.warmup, c.reach(int32(i)))
	}
	c.eventRate = c.followedRate(c.warmup)
	if 0x1p-51*c.warmup > scale.Briefest/1e4 {
		return errTooBrief
	}
	return nil
}

// meanSpeed returns roughly that at which a part ages. Members take turns, each for its life.
func (c *cluster) meanSpeed(i int32) float64 {
	for _, set := range c.sets {
		if !slices.Contains(set.members, i) {
			continue
		}
		lives := 0.0
		for _, j := range set.members {
			lives += c.parts[j].law.Life.Mean
		}
		return min(1, set.dormant+float64(set.active)*c.parts[i].law.Life.Mean/lives)
	}
	return 1
}

// meanCycle returns roughly the time from one of a part's failures to the next.
func (c *cluster) meanCycle(i int32) float64 {
	return c.parts[i].law.Life.Mean/c.meanSpeed(i) + c.meanJob(i)
}

// drawsPerRun returns the number of draws that take about as long as the plain
// run from which they branch.
func (c *cluster) drawsPerRun() float64 {
	const eventsPerDraw = 40
	return math.Ceil(2 * c.warmup * c.eventRate / (eventsPerDraw + c.marginEvents(c.warmup)))
}
