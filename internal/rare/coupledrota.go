package rare

import (
	"cmp"
	"errors"
	"math"
	"math/bits"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// A rota is a stratum of maintenance that has spares take over. Which members
// are in use, and so how they age, then depends on the timetable, which must run
// through each draw's history.
type rota struct {
	timetable *renewal.Timetable
	stratum   *renewal.Stratum
	period    float64
	// holders lists, for each of the system's parts that is in a set, the slots
	// that keep it from serving.
	holders [][]int
}

// newRota returns nil if the timetable holds no member of a set, nor an end of one.
func newRota(net *network.Network, sys *system, c *coupled, timetable *renewal.Timetable, stratum *renewal.Stratum) (*rota, error) {
	r, held := &rota{timetable, stratum, timetable.Period(), make([][]int, len(sys.parts))}, false
	for _, set := range c.sets {
		for _, i := range set.members {
			needs := withEnds(net, sys.parts[i].members[0])
			for k, slot := range timetable.Slots {
				if slices.Contains(needs, slot.Part) {
					r.holders[i], held = append(r.holders[i], k), true
				}
			}
		}
	}
	if !held {
		return nil, nil
	}
	if net.Features()&network.Holdup != 0 {
		return nil, errors.New("spares take over for maintenance, beside batteries")
	}
	// Any part that delays a takeover bears on which members are in use.
	for i := range c.parts {
		c.parts[i].warmed = true
	}
	return r, nil
}

// holds reports whether maintenance keeps part i from serving.
func (r *rota) holds(a *renewal.Agenda, i int32) bool {
	return slices.ContainsFunc(r.holders[i], a.UnderWay)
}

// warmup returns a time in which maintenance makes the sets forget which members
// were in use, or +Inf. That is far sooner than their failures would.
//
// If so many periods with no failure lead every arrangement to the same one, so
// does any stretch that is one period longer. The warm-up has enough such
// stretches for all to be disturbed with a chance of e⁻²⁰, as is left of the
// start in any other warm-up. Members with ages forget only by failing.
func (r *rota) warmup(net *network.Network, sys *system, c *coupled) float64 {
	periods, bears := 0.0, make([]bool, len(c.parts))
	for _, set := range c.sets {
		periods = max(periods, r.periodsToMerge(set))
		for _, i := range set.members {
			if c.parts[i].law.Life.Family != network.Exponential {
				return math.Inf(1)
			}
			for _, j := range c.parts[i].needs {
				bears[j] = true
			}
		}
	}
	stretch, disturbed := (periods+1)*r.period, 0.0
	for i, p := range c.parts {
		if bears[i] || p.law.Uncovered > 0 {
			disturbed += stretch/p.law.Life.Mean + sys.parts[i].chance
		}
	}
	if !(disturbed < 1) {
		return math.Inf(1)
	}
	unspared := *net
	unspared.Standby = nil
	return renewal.Scales(&unspared, nil).Settling + stretch*math.Ceil(-20/math.Log(disturbed))
}

// periodsToMerge returns how many periods of the timetable lead every
// arrangement of a set to the same one, if nothing fails; or +Inf.
func (r *rota) periodsToMerge(set coupledSet) float64 {
	const mostMembers, mostSteps = 10, 10_000
	n, period := len(set.members), r.period
	if n > mostMembers || !(period*r.timetable.EventRate() < mostSteps) {
		return math.Inf(1)
	}
	var arrangements []uint // each has a bit for each member in use
	for inUse := range uint(1) << n {
		if bits.OnesCount(inUse) == set.active {
			arrangements = append(arrangements, inUse)
		}
	}
	a, random := r.timetable.NewAgenda(), sim.Seeds{}.Stream("any phase", 0)
	a.StartAnywhere(&random)
	for now := 0.0; now < float64(n)*period; a.Step(func(int, bool) {}) {
		held := uint(0)
		for k, i := range set.members {
			if r.holds(a, i) {
				held |= 1 << k
			}
		}
		for k, inUse := range arrangements {
			// The first spare that can serve relieves the first member that cannot.
			for fit := (1<<n - 1) &^ (inUse | held); fit != 0 && inUse&held != 0; fit &= fit - 1 {
				out := inUse & held
				inUse ^= out&-out | fit&-fit
			}
			arrangements[k] = inUse
		}
		slices.Sort(arrangements)
		if arrangements = slices.Compact(arrangements); len(arrangements) == 1 {
			return max(1, math.Ceil(now/period))
		}
		now = a.Next()
	}
	return math.Inf(1)
}

// A rotaClock runs the timetable on a line's calendar.
type rotaClock struct {
	*renewal.Agenda
	line *coupledLine
	// moment is the instant that a draw looks at. It comes lead after the warm-up.
	moment *renewal.Moment
	lead   float64
	// before has the parts as they were a period ago.
	before []coupledClock
}

// warmUp is [coupledLine.startSteady] under a rota, where all parts are warmed.
func (c *rotaClock) warmUp() {
	l, period := c.line, c.line.rota.period
	odd := math.Mod(l.warmup, period)
	c.StartBefore(c.moment, odd+c.lead)
	l.s.cal.At(c.Next(), 0, c, 0)
	for i := range int32(len(l.parts)) {
		l.settle(i)
	}
	l.rearrange()
	l.s.cal.RunUntil(odd)
	for left := math.Round((l.warmup - odd) / period); left > 0; left-- {
		c.before = append(c.before[:0], l.clocks...)
		for i := range c.before {
			c.before[i].age = l.ageOf(int32(i))
		}
		l.s.cal.RunUntil(l.now() + period)
		left -= c.skip(left - 1)
	}
}

// skip passes over at most so many periods, and returns how many. One in which
// nothing was down, and which ended with the same members in use, repeats until
// a part fails. So the parts need only be aged.
func (c *rotaClock) skip(periods float64) float64 {
	l := c.line
	for i := range c.before {
		was, is := &c.before[i], &l.clocks[i]
		if was.failed || is.failed || was.spare != is.spare || was.failures != is.failures {
			return 0
		}
		if age := l.ageOf(int32(i)); age > was.age {
			periods = min(periods, math.Floor((is.life-age)/(age-was.age)))
		}
	}
	for i := int32(0); periods > 0 && int(i) < len(c.before); i++ {
		is, age := &l.clocks[i], l.ageOf(i)
		age = min(is.life, age+periods*(age-c.before[i].age))
		l.s.cal.Cancel(is.event)
		l.live(i, age, is.life-age)
	}
	return periods
}

// Handle begins and ends the outages that are due.
func (c *rotaClock) Handle(int) {
	c.Step(func(int, bool) {})
	c.line.s.work += stepsPerEvent
	c.line.rearrange()
	c.line.s.cal.At(max(c.line.now(), c.Next()), 0, c, 0)
}

// forceBefore is force under a rota, where a history cannot be shifted in time.
// Each failure is added at a lag of its own before the moment. With begins set,
// one of the blamed comes at the moment, and must find the network up.
//
// It returns the weight of the state at the moment, which is 0 if that does not count.
func (f *coupledForcing) forceBefore(begins bool) float64 {
	if !f.pickBlamed() || !f.pickBlockers() {
		return 0
	}
	f.drawLags(begins)
	f.clock.lead = f.lags[f.left[0]]
	f.startSteady()
	moment, wasUp := f.now()+f.clock.lead, false
	runUntil := func(t float64) {
		for !f.ended && !f.s.cal.Advance(max(t, f.now())) {
			f.s.cal.Step()
		}
	}
	for first := true; len(f.left) > 0; first = false {
		i := f.left[0]
		runUntil(moment - f.lags[i])
		if f.ended {
			return 0
		}
		f.attempt(i, first)
		if c := &f.clocks[i]; c.failed || c.speed == 0 {
			return 0
		}
		f.left, wasUp = slices.Delete(f.left, 0, 1), f.up()
		f.failNow(i)
	}
	if !begins {
		runUntil(moment)
	}
	if f.ended || begins && !wasUp || !f.counts() {
		return 0
	}
	return math.Exp(f.weight)
}

// drawLags lists the parts to be forced, earliest first. A lag has a tail heavier
// than any outage's. Its scale is the part's own outage; or all of theirs together,
// if it may wait for a crew; or the stretch, if it may have been a spare until that began.
func (f *coupledForcing) drawLags(begins bool) {
	r, last, all := &f.s.random, int32(-1), 0.0
	if begins {
		last = f.blamed[r.IntN(len(f.blamed))]
		f.weight += math.Log(float64(len(f.blamed)))
	}
	f.left = append(append(f.left[:0], f.blamed...), f.blockers...)
	for _, i := range f.left {
		all += f.s.parts[i].outage
	}
	for _, i := range f.left {
		if f.lags[i] = 0; i == last {
			continue
		}
		own := f.s.parts[i].outage
		scales := [...]float64{own, own, own}
		if f.parts[i].needs != nil {
			scales[2] = min(own, f.rota.stratum.Share/f.rota.stratum.Rate/4)
		}
		if f.s.parts[i].crewed {
			scales[1] = all
		}
		lag, density := scales[r.IntN(len(scales))]*math.Expm1(r.Exp()), 0.0
		for _, scale := range scales {
			density += scale / (scale + lag) / (scale + lag) / float64(len(scales))
		}
		f.lags[i], f.weight = lag, f.weight-math.Log(density)
	}
	slices.SortStableFunc(f.left, func(i, j int32) int { return cmp.Compare(f.lags[j], f.lags[i]) })
}
