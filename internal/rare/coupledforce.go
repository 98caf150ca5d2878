package rare

import (
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
)

// A coupledForcing makes the draws of a [coupled] proposal.
//
// An outage is blamed on the first of the unhandled failures or, if there is
// none, on a minimal cut as usual. If a member of that waits for a crew, the jobs
// outside it that hold the crews are its blockers. So each instant of an outage
// belongs to one set of failures, and the downtime is a sum over such sets.
//
// A draw picks the parts, and adds their failures one by one to a history that
// otherwise runs plainly in its long run. Its weight is the product of their
// hazards over the density of its choices. By the Campbell–Mecke formula that is
// unbiased, however the parts depend on each other.
type coupledForcing struct {
	coupledLine
	s *Sampler
	// blamed is the cut, or the one part that is to fail unhandled.
	blamed, blockers, left []int32
	single                 bool
	weight                 float64 // its logarithm
	chances                []float64
	// Under a rota, lags says how long before the moment each part fails.
	lags []float64
	// attempts has those of each part, as the first of a draw and as a later one.
	attempts [][2]attempts
}

func newCoupledForcing(s *Sampler) *coupledForcing {
	c := s.proposal.coupled
	f := &coupledForcing{coupledLine: newCoupledLine(c, s.timeline), s: s}
	f.warmup, f.memory = s.proposal.warmup, s.proposal.memory
	f.attempts = make([][2]attempts, len(c.parts))
	if c.rota != nil {
		f.clock, f.lags = &rotaClock{Agenda: c.rota.timetable.NewAgenda(), line: &f.coupledLine}, make([]float64, len(c.parts))
	}
	return f
}

// outage makes one draw for LongRun. Outages are counted by their beginnings.
func (f *coupledForcing) outage() (down, frequency float64) {
	var moment *renewal.Moment
	if f.rota != nil {
		moment = new(renewal.Moment)
		f.rota.stratum.Anywhere(&f.s.random, moment)
	}
	f.visit(moment, true, func(time, outages float64) { down, frequency = down+time, frequency+outages })
	return down, frequency
}

// firstFailure makes one draw for [Sampler.FirstFailure].
func (f *coupledForcing) firstFailure() (y, x float64) {
	x = f.lastingRecovery()
	if f.s.proposal.calm {
		return 1, x
	}
	lasted, both := f.plainRuns()
	return lasted*x + both, x
}

// plainRuns returns how much of the memory a run lasts from the start. If that is
// all of it, and another lasts as long from the long run, both is 1.
func (f *coupledForcing) plainRuns() (lasted, both float64) {
	p := f.s.proposal
	if p.Stationary {
		f.startSteady()
	} else {
		f.startAllUp()
	}
	if first := f.upFor(); first <= p.memory {
		return first, 0
	}
	f.startSteady()
	if math.IsInf(f.upFor(), 1) {
		both = 1
	}
	return p.memory, both
}

// lastingRecovery samples the frequency of outages after which the network
// stays up for the memory.
func (f *coupledForcing) lastingRecovery() float64 {
	wasUp, ok := f.force()
	for ok && wasUp && !f.ended && f.up() { // as while a battery lasts
		f.s.cal.Step()
	}
	if !ok || !wasUp || f.ended || !f.counts() {
		return 0
	}
	for !f.up() {
		f.s.cal.Step()
	}
	if !math.IsInf(f.upFor(), 1) {
		return 0
	}
	return math.Exp(f.weight)
}

// counts reports whether the present instant belongs to the forced failures.
func (f *coupledForcing) counts() bool {
	served, waits := 0, false
	for _, i := range f.blamed {
		switch {
		case !f.s.down[i]:
			return false
		case f.clocks[i].waits:
			waits = true
		case f.s.parts[i].crewed:
			served++
		}
	}
	if !waits && len(f.blockers) > 0 || waits && served+len(f.blockers) != f.s.crews ||
		slices.ContainsFunc(f.blockers, func(i int32) bool { return f.clocks[i].waits }) {
		return false
	}
	if f.single {
		return slices.Min(f.unhandled) == f.blamed[0]
	}
	return len(f.unhandled) == 0 && f.s.blames(f.blamed, &f.s.repaired)
}

// force picks the parts and fails them. It says whether the network was up just
// before the last, and ok is false if its choices cannot happen.
func (f *coupledForcing) force() (wasUp, ok bool) {
	if !f.pickBlamed() || !f.pickBlockers() {
		return false, false
	}
	f.startSteady()
	f.left = append(append(f.left[:0], f.blamed...), f.blockers...)
	for first := true; len(f.left) > 0; first = false {
		if !first {
			f.wait()
		}
		for k := 0; k < len(f.left) && !f.ended; k++ {
			f.attempt(f.left[k], first)
		}
		i, found := f.pickNext()
		if !found || f.ended {
			return false, false
		}
		wasUp = f.up()
		f.failNow(i)
	}
	return wasUp, !math.IsInf(f.weight, -1)
}

func (f *coupledForcing) pickBlamed() bool {
	s := f.s
	f.single = s.random.Float64() < f.riskyShare
	if f.single {
		i, chance := f.risky.pick(&s.random)
		f.blamed, f.weight = append(f.blamed[:0], int32(i)), -math.Log(chance*f.riskyShare)
		return true
	}
	if s.proposal.catalogue == nil {
		return false
	}
	cut, logChance := s.pickCut()
	if cut == nil {
		return false
	}
	f.blamed, f.weight = s.pickMembers(f.blamed[:0], cut, &s.random)
	f.weight = -f.weight - logChance - math.Log1p(-f.riskyShare)
	return true
}

// pickBlockers picks none in half the draws. Otherwise the crews that are not on
// them are on the blamed parts, of which at least one waits.
func (f *coupledForcing) pickBlockers() bool {
	s, crewed := f.s, 0
	f.blockers = f.blockers[:0]
	for _, i := range f.blamed {
		if s.parts[i].crewed {
			crewed++
		}
	}
	if crewed == 0 {
		return true
	}
	f.weight += math.Ln2
	if s.random.IntN(2) == 0 {
		return true
	}
	choices := min(crewed, s.crews)
	f.weight += math.Log(float64(choices))
	for k := range s.crews - s.random.IntN(choices) {
		i, chance := s.blockers.pick(&s.random)
		if slices.Contains(f.blockers, int32(i)) || slices.Contains(f.blamed, int32(i)) {
			return false
		}
		// The same set could have been picked in any order.
		f.blockers, f.weight = append(f.blockers, int32(i)), f.weight-math.Log(chance*float64(k+1))
	}
	return true
}

// wait runs on to the next forced failure, which must come before any forced
// part is repaired. If they all wait, that time is not known, and the gap has a
// tail heavier than any that the parts can have.
func (f *coupledForcing) wait() {
	r, window, scale := &f.s.random, math.Inf(1), 0.0
	for _, list := range [...][]int32{f.blamed, f.blockers} {
		for _, i := range list {
			if c := &f.clocks[i]; c.forced && c.waits {
				scale = max(scale, c.job)
			} else if c.forced {
				window = min(window, c.done-f.now())
			}
		}
	}
	share := r.Float64()
	if math.IsInf(window, 1) {
		for i := range f.clocks {
			if c := &f.clocks[i]; c.failed && !c.waits && f.s.parts[i].crewed {
				window = min(window, c.done-f.now())
			}
		}
		scale += window
		f.weight += math.Log(scale) - 2*math.Log1p(-share)
		// After a forced part's repair nothing counts, so there is no need to go on.
		for until := f.now() + scale*share/(1-share); !f.ended && !f.s.cal.Advance(until); {
			f.s.cal.Step()
		}
		return
	}
	// Half the gaps are uniform, and half the first of as many as are left.
	n := float64(len(f.left)) + 0.5
	if r.IntN(2) == 0 {
		share = -math.Expm1(-r.Exp() / n)
	}
	f.weight += math.Log(2 * window / (1 + n*math.Pow(1-share, n-1)))
	f.s.cal.RunUntil(f.now() + share*window)
}

// pickNext picks one of the parts that are left and can fail now. It favours
// blockers and long outages, since the others must fail during the first.
func (f *coupledForcing) pickNext() (part int32, found bool) {
	longest := 0.0
	length := func(i int32) float64 { return f.s.parts[i].outage + f.s.parts[i].holdup }
	for _, i := range f.left {
		longest = max(longest, length(i))
	}
	f.chances = f.chances[:0]
	for _, i := range f.left {
		chance := math.Sqrt(f.clocks[i].speed) * (length(i)/longest + 0.3/float64(len(f.left)))
		if f.clocks[i].failed {
			chance = 0
		} else if slices.Contains(f.blockers, i) {
			chance *= 4
		}
		f.chances, found = append(f.chances, chance), found || chance > 0
	}
	if !found {
		return 0, false
	}
	k, chance := newDiscrete(f.chances).pick(&f.s.random)
	part, f.weight = f.left[k], f.weight-math.Log(chance)
	f.left = slices.Delete(f.left, k, k+1)
	return part, true
}

// failNow adds a failure of part i.
func (f *coupledForcing) failNow(i int32) {
	s, law, c := f.s, f.parts[i].law, &f.clocks[i]
	s.work += 20
	f.weight += math.Log(c.speed * duration.Hazard(law.Life, f.ageOf(i)))
	unhandled := f.single
	switch {
	case slices.Contains(f.blockers, i):
		unhandled = f.drawUnhandled(i)
	case unhandled:
		f.weight += math.Log(law.Uncovered)
	default:
		f.weight += math.Log1p(-law.Uncovered)
	}
	var job float64
	holdup := s.parts[i].holdup
	if holdup > 0 { // only a repair that outlasts the battery counts
		job = holdup + duration.Rest(law.Repair, holdup, &s.random)
		f.weight += math.Log(duration.Survival(law.Repair, holdup))
	} else {
		job = f.longJob(law.Repair, f.travelOf(i))
	}
	s.cal.Cancel(c.event)
	c.forced = true
	f.fail(i, job, holdup, unhandled)
	f.rearrange()
}

// longJob draws a forced part's journey and repair. The downtime grows as a power
// of their length: 1, and the order of each failure that is left to fit into it.
// The draw biases one or the other by that power, by less or not at all, so that
// no heavy tail has a weight without bound.
func (f *coupledForcing) longJob(repair, travel *network.Dist) (job float64) {
	r, n := &f.s.random, 1.0
	for _, i := range f.left {
		n += f.parts[i].order
	}
	powers, terms := [...]float64{0, 1, (n + 1) / 2, n}, []*network.Dist{repair, travel}
	if travel == nil {
		terms = terms[:1]
	}
	biased, density := r.IntN(len(terms)), 0.0
	for k, d := range terms {
		power := 0.0
		if k == biased {
			power = powers[r.IntN(len(powers))]
		}
		x := duration.Biased(d, power, r)
		for _, power := range powers {
			density += math.Exp(power*math.Log(max(x, math.SmallestNonzeroFloat64)) - f.s.moments.log(d, power))
		}
		job += x
	}
	f.weight -= math.Log(density / float64(len(powers)*len(terms)))
	return job
}
